// SPDX-License-Identifier: GPL-2.0
/*
 * Refusing pins that another device uses.
 *
 * Unless its pinmux is strict, a pin controller gives a peripheral's pin to any driver that
 * requests it as a GPIO. If the pinmux is strict, the driver that probes first wins. So look
 * in the device tree, which gives the same answer on every kernel and at every boot.
 */

#include <linux/cleanup.h>
#include <linux/gpio/consumer.h>
#include <linux/gpio/driver.h>
#include <linux/of.h>
#include <linux/property.h>
#include <linux/slab.h>

#include "ks0108_gpio_addons.h"

/* The pin groups of Raspberry Pis up to the 4 list numbers. Other boards list names. */
static bool ks0108_group_has_pin(struct device_node *group, u32 pin)
{
	char name[16];
	u32 number;

	/* Not of_property_for_each_u32(), which reads a cell of an empty property too. */
	for (u32 i = 0; !of_property_read_u32_index(group, "brcm,pins", i, &number); i++)
		if (number == pin)
			return true;

	for_each_child_of_node_scoped(group, part)
		if (ks0108_group_has_pin(part, pin))
			return true;

	snprintf(name, sizeof(name), "gpio%u", pin);

	return of_property_match_string(group, "pins", name) >= 0;
}

static bool ks0108_is_below(struct device_node *node, const struct device_node *ancestor)
{
	struct device_node *parent __free(device_node) = of_get_parent(node);

	return parent && (parent == ancestor || ks0108_is_below(parent, ancestor));
}

static bool ks0108_is_enabled(struct device_node *node)
{
	struct device_node *parent __free(device_node) = of_get_parent(node);

	return of_device_is_available(node) && (!parent || ks0108_is_enabled(parent));
}

static bool ks0108_muxes_pin(struct device_node *user, const struct of_phandle_args *line)
{
	for (int i = 0; ; i++) {
		struct device_node *group __free(device_node) =
			of_parse_phandle(user, "pinctrl-0", i);

		if (!group)
			return false;

		if (ks0108_is_below(group, line->np) && ks0108_group_has_pin(group, line->args[0]))
			return true;
	}
}

/* Return: the name of a node other than @self that muxes @line, to be freed; or NULL. */
static char *ks0108_find_peripheral(struct device_node *self, const struct of_phandle_args *line)
{
	struct device_node *user;
	char *name;

	/* Groups that the pin controller itself selects are only defaults, and have no user. */
	for_each_node_with_property(user, "pinctrl-0") {
		if (user == self || user == line->np || !ks0108_is_enabled(user) ||
		    !ks0108_muxes_pin(user, line))
			continue;

		name = kasprintf(GFP_KERNEL, "%pOFP", user);
		of_node_put(user);

		return name;
	}

	return NULL;
}

/* Return: the name of the peripheral or GPIO consumer that has @line, to be freed; or NULL. */
static char *ks0108_find_owner(struct device *dev, const struct of_phandle_args *line)
{
	struct gpio_device *controller __free(gpio_device_put) =
		gpio_device_find_by_fwnode(of_fwnode_handle(line->np));
	char *name = ks0108_find_peripheral(dev->of_node, line);

	if (!name && controller)
		name = gpiochip_dup_line_label(gpio_device_get_chip(controller), line->args[0]);

	return IS_ERR(name) ? NULL : name;
}

/*
 * The backlight's own driver claims its pin. From 6.18 on, a pin group with the GPIO function
 * does not always stop a peripheral from taking that pin. The panel still works, so only warn.
 */
static void ks0108_check_backlight_owner(struct device *dev)
{
	struct device_node *light __free(device_node) =
		of_parse_phandle(dev->of_node, "backlight", 0);
	struct device_node *pwm __free(device_node) = of_parse_phandle(light, "pwms", 0);
	struct of_phandle_args line;
	char *owner;

	if (!light || of_parse_phandle_with_args_map(pwm ?: light, "gpios", "gpio", 0, &line))
		return;

	owner = line.args_count == 2 ? ks0108_find_peripheral(pwm ?: light, &line) : NULL;
	of_node_put(line.np);
	if (owner)
		dev_warn(dev, "GPIO %u (the backlight) belongs to %s too: free it, or move the wire\n",
			 line.args[0], owner);
	kfree(owner);
}

/* Return: 0, or -EBUSY if something else has line @index of "@name-gpios". */
static int ks0108_check_owner(struct device *dev, const char *name, int index)
{
	struct of_phandle_args line;
	char property[16], *owner;

	snprintf(property, sizeof(property), "%s-gpios", name);
	if (of_parse_phandle_with_args_map(dev->of_node, property, "gpio", index, &line))
		return 0;

	/* With more than two cells, the first cell is a bank, so the pin number is unknown. */
	owner = line.args_count == 2 ? ks0108_find_owner(dev, &line) : NULL;
	of_node_put(line.np);
	if (!owner)
		return 0;

	/* From 6.19 on, gpiolib itself claims a line that several nodes name, as "shared". */
	dev_err(dev, "GPIO %u (line %d of %s) belongs to %s: free it, or move the wire\n",
		line.args[0], index, property,
		strcmp(owner, "shared") ? owner : "another node of the device tree too");
	kfree(owner);

	return -EBUSY;
}

int ks0108_hook_check_lines(struct device *dev)
{
	static const char * const names[] = { "rw", "enable", "reset", "rs", "data", "cs" };
	int ret;

	if (device_property_read_bool(dev, "samsung,readable") && gpiod_count(dev, "rw") <= 0)
		return dev_err_probe(dev, -EINVAL, "samsung,readable needs rw-gpios\n");

	if (!dev->of_node)
		return 0;

	for (unsigned int i = 0; i < ARRAY_SIZE(names); i++) {
		for (int index = 0; index < gpiod_count(dev, names[i]); index++) {
			ret = ks0108_check_owner(dev, names[i], index);
			if (ret)
				return ret;
		}
	}

	ks0108_check_backlight_owner(dev);

	return 0;
}
