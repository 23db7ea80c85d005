// SPDX-License-Identifier: GPL-2.0
/*
 * Converting pixels to each chip's columns, without I/O or locks.
 *
 * A commit converts the damaged pixels into the luma buffer, which has one byte
 * for each pixel of the panel, column by column. The flush worker reads only
 * that buffer, so it never needs a client's framebuffer.
 */

#include <linux/bits.h>
#include <linux/export.h>
#include <linux/math.h>
#include <linux/minmax.h>
#include <linux/unaligned.h>

#include <drm/drm_rect.h>

#include "ks0108_convert.h"

struct ks0108_area ks0108_chip_area(const struct ks0108_geometry *geometry, unsigned int chip)
{
	unsigned int chips_per_row = DIV_ROUND_UP(geometry->width, KS0108_COLUMNS);
	struct ks0108_area area = {
		.x = chip % chips_per_row * KS0108_COLUMNS,
		.y = chip / chips_per_row * KS0108_ROWS,
	};

	area.width = min(geometry->width - area.x, KS0108_COLUMNS);
	area.height = min(geometry->height - area.y, KS0108_ROWS);

	return area;
}
EXPORT_SYMBOL_GPL(ks0108_chip_area);

/* Return the index in the luma buffer of pixel (x, y) of the upright picture. */
int ks0108_luma_index(const struct ks0108_geometry *geometry, int x, int y)
{
	int right = geometry->width - 1;
	int bottom = geometry->height - 1;

	switch (geometry->rotation) {
	case 90:
		return (right - y) * geometry->height + x;
	case 180:
		return (right - x) * geometry->height + bottom - y;
	case 270:
		return y * geometry->height + bottom - x;
	default:
		return x * geometry->height + y;
	}
}

static u8 ks0108_rgb565_luma(u16 pixel)
{
	u8 red = pixel >> 11, green = (pixel >> 5) & 0x3f, blue = pixel & 0x1f;

	return ks0108_luma(red << 3 | red >> 2, green << 2 | green >> 4, blue << 3 | blue >> 2);
}

/* Convert the pixels of @row from @x up to @end. Their lumas are @step bytes apart. */
static void ks0108_convert_row(u8 *luma, int step, const u8 *row, unsigned int bpp,
			       unsigned int x, unsigned int end)
{
	switch (bpp) {
	case 1:
		for (; x < end; x++, luma += step)
			*luma = row[x / 8] & BIT(7 - x % 8) ? 0xff : 0;
		break;
	case 8:
		for (; x < end; x++, luma += step)
			*luma = row[x];
		break;
	case 16:
		for (; x < end; x++, luma += step)
			*luma = ks0108_rgb565_luma(get_unaligned_le16(row + 2 * x));
		break;
	default:
		/* Alpha is premultiplied, so ignoring it blends the pixel over black. */
		for (row += x * (bpp / 8); x < end; x++, row += bpp / 8, luma += step)
			*luma = ks0108_luma(row[2], row[1], row[0]);
	}
}

/* Update the luma buffer from @source. @damage must lie within the upright picture. */
void ks0108_convert_luma(u8 *luma, const struct ks0108_geometry *geometry,
			 const struct ks0108_source *source, const struct drm_rect *damage)
{
	int step = ks0108_luma_index(geometry, 1, 0) - ks0108_luma_index(geometry, 0, 0);

	for (int y = damage->y1; y < damage->y2; y++)
		ks0108_convert_row(luma + ks0108_luma_index(geometry, damage->x1, y), step,
				   source->pixels + (size_t)(source->y + y) * source->pitch,
				   source->bpp, source->x + damage->x1, source->x + damage->x2);
}
EXPORT_SYMBOL_GPL(ks0108_convert_luma);

/*
 * Fill in @columns for the chip that drives @area, with the top row in bit 0.
 * A bright pixel sets its bit; with @invert, a dark pixel does.
 */
void ks0108_convert_columns(u64 *columns, const u8 *luma, const struct ks0108_geometry *geometry,
			    const struct ks0108_area *area, bool invert)
{
	u64 flip = invert ? GENMASK_ULL(area->height - 1, 0) : 0;

	for (unsigned int x = 0; x < area->width; x++) {
		const u8 *pixels = luma + (area->x + x) * geometry->height + area->y;
		u64 column = 0;

		for (unsigned int y = area->height; y--;)
			column = column << 1 | (pixels[y] >= KS0108_LUMA_THRESHOLD);

		columns[x] = column ^ flip;
	}
}
EXPORT_SYMBOL_GPL(ks0108_convert_columns);
