/* SPDX-License-Identifier: GPL-2.0 */

#ifndef KS0108_CONVERT_H
#define KS0108_CONVERT_H

#include <linux/types.h>

#include "ks0108_chip.h"

#define KS0108_LUMA_THRESHOLD 128

struct drm_rect;

/**
 * struct ks0108_geometry - a panel, which its chips tile from the left, row by row
 * @width: columns, before rotation
 * @height: rows, before rotation
 * @rotation: how far the panel is turned counter-clockwise, in degrees
 */
struct ks0108_geometry {
	u32 width;
	u32 height;
	u32 rotation;
};

/* The pixels that one chip drives. At the panel's edge, there can be fewer than 64x64. */
struct ks0108_area {
	unsigned int x;
	unsigned int y;
	unsigned int width;
	unsigned int height;
};

/**
 * struct ks0108_source - a framebuffer, and the part of it that is shown
 * @pixels: the framebuffer's first byte
 * @pitch: bytes from one row to the next
 * @bpp: bits per pixel, which is enough to tell the supported formats apart
 * @x: the column that is shown at the left edge
 * @y: the row that is shown at the top edge
 */
struct ks0108_source {
	const u8 *pixels;
	unsigned int pitch;
	unsigned int bpp;
	unsigned int x;
	unsigned int y;
};

/* ITU-R BT.601 */
static inline u8 ks0108_luma(u8 red, u8 green, u8 blue)
{
	return (19595 * red + 38470 * green + 7471 * blue + 32768) >> 16;
}

struct ks0108_area ks0108_chip_area(const struct ks0108_geometry *geometry, unsigned int chip);
int ks0108_luma_index(const struct ks0108_geometry *geometry, int x, int y);
void ks0108_convert_luma(u8 *luma, const struct ks0108_geometry *geometry,
			 const struct ks0108_source *source, const struct drm_rect *damage);
void ks0108_convert_columns(u64 *columns, const u8 *luma, const struct ks0108_geometry *geometry,
			    const struct ks0108_area *area, bool invert);

#endif
