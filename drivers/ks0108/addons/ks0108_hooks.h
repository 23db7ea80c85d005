/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Every call from the driver to the add-ons.
 *
 * "make series", which writes the patches for mainline, drops each line of the driver that
 * contains "hook" or "addons". If a hook returns a value, its whole paragraph is dropped.
 */

#ifndef KS0108_HOOKS_H
#define KS0108_HOOKS_H

#include <linux/types.h>

struct attribute_group;
struct device;
struct drm_framebuffer;
struct ks0108_device;
struct ks0108_gpio;

/* A panel's lifetime, and its sysfs files */
int ks0108_hook_init(struct ks0108_device *lcd);
void ks0108_hook_registered(struct ks0108_device *lcd);
void ks0108_hook_stopping(struct ks0108_device *lcd);
void ks0108_hook_free(struct ks0108_device *lcd);
extern const struct attribute_group *ks0108_hook_groups[];

/* Return true if an add-on has supplied the plane's pixels. */
bool ks0108_hook_plane_update(struct ks0108_device *lcd, struct drm_framebuffer *fb);

/* Around each update of the luma buffer; under frame_lock */
void ks0108_hook_update_begin(struct ks0108_device *lcd);
void ks0108_hook_update_end(struct ks0108_device *lcd);
/* Under both locks. This may replace the chips' wanted picture with a dithered one. */
void ks0108_hook_frame_taken(struct ks0108_device *lcd);
/* After each attempt to send a frame; and after every call to the transport. Under io_lock. */
void ks0108_hook_frame_sent(struct ks0108_device *lcd, u64 started_at, u64 planned_at);
void ks0108_hook_result(struct ks0108_device *lcd, int result);

/*
 * Probing a panel on GPIOs: before its lines are claimed, and once it has power. The second
 * hook wraps the transport and runs the self-test. If it fails, it powers the panel down.
 */
int ks0108_hook_check_lines(struct device *dev);
int ks0108_hook_gpio_powered(struct ks0108_gpio *gpio);

/* The GPIO bus increments these itself, because a call would slow each strobe down. */
struct ks0108_hook_counters {
	u64 strobes;
	u64 gpio_writes;
};

#endif
