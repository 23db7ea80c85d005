// SPDX-License-Identifier: GPL-2.0
/*
 * Electrical noise can scramble a chip's RAM or reset the chip, and the driver cannot
 * detect that. Sending only changes would leave the picture wrong for ever. So while
 * the panel is on, this worker rewrites everything, in slices that delay no frame much.
 */

#include <linux/jiffies.h>
#include <linux/ktime.h>

#include "ks0108.h"

static u64 ks0108_slice_period(const struct ks0108_device *lcd)
{
	return (u64)lcd->repair_ms * (NSEC_PER_MSEC / KS0108_SLICES);
}

/* Queue the next slice, unless it is queued already. The caller holds io_lock. */
void ks0108_queue_repair(struct ks0108_device *lcd)
{
	s64 delay_ns = lcd->next_slice_at - ktime_get_ns();

	if (lcd->display_on && lcd->repair_ms)
		queue_delayed_work(lcd->queue, &lcd->repair_work,
				   delay_ns > 0 ? nsecs_to_jiffies(delay_ns) + 1 : 0);
}

/* Let a whole period pass before the next slice. The caller holds io_lock. */
void ks0108_restart_repair(struct ks0108_device *lcd)
{
	cancel_delayed_work(&lcd->repair_work);
	lcd->next_slice_at = ktime_get_ns() + ks0108_slice_period(lcd);
	ks0108_queue_repair(lcd);
}

static void ks0108_advance_slice(struct ks0108_device *lcd, u64 started_at)
{
	u64 now = ktime_get_ns(), took = now - started_at;
	/* One slow slice was probably preempted. Two in a row mean that the bus is slow. */
	u64 pause = min_not_zero(took, lcd->slice_ns) * lcd->repair_pause;

	lcd->slice_ns = took;
	lcd->next_slice = (lcd->next_slice + 1) % KS0108_SLICES;
	lcd->next_slice_at = max(lcd->next_slice_at + ks0108_slice_period(lcd), now + pause);
}

void ks0108_repair_work(struct work_struct *work)
{
	struct ks0108_device *lcd = container_of(work, struct ks0108_device, repair_work.work);
	u64 started_at;
	int ret;

	guard(mutex)(&lcd->io_lock);

	if (!lcd->display_on || !lcd->repair_ms || lcd->failing)
		return;

	started_at = ktime_get_ns();
	for (unsigned int i = 0; i < lcd->chip_count; i++) {
		ks0108_plan(&lcd->chips[i], false);
		ks0108_plan_add_slice(&lcd->chips[i].plan, lcd->next_slice);
	}

	ret = lcd->transport->show(lcd);
	if (!ret)
		ks0108_advance_slice(lcd, started_at);

	/* Charge the slice to the CPU limit. That has no effect if rest_until is long past. */
	lcd->rest_until += 2 * lcd->cpu_ns;
	ks0108_handle_result(lcd, ret);
}
