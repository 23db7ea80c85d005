// SPDX-License-Identifier: GPL-2.0
/*
 * The chips give no sync, so the vertical blank is a timer, which runs only
 * while someone waits. Its ticks are the multiples of a period on the monotonic
 * clock: they keep their phase and their count through any pause.
 */

#include <linux/hrtimer.h>
#include <linux/math64.h>

#include <drm/drm_managed.h>
#include <drm/drm_vblank.h>

#include "../compat.h"
#include "ks0108.h"

#define KS0108_TICK_NS (NSEC_PER_SEC / KS0108_REFRESH_HZ)

ktime_t ks0108_next_tick(void)
{
	return (div_u64(ktime_get_ns(), KS0108_TICK_NS) + 1) * KS0108_TICK_NS;
}

int ks0108_enable_vblank(struct drm_crtc *crtc)
{
	hrtimer_start(&to_ks0108(crtc->dev)->vblank_timer, ks0108_next_tick(), HRTIMER_MODE_ABS);

	return 0;
}

/* The caller holds a lock that the timer takes. One that is running finds itself disabled. */
void ks0108_disable_vblank(struct drm_crtc *crtc)
{
	hrtimer_try_to_cancel(&to_ks0108(crtc->dev)->vblank_timer);
}

bool ks0108_get_vblank_timestamp(struct drm_crtc *crtc, int *max_error, ktime_t *time,
				 bool in_vblank_irq)
{
	*time = ks0108_next_tick() - KS0108_TICK_NS;

	return true;
}

static enum hrtimer_restart ks0108_tick(struct hrtimer *timer)
{
	struct ks0108_device *lcd = container_of(timer, struct ks0108_device, vblank_timer);

	/* Not hrtimer_forward(), which must not race with another CPU's enabling. */
	if (drm_crtc_handle_vblank(&lcd->crtc))
		ks0108_enable_vblank(&lcd->crtc);

	return HRTIMER_NORESTART;
}

static void ks0108_vblank_release(struct drm_device *drm, void *unused)
{
	hrtimer_cancel(&to_ks0108(drm)->vblank_timer);
}

int ks0108_vblank_init(struct ks0108_device *lcd)
{
	int ret;

	hrtimer_setup(&lcd->vblank_timer, ks0108_tick, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
	lcd->drm.vblank_disable_immediate = true;

	ret = drm_vblank_init(&lcd->drm, 1);
	if (ret)
		return ret;

	return drmm_add_action_or_reset(&lcd->drm, ks0108_vblank_release, NULL);
}
