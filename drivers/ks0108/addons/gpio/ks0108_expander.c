// SPDX-License-Identifier: GPL-2.0
/* Detecting that a GPIO expander has failed, and setting the expander up again. */

#include <linux/gpio/consumer.h>

#include "ks0108_gpio_addons.h"

/*
 * Read the lines back after a flush that has returned @result, and return the flush's real
 * result. An expander that is unplugged, or that has lost power for a moment, no longer has
 * the levels that were written. Before Linux 6.17, that is the only way to detect a failure.
 */
int ks0108_expander_check(struct ks0108_gpio *gpio, int result)
{
	struct ks0108_gpio_addons *addons = gpio->addons;
	bool stalled = result == -GPIO_WRITE_STALLED;
	struct ks0108_bus *bus = &gpio->bus;
	unsigned long levels = 0;
	int ret;

	if (result && !stalled)
		return result;

	ret = gpiod_get_array_value_cansleep(bus->line_count, bus->lines, NULL, &levels);
	if (!ret && (levels ^ bus->levels) & GENMASK(bus->line_count - 1, 0))
		ret = -EIO;

	/* Some expanders cannot read their outputs, or read them as 0. Ignore what those say. */
	if (!ret && levels & KS0108_DATA_MASK)
		addons->expander_reads_outputs = true;
	if (!addons->expander_reads_outputs)
		ret = stalled ? -ETIMEDOUT : 0;

	addons->expander_failed = ret;
	if (ret || !stalled)
		return ret;

	/* The expander answers, so perhaps we were only preempted. But a strobe may be lost. */
	ks0108_invalidate_chips(gpio->lcd);

	return KS0108_AGAIN;
}

/* The expander's driver caches the direction, and writes it only when it changes. */
static int ks0108_force_output(struct gpio_desc *line, bool level)
{
	int ret;

	ret = gpiod_direction_input(line);
	if (ret)
		return ret;

	return gpiod_direction_output(line, level);
}

/* If the expander has failed, make its lines outputs again, with reset asserted. */
int ks0108_expander_recover(struct ks0108_gpio *gpio)
{
	struct ks0108_bus *bus = &gpio->bus;
	int ret;

	if (!gpio->addons->expander_failed)
		return 0;

	bus->levels_known = false;
	/* If the expander has lost power, the panel probably has too. */
	gpio->awake = false;

	/*
	 * Never make R/W an input: if it floated high, the panel would drive the data lines.
	 * On an MCP23017, the writes below also restore R/W's direction, in the same register.
	 */
	ret = gpiod_direction_output(bus->rw, false);
	if (ret)
		return ret;

	ret = ks0108_force_output(bus->enable, false);
	if (ret)
		return ret;

	if (bus->reset) {
		ret = ks0108_force_output(bus->reset, true);
		if (ret)
			return ret;
	}

	for (unsigned int i = 0; i < bus->line_count; i++) {
		if (!gpiod_cansleep(bus->lines[i]))
			continue;

		ret = ks0108_force_output(bus->lines[i], false);
		if (ret)
			return ret;
	}

	gpio->addons->expander_failed = false;

	return 0;
}
