// SPDX-License-Identifier: GPL-2.0
/*
 * The kernel's fbdev emulation, adapted to a slow panel of one colour.
 */

#include <linux/console.h>
#include <linux/fs.h>
#include <linux/kstrtox.h>
#include <linux/moduleparam.h>

#include <drm/drm_damage_helper.h>
#include <drm/drm_drv.h>
#include <drm/drm_fb_helper.h>
#include <drm/drm_framebuffer.h>
#include <drm/drm_gem.h>

#include "../compat.h"
#include "ks0108.h"

/* Long enough for a newline and its text to make one frame. */
#define KS0108_CONSOLE_DELAY_MS 5

static unsigned int ks0108_fbdev_bpp = 32;

static int ks0108_set_fbdev_bpp(const char *value, const struct kernel_param *param)
{
	unsigned int bpp;

	if (kstrtouint(value, 0, &bpp) || (bpp != 32 && bpp != 16 && bpp != 1)) {
		pr_err("ks0108: fbdev_bpp must be 32, 16 or 1\n");
		return -EINVAL;
	}

	return param_set_uint(value, param);
}

module_param_call(fbdev_bpp, ks0108_set_fbdev_bpp, param_get_uint, &ks0108_fbdev_bpp, 0444);
MODULE_PARM_DESC(fbdev_bpp, "Bits per pixel of /dev/fbN: 32 (default), 16 or 1");

bool ks0108_fbdev_is_mono(void)
{
	return ks0108_fbdev_bpp == 1;
}

static struct ks0108_device *ks0108_from_info(struct fb_info *info)
{
	struct drm_fb_helper *helper = info->par;

	return to_ks0108(helper->dev);
}

/*
 * fbcon scrolls by redrawing. Half of that does not look like a scroll, and
 * would cost a full frame, so the picture is taken while the console is still.
 */
static void ks0108_console_work(struct work_struct *work)
{
	struct ks0108_device *lcd = container_of(work, struct ks0108_device, console_work.work);

	console_lock();
	drm_atomic_helper_dirtyfb(lcd->drm.fb_helper->fb, NULL, 0, 0, NULL, 0);
	console_unlock();
}

static void ks0108_console_damage(struct fb_info *info)
{
	if (!oops_in_progress)
		schedule_delayed_work(&ks0108_from_info(info)->console_work,
				      msecs_to_jiffies(KS0108_CONSOLE_DELAY_MS));
}

/* The console's colours stay in info->cmap; it draws with entries 0 and 1 alone. */
static int ks0108_fb_setcmap(struct fb_cmap *cmap, struct fb_info *info)
{
	return 0;
}

static u8 ks0108_console_luma(const struct fb_info *info, u32 colour)
{
	const struct fb_cmap *cmap = &info->cmap;

	if (info->fix.visual == FB_VISUAL_MONO10 || colour >= cmap->len)
		return colour ? 0xff : 0;

	return ks0108_luma(cmap->red[colour] >> 8, cmap->green[colour] >> 8,
			   cmap->blue[colour] >> 8);
}

static void ks0108_fb_fillrect(struct fb_info *info, const struct fb_fillrect *rect)
{
	struct fb_fillrect mono = *rect;

	mono.color = ks0108_console_luma(info, rect->color) >= KS0108_LUMA_THRESHOLD;
	sys_fillrect(info, &mono);
	ks0108_console_damage(info);
}

static void ks0108_fb_copyarea(struct fb_info *info, const struct fb_copyarea *area)
{
	sys_copyarea(info, area);
	ks0108_console_damage(info);
}

/* A threshold would lose blue on black. The brighter of a cell's colours becomes white. */
static void ks0108_fb_imageblit(struct fb_info *info, const struct fb_image *image)
{
	struct fb_image mono = *image;

	if (image->depth == 1) {
		u8 text = ks0108_console_luma(info, image->fg_color);
		u8 ground = ks0108_console_luma(info, image->bg_color);

		mono.bg_color = text == ground ? ground >= KS0108_LUMA_THRESHOLD : ground > text;
		mono.fg_color = mono.bg_color ^ (image->fg_color != image->bg_color);
	}

	sys_imageblit(info, &mono);
	ks0108_console_damage(info);
}

static ssize_t ks0108_fb_write(struct fb_info *info, const char __user *buf, size_t count,
			       loff_t *pos)
{
	ssize_t written = fb_sys_write(info, buf, count, pos);
	u32 top, bottom;

	if (written <= 0)
		return written;

	/* A DRM client has left, and some other open file keeps fbdev from being restored. */
	if (!READ_ONCE(ks0108_from_info(info)->crtc.enabled))
		drm_fb_helper_set_par(info);

	/* drm_fb_helper_damage_range() loses a write that is within a row and ends with it. */
	top = (u32)(*pos - written) / info->fix.line_length;
	bottom = DIV_ROUND_UP((u32)*pos, info->fix.line_length);
	drm_fb_helper_damage_area(info, 0, top, info->var.xres_virtual, bottom - top);

	return written;
}

/*
 * In 6.12, deferred I/O overwrites the mapping of each shmem page that a program
 * has touched, and freeing the buffer then loops forever. Put the mappings back.
 */
static void ks0108_fb_destroy(struct fb_info *info)
{
	struct ks0108_device *lcd = ks0108_from_info(info);
	struct drm_gem_object *buffer = lcd->drm.fb_helper->fb->obj[0];
	struct address_space *mapping = buffer->filp->f_mapping;
	struct folio *folio;
	unsigned long index;

	drm_dev_get(&lcd->drm);
	drm_gem_object_get(buffer);

	lcd->stock_fb_destroy(info);

	xa_lock_irq(&mapping->i_pages);
	xa_for_each(&mapping->i_pages, index, folio)
		if (!xa_is_value(folio))
			folio->mapping = mapping;
	xa_unlock_irq(&mapping->i_pages);

	drm_gem_object_put(buffer);
	drm_dev_put(&lcd->drm);
}

static void ks0108_fbdev_adapt(struct ks0108_device *lcd, struct drm_fb_helper *helper)
{
	struct fb_info *info = helper->info;

	lcd->fb_ops = *info->fbops;
	lcd->stock_fb_destroy = lcd->fb_ops.fb_destroy;
	lcd->fb_ops.fb_destroy = ks0108_fb_destroy;
	lcd->fb_ops.fb_write = ks0108_fb_write;
	lcd->fb_ops.fb_setcmap = ks0108_fb_setcmap;
	lcd->fb_ops.fb_fillrect = ks0108_fb_fillrect;
	lcd->fb_ops.fb_copyarea = ks0108_fb_copyarea;
	lcd->fb_ops.fb_imageblit = ks0108_fb_imageblit;

	console_lock();

	/* Whoever has opened the device already must see the operations filled in. */
	smp_store_release(&info->fbops, &lcd->fb_ops);
	helper->pseudo_palette[0] = 0;
	helper->pseudo_palette[1] = GENMASK(min(info->var.bits_per_pixel, 24U) - 1, 0);
	if (info->var.bits_per_pixel == 1)
		info->fix.visual = FB_VISUAL_MONO10;

	/* fbcon may have drawn here already; this makes it draw again. */
	fb_set_suspend(info, 0);

	/* Only fbcon would set a mode, and it may be elsewhere or absent. */
	drm_fb_helper_set_par(info);

	console_unlock();
}

void ks0108_fbdev_setup(struct ks0108_device *lcd)
{
	struct drm_fb_helper *helper;

	INIT_DELAYED_WORK(&lcd->console_work, ks0108_console_work);
	drm_client_setup_with_color_mode(&lcd->drm, ks0108_fbdev_bpp);

	helper = lcd->drm.fb_helper;
	if (helper && helper->info && helper->fb)
		ks0108_fbdev_adapt(lcd, helper);
}

void ks0108_fbdev_stop(struct ks0108_device *lcd)
{
	disable_delayed_work_sync(&lcd->console_work);
}
