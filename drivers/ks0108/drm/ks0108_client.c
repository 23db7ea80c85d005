// SPDX-License-Identifier: GPL-2.0
/*
 * The fbdev's turn on the plane. It has one whenever no DRM client's picture is
 * there, and takes one on request, but never from a master.
 */

#include <drm/drm_file.h>
#include <drm/drm_fourcc.h>

#include "../../compat.h"
#include "ks0108_card.h"

/* A commit can wait for another client's fences, so no lock of the console's may be held. */
void ks0108_client_work(struct work_struct *work)
{
	struct ks0108_card *card = container_of(work, struct ks0108_card, client_work);
	struct ks0108_device *lcd = card->lcd;
	bool lit;

	scoped_guard(mutex, &lcd->frame_lock) {
		lit = !card->blanked;
		card->claimed &= card->taken;

		if ((card->taken && !card->claimed) || (!lcd->covered && lcd->active == lit))
			return;
	}

	/* This fails while there is a master, whose going brings us back here. */
	drm_client_modeset_dpms(&card->client, lit ? DRM_MODE_DPMS_ON : DRM_MODE_DPMS_OFF);
}

static void ks0108_client_check(struct ks0108_card *card)
{
	queue_work(system_long_wq, &card->client_work);
}

/* Hold frame_lock. */
void ks0108_client_claim(struct ks0108_card *card, bool blanked)
{
	struct ks0108_device *lcd = card->lcd;

	/* An unblank heals the panel, even if it comes before the blank was committed. */
	if (card->blanked && !blanked && !lcd->covered && lcd->active) {
		lcd->refresh = true;
		ks0108_flush_soon(lcd);
	}

	card->blanked = blanked;
	card->claimed = true;
	ks0108_client_check(card);
}

/* Note what a commit has put on the plane. Return: whether it is the fbdev's, and now shown. */
bool ks0108_client_plane_update(struct ks0108_card *card, struct drm_framebuffer *fb)
{
	bool ours;

	scoped_guard(mutex, &card->lcd->frame_lock) {
		ours = card->placeholder && fb == card->placeholder->fb;
		card->lcd->covered = !ours;
		card->taken = fb && !ours;
		card->claimed &= !ours;
	}

	if (ours)
		ks0108_take_whole_base(card->lcd);
	else if (!fb)
		ks0108_client_check(card);

	return ours;
}

void ks0108_client_master_set(struct drm_device *drm, struct drm_file *file, bool from_open)
{
	struct ks0108_card *card = to_ks0108_card(drm);

	scoped_guard(mutex, &card->lcd->frame_lock)
		card->claimed = false;
}

/* Xorg gives the console back first, and only then stops being master. */
void ks0108_client_master_drop(struct drm_device *drm, struct drm_file *file)
{
	ks0108_client_check(to_ks0108_card(drm));
}

void ks0108_client_postclose(struct drm_device *drm, struct drm_file *file)
{
	struct ks0108_card *card = to_ks0108_card(drm);
	bool last;

	scoped_guard(mutex, &drm->filelist_mutex)
		last = list_empty(&drm->filelist);

	/* A picture that was left behind with CLOSEFB lasts until the last file has gone. */
	scoped_guard(mutex, &card->lcd->frame_lock)
		card->claimed |= last;

	/* Wait, or the next program to open the card would be master of a dark panel. */
	ks0108_client_check(card);
	flush_work(&card->client_work);
}

int ks0108_client_start(struct ks0108_card *card)
{
	struct drm_client_dev *client = &card->client;
	struct ks0108_device *lcd = card->lcd;
	struct drm_client_buffer *buffer;
	int ret;

	ret = drm_client_init(&card->drm, client, "fbdev", NULL);
	if (ret)
		return ret;

	ret = drm_client_modeset_probe(client, lcd->width, lcd->height);
	if (ret || !client->modesets[0].mode)
		buffer = ERR_PTR(ret ?: -ENOMEM);
	else
		buffer = drm_client_buffer_create_dumb(client, lcd->width, lcd->height,
						       DRM_FORMAT_XRGB8888);
	if (IS_ERR(buffer)) {
		drm_client_release(client);
		return PTR_ERR(buffer);
	}

	client->modesets[0].fb = buffer->fb;
	scoped_guard(mutex, &lcd->frame_lock)
		card->placeholder = buffer;

	enable_and_queue_work(system_long_wq, &card->client_work);
	flush_work(&card->client_work);

	return 0;
}

void ks0108_client_stop(struct ks0108_card *card)
{
	struct drm_client_buffer *buffer = card->placeholder;

	disable_work_sync(&card->client_work);
	scoped_guard(mutex, &card->lcd->frame_lock)
		card->placeholder = NULL;

	drm_client_buffer_delete(buffer);
	drm_client_release(&card->client);
}
