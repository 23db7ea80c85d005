// SPDX-License-Identifier: GPL-2.0
/* Reading from the firmware properties which signal is on which pin of port A. */

#include <linux/device.h>
#include <linux/property.h>

#include "backpack.h"

#define BACKPACK_PINS		8
#define BACKPACK_NOT_WIRED	0xff

/* Add @pin to @mask. For each pin, @names holds the property that has taken that pin. */
static int backpack_take_pin(struct device *dev, const char **names, const char *name, u32 pin,
			     u8 *mask)
{
	if (pin >= BACKPACK_PINS)
		return dev_err_probe(dev, -EINVAL, "%s must be a pin of port A, from 0 to 7\n",
				     name);
	if (names[pin])
		return dev_err_probe(dev, -EINVAL, "%s and %s both have GPA%u: move one\n",
				     names[pin], name, pin);

	names[pin] = name;
	*mask |= BIT(pin);

	return 0;
}

static int backpack_read_pin(struct device *dev, const char **names, const char *name,
			     bool optional, u8 *mask)
{
	u32 pin = BACKPACK_NOT_WIRED;
	int ret = ks0108_read_property(dev, name, 0, BACKPACK_NOT_WIRED, &pin);

	if (ret || (optional && pin == BACKPACK_NOT_WIRED))
		return ret;

	return backpack_take_pin(dev, names, name, pin, mask);
}

static int backpack_read_selects(struct backpack *pack, const char **names)
{
	static const char name[] = "samsung,cs-pins";
	struct backpack_pins *pins = &pack->stream.pins;
	u32 lines[BACKPACK_PINS], selects[KS0108_MAX_CHIPS] = { };
	struct device *dev = pack->lcd->dev;
	int count = 0, ret;
	bool active_low;

	if (device_property_present(dev, name)) {
		count = device_property_count_u32(dev, name);
		if (count < 1 || count > BACKPACK_PINS ||
		    device_property_read_u32_array(dev, name, lines, count))
			return dev_err_probe(dev, -EINVAL, "%s must list pins of port A\n", name);
	}
	while (count && lines[count - 1] == BACKPACK_NOT_WIRED)
		count--;

	ret = ks0108_read_selects(pack->lcd, selects, name, count);
	if (ret)
		return ret;

	for (int line = 0; line < count; line++) {
		ret = backpack_take_pin(dev, names, name, lines[line], &pins->cs);
		if (ret)
			return ret;
	}

	active_low = device_property_read_bool(dev, "samsung,cs-active-low");
	for (unsigned int chip = 0; chip < pack->lcd->chip_count; chip++)
		for (int line = 0; line < count; line++)
			pins->selects[chip] |= ((selects[chip] >> line & 1) ^ active_low)
					       << lines[line];

	return 0;
}

int backpack_read_wiring(struct backpack *pack)
{
	struct backpack_pins *pins = &pack->stream.pins;
	const struct {
		const char *name;
		bool optional;
		u8 *mask;
	} signals[] = {
		{ "samsung,enable-pin", false, &pins->enable },
		{ "samsung,rs-pin", false, &pins->rs },
		{ "samsung,rw-pin", true, &pins->rw },
		{ "samsung,reset-pin", true, &pins->reset },
		{ "samsung,backlight-pin", true, &pins->backlight },
	};
	const char *names[BACKPACK_PINS] = { };
	struct device *dev = pack->lcd->dev;
	int ret;

	pack->stream.sequential = device_property_read_bool(dev, "samsung,sequential");

	ret = ks0108_read_times(dev, &pack->lcd->addons->busy_ns, &pack->enable_ns);
	if (ret)
		return ret;

	for (unsigned int i = 0; i < ARRAY_SIZE(signals); i++) {
		ret = backpack_read_pin(dev, names, signals[i].name, signals[i].optional,
					signals[i].mask);
		if (ret)
			return ret;
	}

	return backpack_read_selects(pack, names);
}
