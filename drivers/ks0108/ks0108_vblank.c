// SPDX-License-Identifier: GPL-2.0
/*
 * The chips have no sync output, so a timer provides the vertical blank. The timer runs
 * only while a client waits. DRM's vblank timer helper does not allow that: its first
 * tick comes a full period after each enable, so a client that draws would miss 60 Hz.
 */

#include <drm/drm_managed.h>
#include <drm/drm_vblank.h>

#include "ks0108_drm.h"

/* Vblanks fall on fixed multiples of the period, so a pause does not shift their phase. */
ktime_t ks0108_next_vblank(void)
{
	return (div_u64(ktime_get_ns(), KS0108_VBLANK_NS) + 1) * KS0108_VBLANK_NS;
}

int ks0108_enable_vblank(struct drm_crtc *crtc)
{
	hrtimer_start(&to_ks0108_card(crtc->dev)->vblank_timer, ks0108_next_vblank(),
		      HRTIMER_MODE_ABS);

	return 0;
}

/* The caller holds a lock that the callback takes, so do not wait. An extra tick is harmless. */
void ks0108_disable_vblank(struct drm_crtc *crtc)
{
	hrtimer_try_to_cancel(&to_ks0108_card(crtc->dev)->vblank_timer);
}

bool ks0108_get_vblank_timestamp(struct drm_crtc *crtc, int *max_error, ktime_t *time,
				 bool in_vblank_irq)
{
	*time = ks0108_next_vblank() - KS0108_VBLANK_NS;

	return true;
}

static enum hrtimer_restart ks0108_vblank_timer(struct hrtimer *timer)
{
	struct ks0108_card *card = container_of(timer, struct ks0108_card, vblank_timer);

	/* hrtimer_forward() would race with ks0108_enable_vblank() on another CPU. */
	if (drm_crtc_handle_vblank(&card->crtc))
		ks0108_enable_vblank(&card->crtc);

	return HRTIMER_NORESTART;
}

static void ks0108_vblank_release(struct drm_device *drm, void *unused)
{
	hrtimer_cancel(&to_ks0108_card(drm)->vblank_timer);
}

int ks0108_vblank_init(struct ks0108_card *card)
{
	int ret;

	hrtimer_setup(&card->vblank_timer, ks0108_vblank_timer, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
	card->drm.vblank_disable_immediate = true;

	ret = drm_vblank_init(&card->drm, 1);
	if (ret)
		return ret;

	return drmm_add_action_or_reset(&card->drm, ks0108_vblank_release, NULL);
}
