/* SPDX-License-Identifier: GPL-2.0 */
/*
 * CONFIG_DRM_KS0108_FBDEV: our own /dev/fbN, in place of the kernel's fbdev emulation.
 * Programs and fbcon draw into a shadow buffer, so drawing never waits for a DRM commit.
 * To "submit" is to copy from the shadow buffer to the driver, which then sends a frame.
 *
 * ks0108_fbdev_drv.c calls ks0108_fbdev.c, which calls the other files. All of the
 * files submit through ks0108_submit.c.
 */

#ifndef KS0108_FBDEV_H
#define KS0108_FBDEV_H

#include <linux/fb.h>

#include <drm/drm_client.h>

#include "../../ks0108_drm.h"
#include "../ks0108_addons.h"

#define KS0108_COLOURS		256
#define KS0108_CONSOLE_COLOURS	16

/* The DRM client that represents the fbdev on the DRM device */
struct ks0108_client {
	struct drm_client_dev dev;
	/* Makes all of this client's commits */
	struct work_struct work;

	/* frame_lock protects the remaining members. */

	/* While this buffer is on the plane, the panel shows the shadow buffer. */
	struct drm_client_buffer *placeholder;
	/* Another client's framebuffer is on the plane. */
	bool other_fb_shown;
	/* The fbdev has asked for the plane, and does not have it yet. */
	bool wants_plane;
	/* The fbdev wants the panel switched off. */
	bool blanked;
};

struct ks0108_fbdev {
	struct ks0108_device *lcd;
	struct ks0108_client client;
	/* The shadow buffer's layout; its pixels are NULL once freed. Under frame_lock. */
	struct ks0108_source source;
	/* The placeholder is not on the plane, so nothing is submitted. Under frame_lock. */
	bool covered;

	/* The debugfs directory of a panel that has no DRM device; else NULL */
	struct dentry *debugfs;
	struct fb_info *info;
	bool registered;
	/* The buffer is never reallocated, so a mapping survives a change of depth. */
	u8 *shadow;
	size_t shadow_size;
	/* The number of open files; under lock_fb_info() */
	unsigned int users;

	/* The luma of each pixel value at 8 bpp; under frame_lock */
	u8 palette[KS0108_COLOURS];
	u8 console_palette[KS0108_CONSOLE_COLOURS];
	/* The last palette that was set has the console's colours. */
	bool has_console_colours;
	/* fbcon has just bound to this framebuffer; under console_lock */
	bool console_just_bound;
	struct delayed_work console_work;

	/* Its callback is the only way in which fsync() reaches an fbdev driver. */
	struct fb_deferred_io defio;
	/* The jiffy at which the callback runs, unless fsync() flushes it earlier */
	unsigned long callback_due;
	struct work_struct mmap_work;
	/* When to submit what was drawn through mappings; 0 if nothing was drawn */
	atomic64_t mmap_due;
	/* The task that started the frame. The pointer is compared, and never dereferenced. */
	const struct task_struct *drawing_task;
	/* Protects the list, and serialises submitting from mappings. Taken before frame_lock. */
	struct mutex mappings_lock;
	struct list_head mappings;
};

extern unsigned int ks0108_fbdev_bpp;

int ks0108_fbdev_register(struct ks0108_fbdev *fbdev);
void ks0108_fbdev_unregister(struct ks0108_fbdev *fbdev);

void ks0108_submit_range(struct ks0108_fbdev *fbdev, u32 from, u32 to);
void ks0108_submit_all(struct ks0108_fbdev *fbdev);

int ks0108_client_add_card(struct ks0108_fbdev *fbdev, bool offer_c1);
void ks0108_client_remove_card(struct ks0108_fbdev *fbdev);
int ks0108_client_suspend(struct ks0108_fbdev *fbdev);
int ks0108_client_resume(struct ks0108_fbdev *fbdev);
void ks0108_client_claim(struct ks0108_fbdev *fbdev, bool blanked);

void ks0108_console_bound(struct ks0108_fbdev *fbdev);
void ks0108_console_work(struct work_struct *work);
void ks0108_fb_fillrect(struct fb_info *info, const struct fb_fillrect *rect);
void ks0108_fb_copyarea(struct fb_info *info, const struct fb_copyarea *area);
void ks0108_fb_imageblit(struct fb_info *info, const struct fb_image *image);

int ks0108_palette_init(struct ks0108_fbdev *fbdev);
void ks0108_palette_reset(struct ks0108_fbdev *fbdev);
void ks0108_palette_console_drew(struct ks0108_fbdev *fbdev);
int ks0108_fb_setcmap(struct fb_cmap *cmap, struct fb_info *info);

int ks0108_defio_init(struct ks0108_fbdev *fbdev);
void ks0108_defio_stop(struct ks0108_fbdev *fbdev);
int ks0108_fb_mmap(struct fb_info *info, struct vm_area_struct *vma);
void ks0108_defio_written(struct ks0108_fbdev *fbdev, struct file *file);
void ks0108_defio_frame_done(struct ks0108_fbdev *fbdev);

#endif
