/* SPDX-License-Identifier: GPL-2.0 */

#ifndef KS0108_PLAN_H
#define KS0108_PLAN_H

#include <linux/types.h>

#include "ks0108_convert.h"

/* The repair rewrites a chip in this many slices, of half a page each. */
#define KS0108_SLICES (2 * KS0108_PAGES)

/**
 * struct ks0108_state - what a chip is known to hold
 * @ram: its RAM, a column at a time
 * @valid: @ram and @start are right and the display is on
 * @start: the start line; while not @valid, the one to set
 * @debt: operations that scrolls have cost extra since @start left a page boundary
 */
struct ks0108_state {
	u64 ram[KS0108_COLUMNS];
	bool valid;
	u8 start;
	unsigned int debt;
};

/**
 * struct ks0108_plan - what is left to do for a chip to show a picture
 * @ram: the RAM afterwards
 * @dirty: for each page, a bit for each column that is still to be written
 * @start: the start line afterwards
 * @page: the chip's page address, or KS0108_PAGES until this plan has set it
 * @column: the chip's column address, or KS0108_COLUMNS until this plan has set it
 * @set_start: the start line is still to be set
 * @switch_on: the display is still to be switched on
 * @debt: &ks0108_state.debt afterwards
 */
struct ks0108_plan {
	u64 ram[KS0108_COLUMNS];
	u64 dirty[KS0108_PAGES];
	u8 start;
	u8 page;
	u8 column;
	bool set_start;
	bool switch_on;
	unsigned int debt;
};

struct ks0108_chip {
	struct ks0108_area area;
	u64 wanted[KS0108_COLUMNS];
	struct ks0108_state held;
	struct ks0108_plan plan;
};

/* The start line is kept: rewriting a healthy chip then changes no dot. */
static inline void ks0108_forget(struct ks0108_state *held)
{
	held->valid = false;
}

static inline u8 ks0108_plan_byte(const struct ks0108_plan *plan, unsigned int page,
				  unsigned int column)
{
	return plan->ram[column] >> (page * KS0108_PAGE_LINES);
}

/* Call this only when every operation has reached the chip. */
static inline void ks0108_plan_done(const struct ks0108_plan *plan, struct ks0108_state *held)
{
	for (unsigned int column = 0; column < KS0108_COLUMNS; column++)
		held->ram[column] = plan->ram[column];
	held->start = plan->start;
	held->debt = plan->debt;
	held->valid = true;
}

void ks0108_plan(struct ks0108_plan *plan, const struct ks0108_state *held, const u64 *wanted,
		 const struct ks0108_area *area, bool may_scroll);
void ks0108_plan_add_slice(struct ks0108_plan *plan, unsigned int slice);
bool ks0108_plan_next(struct ks0108_plan *plan, u16 *op);

#endif
