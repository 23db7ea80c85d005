/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The KS0108 as its data sheet describes it.
 *
 * A chip shows 64x64 pixels from 8 pages of 64 bytes. The driver keeps each
 * column in one u64, so applying a start line is a rotation:
 *
 *                 column 0        63
 *                 +----+----+----+----+
 *   line 0   bit 0| D0 |    |    |    |
 *     :           | :  |  page 0      |
 *   line 7   bit 7| D7 |    |    |    |
 *                 +----+----+----+----+
 *     :           :         :         :
 *                 +----+----+----+----+
 *   line 63 bit 63| D7 |  page 7      |
 *                 +----+----+----+----+
 *
 * Row y of the panel shows RAM line (y + start line) mod 64.
 */

#ifndef KS0108_CHIP_H
#define KS0108_CHIP_H

#define KS0108_COLUMNS		64U
#define KS0108_ROWS		64U
#define KS0108_PAGES		8U
#define KS0108_PAGE_ROWS	8U
#define KS0108_MAX_CHIPS	8U

/* After each access, a chip is busy for up to three periods of its RC clock: 19 us at worst. */
#define KS0108_DEFAULT_BUSY_NS		20000
#define KS0108_MIN_BUSY_NS		1000U
#define KS0108_MAX_BUSY_NS		1000000U
/* How long E stays high, and low. Topway's modules need more than the chip's 450 ns. */
#define KS0108_DEFAULT_ENABLE_NS	700
#define KS0108_MIN_ENABLE_NS		450
#define KS0108_MAX_ENABLE_NS		100000
/* The data sheet asks for 1 us, but modules have an RC network on the reset line. */
#define KS0108_RESET_MS			5
/* That network also keeps the chips in reset after power-on, or after reset is released. */
#define KS0108_WAKE_MS			50

/* An operation is one write to a chip. Bits 0 to 7 are DB0 to DB7, and bit 8 is RS. */
#define KS0108_DISPLAY_OFF	0x3e
#define KS0108_DISPLAY_ON	0x3f
#define KS0108_SET_COLUMN	0x40
#define KS0108_SET_PAGE		0xb8
#define KS0108_SET_START_LINE	0xc0
#define KS0108_DATA		0x100

#endif
