// SPDX-License-Identifier: GPL-2.0
/*
 * The fbdev's turn on the plane. It has one whenever no DRM client's picture is
 * there, and takes one on request, but never from a master.
 */

#include <linux/cleanup.h>

#include <drm/drm_drv.h>
#include <drm/drm_file.h>
#include <drm/drm_fourcc.h>

#include "../../compat.h"
#include "ks0108_fbdev.h"

/* A commit can wait for another client's fences, so no lock of the console's may be held. */
static void ks0108_client_work(struct work_struct *work)
{
	struct ks0108_fbdev *fbdev = container_of(work, struct ks0108_fbdev, client_work);
	struct ks0108_device *lcd = fbdev->lcd;
	bool lit;

	scoped_guard(mutex, &lcd->frame_lock) {
		lit = !fbdev->blanked;
		fbdev->claimed &= fbdev->owner == KS0108_OWNER_CLIENT;

		if (fbdev->owner == KS0108_OWNER_CLIENT && !fbdev->claimed)
			return;
		if (fbdev->owner == KS0108_OWNER_FBDEV && lcd->active == lit)
			return;
	}

	/* This fails while there is a master, whose going brings us back here. */
	drm_client_modeset_dpms(&fbdev->client, lit ? DRM_MODE_DPMS_ON : DRM_MODE_DPMS_OFF);
}

static void ks0108_client_check(struct ks0108_fbdev *fbdev)
{
	queue_work(system_long_wq, &fbdev->client_work);
}

void ks0108_client_claim(struct ks0108_fbdev *fbdev, bool blanked)
{
	struct ks0108_device *lcd = fbdev->lcd;

	guard(mutex)(&lcd->frame_lock);

	/* An unblank heals the panel, even if it comes before the blank was committed. */
	if (fbdev->blanked && !blanked && fbdev->owner == KS0108_OWNER_FBDEV && lcd->active) {
		lcd->refresh = true;
		ks0108_flush_soon(lcd);
	}

	fbdev->blanked = blanked;
	fbdev->claimed = true;
	ks0108_client_check(fbdev);
}

/* Note what a commit has put on the plane. Return: whether it is the fbdev's, and now shown. */
bool ks0108_fbdev_plane_update(struct ks0108_device *lcd, struct drm_framebuffer *fb)
{
	struct ks0108_fbdev *fbdev = lcd->fbdev;
	bool ours;

	scoped_guard(mutex, &lcd->frame_lock) {
		ours = fbdev->placeholder && fb == fbdev->placeholder->fb;
		fbdev->owner = ours ? KS0108_OWNER_FBDEV :
			       fb ? KS0108_OWNER_CLIENT : KS0108_OWNER_NONE;
		fbdev->claimed &= !ours;
	}

	if (ours)
		ks0108_fbdev_take(fbdev);
	else if (!fb)
		ks0108_client_check(fbdev);

	return ours;
}

void ks0108_fbdev_master_set(struct drm_device *drm, struct drm_file *file, bool from_open)
{
	struct ks0108_device *lcd = to_ks0108(drm);

	guard(mutex)(&lcd->frame_lock);

	lcd->fbdev->claimed = false;
}

/* Xorg gives the console back first, and only then stops being master. */
void ks0108_fbdev_master_drop(struct drm_device *drm, struct drm_file *file)
{
	ks0108_client_check(to_ks0108(drm)->fbdev);
}

void ks0108_fbdev_postclose(struct drm_device *drm, struct drm_file *file)
{
	struct ks0108_device *lcd = to_ks0108(drm);
	struct ks0108_fbdev *fbdev = lcd->fbdev;
	bool last;

	scoped_guard(mutex, &drm->filelist_mutex)
		last = list_empty(&drm->filelist);

	/* A picture that was left behind with CLOSEFB lasts until the last file has gone. */
	scoped_guard(mutex, &lcd->frame_lock)
		fbdev->claimed |= last;

	/* Wait, or the next program to open the card would be master of a dark panel. */
	ks0108_client_check(fbdev);
	flush_work(&fbdev->client_work);
}

/* Leave the pipeline alone while it is switched off for a suspend or a shutdown. */
void ks0108_fbdev_pause(struct ks0108_device *lcd)
{
	disable_work_sync(&lcd->fbdev->client_work);
}

void ks0108_fbdev_resume(struct ks0108_device *lcd)
{
	enable_and_queue_work(system_long_wq, &lcd->fbdev->client_work);
}

int ks0108_client_start(struct ks0108_fbdev *fbdev)
{
	struct drm_client_dev *client = &fbdev->client;
	struct ks0108_device *lcd = fbdev->lcd;
	u32 width = lcd->mode.hdisplay, height = lcd->mode.vdisplay;
	struct drm_client_buffer *buffer;
	int ret;

	ret = drm_client_init(&lcd->drm, client, "fbdev", NULL);
	if (ret)
		return ret;

	ret = drm_client_modeset_probe(client, width, height);
	if (!ret && !client->modesets[0].mode)
		ret = -ENOMEM;
	if (ret)
		goto err_release;

	buffer = drm_client_buffer_create_dumb(client, width, height, DRM_FORMAT_XRGB8888);
	ret = PTR_ERR_OR_ZERO(buffer);
	if (ret)
		goto err_release;

	client->modesets[0].fb = buffer->fb;
	scoped_guard(mutex, &lcd->frame_lock)
		fbdev->placeholder = buffer;

	/* fbcon may be elsewhere or absent, and the panel must light all the same. */
	ks0108_fbdev_resume(lcd);
	flush_work(&fbdev->client_work);

	return 0;

err_release:
	drm_client_release(client);

	return ret;
}

void ks0108_client_stop(struct ks0108_fbdev *fbdev)
{
	struct drm_client_buffer *buffer = fbdev->placeholder;

	ks0108_fbdev_pause(fbdev->lcd);
	scoped_guard(mutex, &fbdev->lcd->frame_lock)
		fbdev->placeholder = NULL;

	drm_client_buffer_delete(buffer);
	drm_client_release(&fbdev->client);
}

void ks0108_client_init(struct ks0108_fbdev *fbdev)
{
	INIT_WORK(&fbdev->client_work, ks0108_client_work);
	disable_work(&fbdev->client_work);
}
