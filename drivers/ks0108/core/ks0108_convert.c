// SPDX-License-Identifier: GPL-2.0
/*
 * From pixels to each chip's columns. No I/O and no locks.
 *
 * Between the two steps lies a luma copy of the glass, column by column. With
 * it the look can change without going back to a client's framebuffer.
 */

#include <linux/unaligned.h>

#include <drm/drm_fourcc.h>
#include <drm/drm_rect.h>

#include "ks0108_convert.h"

struct ks0108_area ks0108_chip_area(const struct ks0108_glass *glass, unsigned int chip)
{
	unsigned int across = DIV_ROUND_UP(glass->width, KS0108_COLUMNS);
	struct ks0108_area area = {
		.x = chip % across * KS0108_COLUMNS,
		.y = chip / across * KS0108_LINES,
	};

	area.width = min(glass->width - area.x, KS0108_COLUMNS);
	area.height = min(glass->height - area.y, KS0108_LINES);

	return area;
}

/* Where pixel (x, y) of the picture lies in the luma copy. */
int ks0108_luma_index(const struct ks0108_glass *glass, int x, int y)
{
	int right = glass->width - 1;
	int bottom = glass->height - 1;

	switch (glass->rotation) {
	case 90:
		return (right - y) * glass->height + x;
	case 180:
		return (right - x) * glass->height + bottom - y;
	case 270:
		return y * glass->height + bottom - x;
	default:
		return x * glass->height + y;
	}
}

static u8 ks0108_rgb565_luma(u16 pixel)
{
	u8 red = pixel >> 11, green = (pixel >> 5) & 0x3f, blue = pixel & 0x1f;

	return ks0108_luma(red << 3 | red >> 2, green << 2 | green >> 4, blue << 3 | blue >> 2);
}

static void ks0108_convert_row(u8 *luma, int step, const struct ks0108_source *source,
			       const u8 *row, unsigned int x, unsigned int end)
{
	unsigned int mirror = source->lsb_first ? 0 : 7;

	switch (source->format) {
	/* DRM's alpha is premultiplied: over black, the colours are what they are. */
	case DRM_FORMAT_ARGB8888:
	case DRM_FORMAT_XRGB8888:
		for (row += 4 * x; x < end; x++, row += 4, luma += step)
			*luma = ks0108_luma(row[2], row[1], row[0]);
		break;
	case DRM_FORMAT_RGB888:
		for (row += 3 * x; x < end; x++, row += 3, luma += step)
			*luma = ks0108_luma(row[2], row[1], row[0]);
		break;
	case DRM_FORMAT_RGB565:
		for (; x < end; x++, luma += step)
			*luma = ks0108_rgb565_luma(get_unaligned_le16(row + 2 * x));
		break;
	case DRM_FORMAT_R8:
	case DRM_FORMAT_C8:
		for (; x < end; x++, luma += step)
			*luma = source->palette ? source->palette[row[x]] : row[x];
		break;
	case DRM_FORMAT_R1:
	case DRM_FORMAT_C1:
		for (; x < end; x++, luma += step)
			*luma = row[x / 8] & BIT((x % 8) ^ mirror) ? 0xff : 0;
		break;
	}
}

/**
 * ks0108_convert_luma - update part of the luma copy from a framebuffer
 * @luma: a byte for each dot of @glass
 * @glass: size and rotation
 * @source: the framebuffer
 * @damage: the part to update; it must lie within the picture
 */
void ks0108_convert_luma(u8 *luma, const struct ks0108_glass *glass,
			 const struct ks0108_source *source, const struct drm_rect *damage)
{
	int step = ks0108_luma_index(glass, 1, 0) - ks0108_luma_index(glass, 0, 0);

	for (int y = damage->y1; y < damage->y2; y++)
		ks0108_convert_row(luma + ks0108_luma_index(glass, damage->x1, y), step, source,
				   source->pixels + (size_t)(source->y + y) * source->pitch,
				   source->x + damage->x1, source->x + damage->x2);
}

/*
 * An 8x8 Bayer matrix, spread over 2..254 so that black and white stay exact.
 * It is fixed to the glass, so a partial update leaves no seam.
 */
static u8 ks0108_dither_threshold(unsigned int x, unsigned int y)
{
	unsigned int rank = 0;

	for (unsigned int bit = 0; bit < 3; bit++)
		rank = rank << 2 | ((x ^ y) >> bit & 1) << 1 | (y >> bit & 1);

	return 4 * rank + 2;
}

/**
 * ks0108_convert_columns - work out the dots of one chip
 * @columns: gets a value for each column of @area, with the top row in bit 0
 * @luma: a byte for each dot of @glass
 * @glass: size
 * @area: the chip's part of @glass
 * @look: how luma becomes dots
 */
void ks0108_convert_columns(u64 *columns, const u8 *luma, const struct ks0108_glass *glass,
			    const struct ks0108_area *area, struct ks0108_look look)
{
	u64 flip = look.invert ? GENMASK_ULL(area->height - 1, 0) : 0;
	u8 thresholds[8][8];

	for (unsigned int x = 0; x < 8; x++)
		for (unsigned int y = 0; y < 8; y++)
			thresholds[x][y] = look.dither ? ks0108_dither_threshold(x, y) :
							 KS0108_LUMA_THRESHOLD;

	for (unsigned int x = 0; x < area->width; x++) {
		const u8 *dots = luma + (area->x + x) * glass->height + area->y;
		const u8 *threshold = thresholds[x % 8];
		u64 column = 0;

		for (unsigned int y = area->height; y--;)
			column = column << 1 | (dots[y] >= threshold[y % 8]);

		columns[x] = column ^ flip;
	}
}
