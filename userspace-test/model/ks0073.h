/* SPDX-License-Identifier: GPL-2.0 */
/* A KS0073 in serial mode, seen bit by bit. */

#ifndef MODEL_KS0073_H
#define MODEL_KS0073_H

#include "report.h"

struct ks0073 {
	struct tally tally;
	__u8 ddram[128];
	__u8 cgram[64];
	__u8 address;
	bool in_cgram;
	bool two_lines;
	bool four_lines;
	bool extended;
	bool increments;
	bool on;
	bool cursor;
	bool blink;
	int shift;

	bool data;
	bool started;
	__u32 bits;
	unsigned int bit_count;
	__u64 first_bit;
	__u64 busy_until;
};

void ks0073_init(struct ks0073 *chip, __u64 now);
void ks0073_deselect(struct ks0073 *chip);
void ks0073_clock(struct ks0073 *chip, bool bit, __u64 now);

/* The character code that the glass shows at a position */
static inline __u8 ks0073_shown(const struct ks0073 *chip, unsigned int x, unsigned int y)
{
	int length = chip->four_lines ? 20 : 40;

	return chip->ddram[y * (chip->four_lines ? 0x20 : 0x40) +
			   (((int)x + chip->shift) % length + length) % length];
}

#endif
