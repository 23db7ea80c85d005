// SPDX-License-Identifier: GPL-2.0
/*
 * fbcon's drawing functions, in black and white. fbcon may call them in any context.
 *
 * The kernel's sys_*() functions do not work here. They need a pitch that is a
 * multiple of four, and they do not clip, although fbcon draws outside the
 * framebuffer when its font is larger than the panel.
 */

#include <linux/console.h>
#include <linux/vt_kern.h>

#include "ks0108_fbdev.h"

/* Long enough for a newline and its text to make one frame. */
#define KS0108_CONSOLE_DELAY_MS 5

/*
 * fbcon scrolls by redrawing. The planner would not recognise a half-finished redraw as a
 * scroll, and would send a full frame. So submit under console_lock, between redraws.
 */
void ks0108_console_work(struct work_struct *work)
{
	struct ks0108_fbdev *fbdev = container_of(work, struct ks0108_fbdev, console_work.work);

	console_lock();
	if (IS_ENABLED(CONFIG_VT) && fbdev->console_just_bound)
		do_unblank_screen(0);
	fbdev->console_just_bound = false;
	ks0108_palette_console_drew(fbdev);
	ks0108_submit_all(fbdev);
	console_unlock();
}

static void ks0108_console_damage(struct fb_info *info)
{
	struct ks0108_fbdev *fbdev = info->par;

	if (!oops_in_progress)
		schedule_delayed_work(&fbdev->console_work,
				      msecs_to_jiffies(KS0108_CONSOLE_DELAY_MS));
}

/* fbcon unblanks the display that it binds to, but draws nothing until the VT is unblanked. */
void ks0108_console_bound(struct ks0108_fbdev *fbdev)
{
	fbdev->console_just_bound = true;
	ks0108_console_damage(fbdev->info);
}

/* How many of @count pixels from @first on lie before @limit */
static u32 ks0108_clip(u32 first, u32 count, u32 limit)
{
	return first < limit ? min(count, limit - first) : 0;
}

static u8 *ks0108_row(const struct fb_info *info, u32 y)
{
	return info->screen_buffer + y * info->fix.line_length;
}

static bool ks0108_get_pixel(const u8 *row, u32 bpp, u32 x)
{
	return bpp == 1 ? row[x / 8] & BIT(x % 8) : row[x * bpp / 8];
}

static void ks0108_put_pixel(u8 *row, u32 bpp, u32 x, bool white)
{
	if (bpp == 1)
		row[x / 8] = (row[x / 8] & ~BIT(x % 8)) | white << x % 8;
	else if (bpp == 32)
		((__le32 *)row)[x] = cpu_to_le32(white ? 0xffffff : 0);
	else
		memset(row + x * bpp / 8, white ? 0xff : 0, bpp / 8);
}

static u8 ks0108_console_luma(const struct fb_info *info, u32 colour)
{
	const struct ks0108_fbdev *fbdev = info->par;

	if (info->fix.visual == FB_VISUAL_MONO10 || colour >= KS0108_CONSOLE_COLOURS)
		return colour ? 0xff : 0;

	return fbdev->console_palette[colour];
}

void ks0108_fb_fillrect(struct fb_info *info, const struct fb_fillrect *rect)
{
	bool white = ks0108_console_luma(info, rect->color) >= KS0108_LUMA_THRESHOLD;
	u32 width = ks0108_clip(rect->dx, rect->width, info->var.xres_virtual);
	u32 height = ks0108_clip(rect->dy, rect->height, info->var.yres_virtual);

	for (u32 y = 0; y < height; y++)
		for (u32 x = 0; x < width; x++)
			ks0108_put_pixel(ks0108_row(info, rect->dy + y), info->var.bits_per_pixel,
					 rect->dx + x, white);

	ks0108_console_damage(info);
}

void ks0108_fb_copyarea(struct fb_info *info, const struct fb_copyarea *area)
{
	u32 width = ks0108_clip(max(area->dx, area->sx), area->width, info->var.xres_virtual);
	u32 height = ks0108_clip(max(area->dy, area->sy), area->height, info->var.yres_virtual);
	u32 bpp = info->var.bits_per_pixel;

	/* If the areas overlap, copy in the direction that reads each pixel before writing it. */
	for (u32 row = 0; row < height; row++) {
		u32 y = area->dy > area->sy ? height - 1 - row : row;
		const u8 *from = ks0108_row(info, area->sy + y);

		for (u32 column = 0; column < width; column++) {
			u32 x = area->dx > area->sx ? width - 1 - column : column;

			ks0108_put_pixel(ks0108_row(info, area->dy + y), bpp, area->dx + x,
					 ks0108_get_pixel(from, bpp, area->sx + x));
		}
	}

	ks0108_console_damage(info);
}

/* A threshold would lose blue on black. The brighter of a cell's colours becomes white. */
void ks0108_fb_imageblit(struct fb_info *info, const struct fb_image *image)
{
	u32 width = ks0108_clip(image->dx, image->width, info->var.xres_virtual);
	u32 height = ks0108_clip(image->dy, image->height, info->var.yres_virtual);
	u8 text = ks0108_console_luma(info, image->fg_color);
	u8 background = ks0108_console_luma(info, image->bg_color);
	bool on_white = text == background ? text >= KS0108_LUMA_THRESHOLD : background > text;
	bool visible = image->fg_color != image->bg_color;

	/* Only the boot logo has more than one bit per pixel, and it does not fit most panels. */
	if (image->depth != 1)
		return;

	for (u32 y = 0; y < height; y++) {
		const u8 *bits = (const u8 *)image->data + y * DIV_ROUND_UP(image->width, 8);
		u8 *row = ks0108_row(info, image->dy + y);

		for (u32 x = 0; x < width; x++)
			ks0108_put_pixel(row, info->var.bits_per_pixel, image->dx + x,
					 on_white ^ (visible && bits[x / 8] & BIT(7 - x % 8)));
	}

	ks0108_console_damage(info);
}
