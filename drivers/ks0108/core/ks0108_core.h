/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The core. Front ends put pixels into its luma copy, and return; its worker turns
 * the newest frame into plans, which a transport carries out. It knows neither.
 */

#ifndef KS0108_CORE_H
#define KS0108_CORE_H

#include <linux/backlight.h>
#include <linux/cleanup.h>
#include <linux/delay.h>
#include <linux/kmsg_dump.h>
#include <linux/kref.h>
#include <linux/ktime.h>
#include <linux/mutex.h>
#include <linux/ratelimit_types.h>
#include <linux/wait.h>
#include <linux/workqueue.h>

#include "ks0108_plan.h"

#define KS0108_REFRESH_HZ	60
#define KS0108_TICK_NS		(NSEC_PER_SEC / KS0108_REFRESH_HZ)

#define KS0108_DEFAULT_REPAIR_MS 10000U

/* From a transport: unfinished, but nothing has failed. A bus may return any error, EAGAIN too. */
#define KS0108_AGAIN		1

struct dentry;
struct ks0108_device;
struct seq_file;

/**
 * struct ks0108_transport - the way to the chips; called with &ks0108_device.io_lock held
 * @show: carry out each chip's plan. %KS0108_AGAIN asks for another flush soon; after
 *        an error the core also forgets what the chips hold. On a bus that hangs,
 *        or once &ks0108_device.stopped is set, it must return within 4 s.
 * @show_in_panic: the same, or NULL. It must not sleep, lock or allocate, and
 *                 may have interrupted any other call.
 * @blank: darken the panel, within 4 s too; it may be dark already
 * @set_busy_time: take a new &ks0108_device.busy_ns from the user; or NULL
 * @print_counters: add to the "counters" file in debugfs
 * @add_debugfs: add more files, without the lock; or NULL
 */
struct ks0108_transport {
	int (*show)(struct ks0108_device *lcd);
	void (*show_in_panic)(struct ks0108_device *lcd);
	int (*blank)(struct ks0108_device *lcd);
	void (*set_busy_time)(struct ks0108_device *lcd);
	void (*print_counters)(struct ks0108_device *lcd, struct seq_file *m);
	void (*add_debugfs)(struct ks0108_device *lcd, struct dentry *directory);
};

struct ks0108_device {
	struct kref ref;
	struct device *dev;
	struct ks0108_glass glass;
	/* The picture as users see it, after rotation */
	u32 width, height, width_mm, height_mm;
	unsigned int chip_count;
	struct backlight_device *backlight;

	/* Set by the transport before ks0108_register(). */
	const struct ks0108_transport *transport;
	void *transport_data;
	bool may_scroll;
	unsigned int poll_ms;
	/* Added to the message that the panel cannot be reached */
	const char *fault_hint;

	/* Only kept for the front ends. Their data is freed with this structure. */
	struct ks0108_card *card;
	void *front_data;
	struct kmsg_dumper panic_dumper;
	struct dentry *debugfs;

	struct workqueue_struct *flush_queue;
	struct delayed_work flush_work;
	u64 rest_until;
	struct delayed_work repair_work;
	/* The time for rewriting all slices, or 0 for no repair */
	unsigned int repair_ms;
	unsigned int next_slice;
	u64 slice_due, slice_ns, repair_rest_until;
	/* While the panel fails: the pause between tries, and its end, which is 0 to try at once */
	unsigned int retry_ms;
	unsigned long retry_at;
	wait_queue_head_t flushed;
	struct ratelimit_state fault_limit;
	bool stopped;

	/* Guards what users ask for, below. Never held during I/O. */
	struct mutex frame_lock;
	u8 *luma;
	struct ks0108_look look;
	bool active, refresh;
	unsigned long frames;
	u64 convert_ns;

	/* Guards the transport and what is below. Taken before frame_lock. */
	struct mutex io_lock;
	struct ks0108_chip *chips;
	/* From a chip's strobe to its next; 0 if that is not the host's business */
	u32 busy_ns;
	bool lit, failing;
	unsigned long frames_taken, frames_shown, misses;
	/* The transport adds the time for which it has kept a CPU spinning. */
	u64 spun_ns;
	u64 flushes, scrolls, errors, plan_ns, bus_ns;
};

/* The chips give no sync. These ticks stand in for it, and keep their phase through any pause. */
static inline ktime_t ks0108_next_tick(void)
{
	return (div_u64(ktime_get_ns(), KS0108_TICK_NS) + 1) * KS0108_TICK_NS;
}

/* msleep() counts jiffies, and ends early if they were behind when it began. */
static inline void ks0108_sleep_ms(unsigned int ms)
{
	usleep_range(ms * USEC_PER_MSEC, (ms + 1) * USEC_PER_MSEC);
}

struct ks0108_device *devm_ks0108_alloc(struct device *dev);
void ks0108_put(void *lcd);
int ks0108_read_property(struct device *dev, const char *name, u32 min, u32 max, u32 *value);
int ks0108_read_times(struct device *dev, u32 *busy_ns, u32 *enable_ns);
int ks0108_read_selects(struct ks0108_device *lcd, u32 *selects, const char *list,
			unsigned int lines);

void ks0108_take_damage(struct ks0108_device *lcd, const struct ks0108_source *source,
			struct drm_rect *damage);
void ks0108_set_active(struct ks0108_device *lcd, bool active);
void ks0108_flush_work(struct work_struct *work);
void ks0108_repair_work(struct work_struct *work);
void ks0108_set_repair_interval(struct ks0108_device *lcd, unsigned int ms);
void ks0108_flush_soon(struct ks0108_device *lcd);
void ks0108_flush_even_if_failing(struct ks0108_device *lcd);
void ks0108_flush_wait(struct ks0108_device *lcd);
void ks0108_flush_stop(struct ks0108_device *lcd);
void ks0108_flush_resume(struct ks0108_device *lcd);
void ks0108_flush_in_panic(struct ks0108_device *lcd);
void ks0108_forget_chips(struct ks0108_device *lcd);
__printf(2, 3) void ks0108_report_fault(struct ks0108_device *lcd, const char *fmt, ...);

#endif
