/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The core that KS0108 transports share. A pixel flows one way:
 *
 *   ks0108_fbdev.c    /dev/fbN and the console
 *   ks0108_drm.c      a commit converts its damage to luma, and returns
 *   ks0108_flush.c    a worker converts the newest frame to columns and plans it
 *   a transport       carries the plans out
 */

#ifndef KS0108_H
#define KS0108_H

#include <linux/delay.h>
#include <linux/fb.h>
#include <linux/mutex.h>
#include <linux/pm.h>
#include <linux/ratelimit_types.h>
#include <linux/workqueue.h>

#include <drm/drm_connector.h>
#include <drm/drm_crtc.h>
#include <drm/drm_device.h>
#include <drm/drm_encoder.h>
#include <drm/drm_plane.h>

#include "ks0108_convert.h"
#include "ks0108_plan.h"

struct ks0108_device;
struct seq_file;

/**
 * struct ks0108_transport - the way to the chips; called with &ks0108_device.io_lock held
 * @show: carry out each chip's plan. -EAGAIN asks for another flush soon; after
 *        any other error the core also forgets what the chips hold.
 * @blank: darken the panel; it may be dark already
 * @print_counters: add to the "counters" file in debugfs
 */
struct ks0108_transport {
	int (*show)(struct ks0108_device *lcd);
	int (*blank)(struct ks0108_device *lcd);
	void (*print_counters)(struct ks0108_device *lcd, struct seq_file *m);
};

struct ks0108_chip {
	struct ks0108_area area;
	u64 wanted[KS0108_COLUMNS];
	struct ks0108_state held;
	struct ks0108_plan plan;
};

struct ks0108_device {
	struct drm_device drm;
	struct drm_display_mode mode;
	struct drm_plane plane;
	struct drm_crtc crtc;
	struct drm_encoder encoder;
	struct drm_connector connector;

	struct ks0108_glass glass;
	unsigned int chip_count;
	struct backlight_device *backlight;

	/* Set by the transport before ks0108_register(). */
	const struct ks0108_transport *transport;
	void *transport_data;
	bool may_scroll;
	unsigned int poll_ms;

	struct fb_ops fb_ops;
	void (*stock_fb_destroy)(struct fb_info *info);
	struct delayed_work console_work;

	struct workqueue_struct *flush_queue;
	struct delayed_work flush_work;
	struct ratelimit_state fault_limit;

	/* Guards what users ask for, below. Never held during I/O. */
	struct mutex frame_lock;
	u8 *luma;
	struct ks0108_look look;
	bool active;
	bool refresh;
	unsigned int refresh_ms;
	unsigned long refreshed_at;
	u64 frames;
	u64 convert_ns;

	/* Guards the transport and what is below. Taken before frame_lock. */
	struct mutex io_lock;
	struct ks0108_chip *chips;
	bool lit;
	bool failing;
	u64 flushes;
	u64 scrolls;
	u64 errors;
	u64 plan_ns;
	u64 bus_ns;
};

static inline struct ks0108_device *to_ks0108(struct drm_device *drm)
{
	return container_of(drm, struct ks0108_device, drm);
}

/* For transports */

extern const struct dev_pm_ops ks0108_pm_ops;
extern const struct attribute_group ks0108_attribute_group;

struct ks0108_device *devm_ks0108_alloc(struct device *dev);
int ks0108_register(struct ks0108_device *lcd);
void ks0108_unregister(struct ks0108_device *lcd);
void ks0108_shutdown(struct ks0108_device *lcd);
void ks0108_flush_soon(struct ks0108_device *lcd);

/* msleep() counts jiffies, and ends early if they were behind when it began. */
static inline void ks0108_sleep_ms(unsigned int ms)
{
	usleep_range(ms * USEC_PER_MSEC, (ms + 1) * USEC_PER_MSEC);
}

/* Within ks0108-drm.ko */

extern const struct drm_driver ks0108_drm_driver;

int ks0108_read_property(struct device *dev, const char *name, u32 min, u32 max, u32 *value);
int ks0108_modeset_init(struct ks0108_device *lcd, u32 width_mm, u32 height_mm);

#ifdef CONFIG_DRM_FBDEV_EMULATION
bool ks0108_fbdev_is_mono(void);
void ks0108_fbdev_setup(struct ks0108_device *lcd);
void ks0108_fbdev_stop(struct ks0108_device *lcd);
#else
static inline bool ks0108_fbdev_is_mono(void) { return false; }
static inline void ks0108_fbdev_setup(struct ks0108_device *lcd) { }
static inline void ks0108_fbdev_stop(struct ks0108_device *lcd) { }
#endif

int ks0108_flush_init(struct ks0108_device *lcd);
void ks0108_flush_stop(struct ks0108_device *lcd);
void ks0108_forget_chips(struct ks0108_device *lcd);
__printf(2, 3) void ks0108_report_fault(struct ks0108_device *lcd, const char *fmt, ...);

#endif
