/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the add-ons share. The driver in the parent folder works without them, and
 * calls them only through ks0108_hooks.h. Transports in other modules include this file.
 */

#ifndef KS0108_ADDONS_H
#define KS0108_ADDONS_H

#include <linux/delay.h>
#include <linux/device.h>
#include <linux/kmsg_dump.h>
#include <linux/wait.h>

#include "../ks0108.h"

struct dentry;
struct seq_file;

/**
 * struct ks0108_addon_ops - what the add-ons need of a transport
 * @show_in_panic: send each chip's plan without sleeping, locking or allocating. The
 *                 panic may have interrupted any other call. Optional.
 * @set_busy_time: apply a new &ks0108_addons.busy_ns; under io_lock. Optional.
 * @print_counters: add lines to the debugfs file "counters"; under io_lock
 * @add_debugfs: add files to the panel's debugfs directory. Optional.
 */
struct ks0108_addon_ops {
	void (*show_in_panic)(struct ks0108_device *lcd);
	void (*set_busy_time)(struct ks0108_device *lcd);
	void (*print_counters)(struct ks0108_device *lcd, struct seq_file *m);
	void (*add_debugfs)(struct ks0108_device *lcd, struct dentry *directory);
};

/* The add-ons' state for one panel. It is freed with the panel. */
struct ks0108_addons {
	struct ks0108_device *lcd;
	/* Our own fbdev, or NULL */
	struct ks0108_fbdev *fbdev;
	struct kmsg_dumper panic_dumper;
	struct delayed_work poll_work;
	/* Woken after each call to the transport, and when the panel is stopped */
	wait_queue_head_t result_wait;

	/* The transport sets these before ks0108_register(). */
	const struct ks0108_addon_ops *ops;
	/* While the panel is on, call the transport's show() at least once a second. */
	bool needs_polling;
	/* The sysfs file busy_time_ns, or 0 to hide it. Once registered, under io_lock. */
	u32 busy_ns;

	/* frame_lock protects these. */
	bool dither;
	/* The number of the newest frame in the luma buffer */
	unsigned long frames;
	u64 convert_started_at, convert_ns;

	/* io_lock protects the remaining members. */

	/* The numbers of the last frame that the worker has taken, and has sent completely */
	unsigned long frame_taken, frame_shown;
	/* Calls to the transport that have failed, or have left their plans unfinished */
	unsigned long failed_attempts;
	/* The counter "errors" already includes the current bus fault. */
	bool fault_counted;
	/* Each chip's start line in the last frame, for counting scrolls */
	u8 last_start[KS0108_MAX_CHIPS];
	u64 flushes, scrolls, errors, plan_ns, bus_ns;
};

/* msleep() counts jiffies, and returns early if jiffies was behind at its start. */
static inline void ks0108_sleep_ms(unsigned int ms)
{
	usleep_range(ms * USEC_PER_MSEC, (ms + 1) * USEC_PER_MSEC);
}

void ks0108_addons_register(struct ks0108_device *lcd, struct dentry *debugfs);
void ks0108_debugfs_init(struct ks0108_device *lcd, struct dentry *directory);
void ks0108_poll_work(struct work_struct *work);
void ks0108_wait_for_frame(struct ks0108_device *lcd);
void ks0108_dither_columns(u64 *columns, const u8 *luma, const struct ks0108_geometry *geometry,
			   const struct ks0108_area *area, bool invert);
void ks0108_panic(struct kmsg_dumper *dumper, struct kmsg_dump_detail *detail);

#endif
