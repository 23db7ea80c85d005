// SPDX-License-Identifier: GPL-2.0
/* Submitting the shadow buffer's changes to the driver. */

#include <drm/drm_rect.h>

#include "ks0108_fbdev.h"

/*
 * Like ks0108_update_frame(), for the two formats that differ from DRM's. At 8 bpp there
 * is a palette. At 1 bpp, fbdev programs put the left pixel in bit 0, and DRM in bit 7.
 */
static void ks0108_submit_indexed(struct ks0108_fbdev *fbdev, const struct drm_rect *damage)
{
	const struct ks0108_source *source = &fbdev->source;
	struct ks0108_device *lcd = fbdev->lcd;
	int top = max_t(int, damage->y1 - source->y, 0);
	int bottom = min_t(int, damage->y2 - source->y, lcd->height);

	if (top >= bottom)
		return;

	ks0108_hook_update_begin(lcd);
	for (int y = top; y < bottom; y++) {
		const u8 *row = source->pixels + (source->y + y) * source->pitch;
		int index = ks0108_luma_index(&lcd->geometry, 0, y);
		int step = ks0108_luma_index(&lcd->geometry, 1, y) - index;

		for (unsigned int x = 0; x < lcd->width; x++, index += step) {
			if (source->bpp == 8)
				lcd->luma[index] = fbdev->palette[row[x]];
			else
				lcd->luma[index] = row[x / 8] & BIT(x % 8) ? 0xff : 0;
		}
	}
	ks0108_hook_update_end(lcd);
	ks0108_queue_flush(lcd);
}

/* Submit the rows that hold the shadow buffer's bytes from offset @from up to @to. */
void ks0108_submit_range(struct ks0108_fbdev *fbdev, u32 from, u32 to)
{
	struct drm_rect damage = { .x2 = fbdev->lcd->width };

	guard(mutex)(&fbdev->lcd->frame_lock);

	if (fbdev->covered || !fbdev->source.pixels)
		return;

	damage.y1 = from / fbdev->source.pitch;
	damage.y2 = DIV_ROUND_UP(to, fbdev->source.pitch);
	if (fbdev->source.bpp <= 8)
		ks0108_submit_indexed(fbdev, &damage);
	else
		ks0108_update_frame(fbdev->lcd, &fbdev->source, &damage);
}

void ks0108_submit_all(struct ks0108_fbdev *fbdev)
{
	ks0108_submit_range(fbdev, 0, S32_MAX);
}
