// SPDX-License-Identifier: GPL-2.0
/* At 8 bpp a pixel is a grey, unless a program has set a palette. The console has its own. */

#include <linux/console.h>

#include "ks0108_fbdev.h"

static void ks0108_load_palette(u8 *palette, const struct fb_cmap *cmap)
{
	for (u32 i = 0; i < cmap->len && cmap->start + i < KS0108_COLOURS; i++)
		palette[cmap->start + i] = ks0108_luma(cmap->red[i] >> 8, cmap->green[i] >> 8,
						       cmap->blue[i] >> 8);
}

/* Go back to greys. The pixels become the greys that they stood for, so the picture stays. */
void ks0108_palette_end(struct ks0108_fbdev *fbdev)
{
	struct fb_info *info = fbdev->info;

	guard(mutex)(&fbdev->lcd->frame_lock);

	for (u32 i = 0; info->var.bits_per_pixel == 8 && i < info->screen_size; i++)
		fbdev->shadow[i] = fbdev->palette[fbdev->shadow[i]];

	for (unsigned int i = 0; i < KS0108_COLOURS; i++) {
		fbdev->palette[i] = i;
		info->cmap.red[i] = 0x101 * i;
		info->cmap.green[i] = 0x101 * i;
		info->cmap.blue[i] = 0x101 * i;
	}
}

int ks0108_fb_setcmap(struct fb_cmap *cmap, struct fb_info *info)
{
	struct ks0108_fbdev *fbdev = info->par;

	if (oops_in_progress)
		return -EBUSY;

	/* That is fbcon, whose colours an error keeps out of the map that programs read. */
	if (!cmap->start && cmap->len == KS0108_CONSOLE_COLOURS && is_console_locked()) {
		ks0108_load_palette(fbdev->console_palette, cmap);
		ks0108_palette_end(fbdev);
		return -EBUSY;
	}

	scoped_guard(mutex, &fbdev->lcd->frame_lock)
		ks0108_load_palette(fbdev->palette, cmap);
	if (info->var.bits_per_pixel == 8)
		ks0108_take_whole_base(fbdev->lcd);

	return 0;
}

int ks0108_palette_init(struct ks0108_fbdev *fbdev)
{
	if (fb_alloc_cmap(&fbdev->info->cmap, KS0108_COLOURS, 0))
		return -ENOMEM;

	ks0108_load_palette(fbdev->console_palette, fb_default_cmap(KS0108_CONSOLE_COLOURS));
	ks0108_palette_end(fbdev);

	return 0;
}
