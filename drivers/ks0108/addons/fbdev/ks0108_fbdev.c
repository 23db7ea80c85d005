// SPDX-License-Identifier: GPL-2.0
/*
 * The fb_ops of /dev/fbN: depths, panning, blanking, and the lifetime of fb_info.
 */

#include <linux/console.h>
#include <linux/hrtimer.h>
#include <linux/kstrtox.h>
#include <linux/module.h>
#include <linux/vmalloc.h>

#include "ks0108_fbdev.h"

/* The shadow buffer has room for this many screens at the greatest depth. */
#define KS0108_FBDEV_SCREENS	2
#define KS0108_FBDEV_MAX_CPP	4

static const struct ks0108_depth {
	u32 bpp;
	/* Red, green and blue */
	struct fb_bitfield colours[3];
} ks0108_depths[] = {
	{ 1, { { 0, 1 }, { 0, 1 }, { 0, 1 } } },
	{ 8, { { 0, 8 }, { 0, 8 }, { 0, 8 } } },
	{ 16, { { 11, 5 }, { 5, 6 }, { 0, 5 } } },
	{ 24, { { 16, 8 }, { 8, 8 }, { 0, 8 } } },
	{ 32, { { 16, 8 }, { 8, 8 }, { 0, 8 } } },
};

static const struct ks0108_depth *ks0108_find_depth(u32 bpp)
{
	for (unsigned int i = 0; i < ARRAY_SIZE(ks0108_depths); i++)
		if (ks0108_depths[i].bpp == bpp)
			return &ks0108_depths[i];

	return NULL;
}

unsigned int ks0108_fbdev_bpp = 32;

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

static ssize_t ks0108_fb_write(struct fb_info *info, const char __user *buf, size_t count,
			       loff_t *pos)
{
	ssize_t written = fb_sys_write(info, buf, count, pos);
	struct ks0108_fbdev *fbdev = info->par;

	if (written > 0) {
		ks0108_submit_range(fbdev, *pos - written, *pos);
		ks0108_defio_written(fbdev, NULL);
	}

	return written;
}

/* Set every field of @var that a program cannot choose. */
static void ks0108_fill_var(struct fb_var_screeninfo *var, const struct ks0108_device *lcd)
{
	const struct ks0108_depth *depth = ks0108_find_depth(var->bits_per_pixel);

	*var = (struct fb_var_screeninfo){
		.xres = var->xres,
		.yres = var->yres,
		.xres_virtual = lcd->width,
		.yres_virtual = max_t(u32, var->yres_virtual, lcd->height),
		.yoffset = var->yoffset,
		.bits_per_pixel = depth->bpp,
		.grayscale = depth->bpp == 8,
		.red = depth->colours[0],
		.green = depth->colours[1],
		.blue = depth->colours[2],
		.activate = var->activate,
		.width = lcd->width_mm,
		.height = lcd->height_mm,
		.accel_flags = FB_ACCELF_TEXT,
	};
}

/* A program may set a smaller yres, but the panel always shows its full height. */
static bool ks0108_can_pan(const struct fb_var_screeninfo *var, u32 yres_virtual,
			   const struct ks0108_device *lcd)
{
	return !var->xoffset && var->yoffset <= yres_virtual - lcd->height;
}

static bool ks0108_colour_differs(const struct fb_bitfield *asked, const struct fb_bitfield *ours)
{
	return (asked->offset || asked->length) && memcmp(asked, ours, sizeof(*ours));
}

static int ks0108_fb_check_var(struct fb_var_screeninfo *var, struct fb_info *info)
{
	struct ks0108_fbdev *fbdev = info->par;
	const struct ks0108_device *lcd = fbdev->lcd;
	struct fb_var_screeninfo asked;

	/* Answer a test of an oversized mode with the panel's size, or SDL 1.2 finds no mode. */
	if ((var->activate & FB_ACTIVATE_MASK) == FB_ACTIVATE_TEST &&
	    (var->xres > lcd->width || var->yres > lcd->height))
		*var = (struct fb_var_screeninfo){
			.xres = lcd->width, .yres = lcd->height,
			.bits_per_pixel = var->bits_per_pixel, .activate = var->activate,
		};
	asked = *var;

	if (!ks0108_find_depth(var->bits_per_pixel) || var->nonstd || var->grayscale > 1 ||
	    max(var->xres, var->xres_virtual) > lcd->width || var->yres > lcd->height ||
	    var->yres_virtual > lcd->height * KS0108_FBDEV_SCREENS)
		return -EINVAL;

	ks0108_fill_var(var, lcd);
	if (!ks0108_can_pan(&asked, var->yres_virtual, lcd))
		return -EINVAL;

	/* When fbset changes the depth, it passes the old depth's bitfields, so ignore those. */
	if (var->bits_per_pixel == info->var.bits_per_pixel &&
	    (ks0108_colour_differs(&asked.red, &var->red) ||
	     ks0108_colour_differs(&asked.green, &var->green) ||
	     ks0108_colour_differs(&asked.blue, &var->blue)))
		return -EINVAL;

	/* Without FB_ACTIVATE_ALL, the next console switch would restore the old layout. */
	if (var->bits_per_pixel != info->var.bits_per_pixel ||
	    var->yres_virtual != info->var.yres_virtual)
		var->activate |= FB_ACTIVATE_ALL;

	return 0;
}

static void ks0108_apply_var(struct fb_info *info)
{
	const struct fb_var_screeninfo *var = &info->var;
	struct ks0108_fbdev *fbdev = info->par;

	info->fix.visual = var->bits_per_pixel == 1 ? FB_VISUAL_MONO10 :
			   var->bits_per_pixel == 8 ? FB_VISUAL_PSEUDOCOLOR : FB_VISUAL_TRUECOLOR;
	info->fix.line_length = DIV_ROUND_UP(var->xres_virtual * var->bits_per_pixel, 8);
	info->fix.smem_len = info->fix.line_length * var->yres_virtual;
	info->screen_size = info->fix.smem_len;

	guard(mutex)(&fbdev->lcd->frame_lock);

	/* The old pixels would be noise at the new depth. */
	if (var->bits_per_pixel != fbdev->source.bpp)
		memset(fbdev->shadow, 0, fbdev->shadow_size);

	fbdev->source = (struct ks0108_source){
		.pixels = fbdev->shadow,
		.pitch = info->fix.line_length,
		.bpp = var->bits_per_pixel,
		.y = var->yoffset,
	};
}

/* With a DRM device, blanking needs a commit, and a DRM master may prevent that. */
static int ks0108_fb_blank(int blank, struct fb_info *info)
{
	struct ks0108_fbdev *fbdev = info->par;
	struct ks0108_device *lcd = fbdev->lcd;

	if (oops_in_progress)
		return -EBUSY;

	/* A blank cancels the pending unblank of the VT. */
	if (blank != FB_BLANK_UNBLANK)
		fbdev->console_just_bound = false;

	if (lcd->card)
		ks0108_client_claim(fbdev, blank != FB_BLANK_UNBLANK);
	else
		ks0108_set_enabled(lcd, blank == FB_BLANK_UNBLANK);

	return 0;
}

/* fb_set_var() calls fb_pan_display() next, which submits the new picture. */
static int ks0108_fb_set_par(struct fb_info *info)
{
	if (oops_in_progress)
		return -EBUSY;

	ks0108_apply_var(info);

	return ks0108_fb_blank(FB_BLANK_UNBLANK, info);
}

/* The new page is copied at once and cannot tear, so this does not wait for vblank. */
static int ks0108_fb_pan_display(struct fb_var_screeninfo *var, struct fb_info *info)
{
	struct ks0108_fbdev *fbdev = info->par;

	if (oops_in_progress)
		return -EBUSY;

	if (!ks0108_can_pan(var, info->var.yres_virtual, fbdev->lcd))
		return -EINVAL;

	scoped_guard(mutex, &fbdev->lcd->frame_lock)
		fbdev->source.y = var->yoffset;
	ks0108_submit_all(fbdev);
	ks0108_defio_written(fbdev, NULL);

	return 0;
}

static int ks0108_fb_unlocked_ioctl(struct fb_info *info, unsigned int command,
				    unsigned long argument)
{
	struct ks0108_fbdev *fbdev = info->par;
	ktime_t vblank = ks0108_next_vblank();

	if (command != FBIO_WAITFORVSYNC)
		return -ENOTTY;

	ks0108_defio_frame_done(fbdev);

	/* Vblanks come at fixed times, so this needs no CRTC and works while blanked. */
	do {
		set_current_state(TASK_UNINTERRUPTIBLE);
	} while (schedule_hrtimeout(&vblank, HRTIMER_MODE_ABS));

	return READ_ONCE(fbdev->lcd->stopped) ? -ENODEV : 0;
}

static int ks0108_fb_ioctl(struct fb_info *info, unsigned int command, unsigned long argument)
{
	int ret;

	/* Do not sleep with this lock: other tasks wait for it while they hold console_lock. */
	unlock_fb_info(info);
	ret = ks0108_fb_unlocked_ioctl(info, command, argument);
	lock_fb_info(info);

	return ret;
}

/*
 * The fbdev core holds a reference to fb_ops.owner for every user. The console's reference
 * would block unloading, so it is dropped while the console is bound. That is safe: the
 * caller holds console_lock, which unregistering needs.
 */
static int ks0108_fb_open(struct fb_info *info, int user)
{
	struct ks0108_fbdev *fbdev = info->par;

	if (user) {
		fbdev->users++;
	} else {
		ks0108_console_bound(fbdev);
		module_put(THIS_MODULE);
	}

	return 0;
}

/* The next program may draw without panning. Keep the picture, and make it the first page. */
static void ks0108_fb_reset_panning(struct ks0108_fbdev *fbdev)
{
	struct ks0108_source *source = &fbdev->source;

	guard(mutex)(&fbdev->lcd->frame_lock);

	if (!source->y)
		return;

	memmove(fbdev->shadow, fbdev->shadow + source->y * source->pitch,
		fbdev->lcd->height * source->pitch);
	source->y = 0;
	fbdev->info->var.yoffset = 0;
}

static int ks0108_fb_release(struct fb_info *info, int user)
{
	struct ks0108_fbdev *fbdev = info->par;

	if (!user) {
		__module_get(THIS_MODULE);
		return 0;
	}

	ks0108_defio_frame_done(fbdev);
	if (!--fbdev->users) {
		ks0108_palette_reset(fbdev);
		ks0108_fb_reset_panning(fbdev);
	}

	return 0;
}

static void ks0108_fb_free(struct ks0108_fbdev *fbdev)
{
	scoped_guard(mutex, &fbdev->lcd->frame_lock)
		fbdev->source.pixels = NULL;
	vfree(fbdev->shadow);
	fb_dealloc_cmap(&fbdev->info->cmap);
	framebuffer_release(fbdev->info);
	ks0108_put(fbdev->lcd);
}

static void ks0108_fb_destroy(struct fb_info *info)
{
	fb_deferred_io_cleanup(info);
	ks0108_fb_free(info->par);
}

/* Stop all work items. Open files may keep the fb_info for long after this. */
static void ks0108_fb_stop(struct ks0108_fbdev *fbdev)
{
	disable_delayed_work_sync(&fbdev->console_work);
	ks0108_defio_stop(fbdev);
}

static const struct fb_ops ks0108_fb_ops = {
	.owner = THIS_MODULE,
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

static int ks0108_fb_init(struct ks0108_fbdev *fbdev, struct fb_info *info)
{
	struct ks0108_device *lcd = fbdev->lcd;
	int ret;

	kref_get(&lcd->ref);
	info->par = fbdev;
	fbdev->info = info;
	INIT_DELAYED_WORK(&fbdev->console_work, ks0108_console_work);
	fbdev->shadow_size = PAGE_ALIGN(lcd->width * lcd->height * KS0108_FBDEV_MAX_CPP *
					KS0108_FBDEV_SCREENS);
	fbdev->shadow = __vmalloc(fbdev->shadow_size, GFP_KERNEL | __GFP_ZERO | __GFP_NOWARN);
	if (!fbdev->shadow)
		return -ENOMEM;

	info->fbops = &ks0108_fb_ops;
	info->flags = FBINFO_VIRTFB | FBINFO_READS_FAST;
	info->screen_buffer = fbdev->shadow;
	info->skip_vt_switch = true;
	info->fix = (struct fb_fix_screeninfo){ .id = "ks0108drmfb", .xpanstep = 1, .ypanstep = 1 };
	info->var.xres = lcd->width;
	info->var.yres = lcd->height;
	info->var.bits_per_pixel = ks0108_fbdev_bpp;
	ks0108_fill_var(&info->var, lcd);
	ks0108_apply_var(info);

	ret = ks0108_palette_init(fbdev);
	if (ret)
		return ret;

	return ks0108_defio_init(fbdev);
}

int ks0108_fbdev_register(struct ks0108_fbdev *fbdev)
{
	struct ks0108_device *lcd = fbdev->lcd;
	struct fb_info *info = framebuffer_alloc(0, lcd->dev);
	int ret;

	if (!info)
		return -ENOMEM;

	ret = ks0108_fb_init(fbdev, info);
	if (ret) {
		ks0108_fb_free(fbdev);
		return ret;
	}

	/* Switch the panel on even if fbcon is absent or uses another display. */
	if (!lcd->card)
		ks0108_fb_blank(FB_BLANK_UNBLANK, info);

	/* If only fbcon fails, this returns an error but leaves the device registered. */
	ret = register_framebuffer(info);
	if (ret && !refcount_read(&info->count)) {
		ks0108_fb_stop(fbdev);
		ks0108_fb_destroy(info);
		return ret;
	}

	fbdev->registered = true;
	dev_info(lcd->dev, "fb%d: %s frame buffer device\n", info->node, info->fix.id);

	return 0;
}

void ks0108_fbdev_unregister(struct ks0108_fbdev *fbdev)
{
	ks0108_fb_stop(fbdev);
	unregister_framebuffer(fbdev->info);
}
