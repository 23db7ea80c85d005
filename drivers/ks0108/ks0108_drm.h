/* SPDX-License-Identifier: GPL-2.0 */

#ifndef KS0108_DRM_H
#define KS0108_DRM_H

#include <linux/hrtimer.h>

#include <drm/drm_connector.h>
#include <drm/drm_crtc.h>
#include <drm/drm_device.h>
#include <drm/drm_drv.h>
#include <drm/drm_encoder.h>
#include <drm/drm_gem_shmem_helper.h>

#include "ks0108.h"

#define KS0108_VBLANK_HZ	60
#define KS0108_VBLANK_NS	(NSEC_PER_SEC / KS0108_VBLANK_HZ)

#define KS0108_DRM_DRIVER \
	DRM_GEM_SHMEM_DRIVER_OPS, \
	.name = "ks0108", \
	.desc = "Samsung KS0108 graphic LCD", \
	.major = 1, \
	.driver_features = DRIVER_ATOMIC | DRIVER_GEM | DRIVER_MODESET, \
	.fops = &ks0108_fops

extern const struct file_operations ks0108_fops;

struct ks0108_card {
	struct drm_device drm;
	struct ks0108_device *lcd;
	struct drm_display_mode mode;
	struct drm_plane plane;
	struct drm_crtc crtc;
	struct drm_encoder encoder;
	struct drm_connector connector;
	struct hrtimer vblank_timer;
};

static inline struct ks0108_card *to_ks0108_card(struct drm_device *drm)
{
	return container_of(drm, struct ks0108_card, drm);
}

int ks0108_card_register(struct ks0108_device *lcd, const struct drm_driver *driver,
			 const u32 *formats, unsigned int format_count);

ktime_t ks0108_next_vblank(void);
int ks0108_vblank_init(struct ks0108_card *card);
int ks0108_enable_vblank(struct drm_crtc *crtc);
void ks0108_disable_vblank(struct drm_crtc *crtc);
bool ks0108_get_vblank_timestamp(struct drm_crtc *crtc, int *max_error, ktime_t *time,
				 bool in_vblank_irq);

#endif
