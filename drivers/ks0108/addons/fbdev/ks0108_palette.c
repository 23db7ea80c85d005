// SPDX-License-Identifier: GPL-2.0
/*
 * At 8 bpp a pixel's value is its grey level, unless a program has set a palette. The
 * console has a separate palette.
 *
 * fb_setcmap() cannot tell whether fbcon or a program calls it. With no file open, the
 * caller is fbcon. With a file open, every call changes the programs' palette. But if a
 * call sets exactly the console's colours and the console then draws, the console is in
 * the foreground again, so the programs' palette returns to grey levels.
 */

#include "ks0108_fbdev.h"

static void ks0108_load_palette(u8 *palette, const struct fb_cmap *cmap)
{
	for (u32 i = 0; i < cmap->len && cmap->start + i < KS0108_COLOURS; i++)
		palette[cmap->start + i] = ks0108_luma(cmap->red[i] >> 8, cmap->green[i] >> 8,
						       cmap->blue[i] >> 8);
}

static void ks0108_load_greys(struct ks0108_fbdev *fbdev)
{
	struct fb_cmap *cmap = &fbdev->info->cmap;

	for (unsigned int i = 0; i < KS0108_COLOURS; i++) {
		fbdev->palette[i] = i;
		cmap->red[i] = 0x101 * i;
		cmap->green[i] = 0x101 * i;
		cmap->blue[i] = 0x101 * i;
	}
	fbdev->has_console_colours = false;
}

/* The last file is closed. Convert the pixels to grey levels, so that the picture stays. */
void ks0108_palette_reset(struct ks0108_fbdev *fbdev)
{
	struct fb_info *info = fbdev->info;

	guard(mutex)(&fbdev->lcd->frame_lock);

	for (u32 i = 0; info->var.bits_per_pixel == 8 && i < info->screen_size; i++)
		fbdev->shadow[i] = fbdev->palette[fbdev->shadow[i]];
	ks0108_load_greys(fbdev);
}

void ks0108_palette_console_drew(struct ks0108_fbdev *fbdev)
{
	guard(mutex)(&fbdev->lcd->frame_lock);

	if (fbdev->has_console_colours)
		ks0108_load_greys(fbdev);
}

int ks0108_fb_setcmap(struct fb_cmap *cmap, struct fb_info *info)
{
	bool sixteen = !cmap->start && cmap->len == KS0108_CONSOLE_COLOURS;
	struct ks0108_fbdev *fbdev = info->par;

	if (oops_in_progress)
		return -EBUSY;

	if (!READ_ONCE(fbdev->users)) {
		/* At 1 bpp, only two of fbcon's sixteen colours are valid. */
		if (sixteen && info->var.bits_per_pixel > 1)
			ks0108_load_palette(fbdev->console_palette, cmap);

		/* The error keeps these colours out of the map that programs read. */
		return -EBUSY;
	}

	scoped_guard(mutex, &fbdev->lcd->frame_lock) {
		ks0108_load_palette(fbdev->palette, cmap);
		fbdev->has_console_colours = sixteen &&
			!memcmp(fbdev->palette, fbdev->console_palette, KS0108_CONSOLE_COLOURS);
	}
	if (info->var.bits_per_pixel == 8)
		ks0108_submit_all(fbdev);

	return 0;
}

int ks0108_palette_init(struct ks0108_fbdev *fbdev)
{
	if (fb_alloc_cmap(&fbdev->info->cmap, KS0108_COLOURS, 0))
		return -ENOMEM;

	ks0108_load_palette(fbdev->console_palette, fb_default_cmap(KS0108_CONSOLE_COLOURS));
	ks0108_load_greys(fbdev);

	return 0;
}
