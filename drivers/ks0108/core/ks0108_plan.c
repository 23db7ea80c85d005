// SPDX-License-Identifier: GPL-2.0
/*
 * From what a chip holds and what it should show to the fewest operations.
 * No I/O and no locks.
 */

#include <linux/bitops.h>
#include <linux/export.h>
#include <linux/limits.h>

#include "ks0108_plan.h"

#define EACH_PAGE(byte) (0x0101010101010101ULL * (byte))

/* Operations that a move of the start line must save, or it is not worth the jolt. */
#define KS0108_MOVE_SAVING	8U
#define KS0108_OFF_PAGE_SAVING	32U

/* Bit 0 of each byte tells whether that byte of @column is non-zero. */
static u64 ks0108_nonzero_pages(u64 column)
{
	return ((((column & EACH_PAGE(0x7f)) + EACH_PAGE(0x7f)) | column) >> 7) & EACH_PAGE(1);
}

static u64 ks0108_visible_lines(const struct ks0108_area *area, unsigned int start)
{
	return rol64(GENMASK_ULL(area->height - 1, 0), start);
}

/* An upper bound on the operations that show @wanted with this start line. */
static unsigned int ks0108_cost(const struct ks0108_state *held, const u64 *wanted,
				const struct ks0108_area *area, unsigned int start)
{
	u64 visible = ks0108_visible_lines(area, start);
	unsigned int cost = start != held->start;
	u64 previous = 0, counts = 0;

	/* Count all pages at once, a byte each: changed bytes, and an address for each run. */
	for (unsigned int x = 0; x < area->width; x++) {
		u64 changed = ks0108_nonzero_pages((held->ram[x] ^ rol64(wanted[x], start)) &
						   visible);

		counts += changed + (changed & ~previous);
		previous = changed;
	}

	for (; counts; counts >>= 8)
		if (counts & 0xff)
			cost += (counts & 0xff) + 1;

	return cost;
}

static bool ks0108_moves_by_pages(const struct ks0108_state *held, unsigned int start)
{
	return start % KS0108_PAGE_LINES == held->start % KS0108_PAGE_LINES;
}

/*
 * What a start line is charged on top of its cost. Off a page boundary every
 * line of text straddles two pages and costs double, so getting there must
 * halve the work, and staying there runs up a debt until a redraw is cheaper.
 */
static unsigned int ks0108_penalty(const struct ks0108_state *held, unsigned int start,
				   unsigned int cost)
{
	bool off_page = start % KS0108_PAGE_LINES;

	if (start == held->start)
		return off_page ? cost / 8 : 0;

	if (!ks0108_moves_by_pages(held, start))
		return off_page ? cost + KS0108_OFF_PAGE_SAVING : KS0108_MOVE_SAVING;

	return max(cost / 8, KS0108_MOVE_SAVING) + held->debt;
}

static void ks0108_choose_start(struct ks0108_plan *plan, const struct ks0108_state *held,
				const u64 *wanted, const struct ks0108_area *area)
{
	unsigned int redraw = DIV_ROUND_UP(area->height, KS0108_PAGE_LINES) * (area->width + 2);
	unsigned int best = UINT_MAX;

	/* Staying comes first: it wins a tie, and a small change ends the search. */
	for (unsigned int by = 0; by < KS0108_LINES && best > KS0108_MOVE_SAVING + 1; by++) {
		unsigned int start = (held->start + by) % KS0108_LINES;
		unsigned int cost = ks0108_cost(held, wanted, area, start);
		unsigned int score = cost + ks0108_penalty(held, start, cost);

		if (cost > redraw || score >= best)
			continue;

		best = score;
		plan->start = start;
		if (start % KS0108_PAGE_LINES && ks0108_moves_by_pages(held, start))
			plan->debt = held->debt + (by ? cost / 2 : 0);
		else
			plan->debt = 0;
	}
}

/**
 * ks0108_plan - plan the update of one chip
 * @plan: the result
 * @held: what the chip holds
 * @wanted: the picture, as ks0108_convert_columns() gives it
 * @area: how many of the chip's columns and rows are visible
 * @may_scroll: the start line may move
 */
void ks0108_plan(struct ks0108_plan *plan, const struct ks0108_state *held, const u64 *wanted,
		 const struct ks0108_area *area, bool may_scroll)
{
	u64 visible;

	/* A stray strobe may have moved the chip's addresses since the last plan. */
	plan->page = KS0108_PAGES;
	plan->column = KS0108_COLUMNS;
	plan->start = held->start;
	plan->debt = held->debt;
	if (may_scroll && held->valid)
		ks0108_choose_start(plan, held, wanted, area);

	plan->set_start = !held->valid || plan->start != held->start;
	plan->switch_on = !held->valid;
	visible = ks0108_visible_lines(area, plan->start);

	/* Unknown RAM is written whole: the glass may be larger than its description. */
	for (unsigned int page = 0; page < KS0108_PAGES; page++)
		plan->dirty[page] = held->valid ? 0 : U64_MAX;

	for (unsigned int x = 0; x < KS0108_COLUMNS; x++) {
		u64 old = held->valid ? held->ram[x] : 0;
		u64 change = x < area->width ? (old ^ rol64(wanted[x], plan->start)) & visible : 0;

		plan->ram[x] = old ^ change;
		for (unsigned int page = 0; change; page++, change >>= KS0108_PAGE_LINES)
			if (change & 0xff)
				plan->dirty[page] |= BIT_ULL(x);
	}

	/* Skipping one byte takes as many operations as writing it, and two changes of RS. */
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

static bool ks0108_dirty_at(const struct ks0108_plan *plan, unsigned int page, unsigned int column)
{
	return column < KS0108_COLUMNS && (plan->dirty[page] & BIT_ULL(column));
}

/* The page that needs the least addressing, or KS0108_PAGES when all are done. */
static unsigned int ks0108_next_page(const struct ks0108_plan *plan)
{
	unsigned int first = KS0108_PAGES;

	if (plan->page < KS0108_PAGES && plan->dirty[plan->page])
		return plan->page;

	for (unsigned int page = 0; page < KS0108_PAGES; page++) {
		if (ks0108_dirty_at(plan, page, plan->column))
			return page;
		if (plan->dirty[page])
			first = min(first, page);
	}

	return first;
}

/**
 * ks0108_plan_next - take the next operation off a plan
 * @plan: what is left to do
 * @op: the operation
 *
 * The start line goes first, so that the chips scroll together and only the
 * band that scrolled in is briefly stale. The display is switched on last, when
 * the RAM holds no more garbage.
 *
 * Return: false if nothing is left.
 */
bool ks0108_plan_next(struct ks0108_plan *plan, u16 *op)
{
	unsigned int page = ks0108_next_page(plan);

	if (plan->set_start) {
		plan->set_start = false;
		*op = KS0108_SET_START_LINE | plan->start;
	} else if (page == KS0108_PAGES) {
		if (!plan->switch_on)
			return false;
		plan->switch_on = false;
		*op = KS0108_DISPLAY_ON;
	} else if (page != plan->page) {
		plan->page = page;
		*op = KS0108_SET_PAGE | page;
	} else if (!ks0108_dirty_at(plan, page, plan->column)) {
		plan->column = __ffs64(plan->dirty[page]);
		*op = KS0108_SET_COLUMN | plan->column;
	} else {
		plan->dirty[page] &= ~BIT_ULL(plan->column);
		*op = KS0108_DATA | ks0108_plan_byte(plan, page, plan->column);
		/* Past 63 this is "unknown": the data sheet promises no wrap. */
		plan->column++;
	}

	return true;
}
EXPORT_SYMBOL_GPL(ks0108_plan_next);
