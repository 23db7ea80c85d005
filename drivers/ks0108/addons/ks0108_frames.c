// SPDX-License-Identifier: GPL-2.0
/* Following each frame through the driver: for fsync(), the counters, dithering and polling. */

#include <linux/ktime.h>

#include "ks0108_addons.h"

#define KS0108_POLL_INTERVAL	HZ
#define KS0108_WAIT_ATTEMPTS	3
/* Two frames through a DFL-D108 take 6.5 s. */
#define KS0108_WAIT_TIMEOUT	(8 * HZ)

void ks0108_hook_update_begin(struct ks0108_device *lcd)
{
	lcd->addons->convert_started_at = ktime_get_ns();
}

void ks0108_hook_update_end(struct ks0108_device *lcd)
{
	struct ks0108_addons *addons = lcd->addons;

	addons->frames++;
	addons->convert_ns += ktime_get_ns() - addons->convert_started_at;
}

void ks0108_hook_frame_taken(struct ks0108_device *lcd)
{
	lcd->addons->frame_taken = lcd->addons->frames;
	if (!lcd->enabled || !lcd->addons->dither)
		return;

	for (unsigned int i = 0; i < lcd->chip_count; i++)
		ks0108_dither_columns(lcd->chips[i].wanted, lcd->luma, &lcd->geometry,
				      &lcd->chips[i].area, lcd->invert);
}

void ks0108_hook_frame_sent(struct ks0108_device *lcd, u64 started_at, u64 planned_at)
{
	struct ks0108_addons *addons = lcd->addons;

	addons->flushes++;
	addons->plan_ns += planned_at - started_at;
	addons->bus_ns += ktime_get_ns() - planned_at;

	for (unsigned int i = 0; i < lcd->chip_count; i++) {
		u8 start = lcd->chips[i].plan.target.start;

		addons->scrolls += start != addons->last_start[i];
		addons->last_start[i] = start;
	}
}

void ks0108_hook_result(struct ks0108_device *lcd, int result)
{
	struct ks0108_addons *addons = lcd->addons;

	addons->errors += lcd->failing && !addons->fault_counted;
	addons->fault_counted = lcd->failing;

	if (result)
		WRITE_ONCE(addons->failed_attempts, addons->failed_attempts + 1);
	else
		WRITE_ONCE(addons->frame_shown, addons->frame_taken);
	wake_up_all(&addons->result_wait);

	if (addons->needs_polling && !result && lcd->display_on && !READ_ONCE(lcd->stopped))
		mod_delayed_work(lcd->queue, &addons->poll_work, KS0108_POLL_INTERVAL);
	else
		cancel_delayed_work(&addons->poll_work);
}

void ks0108_hook_stopping(struct ks0108_device *lcd)
{
	cancel_delayed_work(&lcd->addons->poll_work);
	wake_up_all(&lcd->addons->result_wait);
}

/* Send empty plans, which makes the transport check that the panel still answers. */
void ks0108_poll_work(struct work_struct *work)
{
	struct ks0108_device *lcd = container_of(work, struct ks0108_addons, poll_work.work)->lcd;

	guard(mutex)(&lcd->io_lock);

	if (!lcd->display_on || lcd->failing)
		return;

	for (unsigned int i = 0; i < lcd->chip_count; i++)
		ks0108_plan(&lcd->chips[i], false);
	ks0108_handle_result(lcd, lcd->transport->show(lcd));
}

static bool ks0108_wait_is_over(struct ks0108_device *lcd, unsigned long frame,
				unsigned long failed_before)
{
	const struct ks0108_addons *addons = lcd->addons;

	return (long)(READ_ONCE(addons->frame_shown) - frame) >= 0 ||
	       READ_ONCE(addons->failed_attempts) - failed_before >= KS0108_WAIT_ATTEMPTS ||
	       READ_ONCE(lcd->stopped);
}

/* Wait until the newest frame, or a later frame, is on the panel; or until sending has failed. */
void ks0108_wait_for_frame(struct ks0108_device *lcd)
{
	unsigned long failed_before = READ_ONCE(lcd->addons->failed_attempts);
	unsigned long frame = READ_ONCE(lcd->addons->frames);

	if (READ_ONCE(lcd->failing))
		return;

	wait_event_idle_timeout(lcd->addons->result_wait,
				ks0108_wait_is_over(lcd, frame, failed_before),
				KS0108_WAIT_TIMEOUT);
}
