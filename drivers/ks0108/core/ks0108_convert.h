/* SPDX-License-Identifier: GPL-2.0 */

#ifndef KS0108_CONVERT_H
#define KS0108_CONVERT_H

#include <linux/math.h>
#include <linux/minmax.h>
#include <linux/types.h>

#include "ks0108_chip.h"

#define KS0108_LUMA_THRESHOLD 128

struct drm_rect;

/**
 * struct ks0108_glass - the panel's dots, which the chips share row by row
 * @width: columns, before rotation
 * @height: rows, before rotation
 * @rotation: how far the panel is turned counter-clockwise, in degrees
 */
struct ks0108_glass {
	u32 width;
	u32 height;
	u32 rotation;
};

/**
 * struct ks0108_area - a chip's part of the glass
 * @x: first column
 * @y: first row
 * @width: columns that are wired to dots
 * @height: rows that are wired to dots
 */
struct ks0108_area {
	unsigned int x;
	unsigned int y;
	unsigned int width;
	unsigned int height;
};

/**
 * struct ks0108_source - a framebuffer
 * @pixels: its first byte
 * @pitch: bytes from one row to the next
 * @format: DRM fourcc
 * @lsb_first: at 1 bpp, the leftmost pixel is in bit 0
 * @x: column of the pixel in the picture's top left corner
 * @y: row of that pixel
 * @palette: for C8, the luma of each pixel value
 */
struct ks0108_source {
	const u8 *pixels;
	unsigned int pitch;
	u32 format;
	bool lsb_first;
	unsigned int x;
	unsigned int y;
	const u8 *palette;
};

/**
 * struct ks0108_look - how luma becomes dots
 * @invert: dark pixels set their bit
 * @dither: an ordered dither replaces the threshold
 */
struct ks0108_look {
	bool invert;
	bool dither;
};

static inline unsigned int ks0108_chip_count(const struct ks0108_glass *glass)
{
	return DIV_ROUND_UP(glass->width, KS0108_COLUMNS) *
	       DIV_ROUND_UP(glass->height, KS0108_LINES);
}

/* ITU-R BT.601 */
static inline u8 ks0108_luma(u8 red, u8 green, u8 blue)
{
	return (19595 * red + 38470 * green + 7471 * blue + 32768) >> 16;
}

struct ks0108_area ks0108_chip_area(const struct ks0108_glass *glass, unsigned int chip);
int ks0108_luma_index(const struct ks0108_glass *glass, int x, int y);
void ks0108_convert_luma(u8 *luma, const struct ks0108_glass *glass,
			 const struct ks0108_source *source, const struct drm_rect *damage);
void ks0108_convert_columns(u64 *columns, const u8 *luma, const struct ks0108_glass *glass,
			    const struct ks0108_area *area, struct ks0108_look look);

#endif
