// SPDX-License-Identifier: GPL-2.0
/*
 * /dev/fbN: its depths, its pages and its life.
 */

#include <linux/cleanup.h>
#include <linux/console.h>
#include <linux/hrtimer.h>
#include <linux/kstrtox.h>
#include <linux/module.h>
#include <linux/vmalloc.h>

#include <drm/drm_drv.h>
#include <drm/drm_fourcc.h>
#include <drm/drm_managed.h>
#include <drm/drm_rect.h>

#include "ks0108_fbdev.h"

static const struct ks0108_depth {
	u32 bpp;
	u32 format;
	/* Red, green and blue */
	struct fb_bitfield colours[3];
} ks0108_depths[] = {
	{ 1, DRM_FORMAT_R1, { { 0, 1 }, { 0, 1 }, { 0, 1 } } },
	{ 8, DRM_FORMAT_R8, { { 0, 8 }, { 0, 8 }, { 0, 8 } } },
	{ 16, DRM_FORMAT_RGB565, { { 11, 5 }, { 5, 6 }, { 0, 5 } } },
	{ 24, DRM_FORMAT_RGB888, { { 16, 8 }, { 8, 8 }, { 0, 8 } } },
	{ 32, DRM_FORMAT_XRGB8888, { { 16, 8 }, { 8, 8 }, { 0, 8 } } },
};

static const struct ks0108_depth *ks0108_find_depth(u32 bpp)
{
	for (unsigned int i = 0; i < ARRAY_SIZE(ks0108_depths); i++)
		if (ks0108_depths[i].bpp == bpp)
			return &ks0108_depths[i];

	return NULL;
}

static unsigned int ks0108_fbdev_bpp = 32;

static int ks0108_set_fbdev_bpp(const char *value, const struct kernel_param *param)
{
	unsigned int bpp;

	if (kstrtouint(value, 0, &bpp) || !ks0108_find_depth(bpp)) {
		pr_err("ks0108: fbdev_bpp must be 32, 24, 16, 8 or 1\n");
		return -EINVAL;
	}

	return param_set_uint(value, param);
}

module_param_call(fbdev_bpp, ks0108_set_fbdev_bpp, param_get_uint, &ks0108_fbdev_bpp, 0444);
MODULE_PARM_DESC(fbdev_bpp, "First depth of /dev/fbN: 32 (default), 24, 16, 8 or 1");

bool ks0108_fbdev_starts_mono(void)
{
	return ks0108_fbdev_bpp == 1;
}

/* Show these rows of the shadow buffer, as far as they are visible. Hold frame_lock. */
void ks0108_fbdev_take_rows(struct ks0108_fbdev *fbdev, int top, int bottom)
{
	struct ks0108_device *lcd = fbdev->lcd;
	struct drm_rect damage = DRM_RECT_INIT(0, top, lcd->mode.hdisplay, bottom - top);

	if (fbdev->owner == KS0108_OWNER_FBDEV)
		ks0108_take_damage(lcd, &fbdev->source, &damage);
}

void ks0108_fbdev_take(struct ks0108_fbdev *fbdev)
{
	guard(mutex)(&fbdev->lcd->frame_lock);

	ks0108_fbdev_take_rows(fbdev, 0, fbdev->lcd->mode.vdisplay * KS0108_FBDEV_SCREENS);
}

static ssize_t ks0108_fb_write(struct fb_info *info, const char __user *buf, size_t count,
			       loff_t *pos)
{
	ssize_t written = fb_sys_write(info, buf, count, pos);
	struct ks0108_fbdev *fbdev = info->par;
	u32 end = *pos;

	if (written <= 0)
		return written;

	scoped_guard(mutex, &fbdev->lcd->frame_lock)
		ks0108_fbdev_take_rows(fbdev, (end - (u32)written) / fbdev->source.pitch,
				       DIV_ROUND_UP(end, fbdev->source.pitch));
	ks0108_defio_written(info);

	return written;
}

/* Settle all that a program cannot choose. */
static void ks0108_fill_var(struct fb_var_screeninfo *var, const struct drm_display_mode *mode)
{
	const struct ks0108_depth *depth = ks0108_find_depth(var->bits_per_pixel);

	*var = (struct fb_var_screeninfo){
		.xres = var->xres,
		.yres = var->yres,
		.xres_virtual = mode->hdisplay,
		.yres_virtual = max_t(u32, var->yres_virtual, mode->vdisplay),
		.yoffset = var->yoffset,
		.bits_per_pixel = depth->bpp,
		.grayscale = depth->format == DRM_FORMAT_R8,
		.red = depth->colours[0],
		.green = depth->colours[1],
		.blue = depth->colours[2],
		.activate = var->activate,
		.width = mode->width_mm,
		.height = mode->height_mm,
		.accel_flags = FB_ACCELF_TEXT,
	};
}

/* A program may pretend that the picture is smaller, but the glass shows a whole one. */
static bool ks0108_can_pan(const struct fb_var_screeninfo *var, u32 yres_virtual,
			   const struct drm_display_mode *mode)
{
	return !var->xoffset && var->yoffset <= yres_virtual - mode->vdisplay;
}

static bool ks0108_colour_differs(const struct fb_bitfield *asked, const struct fb_bitfield *ours)
{
	return (asked->offset || asked->length) && memcmp(asked, ours, sizeof(*ours));
}

static int ks0108_fb_check_var(struct fb_var_screeninfo *var, struct fb_info *info)
{
	struct ks0108_fbdev *fbdev = info->par;
	const struct drm_display_mode *mode = &fbdev->lcd->mode;
	struct fb_var_screeninfo asked = *var;

	if (!ks0108_find_depth(var->bits_per_pixel) || var->nonstd || var->grayscale > 1 ||
	    max(var->xres, var->xres_virtual) > mode->hdisplay || var->yres > mode->vdisplay ||
	    var->yres_virtual > mode->vdisplay * KS0108_FBDEV_SCREENS)
		return -EINVAL;

	ks0108_fill_var(var, mode);
	if (!ks0108_can_pan(&asked, var->yres_virtual, mode))
		return -EINVAL;

	/* With a new depth, programs such as fbset leave the old one's colours in place. */
	if (var->bits_per_pixel == info->var.bits_per_pixel &&
	    (ks0108_colour_differs(&asked.red, &var->red) ||
	     ks0108_colour_differs(&asked.green, &var->green) ||
	     ks0108_colour_differs(&asked.blue, &var->blue)))
		return -EINVAL;

	/* Or the next switch of consoles would bring the old layout back. */
	if (var->bits_per_pixel != info->var.bits_per_pixel ||
	    var->yres_virtual != info->var.yres_virtual)
		var->activate |= FB_ACTIVATE_ALL;

	return 0;
}

static void ks0108_apply_var(struct fb_info *info)
{
	const struct fb_var_screeninfo *var = &info->var;
	u32 format = ks0108_find_depth(var->bits_per_pixel)->format;
	struct ks0108_fbdev *fbdev = info->par;

	info->fix.visual = var->bits_per_pixel == 1 ? FB_VISUAL_MONO10 : FB_VISUAL_TRUECOLOR;
	info->fix.line_length = DIV_ROUND_UP(var->xres_virtual * var->bits_per_pixel, 8);
	info->fix.smem_len = info->fix.line_length * var->yres_virtual;
	info->screen_size = info->fix.smem_len;

	guard(mutex)(&fbdev->lcd->frame_lock);

	/* The old pixels would be noise at the new depth. */
	if (format != fbdev->source.format)
		memset(fbdev->shadow, 0, fbdev->shadow_size);

	fbdev->source = (struct ks0108_source){
		.pixels = fbdev->shadow,
		.pitch = info->fix.line_length,
		.format = format,
		/* Unlike DRM, but that is how fbdev programs draw. */
		.lsb_first = true,
		.y = var->yoffset,
	};
}

/* fb_set_var() goes on to pan, which shows the result. */
static int ks0108_fb_set_par(struct fb_info *info)
{
	if (oops_in_progress)
		return -EBUSY;

	ks0108_apply_var(info);
	ks0108_client_claim(info->par, false);

	return 0;
}

/* The new page is copied at once, so there is no tearing to wait out. */
static int ks0108_fb_pan_display(struct fb_var_screeninfo *var, struct fb_info *info)
{
	struct ks0108_fbdev *fbdev = info->par;

	if (oops_in_progress)
		return -EBUSY;

	if (!ks0108_can_pan(var, info->var.yres_virtual, &fbdev->lcd->mode))
		return -EINVAL;

	scoped_guard(mutex, &fbdev->lcd->frame_lock)
		fbdev->source.y = var->yoffset;
	ks0108_fbdev_take(fbdev);
	ks0108_defio_written(info);

	return 0;
}

static int ks0108_fb_blank(int blank, struct fb_info *info)
{
	if (oops_in_progress)
		return -EBUSY;

	ks0108_client_claim(info->par, blank != FB_BLANK_UNBLANK);

	return 0;
}

/* Accepting them keeps the console's colours in info->cmap, where its drawing looks. */
static int ks0108_fb_setcmap(struct fb_cmap *cmap, struct fb_info *info)
{
	return 0;
}

static int ks0108_fb_unlocked_ioctl(struct fb_info *info, unsigned int command,
				    unsigned long argument)
{
	struct ks0108_fbdev *fbdev = info->par;
	ktime_t tick = ks0108_next_tick();

	if (command != FBIO_WAITFORVSYNC)
		return -ENOTTY;

	ks0108_defio_frame_done(fbdev);

	/* The ticks are known in advance, so this needs no CRTC, and works in the dark too. */
	do {
		set_current_state(TASK_UNINTERRUPTIBLE);
	} while (schedule_hrtimeout(&tick, HRTIMER_MODE_ABS));

	return drm_dev_is_unplugged(&fbdev->lcd->drm) ? -ENODEV : 0;
}

static int ks0108_fb_ioctl(struct fb_info *info, unsigned int command, unsigned long argument)
{
	int ret;

	/* Others wait for this lock with console_lock held. */
	unlock_fb_info(info);
	ret = ks0108_fb_unlocked_ioctl(info, command, argument);
	lock_fb_info(info);

	return ret;
}

/* Programs hold the module. With fb_ops.owner the console would too, and bar an unload. */
static int ks0108_fb_open(struct fb_info *info, int user)
{
	return user && !try_module_get(THIS_MODULE) ? -ENODEV : 0;
}

static int ks0108_fb_release(struct fb_info *info, int user)
{
	if (user)
		module_put(THIS_MODULE);

	return 0;
}

static void ks0108_fb_destroy(struct fb_info *info)
{
	struct ks0108_fbdev *fbdev = info->par;

	cancel_work_sync(&fbdev->mmap_work);
	fb_deferred_io_cleanup(info);
	fb_dealloc_cmap(&info->cmap);
	framebuffer_release(info);
	drm_dev_put(&fbdev->lcd->drm);
}

static const struct fb_ops ks0108_fb_ops = {
	.fb_open = ks0108_fb_open,
	.fb_release = ks0108_fb_release,
	.fb_read = fb_sys_read,
	.fb_write = ks0108_fb_write,
	.fb_check_var = ks0108_fb_check_var,
	.fb_set_par = ks0108_fb_set_par,
	.fb_setcmap = ks0108_fb_setcmap,
	.fb_blank = ks0108_fb_blank,
	.fb_pan_display = ks0108_fb_pan_display,
	.fb_fillrect = ks0108_fb_fillrect,
	.fb_copyarea = ks0108_fb_copyarea,
	.fb_imageblit = ks0108_fb_imageblit,
	.fb_ioctl = ks0108_fb_ioctl,
	.fb_compat_ioctl = ks0108_fb_unlocked_ioctl,
	.fb_mmap = ks0108_fb_mmap,
	.fb_destroy = ks0108_fb_destroy,
};

static struct fb_info *ks0108_fb_alloc(struct ks0108_fbdev *fbdev)
{
	struct ks0108_device *lcd = fbdev->lcd;
	struct fb_info *info;

	info = framebuffer_alloc(0, lcd->drm.dev);
	if (!info)
		return NULL;

	info->par = fbdev;
	info->fbops = &ks0108_fb_ops;
	info->fbdefio = &fbdev->defio;
	info->flags = FBINFO_VIRTFB | FBINFO_READS_FAST;
	info->screen_buffer = fbdev->shadow;
	info->skip_vt_switch = true;
	info->fix = (struct fb_fix_screeninfo){ .id = "ks0108drmfb", .xpanstep = 1, .ypanstep = 1 };
	info->var.xres = lcd->mode.hdisplay;
	info->var.yres = lcd->mode.vdisplay;
	info->var.bits_per_pixel = ks0108_fbdev_bpp;
	ks0108_fill_var(&info->var, &lcd->mode);
	ks0108_apply_var(info);

	if (fb_alloc_cmap(&info->cmap, 256, 0))
		goto err_release;

	if (fb_deferred_io_init(info))
		goto err_cmap;

	drm_dev_get(&lcd->drm);

	return info;

err_cmap:
	fb_dealloc_cmap(&info->cmap);
err_release:
	framebuffer_release(info);

	return NULL;
}

int ks0108_fbdev_register(struct ks0108_device *lcd)
{
	struct ks0108_fbdev *fbdev = lcd->fbdev;
	struct fb_info *info;
	int ret;

	info = ks0108_fb_alloc(fbdev);
	if (!info)
		return -ENOMEM;

	ret = ks0108_client_start(fbdev);
	if (ret)
		goto err_destroy;

	/* An error of fbcon's is passed on too, with the device registered all the same. */
	ret = register_framebuffer(info);
	if (ret && !refcount_read(&info->count))
		goto err_client;

	fbdev->info = info;
	dev_info(lcd->drm.dev, "fb%d: %s frame buffer device\n", info->node, info->fix.id);

	return 0;

err_client:
	ks0108_client_stop(fbdev);
err_destroy:
	ks0108_fb_destroy(info);

	return ret;
}

void ks0108_fbdev_unregister(struct ks0108_device *lcd)
{
	struct ks0108_fbdev *fbdev = lcd->fbdev;

	if (!fbdev->info)
		return;

	unregister_framebuffer(fbdev->info);
	fbdev->info = NULL;
	disable_delayed_work_sync(&fbdev->console_work);
	ks0108_client_stop(fbdev);
}

static void ks0108_free_shadow(struct drm_device *drm, void *shadow)
{
	vfree(shadow);
}

int ks0108_fbdev_init(struct ks0108_device *lcd)
{
	struct ks0108_fbdev *fbdev;

	fbdev = drmm_kzalloc(&lcd->drm, sizeof(*fbdev), GFP_KERNEL);
	if (!fbdev)
		return -ENOMEM;

	fbdev->shadow_size = PAGE_ALIGN(lcd->glass.width * lcd->glass.height *
					KS0108_FBDEV_MAX_CPP * KS0108_FBDEV_SCREENS);
	fbdev->shadow = __vmalloc(fbdev->shadow_size, GFP_KERNEL | __GFP_ZERO | __GFP_NOWARN);
	if (!fbdev->shadow)
		return -ENOMEM;

	fbdev->lcd = lcd;
	lcd->fbdev = fbdev;
	ks0108_client_init(fbdev);
	ks0108_console_init(fbdev);
	ks0108_defio_init(fbdev);

	return drmm_add_action_or_reset(&lcd->drm, ks0108_free_shadow, fbdev->shadow);
}
