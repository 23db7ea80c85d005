// SPDX-License-Identifier: GPL-2.0
/* Showing greys with an ordered dither, without I/O or locks. */

#include <linux/export.h>

#include "ks0108_addons.h"

/*
 * An 8x8 Bayer matrix, scaled to 2..254 so that black and white stay exact. The
 * matrix is aligned to the panel, so a partial update leaves no seam.
 */
static u8 ks0108_dither_threshold(unsigned int x, unsigned int y)
{
	unsigned int rank = 0;

	for (unsigned int bit = 0; bit < 3; bit++)
		rank = rank << 2 | ((x ^ y) >> bit & 1) << 1 | (y >> bit & 1);

	return 4 * rank + 2;
}

/* Like ks0108_convert_columns(), but with the matrix in place of a fixed threshold. */
void ks0108_dither_columns(u64 *columns, const u8 *luma, const struct ks0108_geometry *geometry,
			   const struct ks0108_area *area, bool invert)
{
	u8 thresholds[8][8];

	for (unsigned int x = 0; x < 8; x++)
		for (unsigned int y = 0; y < 8; y++)
			thresholds[x][y] = ks0108_dither_threshold(x, y);

	for (unsigned int x = 0; x < area->width; x++) {
		const u8 *pixels = luma + (area->x + x) * geometry->height + area->y;
		u64 column = 0;

		for (unsigned int y = area->height; y--;)
			column = column << 1 | ((pixels[y] >= thresholds[x % 8][y % 8]) ^ invert);

		columns[x] = column;
	}
}
EXPORT_SYMBOL_GPL(ks0108_dither_columns);
