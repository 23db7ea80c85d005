/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A commit only copies pixels into the luma buffer. The flush worker then compares
 * that buffer with what the chips hold, and makes a plan for each chip: a short
 * sequence of operations that updates the chip. A transport sends the plans.
 */

#ifndef KS0108_H
#define KS0108_H

#include <linux/kref.h>
#include <linux/mutex.h>
#include <linux/pm.h>
#include <linux/ratelimit_types.h>
#include <linux/workqueue.h>

#include "addons/ks0108_hooks.h"
#include "ks0108_plan.h"

/* The time in which the repair rewrites everything once; a slow bus takes longer */
#define KS0108_REPAIR_MS	10000U
/* After each slice, the repair idles this many times as long, to use under 2% of the bus. */
#define KS0108_REPAIR_PAUSE	52

/* A transport's result: nothing has failed, but the plans are unfinished. */
#define KS0108_AGAIN		1

struct ks0108_device;

/**
 * struct ks0108_transport - a bus to the chips; called with &ks0108_device.io_lock held
 * @show: send each chip's plan, and return 0, %KS0108_AGAIN or an error. If the bus
 *        hangs, or once &ks0108_device.stopped is set, return within 4 s.
 * @blank: switch the panel off, also within 4 s; it may be off already
 */
struct ks0108_transport {
	int (*show)(struct ks0108_device *lcd);
	int (*blank)(struct ks0108_device *lcd);
};

/* A panel. It can outlive its device, while a program keeps a file open. */
struct ks0108_device {
	struct kref ref;
	struct device *dev;
	struct ks0108_geometry geometry;
	/* The size of the upright picture, after rotation */
	u32 width, height, width_mm, height_mm;
	unsigned int chip_count;
	struct backlight_device *backlight;
	struct ks0108_card *card;
	struct ks0108_addons *addons;

	/* The transport sets these before ks0108_register(). */
	const struct ks0108_transport *transport;
	void *transport_data;
	bool may_scroll;
	/* Appended to the message that the panel cannot be reached; or NULL */
	const char *fault_hint;

	/* Runs flush_work and repair_work, one at a time */
	struct workqueue_struct *queue;
	struct delayed_work flush_work;
	struct delayed_work repair_work;
	/* Set during suspend, and from removal or shutdown on */
	bool stopped;
	/* After a bus error: the jiffy of the next attempt, or 0 to allow one at once */
	unsigned long retry_at;

	/* Protects the members up to io_lock. It is never held during I/O. */
	struct mutex frame_lock;
	u8 *luma;
	bool invert;
	/* The panel should be on. */
	bool enabled;
	/* The next flush must rewrite everything. */
	bool redraw;

	/*
	 * Protects the transport and the remaining members, and is taken before frame_lock.
	 * Only the workers write failing and rest_until, so they may read those unlocked.
	 */
	struct mutex io_lock;
	struct ks0108_chip *chips;
	/* The panel is on, and has been sent a whole frame. */
	bool display_on;
	/* The transport's last call returned an error. */
	bool failing;
	unsigned int retry_ms;
	struct ratelimit_state fault_limit;
	/* Set by the transport: for how long its last show() kept a CPU busy */
	u64 cpu_ns;
	/* To limit the CPU load, no flush starts before this time. */
	u64 rest_until;

	/* The time for a round of the repair, or 0 for no repair */
	unsigned int repair_ms;
	unsigned int repair_pause;
	unsigned int next_slice;
	u64 next_slice_at;
	/* How long the last slice took to send */
	u64 slice_ns;
};

extern const struct dev_pm_ops ks0108_pm_ops;

struct ks0108_device *devm_ks0108_alloc(struct device *dev);
void ks0108_put(struct ks0108_device *lcd);
int ks0108_register(struct ks0108_device *lcd);
void ks0108_unregister(struct ks0108_device *lcd);

int ks0108_read_property(struct device *dev, const char *name, u32 min, u32 max, u32 *value);
int ks0108_read_geometry(struct ks0108_device *lcd);
int ks0108_read_times(struct device *dev, u32 *busy_ns, u32 *enable_ns);
int ks0108_read_selects(struct ks0108_device *lcd, u32 *selects, const char *property,
			unsigned int lines);

void ks0108_update_frame(struct ks0108_device *lcd, const struct ks0108_source *source,
			 struct drm_rect *damage);
void ks0108_set_enabled(struct ks0108_device *lcd, bool enabled);
void ks0108_invalidate_chips(struct ks0108_device *lcd);
void ks0108_handle_result(struct ks0108_device *lcd, int result);
void ks0108_flush_work(struct work_struct *work);
void ks0108_queue_flush(struct ks0108_device *lcd);
void ks0108_flush_start(struct ks0108_device *lcd);
void ks0108_flush_stop(struct ks0108_device *lcd);

void ks0108_repair_work(struct work_struct *work);
void ks0108_restart_repair(struct ks0108_device *lcd);
void ks0108_queue_repair(struct ks0108_device *lcd);

#endif
