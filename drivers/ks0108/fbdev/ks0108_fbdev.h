/* SPDX-License-Identifier: GPL-2.0 */
/*
 * /dev/fbN draws into a shadow buffer, which goes straight to the core's luma
 * copy. Commits only decide whose turn it is, so drawing never waits for one.
 */

#ifndef KS0108_FBDEV_H
#define KS0108_FBDEV_H

#include <linux/fb.h>

#include <drm/drm_client.h>

#include "../ks0108.h"

/* The shadow buffer has room for so many screens at the greatest depth. */
#define KS0108_FBDEV_SCREENS	2
#define KS0108_FBDEV_MAX_CPP	4

enum ks0108_owner {
	KS0108_OWNER_NONE,
	KS0108_OWNER_FBDEV,
	KS0108_OWNER_CLIENT,
};

/**
 * struct ks0108_fbdev - lasts as long as the DRM device
 * @lcd: the panel
 * @info: NULL unless it is registered
 * @shadow: the pixels; it never moves, so a mapping outlives a change of depth
 * @shadow_size: its size, in whole pages
 * @client: lights the pipeline when no other client does
 * @placeholder: on the plane while @shadow is shown; its pixels are not used
 * @client_work: the only place where the fbdev commits
 * @console_work: takes the console's drawing
 * @defio: the hook through which fsync() reaches a driver
 * @mmap_work: takes what was drawn through mappings
 * @mmap_lock: guards the next three
 * @mappings: each mmap() that is still in use
 * @mmap_due: when to take that drawing, or 0 if there is none
 * @artist: who began it; only ever compared
 * @source: the visible part of @shadow; this and the rest are under &ks0108_device.frame_lock
 * @owner: whose framebuffer is on the plane
 * @claimed: the fbdev has asked for the plane, and has yet to get it
 * @blanked: it wants the panel dark
 */
struct ks0108_fbdev {
	struct ks0108_device *lcd;
	struct fb_info *info;
	u8 *shadow;
	size_t shadow_size;

	struct drm_client_dev client;
	struct drm_client_buffer *placeholder;
	struct work_struct client_work;
	struct delayed_work console_work;

	struct fb_deferred_io defio;
	struct work_struct mmap_work;
	/* Taken before frame_lock. */
	struct mutex mmap_lock;
	struct list_head mappings;
	ktime_t mmap_due;
	const struct task_struct *artist;

	struct ks0108_source source;
	enum ks0108_owner owner;
	bool claimed;
	bool blanked;
};

/* ks0108_fbdev.c */

void ks0108_fbdev_take_rows(struct ks0108_fbdev *fbdev, int top, int bottom);
void ks0108_fbdev_take(struct ks0108_fbdev *fbdev);

/* ks0108_client.c */

void ks0108_client_init(struct ks0108_fbdev *fbdev);
int ks0108_client_start(struct ks0108_fbdev *fbdev);
void ks0108_client_stop(struct ks0108_fbdev *fbdev);
void ks0108_client_claim(struct ks0108_fbdev *fbdev, bool blanked);

/* ks0108_console.c */

void ks0108_console_init(struct ks0108_fbdev *fbdev);
void ks0108_fb_fillrect(struct fb_info *info, const struct fb_fillrect *rect);
void ks0108_fb_copyarea(struct fb_info *info, const struct fb_copyarea *area);
void ks0108_fb_imageblit(struct fb_info *info, const struct fb_image *image);

/* ks0108_defio.c */

void ks0108_defio_init(struct ks0108_fbdev *fbdev);
int ks0108_fb_mmap(struct fb_info *info, struct vm_area_struct *vma);
void ks0108_defio_written(struct fb_info *info);
void ks0108_defio_frame_done(struct ks0108_fbdev *fbdev);

#endif
