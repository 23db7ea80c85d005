/* SPDX-License-Identifier: GPL-2.0 */
/* The KS0108 as its data sheet describes it */

#ifndef CHIP_H
#define CHIP_H

#define CHIP_DOTS	64
#define CHIP_PAGES	8

#define DISPLAY_OFF	0x3e
#define DISPLAY_ON	0x3f
#define SET_COLUMN	0x40
#define SET_PAGE	0xb8
#define SET_START_LINE	0xc0

#endif
