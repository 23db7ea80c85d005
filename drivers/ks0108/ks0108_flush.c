// SPDX-License-Identifier: GPL-2.0
/*
 * The worker that sends frames to the panel. Frames are not queued: each run sends
 * the newest frame, and a frame that arrives meanwhile causes one more run. The worker
 * sleeps between runs, so that its busy-waiting takes at most half of a CPU.
 */

#include <linux/backlight.h>
#include <linux/delay.h>
#include <linux/export.h>
#include <linux/ratelimit.h>

#include <drm/drm_rect.h>

#include "ks0108.h"

/* The first and the longest pause between attempts, while the bus reports errors */
#define KS0108_RETRY_MS		100U
#define KS0108_MAX_RETRY_MS	4000U
/* If planning seems to take longer than this, the worker was preempted. */
#define KS0108_MAX_PLAN_NS	NSEC_PER_MSEC

void ks0108_queue_flush(struct ks0108_device *lcd)
{
	mod_delayed_work(lcd->queue, &lcd->flush_work, 0);
}
EXPORT_SYMBOL_GPL(ks0108_queue_flush);

/* Copy the visible part of @damage from @source, and queue a flush. */
void ks0108_update_frame(struct ks0108_device *lcd, const struct ks0108_source *source,
			 struct drm_rect *damage)
{
	struct drm_rect picture = DRM_RECT_INIT(0, 0, lcd->width, lcd->height);

	lockdep_assert_held(&lcd->frame_lock);

	drm_rect_translate(damage, -source->x, -source->y);
	if (!drm_rect_intersect(damage, &picture))
		return;

	ks0108_hook_update_begin(lcd);
	ks0108_convert_luma(lcd->luma, &lcd->geometry, source, damage);
	ks0108_hook_update_end(lcd);
	ks0108_queue_flush(lcd);
}

void ks0108_set_enabled(struct ks0108_device *lcd, bool enabled)
{
	guard(mutex)(&lcd->frame_lock);

	if (enabled != lcd->enabled) {
		/* Redraw at every unblank, even if the worker never saw the blank. */
		lcd->redraw |= enabled;
		WRITE_ONCE(lcd->retry_at, 0);
	}
	lcd->enabled = enabled;
	ks0108_queue_flush(lcd);
}

void ks0108_invalidate_chips(struct ks0108_device *lcd)
{
	for (unsigned int i = 0; i < lcd->chip_count; i++)
		lcd->chips[i].cache_valid = false;
}

/* Convert the newest frame for each chip. Return false if the panel should be off. */
static bool ks0108_take_frame(struct ks0108_device *lcd)
{
	guard(mutex)(&lcd->frame_lock);

	if (lcd->redraw)
		ks0108_invalidate_chips(lcd);
	lcd->redraw = false;

	if (lcd->enabled)
		for (unsigned int i = 0; i < lcd->chip_count; i++)
			ks0108_convert_columns(lcd->chips[i].wanted, lcd->luma, &lcd->geometry,
					       &lcd->chips[i].area, lcd->invert);
	ks0108_hook_frame_taken(lcd);

	return lcd->enabled;
}

static int ks0108_blank(struct ks0108_device *lcd)
{
	if (lcd->display_on)
		backlight_disable(lcd->backlight);
	lcd->display_on = false;
	cancel_delayed_work(&lcd->repair_work);

	return lcd->transport->blank(lcd);
}

static int ks0108_flush(struct ks0108_device *lcd)
{
	u64 started_at = ktime_get_ns(), planned_at, plan_ns;
	int ret;

	if (!ks0108_take_frame(lcd))
		return ks0108_blank(lcd);

	for (unsigned int i = 0; i < lcd->chip_count; i++)
		ks0108_plan(&lcd->chips[i], lcd->may_scroll);
	planned_at = ktime_get_ns();

	ret = lcd->transport->show(lcd);
	ks0108_hook_frame_sent(lcd, started_at, planned_at);

	/* Rest for as long as this flush has used the CPU. Time spent preempted counts as rest. */
	plan_ns = min_t(u64, planned_at - started_at, KS0108_MAX_PLAN_NS);
	lcd->rest_until = started_at + 2 * (plan_ns + lcd->cpu_ns);

	if (!ret && !lcd->display_on) {
		backlight_enable(lcd->backlight);
		lcd->display_on = true;
		ks0108_restart_repair(lcd);
	}

	return ret;
}

static void ks0108_handle_error(struct ks0108_device *lcd, int error)
{
	unsigned long delay;

	/* With a line at the wrong level, any chip may have latched anything. */
	ks0108_invalidate_chips(lcd);

	/* Log only the first failure: the message may be drawn on this panel, and fail too. */
	if (!lcd->failing && __ratelimit(&lcd->fault_limit))
		dev_err(lcd->dev, "cannot reach the panel (%pe), retrying%s\n", ERR_PTR(error),
			lcd->fault_hint ?: "");

	/* Back off by 25%, so that the picture returns within 1 s after a fault of 3 s. */
	if (lcd->failing)
		lcd->retry_ms = min(lcd->retry_ms * 5 / 4, KS0108_MAX_RETRY_MS);
	else
		lcd->retry_ms = KS0108_RETRY_MS;

	delay = msecs_to_jiffies(lcd->retry_ms);
	WRITE_ONCE(lcd->retry_at, (jiffies + delay) ?: 1);
	queue_delayed_work(lcd->queue, &lcd->flush_work, delay);
}

/* Queue the work that must follow a call to the transport that has returned @result. */
void ks0108_handle_result(struct ks0108_device *lcd, int result)
{
	if (result < 0)
		ks0108_handle_error(lcd, result);
	else if (result == KS0108_AGAIN)
		queue_delayed_work(lcd->queue, &lcd->flush_work, msecs_to_jiffies(KS0108_RETRY_MS));

	if (result)
		cancel_delayed_work(&lcd->repair_work);
	else
		ks0108_queue_repair(lcd);

	WRITE_ONCE(lcd->failing, result < 0);
	ks0108_hook_result(lcd, result);
}

void ks0108_flush_work(struct work_struct *work)
{
	struct ks0108_device *lcd = container_of(work, struct ks0108_device, flush_work.work);
	s64 rest_us = ktime_us_delta(lcd->rest_until, ktime_get());
	unsigned long retry_at = READ_ONCE(lcd->retry_at), now = jiffies;

	/* Drawing must not bring a retry forward: the console may be drawing the bus's errors. */
	if (lcd->failing && retry_at && time_before(now, retry_at)) {
		queue_delayed_work(lcd->queue, &lcd->flush_work, retry_at - now);
		return;
	}

	if (rest_us > 0)
		usleep_range_state(rest_us, rest_us + rest_us / 64, TASK_IDLE);

	guard(mutex)(&lcd->io_lock);
	ks0108_handle_result(lcd, ks0108_flush(lcd));
}

/* The first flush shows the picture; or it powers the panel down, if no client has enabled it. */
void ks0108_flush_start(struct ks0108_device *lcd)
{
	/* The backlight may be on from the start, and would light up the RAM's garbage. */
	backlight_disable(lcd->backlight);

	WRITE_ONCE(lcd->stopped, false);
	WRITE_ONCE(lcd->retry_at, 0);
	enable_delayed_work(&lcd->repair_work);
	enable_delayed_work(&lcd->flush_work);
	ks0108_queue_flush(lcd);
}

/* Switch the panel off now, and leave the bus alone until ks0108_flush_start(). */
void ks0108_flush_stop(struct ks0108_device *lcd)
{
	WRITE_ONCE(lcd->stopped, true);
	ks0108_hook_stopping(lcd);
	disable_delayed_work_sync(&lcd->flush_work);
	disable_delayed_work_sync(&lcd->repair_work);

	guard(mutex)(&lcd->io_lock);
	ks0108_invalidate_chips(lcd);
	ks0108_blank(lcd);
}
EXPORT_SYMBOL_GPL(ks0108_flush_stop);
