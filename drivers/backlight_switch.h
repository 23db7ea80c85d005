/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A backlight that is switched through the panel's own bus. The bus may be busy with a frame,
 * so a change of brightness only queues a flush, in which the transport applies the change.
 */

#ifndef BACKLIGHT_SWITCH_H
#define BACKLIGHT_SWITCH_H

#include <linux/backlight.h>

#include "ks0108/ks0108.h"

static int backlight_switch_update(struct backlight_device *backlight)
{
	ks0108_queue_flush(bl_get_data(backlight));

	return 0;
}

/* The transport switches this backlight with the panel, so ignore every fbdev's blanking. */
static bool backlight_switch_controls(struct backlight_device *backlight, struct device *dev)
{
	return false;
}

static struct backlight_device *devm_backlight_switch_register(struct ks0108_device *lcd)
{
	static const struct backlight_ops ops = {
		.controls_device = backlight_switch_controls,
		.update_status = backlight_switch_update,
	};
	static const struct backlight_properties properties = {
		.type = BACKLIGHT_RAW,
		.brightness = 1,
		.max_brightness = 1,
	};
	struct backlight_device *backlight;

	backlight = devm_backlight_device_register(lcd->dev, dev_name(lcd->dev), lcd->dev, lcd,
						   &ops, &properties);
	if (IS_ERR(backlight))
		dev_err_probe(lcd->dev, PTR_ERR(backlight), "cannot add the backlight\n");

	return backlight;
}

#endif
