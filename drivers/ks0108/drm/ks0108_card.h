/* SPDX-License-Identifier: GPL-2.0 */

#ifndef KS0108_CARD_H
#define KS0108_CARD_H

#include <linux/hrtimer.h>

#include <drm/drm_client.h>
#include <drm/drm_device.h>
#include <drm/drm_encoder.h>

#include "../ks0108_front.h"

struct ks0108_card {
	struct drm_device drm;
	struct ks0108_device *lcd;
	struct drm_display_mode mode;
	struct drm_plane plane;
	struct drm_crtc crtc;
	struct drm_encoder encoder;
	struct drm_connector connector;
	struct hrtimer vblank_timer;

	/* The fbdev's stand-in, and the only place where it commits */
	struct drm_client_dev client;
	struct work_struct client_work;

	/* The rest is under frame_lock. While this is on the plane, the core's base shows. */
	struct drm_client_buffer *placeholder;
	/* Another client's framebuffer is on the plane. */
	bool taken;
	/* The fbdev has asked for the plane and has yet to get it; and it wants the panel dark. */
	bool claimed, blanked;
};

static inline struct ks0108_card *to_ks0108_card(struct drm_device *drm)
{
	return container_of(drm, struct ks0108_card, drm);
}

int ks0108_vblank_init(struct ks0108_card *card);
int ks0108_enable_vblank(struct drm_crtc *crtc);
void ks0108_disable_vblank(struct drm_crtc *crtc);
bool ks0108_get_vblank_timestamp(struct drm_crtc *crtc, int *max_error, ktime_t *time,
				 bool in_vblank_irq);

void ks0108_client_work(struct work_struct *work);
int ks0108_client_start(struct ks0108_card *card);
void ks0108_client_stop(struct ks0108_card *card);
bool ks0108_client_plane_update(struct ks0108_card *card, struct drm_framebuffer *fb);
void ks0108_client_master_set(struct drm_device *drm, struct drm_file *file, bool from_open);
void ks0108_client_master_drop(struct drm_device *drm, struct drm_file *file);
void ks0108_client_postclose(struct drm_device *drm, struct drm_file *file);

#endif
