// SPDX-License-Identifier: GPL-2.0
/*
 * Sharing the plane between the fbdev and DRM clients. The fbdev gets the plane whenever
 * no client has a framebuffer there. It also takes the plane after an unblank or a mode
 * set, but never from a DRM master.
 */

#include <drm/drm_atomic_helper.h>
#include <drm/drm_file.h>
#include <drm/drm_fourcc.h>
#include <drm/drm_modeset_helper.h>

#include "ks0108_fbdev.h"

static struct ks0108_fbdev *ks0108_fbdev_of(struct drm_device *drm)
{
	return to_ks0108_card(drm)->lcd->addons->fbdev;
}

/* Return: -ENOLINK while the connector is forced off, as by video=Unknown-1:d. */
static int ks0108_client_find_mode(struct ks0108_fbdev *fbdev)
{
	struct ks0108_client *client = &fbdev->client;
	struct drm_mode_set *modeset = client->dev.modesets;
	struct ks0108_device *lcd = fbdev->lcd;
	int ret;

	if (modeset->mode)
		return 0;

	ret = drm_client_modeset_probe(&client->dev, lcd->width, lcd->height);
	if (ret)
		return ret;
	if (!modeset->mode)
		return lcd->card->connector.status == connector_status_connected ? -ENOMEM :
										   -ENOLINK;

	modeset->fb = client->placeholder->fb;

	return 0;
}

/* A commit can wait for another client's fences, so it must not run under console_lock. */
static void ks0108_client_work(struct work_struct *work)
{
	struct ks0108_fbdev *fbdev = container_of(work, struct ks0108_fbdev, client.work);
	struct ks0108_client *client = &fbdev->client;
	struct ks0108_device *lcd = fbdev->lcd;
	bool on;

	scoped_guard(mutex, &lcd->frame_lock) {
		on = !client->blanked;
		client->wants_plane &= client->other_fb_shown;

		if (client->other_fb_shown && !client->wants_plane)
			return;
		if (!fbdev->covered && lcd->enabled == on)
			return;
	}

	/* This fails while there is a DRM master. The work runs again when the master leaves. */
	if (!ks0108_client_find_mode(fbdev))
		drm_client_modeset_dpms(&client->dev, on ? DRM_MODE_DPMS_ON : DRM_MODE_DPMS_OFF);
}

static void ks0108_client_schedule(struct ks0108_fbdev *fbdev)
{
	queue_work(system_long_wq, &fbdev->client.work);
}

/* Ask for the plane, with the panel on or off. */
void ks0108_client_claim(struct ks0108_fbdev *fbdev, bool blanked)
{
	struct ks0108_device *lcd = fbdev->lcd;

	guard(mutex)(&lcd->frame_lock);

	/* An unblank reinitialises the panel, even if the blank was not committed yet. */
	if (fbdev->client.blanked && !blanked && !fbdev->covered && lcd->enabled) {
		lcd->redraw = true;
		ks0108_queue_flush(lcd);
	}

	fbdev->client.blanked = blanked;
	fbdev->client.wants_plane = true;
	ks0108_client_schedule(fbdev);
}

bool ks0108_hook_plane_update(struct ks0108_device *lcd, struct drm_framebuffer *fb)
{
	struct ks0108_fbdev *fbdev = lcd->addons->fbdev;
	struct ks0108_client *client = &fbdev->client;
	bool ours;
	int idx;

	if (!drm_dev_enter(&lcd->card->drm, &idx))
		return false;

	scoped_guard(mutex, &lcd->frame_lock) {
		ours = client->placeholder && fb == client->placeholder->fb;
		fbdev->covered = !ours;
		client->other_fb_shown = fb && !ours;
		client->wants_plane &= !ours;
	}

	if (ours)
		ks0108_submit_all(fbdev);
	else if (!fb)
		ks0108_client_schedule(fbdev);

	drm_dev_exit(idx);

	return ours;
}

static void ks0108_client_master_set(struct drm_device *drm, struct drm_file *file, bool from_open)
{
	struct ks0108_fbdev *fbdev = ks0108_fbdev_of(drm);

	scoped_guard(mutex, &fbdev->lcd->frame_lock)
		fbdev->client.wants_plane = false;
}

/* Xorg gives the console back first, and only then stops being master. */
static void ks0108_client_master_drop(struct drm_device *drm, struct drm_file *file)
{
	ks0108_client_schedule(ks0108_fbdev_of(drm));
}

static void ks0108_client_postclose(struct drm_device *drm, struct drm_file *file)
{
	struct ks0108_fbdev *fbdev = ks0108_fbdev_of(drm);
	bool last;

	scoped_guard(mutex, &drm->filelist_mutex)
		last = list_empty(&drm->filelist);

	/* A framebuffer that was closed with CLOSEFB stays until the last file is closed. */
	scoped_guard(mutex, &fbdev->lcd->frame_lock)
		fbdev->client.wants_plane |= last;

	/* Wait for the commit, or the next program could become master of a dark panel. */
	ks0108_client_schedule(fbdev);
	flush_work(&fbdev->client.work);
}

static const u32 ks0108_formats[] = {
	DRM_FORMAT_XRGB8888,
	DRM_FORMAT_RGB565,
	DRM_FORMAT_R8,
	DRM_FORMAT_R1,
	DRM_FORMAT_ARGB8888,
	/* Last, because it is offered only with fbdev_bpp=1 */
	DRM_FORMAT_C1,
};

static const struct drm_driver ks0108_drm_driver = {
	KS0108_DRM_DRIVER,
	.master_set = ks0108_client_master_set,
	.master_drop = ks0108_client_master_drop,
	.postclose = ks0108_client_postclose,
};

static int ks0108_client_start(struct ks0108_fbdev *fbdev)
{
	struct ks0108_client *client = &fbdev->client;
	struct ks0108_device *lcd = fbdev->lcd;
	struct drm_client_buffer *buffer;
	int ret;

	ret = drm_client_init(&lcd->card->drm, &client->dev, "fbdev", NULL);
	if (ret)
		return ret;

	buffer = drm_client_buffer_create_dumb(&client->dev, lcd->width, lcd->height,
					       DRM_FORMAT_XRGB8888);
	if (IS_ERR(buffer)) {
		drm_client_release(&client->dev);
		return PTR_ERR(buffer);
	}

	scoped_guard(mutex, &lcd->frame_lock)
		client->placeholder = buffer;

	ret = ks0108_client_find_mode(fbdev);
	if (ret && ret != -ENOLINK)
		return ret;

	enable_and_queue_work(system_long_wq, &client->work);
	flush_work(&client->work);

	return 0;
}

/* Even after an error, the caller must remove the card if lcd->card is set. */
int ks0108_client_add_card(struct ks0108_fbdev *fbdev, bool offer_c1)
{
	unsigned int format_count = ARRAY_SIZE(ks0108_formats) - (offer_c1 ? 0 : 1);
	int ret;

	INIT_WORK(&fbdev->client.work, ks0108_client_work);
	disable_work(&fbdev->client.work);

	ret = ks0108_card_register(fbdev->lcd, &ks0108_drm_driver, ks0108_formats, format_count);
	if (ret)
		return ret;

	return ks0108_client_start(fbdev);
}

void ks0108_client_remove_card(struct ks0108_fbdev *fbdev)
{
	struct ks0108_client *client = &fbdev->client;
	struct drm_client_buffer *buffer = client->placeholder;

	disable_work_sync(&client->work);
	scoped_guard(mutex, &fbdev->lcd->frame_lock)
		client->placeholder = NULL;

	if (buffer) {
		drm_client_buffer_delete(buffer);
		drm_client_release(&client->dev);
	}
	drm_dev_unplug(&fbdev->lcd->card->drm);
	drm_atomic_helper_shutdown(&fbdev->lcd->card->drm);
}

/* The fbdev must not commit while the device is suspended. */
int ks0108_client_suspend(struct ks0108_fbdev *fbdev)
{
	int ret;

	disable_work_sync(&fbdev->client.work);
	ret = drm_mode_config_helper_suspend(&fbdev->lcd->card->drm);
	if (ret)
		enable_and_queue_work(system_long_wq, &fbdev->client.work);

	return ret;
}

int ks0108_client_resume(struct ks0108_fbdev *fbdev)
{
	int ret = drm_mode_config_helper_resume(&fbdev->lcd->card->drm);

	enable_and_queue_work(system_long_wq, &fbdev->client.work);

	return ret;
}
