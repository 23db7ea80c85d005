// SPDX-License-Identifier: GPL-2.0
/*
 * Last words on the glass. The other CPUs have been stopped, perhaps with our
 * locks held, so this takes none.
 *
 * DRM_PANIC would do the drawing, but distributions' kernels leave it out.
 */

#include <linux/font.h>
#include <linux/string.h>

#include <drm/drm_fourcc.h>
#include <drm/drm_rect.h>

#include "ks0108_front.h"

/* Draw @text from the left of row @top on, as far as it fits. Return: the row below it. */
static int ks0108_panic_print(struct ks0108_device *lcd, const struct font_desc *font, int top,
			      const char *text)
{
	struct drm_rect picture = DRM_RECT_INIT(0, 0, lcd->width, lcd->height);
	struct ks0108_source glyph = {
		.pitch = DIV_ROUND_UP(font->width, 8),
		.format = DRM_FORMAT_R1,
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
		glyph.x = -left;
		glyph.y = -top;
		ks0108_convert_luma(lcd->luma, &lcd->glass, &glyph, &cell);
		left += font->width;
	}

	return top + font->height;
}

void ks0108_panic(struct kmsg_dumper *dumper, struct kmsg_dump_detail *detail)
{
	struct ks0108_device *lcd = container_of(dumper, struct ks0108_device, panic_dumper);
	const struct font_desc *font;
	int top;

	/* In a suspend the GPIOs may be asleep, and the clock may stand still. */
	if (READ_ONCE(lcd->stopped))
		return;

	font = get_default_font(lcd->width, lcd->height, NULL, NULL);
	if (!font)
		return;

	memset(lcd->luma, 0, lcd->glass.width * lcd->glass.height);
	top = ks0108_panic_print(lcd, font, 0, "Kernel panic");
	ks0108_panic_print(lcd, font, top, detail->description ?: "");
	ks0108_flush_in_panic(lcd);
}
