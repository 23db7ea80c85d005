// SPDX-License-Identifier: GPL-2.0
/* Planning the operations that make a chip show a picture, without I/O or locks. */

#include <linux/bitops.h>
#include <linux/export.h>
#include <linux/limits.h>
#include <linux/math.h>
#include <linux/minmax.h>

#include "ks0108_plan.h"

/* Moving the start line jolts the picture, so a move must save this many operations. */
#define KS0108_MIN_SAVING		8U
/* A move that misaligns the pages must halve the operations, and save this many more. */
#define KS0108_MIN_UNALIGNED_SAVING	32U

/* Return a value in which each byte is 1 if that byte of @column is non-zero, else 0. */
static u64 ks0108_nonzero_pages(u64 column)
{
	const u64 ones = 0x0101010101010101ULL, low_bits = 0x7f * ones;

	return ((((column & low_bits) + low_bits) | column) >> 7) & ones;
}

/* Return the bits of RAM column @x that must change, if the start line becomes @start. */
static u64 ks0108_changed_bits(const struct ks0108_chip *chip, unsigned int x, unsigned int start)
{
	u64 visible = rol64(GENMASK_ULL(chip->area.height - 1, 0), start);

	return (chip->cache.ram[x] ^ rol64(chip->wanted[x], start)) & visible;
}

/* Return an upper bound on the operations that show the picture with this start line. */
static unsigned int ks0108_cost(const struct ks0108_chip *chip, unsigned int start)
{
	unsigned int cost = start != chip->cache.start;
	u64 previous = 0, counts = 0;

	/* Each byte of counts sums one page: the changed bytes, and an address for each run. */
	for (unsigned int x = 0; x < chip->area.width; x++) {
		u64 changed = ks0108_nonzero_pages(ks0108_changed_bits(chip, x, start));

		counts += changed + (changed & ~previous);
		previous = changed;
	}

	/* A page that has changes also needs its page address. */
	for (; counts; counts >>= 8)
		if (counts & 0xff)
			cost += (counts & 0xff) + 1;

	return cost;
}

static bool ks0108_moves_by_pages(const struct ks0108_state *cache, unsigned int start)
{
	return start % KS0108_PAGE_ROWS == cache->start % KS0108_PAGE_ROWS;
}

/*
 * Return a handicap to add to the @cost of a start line. If the start line is no
 * multiple of 8, each line of text lies across two pages and costs double.
 */
static unsigned int ks0108_penalty(const struct ks0108_state *cache, unsigned int start,
				   unsigned int cost)
{
	bool unaligned = start % KS0108_PAGE_ROWS;

	/* Stay; but if much changes anyway, prefer a move that realigns the pages. */
	if (start == cache->start)
		return unaligned ? cost / 8 : 0;

	/* Change the alignment. */
	if (!ks0108_moves_by_pages(cache, start))
		return unaligned ? cost + KS0108_MIN_UNALIGNED_SAVING : KS0108_MIN_SAVING;

	/* Keep the alignment, until its accumulated cost has paid for an aligned redraw. */
	return max(cost / 8, KS0108_MIN_SAVING) + cache->unaligned_cost;
}

/* Trying every start line finds any vertical scroll, whichever program has drawn it. */
static void ks0108_choose_start(struct ks0108_chip *chip)
{
	unsigned int pages = DIV_ROUND_UP(chip->area.height, KS0108_PAGE_ROWS);
	unsigned int redraw_cost = 1 + pages * (chip->area.width + 2), best = UINT_MAX;
	struct ks0108_state *target = &chip->plan.target;
	const struct ks0108_state *cache = &chip->cache;

	/* The current start line is tried first, so it wins a tie. Stop if no move can win. */
	for (unsigned int by = 0; by < KS0108_ROWS && best > KS0108_MIN_SAVING + 1; by++) {
		unsigned int start = (cache->start + by) % KS0108_ROWS;
		unsigned int cost = ks0108_cost(chip, start);
		unsigned int score = cost + ks0108_penalty(cache, start, cost);

		if (cost > redraw_cost || score >= best)
			continue;

		best = score;
		target->start = start;
		if (start % KS0108_PAGE_ROWS && ks0108_moves_by_pages(cache, start))
			target->unaligned_cost = cache->unaligned_cost + (by ? cost / 2 : 0);
		else
			target->unaligned_cost = 0;
	}
}

/* Plan the update from the chip's cache to its wanted picture. */
void ks0108_plan(struct ks0108_chip *chip, bool may_scroll)
{
	struct ks0108_plan *plan = &chip->plan;

	/* A stray strobe may have moved the chip's addresses since the last plan. */
	plan->page = KS0108_PAGES;
	plan->column = KS0108_COLUMNS;

	plan->target = chip->cache;
	if (may_scroll && chip->cache_valid)
		ks0108_choose_start(chip);

	plan->set_start = !chip->cache_valid || plan->target.start != chip->cache.start;
	plan->switch_on = !chip->cache_valid;

	/* Write all of an unknown RAM, because the panel may be larger than its description. */
	for (unsigned int page = 0; page < KS0108_PAGES; page++)
		plan->dirty[page] = chip->cache_valid ? 0 : U64_MAX;

	for (unsigned int x = 0; x < chip->area.width; x++) {
		u64 changed = ks0108_changed_bits(chip, x, plan->target.start);

		plan->target.ram[x] ^= changed;
		for (unsigned int page = 0; changed; page++, changed >>= KS0108_PAGE_ROWS)
			if (changed & 0xff)
				plan->dirty[page] |= BIT_ULL(x);
	}

	/* Rewriting one clean byte costs as much as a column command, and leaves RS alone. */
	for (unsigned int page = 0; page < KS0108_PAGES; page++)
		plan->dirty[page] |= plan->dirty[page] << 1 & plan->dirty[page] >> 1;
}
EXPORT_SYMBOL_GPL(ks0108_plan);

/* Also rewrite one slice of the RAM. Slice 0 includes the start line and "display on". */
void ks0108_plan_add_slice(struct ks0108_plan *plan, unsigned int slice)
{
	plan->dirty[slice / 2] |= slice % 2 ? GENMASK_ULL(63, 32) : GENMASK_ULL(31, 0);
	plan->set_start |= !slice;
	plan->switch_on |= !slice;
}
EXPORT_SYMBOL_GPL(ks0108_plan_add_slice);

static bool ks0108_dirty_at_column(const struct ks0108_plan *plan, unsigned int page)
{
	return plan->column < KS0108_COLUMNS && (plan->dirty[page] & BIT_ULL(plan->column));
}

/* Return the dirty page that needs the fewest address commands, or KS0108_PAGES. */
static unsigned int ks0108_next_page(const struct ks0108_plan *plan)
{
	unsigned int first = KS0108_PAGES;

	if (plan->page < KS0108_PAGES && plan->dirty[plan->page])
		return plan->page;

	for (unsigned int page = 0; page < KS0108_PAGES; page++) {
		if (ks0108_dirty_at_column(plan, page))
			return page;
		if (plan->dirty[page])
			first = min(first, page);
	}

	return first;
}

/*
 * Move the plan's next operation into @op, or return false if none is left.
 *
 * The start line goes first, so that chips that are written in turn scroll together.
 * The display is switched on last, when the RAM holds no more garbage.
 */
bool ks0108_plan_next(struct ks0108_plan *plan, u16 *op)
{
	unsigned int page = ks0108_next_page(plan);

	if (plan->set_start) {
		plan->set_start = false;
		*op = KS0108_SET_START_LINE | plan->target.start;
	} else if (page == KS0108_PAGES) {
		if (!plan->switch_on)
			return false;
		plan->switch_on = false;
		*op = KS0108_DISPLAY_ON;
	} else if (page != plan->page) {
		plan->page = page;
		*op = KS0108_SET_PAGE | page;
	} else if (!ks0108_dirty_at_column(plan, page)) {
		plan->column = __ffs64(plan->dirty[page]);
		*op = KS0108_SET_COLUMN | plan->column;
	} else {
		plan->dirty[page] &= ~BIT_ULL(plan->column);
		*op = KS0108_DATA | ks0108_plan_byte(plan, page, plan->column);
		/* After 63 the column is unknown: the data sheet does not promise a wrap. */
		plan->column++;
	}

	return true;
}
EXPORT_SYMBOL_GPL(ks0108_plan_next);
