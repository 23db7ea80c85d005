// SPDX-License-Identifier: GPL-2.0
/*
 * One plane, CRTC, encoder and connector. A commit never waits for the bus: it
 * updates the luma buffer and leaves the rest to the flush worker.
 */

#include <linux/dma-mapping.h>
#include <linux/module.h>

#include <drm/drm_atomic.h>
#include <drm/drm_atomic_helper.h>
#include <drm/drm_blend.h>
#include <drm/drm_crtc_helper.h>
#include <drm/drm_damage_helper.h>
#include <drm/drm_fourcc.h>
#include <drm/drm_framebuffer.h>
#include <drm/drm_gem_atomic_helper.h>
#include <drm/drm_gem_framebuffer_helper.h>
#include <drm/drm_managed.h>
#include <drm/drm_modeset_helper_vtables.h>
#include <drm/drm_probe_helper.h>
#include <drm/drm_vblank.h>

#include "ks0108_drm.h"

/* The panel has no timings, so accept a mode with any plausible refresh rate. */
#define KS0108_MAX_REFRESH_HZ 1000

static int ks0108_plane_atomic_check(struct drm_plane *plane, struct drm_atomic_commit *state)
{
	struct drm_plane_state *plane_state = drm_atomic_get_new_plane_state(state, plane);
	struct drm_crtc_state *crtc_state = NULL;

	if (plane_state->crtc)
		crtc_state = drm_atomic_get_new_crtc_state(state, plane_state->crtc);

	return drm_atomic_helper_check_plane_state(plane_state, crtc_state, DRM_PLANE_NO_SCALING,
						   DRM_PLANE_NO_SCALING, false, false);
}

static void ks0108_copy_plane(struct ks0108_device *lcd, struct drm_plane_state *plane_state,
			      struct drm_rect *damage)
{
	const struct iosys_map *map = &to_drm_shadow_plane_state(plane_state)->data[0];
	struct drm_framebuffer *fb = plane_state->fb;
	struct ks0108_source source = {
		.pixels = map->vaddr,
		.pitch = fb->pitches[0],
		.bpp = drm_format_info_bpp(fb->format, 0),
		.x = plane_state->src.x1 >> 16,
		.y = plane_state->src.y1 >> 16,
	};

	if (map->is_iomem || drm_gem_fb_begin_cpu_access(fb, DMA_FROM_DEVICE))
		return;

	scoped_guard(mutex, &lcd->frame_lock)
		ks0108_update_frame(lcd, &source, damage);

	drm_gem_fb_end_cpu_access(fb, DMA_FROM_DEVICE);
}

static void ks0108_plane_atomic_update(struct drm_plane *plane, struct drm_atomic_commit *state)
{
	struct drm_plane_state *old_state = drm_atomic_get_old_plane_state(state, plane);
	struct drm_plane_state *new_state = drm_atomic_get_new_plane_state(state, plane);
	struct ks0108_device *lcd = to_ks0108_card(plane->dev)->lcd;
	struct drm_rect damage;
	int idx;

	if (ks0108_hook_plane_update(lcd, new_state->fb))
		return;

	if (!drm_dev_enter(plane->dev, &idx))
		return;

	if (drm_atomic_helper_damage_merged(old_state, new_state, &damage))
		ks0108_copy_plane(lcd, new_state, &damage);

	drm_dev_exit(idx);
}

static const struct drm_plane_helper_funcs ks0108_plane_helper_funcs = {
	DRM_GEM_SHADOW_PLANE_HELPER_FUNCS,
	.atomic_check = ks0108_plane_atomic_check,
	.atomic_update = ks0108_plane_atomic_update,
};

static const struct drm_plane_funcs ks0108_plane_funcs = {
	.update_plane = drm_atomic_helper_update_plane,
	.disable_plane = drm_atomic_helper_disable_plane,
	.destroy = drm_plane_cleanup,
	DRM_GEM_SHADOW_PLANE_FUNCS,
};

static enum drm_mode_status ks0108_crtc_mode_valid(struct drm_crtc *crtc,
						   const struct drm_display_mode *mode)
{
	int refresh = drm_mode_vrefresh(mode);

	if (refresh < 1 || refresh > KS0108_MAX_REFRESH_HZ)
		return MODE_CLOCK_RANGE;

	return drm_crtc_helper_mode_valid_fixed(crtc, mode, &to_ks0108_card(crtc->dev)->mode);
}

static int ks0108_crtc_atomic_check(struct drm_crtc *crtc, struct drm_atomic_commit *state)
{
	struct drm_crtc_state *crtc_state = drm_atomic_get_new_crtc_state(state, crtc);

	/* The vertical blank has a fixed rate, whichever rate the client asks for. */
	drm_mode_copy(&crtc_state->adjusted_mode, &to_ks0108_card(crtc->dev)->mode);

	return drm_crtc_helper_atomic_check(crtc, state);
}

static void ks0108_crtc_atomic_enable(struct drm_crtc *crtc, struct drm_atomic_commit *state)
{
	ks0108_set_enabled(to_ks0108_card(crtc->dev)->lcd, true);
	drm_crtc_vblank_on(crtc);
}

static void ks0108_crtc_atomic_disable(struct drm_crtc *crtc, struct drm_atomic_commit *state)
{
	drm_crtc_vblank_off(crtc);
	ks0108_set_enabled(to_ks0108_card(crtc->dev)->lcd, false);
}

static const struct drm_crtc_helper_funcs ks0108_crtc_helper_funcs = {
	.mode_valid = ks0108_crtc_mode_valid,
	.atomic_check = ks0108_crtc_atomic_check,
	.atomic_enable = ks0108_crtc_atomic_enable,
	.atomic_disable = ks0108_crtc_atomic_disable,
};

static const struct drm_crtc_funcs ks0108_crtc_funcs = {
	.destroy = drm_crtc_cleanup,
	.set_config = drm_atomic_helper_set_config,
	.page_flip = drm_atomic_helper_page_flip,
	.atomic_create_state = drm_atomic_helper_crtc_create_state,
	.atomic_duplicate_state = drm_atomic_helper_crtc_duplicate_state,
	.atomic_destroy_state = drm_atomic_helper_crtc_destroy_state,
	.enable_vblank = ks0108_enable_vblank,
	.disable_vblank = ks0108_disable_vblank,
	.get_vblank_timestamp = ks0108_get_vblank_timestamp,
};

static int ks0108_connector_get_modes(struct drm_connector *connector)
{
	return drm_connector_helper_get_modes_fixed(connector,
						    &to_ks0108_card(connector->dev)->mode);
}

static const struct drm_connector_helper_funcs ks0108_connector_helper_funcs = {
	.get_modes = ks0108_connector_get_modes,
};

static const struct drm_connector_funcs ks0108_connector_funcs = {
	.fill_modes = drm_helper_probe_single_connector_modes,
	.destroy = drm_connector_cleanup,
	.atomic_create_state = drm_atomic_helper_connector_create_state,
	.atomic_duplicate_state = drm_atomic_helper_connector_duplicate_state,
	.atomic_destroy_state = drm_atomic_helper_connector_destroy_state,
};

/*
 * A page flip completes at the next vblank, which paces the client. A DIRTYFB call
 * completes at once, because a client may make many such calls for one frame.
 */
static void ks0108_finish_commit(struct ks0108_card *card, struct drm_atomic_commit *state)
{
	struct drm_plane_state *old_plane = drm_atomic_get_old_plane_state(state, &card->plane);
	struct drm_plane_state *new_plane = drm_atomic_get_new_plane_state(state, &card->plane);
	struct drm_crtc_state *crtc_state = drm_atomic_get_new_crtc_state(state, &card->crtc);
	struct drm_pending_vblank_event *event = crtc_state ? crtc_state->event : NULL;
	bool flip;

	if (!event)
		return;

	flip = event->base.file_priv || event->base.fence ||
	       (new_plane && new_plane->fb != old_plane->fb);
	crtc_state->event = NULL;

	spin_lock_irq(&card->drm.event_lock);
	if (flip && !drm_crtc_vblank_get(&card->crtc))
		drm_crtc_arm_vblank_event(&card->crtc, event);
	else
		drm_crtc_send_vblank_event(&card->crtc, event);
	spin_unlock_irq(&card->drm.event_lock);
}

static void ks0108_commit_tail(struct drm_atomic_commit *state)
{
	struct drm_device *drm = state->dev;

	drm_atomic_helper_commit_modeset_disables(drm, state);
	drm_atomic_helper_commit_planes(drm, state, 0);
	drm_atomic_helper_commit_modeset_enables(drm, state);
	ks0108_finish_commit(to_ks0108_card(drm), state);
	drm_atomic_helper_commit_hw_done(state);
	drm_atomic_helper_wait_for_flip_done(drm, state);
	drm_atomic_helper_cleanup_planes(drm, state);
}

static const struct drm_mode_config_helper_funcs ks0108_mode_config_helper_funcs = {
	.atomic_commit_tail = ks0108_commit_tail,
};

static const struct drm_mode_config_funcs ks0108_mode_config_funcs = {
	.fb_create = drm_gem_fb_create_with_dirty,
	.atomic_check = drm_atomic_helper_check,
	.atomic_commit = drm_atomic_helper_commit,
};

/* The mode has the size of the upright picture. The driver does any rotation itself. */
static void ks0108_init_mode(struct drm_display_mode *mode, const struct ks0108_device *lcd)
{
	*mode = (struct drm_display_mode){
		DRM_SIMPLE_MODE(lcd->width, lcd->height, lcd->width_mm, lcd->height_mm)
	};
	/* Pad the totals, so that exactly 60 Hz gives a clock of a whole number of kHz. */
	mode->htotal = roundup(lcd->width, 10);
	mode->vtotal = roundup(lcd->height, 5);
	mode->clock = mode->htotal * mode->vtotal * KS0108_VBLANK_HZ / 1000;
	drm_mode_set_crtcinfo(mode, 0);
}

static int ks0108_modeset_init(struct ks0108_card *card, const u32 *formats,
			       unsigned int format_count)
{
	struct drm_device *drm = &card->drm;
	int ret;

	ks0108_init_mode(&card->mode, card->lcd);

	ret = drmm_mode_config_init(drm);
	if (ret)
		return ret;

	drm->mode_config.min_width = 1;
	drm->mode_config.min_height = 1;
	drm->mode_config.max_width = DRM_SHADOW_PLANE_MAX_WIDTH;
	drm->mode_config.max_height = DRM_SHADOW_PLANE_MAX_HEIGHT;
	drm->mode_config.preferred_depth = 24;
	drm->mode_config.funcs = &ks0108_mode_config_funcs;
	drm->mode_config.helper_private = &ks0108_mode_config_helper_funcs;

	ret = drm_universal_plane_init(drm, &card->plane, 0, &ks0108_plane_funcs, formats,
				       format_count, NULL, DRM_PLANE_TYPE_PRIMARY, NULL);
	if (ret)
		return ret;
	drm_plane_helper_add(&card->plane, &ks0108_plane_helper_funcs);
	drm_plane_enable_fb_damage_clips(&card->plane);

	ret = drm_plane_create_blend_mode_property(&card->plane, BIT(DRM_MODE_BLEND_PREMULTI));
	if (ret)
		return ret;

	ret = drm_crtc_init_with_planes(drm, &card->crtc, &card->plane, NULL, &ks0108_crtc_funcs,
					NULL);
	if (ret)
		return ret;
	drm_crtc_helper_add(&card->crtc, &ks0108_crtc_helper_funcs);

	ret = drmm_encoder_init(drm, &card->encoder, NULL, DRM_MODE_ENCODER_NONE, NULL);
	if (ret)
		return ret;
	card->encoder.possible_crtcs = drm_crtc_mask(&card->crtc);

	ret = drm_connector_init(drm, &card->connector, &ks0108_connector_funcs,
				 DRM_MODE_CONNECTOR_Unknown);
	if (ret)
		return ret;
	drm_connector_helper_add(&card->connector, &ks0108_connector_helper_funcs);

	ret = drm_connector_attach_encoder(&card->connector, &card->encoder);
	if (ret)
		return ret;

	ret = ks0108_vblank_init(card);
	if (ret)
		return ret;

	/* This cannot report a failed allocation, so check for the states. */
	drm_mode_config_reset(drm);
	if (!card->plane.state || !card->crtc.state || !card->connector.state)
		return -ENOMEM;

	return 0;
}

const struct file_operations ks0108_fops = {
	.owner = THIS_MODULE,
	DRM_GEM_FOPS,
};

static void ks0108_card_release(struct drm_device *drm, void *lcd)
{
	ks0108_put(lcd);
}

/* Create and register the panel's DRM device, lcd->card. */
int ks0108_card_register(struct ks0108_device *lcd, const struct drm_driver *driver,
			 const u32 *formats, unsigned int format_count)
{
	struct ks0108_card *card;
	int ret;

	/* Importing a buffer maps it for DMA, although only the CPU will read it. */
	dma_coerce_mask_and_coherent(lcd->dev, DMA_BIT_MASK(64));

	card = devm_drm_dev_alloc(lcd->dev, driver, struct ks0108_card, drm);
	if (IS_ERR(card))
		return PTR_ERR(card);

	kref_get(&lcd->ref);
	card->lcd = lcd;
	ret = drmm_add_action_or_reset(&card->drm, ks0108_card_release, lcd);
	if (ret)
		return ret;

	ret = ks0108_modeset_init(card, formats, format_count);
	if (ret)
		return ret;

	lcd->card = card;

	return drm_dev_register(&card->drm, 0);
}
