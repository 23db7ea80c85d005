// SPDX-License-Identifier: GPL-2.0
/*
 * The worker that brings the glass up to date. There is no queue of frames:
 * each run takes the newest, and a frame that arrives meanwhile causes one
 * more run. Between runs it rests, so that it spins half of the time at most.
 */

#include <linux/export.h>
#include <linux/ratelimit.h>

#include <drm/drm_rect.h>

#include "ks0108_core.h"

/* Each pause is a quarter longer, so a fault of up to 3 s heals within a second of its end. */
#define KS0108_RETRY_MS		100U
#define KS0108_MAX_RETRY_MS	4000U
#define KS0108_WAIT_ATTEMPTS	3
/* Two frames through a DFL-D108 take 6.5 s. */
#define KS0108_WAIT_TIMEOUT	(8 * HZ)
/* Planning that seems to take longer was preempted. */
#define KS0108_MAX_PLAN_NS	NSEC_PER_MSEC
/* The pause after a slice, in units of the slice's time: a duty cycle of just under 2%. */
#define KS0108_REPAIR_PAUSE	52

/*
 * The message may land on this very panel and cause a flush that fails again.
 * So callers report a fault once, and the rate limit ends the loop for a fault
 * that comes and goes.
 */
void ks0108_report_fault(struct ks0108_device *lcd, const char *fmt, ...)
{
	struct va_format vaf = { .fmt = fmt };
	va_list args;

	lcd->errors++;
	if (!__ratelimit(&lcd->fault_limit))
		return;

	va_start(args, fmt);
	vaf.va = &args;
	dev_err(lcd->dev, "%pV", &vaf);
	va_end(args);
}

void ks0108_forget_chips(struct ks0108_device *lcd)
{
	for (unsigned int i = 0; i < lcd->chip_count; i++)
		ks0108_forget(&lcd->chips[i].held);
}

static void ks0108_convert_chips(struct ks0108_device *lcd)
{
	for (unsigned int i = 0; i < lcd->chip_count; i++)
		ks0108_convert_columns(lcd->chips[i].wanted, lcd->luma, &lcd->glass,
				       &lcd->chips[i].area, lcd->look);
}

static void ks0108_plan_chips(struct ks0108_device *lcd)
{
	for (unsigned int i = 0; i < lcd->chip_count; i++) {
		struct ks0108_chip *chip = &lcd->chips[i];

		ks0108_plan(&chip->plan, &chip->held, chip->wanted, &chip->area, lcd->may_scroll);
		lcd->scrolls += chip->plan.start != chip->held.start;
	}
}

/* Make a new frame. Any part of @damage may be out of sight. Hold frame_lock. */
void ks0108_take_damage(struct ks0108_device *lcd, const struct ks0108_source *source,
			struct drm_rect *damage)
{
	struct drm_rect picture = DRM_RECT_INIT(0, 0, lcd->width, lcd->height);
	u64 start = ktime_get_ns();

	lockdep_assert_held(&lcd->frame_lock);

	drm_rect_translate(damage, -source->x, -source->y);
	if (!drm_rect_intersect(damage, &picture))
		return;

	ks0108_convert_luma(lcd->luma, &lcd->glass, source, damage);
	lcd->frames++;
	lcd->convert_ns += ktime_get_ns() - start;
	ks0108_flush_soon(lcd);
}

/* Light the panel, or darken it. Hold frame_lock. */
void ks0108_set_active(struct ks0108_device *lcd, bool active)
{
	/* Even a blank too short to reach the glass heals a scrambled panel. */
	lcd->refresh |= active && !lcd->active;
	if (active != lcd->active)
		WRITE_ONCE(lcd->retry_at, 0);
	lcd->active = active;
	ks0108_flush_soon(lcd);
}

/* Return: false if the panel should be dark. */
static bool ks0108_take_frame(struct ks0108_device *lcd)
{
	guard(mutex)(&lcd->frame_lock);

	lcd->frames_taken = lcd->frames;
	if (!lcd->active)
		return false;

	if (lcd->refresh) {
		ks0108_forget_chips(lcd);
		lcd->refresh = false;
	}

	ks0108_convert_chips(lcd);

	return true;
}

static u64 ks0108_slice_period(const struct ks0108_device *lcd)
{
	return (u64)lcd->repair_ms * (NSEC_PER_MSEC / KS0108_SLICES);
}

static bool ks0108_slice_is_due(const struct ks0108_device *lcd, u64 now)
{
	return lcd->repair_ms && now >= max(lcd->slice_due, lcd->repair_rest_until);
}

/* Queue the next slice, or the transport's next poll if that comes first. */
static void ks0108_schedule_repair(struct ks0108_device *lcd)
{
	s64 ns = max(lcd->slice_due, lcd->repair_rest_until) - ktime_get_ns();
	unsigned long delay = ns > 0 ? nsecs_to_jiffies(ns) + 1 : 0;

	if (!lcd->lit || (!lcd->repair_ms && !lcd->poll_ms))
		return;

	if (lcd->poll_ms && (!lcd->repair_ms || delay > msecs_to_jiffies(lcd->poll_ms)))
		delay = msecs_to_jiffies(lcd->poll_ms);
	queue_delayed_work(lcd->flush_queue, &lcd->repair_work, delay);
}

void ks0108_set_repair_interval(struct ks0108_device *lcd, unsigned int ms)
{
	guard(mutex)(&lcd->io_lock);

	WRITE_ONCE(lcd->repair_ms, ms);
	lcd->slice_due = ktime_get_ns() + ks0108_slice_period(lcd);
	lcd->repair_rest_until = 0;
	cancel_delayed_work(&lcd->repair_work);
	ks0108_schedule_repair(lcd);
}

static int ks0108_blank(struct ks0108_device *lcd)
{
	if (lcd->lit)
		backlight_disable(lcd->backlight);
	lcd->lit = false;
	cancel_delayed_work(&lcd->repair_work);

	return lcd->transport->blank(lcd);
}

static int ks0108_flush(struct ks0108_device *lcd)
{
	u64 start = ktime_get_ns(), spun_before = lcd->spun_ns, planned;
	int ret;

	if (!ks0108_take_frame(lcd))
		return ks0108_blank(lcd);

	ks0108_plan_chips(lcd);
	planned = ktime_get_ns();

	ret = lcd->transport->show(lcd);

	/* Time in which others had the CPU counts as rest. Planning counts as work. */
	lcd->rest_until = start + 2 * (lcd->spun_ns - spun_before +
				       min_t(u64, planned - start, KS0108_MAX_PLAN_NS));
	lcd->flushes++;
	lcd->plan_ns += planned - start;
	lcd->bus_ns += ktime_get_ns() - planned;

	if (!ret && !lcd->lit) {
		backlight_enable(lcd->backlight);
		lcd->lit = true;
		lcd->slice_due = ktime_get_ns() + ks0108_slice_period(lcd);
	}

	return ret;
}

/* Return: the jiffies until the next try. */
static unsigned long ks0108_back_off(struct ks0108_device *lcd, int error)
{
	unsigned long delay;

	/* With a line at the wrong level, any chip may have latched anything. */
	ks0108_forget_chips(lcd);
	if (!lcd->failing)
		ks0108_report_fault(lcd, "cannot reach the panel (%pe), retrying%s\n",
				    ERR_PTR(error), lcd->fault_hint ?: "");

	lcd->retry_ms = lcd->failing ? min(lcd->retry_ms * 5 / 4, KS0108_MAX_RETRY_MS) :
				       KS0108_RETRY_MS;
	delay = msecs_to_jiffies(lcd->retry_ms);
	WRITE_ONCE(lcd->retry_at, (jiffies + delay) ?: 1);

	return delay;
}

/* After a flush or a slice that has ended with @result, arrange what comes next. */
static void ks0108_schedule_next(struct ks0108_device *lcd, int result)
{
	if (result < 0)
		queue_delayed_work(lcd->flush_queue, &lcd->flush_work,
				   ks0108_back_off(lcd, result));
	else if (result == KS0108_AGAIN)
		queue_delayed_work(lcd->flush_queue, &lcd->flush_work,
				   msecs_to_jiffies(KS0108_RETRY_MS));

	WRITE_ONCE(lcd->failing, result < 0);
	if (result) {
		WRITE_ONCE(lcd->misses, lcd->misses + 1);
		cancel_delayed_work(&lcd->repair_work);
	} else {
		ks0108_schedule_repair(lcd);
	}
}

/* The slice was sent from @start until now. */
static void ks0108_advance_slice(struct ks0108_device *lcd, u64 start)
{
	u64 now = ktime_get_ns(), period = ks0108_slice_period(lcd);
	/* One slow slice was probably preempted. Two in a row mean a slow bus. */
	u64 pause = min(now - start, lcd->slice_ns ?: U64_MAX) * KS0108_REPAIR_PAUSE;

	/* A shorter interval than the default gets a larger share of the bus. */
	lcd->repair_rest_until = now + div_u64(pause, KS0108_DEFAULT_REPAIR_MS) *
				       min(lcd->repair_ms, KS0108_DEFAULT_REPAIR_MS);
	lcd->slice_ns = now - start;
	lcd->slice_due = max(lcd->slice_due + period, now);
	lcd->next_slice = (lcd->next_slice + 1) % KS0108_SLICES;
}

void ks0108_repair_work(struct work_struct *work)
{
	struct ks0108_device *lcd = container_of(work, struct ks0108_device, repair_work.work);
	u64 start, spun_before;
	bool due;
	int ret;

	guard(mutex)(&lcd->io_lock);

	if (!lcd->lit || lcd->failing)
		return;

	start = ktime_get_ns();
	spun_before = lcd->spun_ns;
	due = ks0108_slice_is_due(lcd, start);

	for (unsigned int i = 0; i < lcd->chip_count; i++) {
		struct ks0108_chip *chip = &lcd->chips[i];

		ks0108_plan(&chip->plan, &chip->held, chip->wanted, &chip->area, false);
		if (due)
			ks0108_plan_add_slice(&chip->plan, lcd->next_slice);
	}

	ret = lcd->transport->show(lcd);
	lcd->rest_until += 2 * (lcd->spun_ns - spun_before);
	if (due && !ret)
		ks0108_advance_slice(lcd, start);
	ks0108_schedule_next(lcd, ret);
}

void ks0108_flush_work(struct work_struct *work)
{
	struct ks0108_device *lcd = container_of(work, struct ks0108_device, flush_work.work);
	s64 rest_us = ktime_us_delta(lcd->rest_until, ktime_get());
	unsigned long retry_at = READ_ONCE(lcd->retry_at), now = jiffies;
	int ret;

	/* Drawing hurries no retry: it may be the console, showing the controller's complaint. */
	if (lcd->failing && retry_at && time_before(now, retry_at)) {
		queue_delayed_work(lcd->flush_queue, &lcd->flush_work, retry_at - now);
		return;
	}

	if (rest_us > 0)
		usleep_range_state(rest_us, rest_us + rest_us / 64, TASK_IDLE);

	guard(mutex)(&lcd->io_lock);

	ret = ks0108_flush(lcd);
	ks0108_schedule_next(lcd, ret);

	if (!ret)
		WRITE_ONCE(lcd->frames_shown, lcd->frames_taken);
	wake_up_all(&lcd->flushed);
}

void ks0108_flush_soon(struct ks0108_device *lcd)
{
	mod_delayed_work(lcd->flush_queue, &lcd->flush_work, 0);
}
EXPORT_SYMBOL_GPL(ks0108_flush_soon);

/* For a user who may just have mended the fault */
void ks0108_flush_even_if_failing(struct ks0108_device *lcd)
{
	WRITE_ONCE(lcd->retry_at, 0);
	ks0108_flush_soon(lcd);
}

/* Wait until the newest frame, or a later one, is on the glass; or until that has failed. */
void ks0108_flush_wait(struct ks0108_device *lcd)
{
	unsigned long frame = READ_ONCE(lcd->frames), misses = READ_ONCE(lcd->misses);

	if (READ_ONCE(lcd->failing))
		return;

	wait_event_idle_timeout(lcd->flushed, (long)(READ_ONCE(lcd->frames_shown) - frame) >= 0 ||
				READ_ONCE(lcd->misses) - misses >= KS0108_WAIT_ATTEMPTS ||
				READ_ONCE(lcd->stopped), KS0108_WAIT_TIMEOUT);
}

/* Blank the panel now, and leave the transport alone until ks0108_flush_resume(). */
void ks0108_flush_stop(struct ks0108_device *lcd)
{
	WRITE_ONCE(lcd->stopped, true);
	wake_up_all(&lcd->flushed);
	disable_delayed_work_sync(&lcd->flush_work);
	disable_delayed_work_sync(&lcd->repair_work);

	guard(mutex)(&lcd->io_lock);
	ks0108_forget_chips(lcd);
	ks0108_blank(lcd);
}
EXPORT_SYMBOL_GPL(ks0108_flush_stop);

void ks0108_flush_resume(struct ks0108_device *lcd)
{
	WRITE_ONCE(lcd->stopped, false);
	enable_delayed_work(&lcd->repair_work);
	enable_delayed_work(&lcd->flush_work);
	ks0108_flush_even_if_failing(lcd);
}

/* Show the luma copy. This takes no lock, and trusts nothing that the chips hold. */
void ks0108_flush_in_panic(struct ks0108_device *lcd)
{
	ks0108_forget_chips(lcd);
	ks0108_convert_chips(lcd);
	ks0108_plan_chips(lcd);
	lcd->transport->show_in_panic(lcd);
}
