// SPDX-License-Identifier: GPL-2.0
/* Claiming a panel's GPIOs and supply. Counts and values are checked before any claim. */

#include <linux/device.h>
#include <linux/gpio/consumer.h>
#include <linux/property.h>
#include <linux/regulator/consumer.h>

#include "ks0108_gpio.h"

/* The lines of the property "NAME-gpios" */
struct ks0108_line_group {
	const char *name;
	struct gpio_desc **lines;
	int min, max;
	enum gpiod_flags flags;
	int count;
};

static int ks0108_count_lines(struct device *dev, struct ks0108_line_group *group)
{
	char property[16];

	snprintf(property, sizeof(property), "%s-gpios", group->name);
	group->count = max(gpiod_count(dev, group->name), 0);
	if (!group->count && device_property_present(dev, property))
		return dev_err_probe(dev, -EINVAL, "%s is empty or malformed\n", property);

	if (group->count < group->min || group->count > group->max)
		return dev_err_probe(dev, -EINVAL, "%s has %d lines, but must have %s%d\n",
				     property, group->count,
				     group->min == group->max ? "" : "at most ", group->max);

	return 0;
}

static int ks0108_claim_lines(struct device *dev, const struct ks0108_line_group *group)
{
	for (int i = 0; i < group->count; i++) {
		group->lines[i] = devm_gpiod_get_index(dev, group->name, i, group->flags);
		if (IS_ERR(group->lines[i]))
			return dev_err_probe(dev, PTR_ERR(group->lines[i]),
					     "cannot get line %d of %s-gpios\n", i, group->name);
	}

	return 0;
}

int ks0108_claim_wiring(struct ks0108_gpio *gpio)
{
	struct ks0108_bus *bus = &gpio->bus;
	/* R/W and E come first: once they are low, the panel cannot drive the data lines. */
	struct ks0108_line_group groups[] = {
		{ "rw", &bus->rw, 0, 1, GPIOD_OUT_LOW },
		{ "enable", &bus->enable, 1, 1, GPIOD_OUT_LOW },
		{ "reset", &bus->reset, 0, 1, GPIOD_OUT_HIGH },
		{ "rs", &bus->lines[KS0108_LINE_RS], 1, 1, GPIOD_OUT_LOW },
		{ "data", bus->lines, KS0108_DATA_LINES, KS0108_DATA_LINES, GPIOD_OUT_LOW },
		{ "cs", &bus->lines[KS0108_LINE_CS], 0, KS0108_MAX_SELECTS, GPIOD_OUT_LOW },
	};
	const struct ks0108_line_group *cs = &groups[ARRAY_SIZE(groups) - 1];
	struct device *dev = gpio->lcd->dev;
	int ret;

	ret = ks0108_read_times(dev, &bus->busy_ns, &bus->enable_ns);
	if (ret)
		return ret;

	for (unsigned int i = 0; i < ARRAY_SIZE(groups); i++) {
		ret = ks0108_count_lines(dev, &groups[i]);
		if (ret)
			return ret;
	}

	bus->sequential = device_property_read_bool(dev, "samsung,sequential");
	bus->line_count = KS0108_LINE_CS + cs->count;
	ret = ks0108_read_selects(gpio->lcd, bus->selects, "cs-gpios", cs->count);
	if (ret)
		return ret;

	ret = ks0108_hook_check_lines(dev);
	if (ret)
		return ret;

	/* No dummy regulator: without a supply, an unblank can skip the power-up delay. */
	gpio->supply = devm_regulator_get_optional(dev, "power");
	if (PTR_ERR_OR_ZERO(gpio->supply) == -ENODEV)
		gpio->supply = NULL;
	if (IS_ERR(gpio->supply))
		return dev_err_probe(dev, PTR_ERR(gpio->supply), "cannot get power-supply\n");

	for (unsigned int i = 0; i < ARRAY_SIZE(groups); i++) {
		ret = ks0108_claim_lines(dev, &groups[i]);
		if (ret)
			return ret;
	}

	return 0;
}
