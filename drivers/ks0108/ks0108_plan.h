/* SPDX-License-Identifier: GPL-2.0 */

#ifndef KS0108_PLAN_H
#define KS0108_PLAN_H

#include <linux/types.h>

#include "ks0108_convert.h"

/* The repair rewrites a chip in this many slices, of half a page each. */
#define KS0108_SLICES (2 * KS0108_PAGES)

/**
 * struct ks0108_state - the contents of a chip
 * @ram: the RAM, with one u64 for each column
 * @start: the start line
 * @unaligned_cost: if @start is no multiple of 8, an estimate of the extra operations
 *                  that scrolling has cost since @start % 8 last changed
 */
struct ks0108_state {
	u64 ram[KS0108_COLUMNS];
	u8 start;
	unsigned int unaligned_cost;
};

/**
 * struct ks0108_plan - the operations that are still to be sent to a chip
 * @target: the chip's contents once all operations are sent
 * @dirty: for each page, a bit for each column that is still to be written
 * @page: the chip's page address, or KS0108_PAGES until this plan has set it
 * @column: the chip's column address, or KS0108_COLUMNS until this plan has set it
 * @set_start: the start line is still to be set
 * @switch_on: the display is still to be switched on
 */
struct ks0108_plan {
	struct ks0108_state target;
	u64 dirty[KS0108_PAGES];
	u8 page;
	u8 column;
	bool set_start;
	bool switch_on;
};

/**
 * struct ks0108_chip - one controller
 * @area: the chip's part of the panel
 * @wanted: the picture to show, from ks0108_convert_columns()
 * @cache: what has been sent to the chip
 * @cache_valid: the chip holds @cache and is switched on. If not, the next plan rewrites
 *               everything, but keeps the start line so that a healthy panel does not flicker.
 * @plan: the update in progress
 */
struct ks0108_chip {
	struct ks0108_area area;
	u64 wanted[KS0108_COLUMNS];
	struct ks0108_state cache;
	bool cache_valid;
	struct ks0108_plan plan;
};

static inline u8 ks0108_plan_byte(const struct ks0108_plan *plan, unsigned int page,
				  unsigned int column)
{
	return plan->target.ram[column] >> (page * KS0108_PAGE_ROWS);
}

/* Call this when every operation of the plan has been sent. */
static inline void ks0108_plan_done(struct ks0108_chip *chip)
{
	chip->cache = chip->plan.target;
	chip->cache_valid = true;
}

void ks0108_plan(struct ks0108_chip *chip, bool may_scroll);
void ks0108_plan_add_slice(struct ks0108_plan *plan, unsigned int slice);
bool ks0108_plan_next(struct ks0108_plan *plan, u16 *op);

#endif
