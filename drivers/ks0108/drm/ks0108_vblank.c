// SPDX-License-Identifier: GPL-2.0
/* The vertical blank is a timer on the core's ticks, which runs only while someone waits. */

#include <drm/drm_managed.h>
#include <drm/drm_vblank.h>

#include "../../compat.h"
#include "ks0108_card.h"

int ks0108_enable_vblank(struct drm_crtc *crtc)
{
	hrtimer_start(&to_ks0108_card(crtc->dev)->vblank_timer, ks0108_next_tick(),
		      HRTIMER_MODE_ABS);

	return 0;
}

/* The caller holds a lock that the timer takes. One that is running finds itself disabled. */
void ks0108_disable_vblank(struct drm_crtc *crtc)
{
	hrtimer_try_to_cancel(&to_ks0108_card(crtc->dev)->vblank_timer);
}

bool ks0108_get_vblank_timestamp(struct drm_crtc *crtc, int *max_error, ktime_t *time,
				 bool in_vblank_irq)
{
	*time = ks0108_next_tick() - KS0108_TICK_NS;

	return true;
}

static enum hrtimer_restart ks0108_tick(struct hrtimer *timer)
{
	struct ks0108_card *card = container_of(timer, struct ks0108_card, vblank_timer);

	/* Not hrtimer_forward(), which must not race with another CPU's enabling. */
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
	hrtimer_setup(&card->vblank_timer, ks0108_tick, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
	card->drm.vblank_disable_immediate = true;

	return drm_vblank_init(&card->drm, 1) ?:
	       drmm_add_action_or_reset(&card->drm, ks0108_vblank_release, NULL);
}
