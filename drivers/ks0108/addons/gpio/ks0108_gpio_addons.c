// SPDX-License-Identifier: GPL-2.0
/* Wrapping the driver's write-only GPIO transport with the checks of this folder. */

#include <linux/gpio/consumer.h>
#include <linux/gpio/driver.h>
#include <linux/property.h>
#include <linux/seq_file.h>

#include "ks0108_gpio_addons.h"

/* After an error, the lines may not be outputs. The write-only transport assumes that they are. */
static int ks0108_restore_outputs(struct ks0108_gpio *gpio)
{
	int ret;

	ret = ks0108_expander_recover(gpio);
	if (ret)
		return ret;

	return ks0108_end_reading(gpio);
}

static int ks0108_checked_show(struct ks0108_device *lcd)
{
	struct ks0108_gpio *gpio = lcd->transport_data;
	int ret;

	ret = ks0108_restore_outputs(gpio);
	if (ret)
		return ret;

	/* The repair's "display on" would hide a reset from the status check below. */
	for (unsigned int i = 0; i < lcd->chip_count; i++)
		if (gpio->addons->readable && lcd->chips[i].cache_valid)
			lcd->chips[i].plan.switch_on = false;

	ret = gpio->addons->write_only->show(lcd);
	if (gpio->bus.on_expander)
		ret = ks0108_expander_check(gpio, ret);
	if (ret || !gpio->addons->readable)
		return ret;

	return ks0108_check_chips(gpio);
}

static int ks0108_checked_blank(struct ks0108_device *lcd)
{
	struct ks0108_gpio *gpio = lcd->transport_data;
	bool expander_had_failed = gpio->addons->expander_failed;
	int ret;

	ret = ks0108_restore_outputs(gpio);
	if (ret) {
		ks0108_disable_supply(gpio);
		return ret;
	}

	if (!expander_had_failed || (gpio->supply && !gpio->supply_on))
		return gpio->addons->write_only->blank(lcd);

	/* The chips may have stayed on throughout the fault, so have "display off" sent. */
	gpio->awake = true;
	ret = gpio->addons->write_only->blank(lcd);
	gpio->awake = false;

	return ret;
}

static const struct ks0108_transport ks0108_checked_transport = {
	.show = ks0108_checked_show,
	.blank = ks0108_checked_blank,
};

/* The new time also applies to the last strobe. */
void ks0108_set_busy_time(struct ks0108_gpio *gpio, u32 busy_ns)
{
	struct ks0108_bus *bus = &gpio->bus;

	bus->busy_ns = busy_ns;
	for (unsigned int chip = 0; chip < KS0108_MAX_CHIPS; chip++)
		bus->ready_at[chip] = bus->fell_at + busy_ns;
}

static void ks0108_gpio_set_busy_time(struct ks0108_device *lcd)
{
	struct ks0108_gpio *gpio = lcd->transport_data;

	gpio->addons->min_busy_ns = lcd->addons->busy_ns;
	ks0108_set_busy_time(gpio, lcd->addons->busy_ns);
}

static void ks0108_gpio_print_counters(struct ks0108_device *lcd, struct seq_file *m)
{
	struct ks0108_gpio *gpio = lcd->transport_data;

	seq_printf(m, "strobes: %llu\ngpio_writes: %llu\n", gpio->bus.hooks.strobes,
		   gpio->bus.hooks.gpio_writes);
}

static const struct ks0108_addon_ops ks0108_gpio_addon_ops = {
	.show_in_panic = ks0108_gpio_show_in_panic,
	.set_busy_time = ks0108_gpio_set_busy_time,
	.print_counters = ks0108_gpio_print_counters,
	.add_debugfs = ks0108_readback_add_debugfs,
};

/* Append ", NAME 5 6" to @text, with each line's number on its own controller. */
static void ks0108_list_lines(char *text, size_t size, const char *name,
			      struct gpio_desc *const *lines, unsigned int count)
{
	size_t used = strlen(text);

	if (!count || !lines[0])
		return;

	used += scnprintf(text + used, size - used, ", %s", name);
	for (unsigned int i = 0; i < count; i++)
		used += scnprintf(text + used, size - used, " %s%d",
				  gpiod_is_active_low(lines[i]) ? "/" : "",
				  desc_to_gpio(lines[i]) -
				  gpio_device_get_base(gpiod_to_gpio_device(lines[i])));
}

static void ks0108_log_wiring(const struct ks0108_gpio *gpio)
{
	const struct ks0108_geometry *geometry = &gpio->lcd->geometry;
	const struct ks0108_bus *bus = &gpio->bus;
	char pins[160] = "";

	ks0108_list_lines(pins, sizeof(pins), "DB0-7", bus->lines, KS0108_DATA_LINES);
	ks0108_list_lines(pins, sizeof(pins), "E", &bus->enable, 1);
	ks0108_list_lines(pins, sizeof(pins), "RS", &bus->lines[KS0108_LINE_RS], 1);
	ks0108_list_lines(pins, sizeof(pins), "CS", &bus->lines[KS0108_LINE_CS],
			  bus->line_count - KS0108_LINE_CS);
	ks0108_list_lines(pins, sizeof(pins), "R/W", &bus->rw, 1);
	ks0108_list_lines(pins, sizeof(pins), "reset", &bus->reset, 1);

	dev_info(gpio->lcd->dev, "%ux%u%s, busy %u ns\n", geometry->width, geometry->height, pins,
		 bus->busy_ns);
}

static int ks0108_gpio_addons_init(struct ks0108_gpio *gpio)
{
	struct ks0108_device *lcd = gpio->lcd;
	struct ks0108_gpio_addons *addons;

	addons = devm_kzalloc(lcd->dev, sizeof(*addons), GFP_KERNEL);
	if (!addons)
		return -ENOMEM;

	addons->write_only = lcd->transport;
	addons->readable = device_property_read_bool(lcd->dev, "samsung,readable");
	if (device_property_present(lcd->dev, "samsung,busy-time-ns"))
		addons->min_busy_ns = gpio->bus.busy_ns;
	gpio->addons = addons;

	lcd->transport = &ks0108_checked_transport;
	lcd->addons->ops = &ks0108_gpio_addon_ops;
	lcd->addons->needs_polling = addons->readable;
	lcd->addons->busy_ns = gpio->bus.busy_ns;

	return addons->readable ? ks0108_self_test(gpio) : 0;
}

int ks0108_hook_gpio_powered(struct ks0108_gpio *gpio)
{
	int ret;

	ret = ks0108_gpio_addons_init(gpio);
	if (ret) {
		gpio->lcd->transport->blank(gpio->lcd);
		return ret;
	}

	ks0108_log_wiring(gpio);

	return 0;
}
