/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The core that KS0108 transports share. A pixel flows one way:
 *
 *   ks0108_drm.c      a commit converts its damage to luma, and returns
 *   fbdev/            so do /dev/fbN and the console, while it is their turn
 *   ks0108_flush.c    a worker converts the newest frame to columns and plans it
 *   a transport       carries the plans out
 */

#ifndef KS0108_H
#define KS0108_H

#include <linux/delay.h>
#include <linux/hrtimer.h>
#include <linux/kmsg_dump.h>
#include <linux/mutex.h>
#include <linux/pm.h>
#include <linux/ratelimit_types.h>
#include <linux/wait.h>
#include <linux/workqueue.h>

#include <drm/drm_connector.h>
#include <drm/drm_crtc.h>
#include <drm/drm_device.h>
#include <drm/drm_encoder.h>
#include <drm/drm_plane.h>

#include "ks0108_convert.h"
#include "ks0108_plan.h"

#define KS0108_REFRESH_HZ 60

struct ks0108_device;
struct ks0108_fbdev;
struct seq_file;

/**
 * struct ks0108_transport - the way to the chips; called with &ks0108_device.io_lock held
 * @show: carry out each chip's plan. -EAGAIN asks for another flush soon; after
 *        any other error the core also forgets what the chips hold.
 * @show_in_panic: the same, or NULL. It must not sleep, lock or allocate, and
 *                 may have interrupted any other call.
 * @blank: darken the panel; it may be dark already
 * @print_counters: add to the "counters" file in debugfs
 */
struct ks0108_transport {
	int (*show)(struct ks0108_device *lcd);
	void (*show_in_panic)(struct ks0108_device *lcd);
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
	struct hrtimer vblank_timer;
	struct ks0108_fbdev *fbdev;
	struct kmsg_dumper panic_dumper;

	struct ks0108_glass glass;
	unsigned int chip_count;
	struct backlight_device *backlight;

	/* Set by the transport before ks0108_register(). */
	const struct ks0108_transport *transport;
	void *transport_data;
	bool may_scroll;
	unsigned int poll_ms;
	/* Added to the message that the panel cannot be reached */
	const char *fault_hint;

	struct workqueue_struct *flush_queue;
	struct delayed_work flush_work;
	u64 rest_until;
	wait_queue_head_t flushed;
	struct ratelimit_state fault_limit;

	/* Guards what users ask for, below. Never held during I/O. */
	struct mutex frame_lock;
	u8 *luma;
	struct ks0108_look look;
	bool active;
	bool refresh;
	unsigned int refresh_ms;
	unsigned long refreshed_at;
	unsigned long frames;
	u64 convert_ns;

	/* Guards the transport and what is below. Taken before frame_lock. */
	struct mutex io_lock;
	struct ks0108_chip *chips;
	bool lit;
	bool failing;
	bool stopped;
	unsigned long frames_taken;
	unsigned long frames_shown;
	unsigned long misses;
	/* The transport adds the time for which it has kept a CPU spinning. */
	u64 spun_ns;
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

int ks0108_vblank_init(struct ks0108_device *lcd);
ktime_t ks0108_next_tick(void);
int ks0108_enable_vblank(struct drm_crtc *crtc);
void ks0108_disable_vblank(struct drm_crtc *crtc);
bool ks0108_get_vblank_timestamp(struct drm_crtc *crtc, int *max_error, ktime_t *time,
				 bool in_vblank_irq);

#ifdef CONFIG_DRM_FBDEV_EMULATION
int ks0108_fbdev_init(struct ks0108_device *lcd);
int ks0108_fbdev_register(struct ks0108_device *lcd);
void ks0108_fbdev_unregister(struct ks0108_device *lcd);
void ks0108_fbdev_pause(struct ks0108_device *lcd);
void ks0108_fbdev_resume(struct ks0108_device *lcd);
bool ks0108_fbdev_starts_mono(void);
bool ks0108_fbdev_plane_update(struct ks0108_device *lcd, struct drm_framebuffer *fb);
void ks0108_fbdev_master_set(struct drm_device *drm, struct drm_file *file, bool from_open);
void ks0108_fbdev_master_drop(struct drm_device *drm, struct drm_file *file);
void ks0108_fbdev_postclose(struct drm_device *drm, struct drm_file *file);
#else
static inline int ks0108_fbdev_init(struct ks0108_device *lcd) { return 0; }
static inline int ks0108_fbdev_register(struct ks0108_device *lcd) { return 0; }
static inline void ks0108_fbdev_unregister(struct ks0108_device *lcd) { }
static inline void ks0108_fbdev_pause(struct ks0108_device *lcd) { }
static inline void ks0108_fbdev_resume(struct ks0108_device *lcd) { }
static inline bool ks0108_fbdev_starts_mono(void) { return false; }

static inline bool ks0108_fbdev_plane_update(struct ks0108_device *lcd, struct drm_framebuffer *fb)
{
	return false;
}

#define ks0108_fbdev_master_set NULL
#define ks0108_fbdev_master_drop NULL
#define ks0108_fbdev_postclose NULL
#endif

#if IS_REACHABLE(CONFIG_FONT_SUPPORT)
void ks0108_panic_register(struct ks0108_device *lcd);
void ks0108_panic_unregister(struct ks0108_device *lcd);
#else
static inline void ks0108_panic_register(struct ks0108_device *lcd) { }
static inline void ks0108_panic_unregister(struct ks0108_device *lcd) { }
#endif

int ks0108_flush_init(struct ks0108_device *lcd);
void ks0108_take_damage(struct ks0108_device *lcd, const struct ks0108_source *source,
			struct drm_rect *damage);
void ks0108_flush_wait(struct ks0108_device *lcd);
void ks0108_flush_stop(struct ks0108_device *lcd);
void ks0108_flush_resume(struct ks0108_device *lcd);
void ks0108_forget_chips(struct ks0108_device *lcd);
void ks0108_convert_chips(struct ks0108_device *lcd);
void ks0108_plan_chips(struct ks0108_device *lcd);
__printf(2, 3) void ks0108_report_fault(struct ks0108_device *lcd, const char *fmt, ...);

#endif
