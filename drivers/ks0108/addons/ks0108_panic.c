// SPDX-License-Identifier: GPL-2.0
/*
 * Showing the reason for a kernel panic. The other CPUs have been stopped, perhaps
 * while holding our locks, so this code takes no lock.
 *
 * DRM_PANIC would do the drawing, but distributions' kernels leave it out.
 */

#include <linux/font.h>
#include <linux/string.h>

#include <drm/drm_rect.h>

#include "ks0108_addons.h"

/* Draw as much of @text as fits, from pixel row @top on. Return the row below the text. */
static int ks0108_panic_print(struct ks0108_device *lcd, const struct font_desc *font, int top,
			      const char *text)
{
	struct drm_rect picture = DRM_RECT_INIT(0, 0, lcd->width, lcd->height);
	struct ks0108_source glyph = {
		.pitch = DIV_ROUND_UP(font->width, 8),
		.bpp = 1,
	};
	int left = 0;

	for (; *text; text++) {
		struct drm_rect cell;

		if (*text == '\n' || (left && left + font->width > picture.x2)) {
			left = 0;
			top += font->height;
		}
		if (*text == '\n')
			continue;

		cell = DRM_RECT_INIT(left, top, font->width, font->height);
		if (!drm_rect_intersect(&cell, &picture))
			break;

		glyph.pixels = (const u8 *)font->data + (u8)*text * font->height * glyph.pitch;
		/* These wrap on purpose: adding the cell's position then gives 0. */
		glyph.x = -left;
		glyph.y = -top;
		ks0108_convert_luma(lcd->luma, &lcd->geometry, &glyph, &cell);
		left += font->width;
	}

	return top + font->height;
}

void ks0108_panic(struct kmsg_dumper *dumper, struct kmsg_dump_detail *detail)
{
	struct ks0108_device *lcd = container_of(dumper, struct ks0108_addons, panic_dumper)->lcd;
	const struct font_desc *font;
	int top;

	/* During suspend, the GPIO controller and the clock may be stopped. */
	if (READ_ONCE(lcd->stopped))
		return;

	font = get_default_font(lcd->width, lcd->height, NULL, NULL);
	if (!font)
		return;

	memset(lcd->luma, 0, lcd->width * lcd->height);
	top = ks0108_panic_print(lcd, font, 0, "Kernel panic");
	ks0108_panic_print(lcd, font, top, detail->description ?: "");

	/* The panic may have interrupted a flush, so the chips' contents are unknown. */
	ks0108_invalidate_chips(lcd);
	for (unsigned int i = 0; i < lcd->chip_count; i++) {
		struct ks0108_chip *chip = &lcd->chips[i];

		ks0108_convert_columns(chip->wanted, lcd->luma, &lcd->geometry, &chip->area,
				       lcd->invert);
		ks0108_plan(chip, false);
	}
	lcd->addons->ops->show_in_panic(lcd);
}
