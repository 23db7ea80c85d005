// SPDX-License-Identifier: GPL-2.0
/*
 * DRM driver for KS0108 graphic LCDs on GPIOs
 */

#include <linux/cleanup.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/regulator/consumer.h>
#include <linux/seq_file.h>

#include "ks0108_gpio.h"

/* Reset rises slowly on many modules, whether a GPIO or the supply drives it. */
#define KS0108_WAKE_MS	50
/* How often a readable panel that is not being drawn on is asked for its status. */
#define KS0108_POLL_MS	1000

static int ks0108_switch_off(struct ks0108_gpio *gpio)
{
	int ret;

	for (unsigned int chip = 0; chip < gpio->lcd->chip_count; chip++) {
		if (gpio->mute & BIT(chip))
			continue;

		ret = ks0108_bus_write(&gpio->bus, chip, KS0108_DISPLAY_OFF);
		if (ret)
			return ret;
	}

	return 0;
}

static int ks0108_power_up(struct ks0108_gpio *gpio)
{
	int ret;

	if (gpio->supply && !gpio->supplied) {
		ret = regulator_enable(gpio->supply);
		if (ret)
			return ret;
		gpio->supplied = true;
	}

	ret = ks0108_bus_release_reset(&gpio->bus);
	if (ret)
		return ret;

	if (gpio->supply || gpio->bus.reset)
		ks0108_sleep_ms(KS0108_WAKE_MS);

	gpio->awake = true;

	/* With reset tied high, a chip may have come up showing garbage. */
	return ks0108_switch_off(gpio);
}

static int ks0108_gpio_blank(struct ks0108_device *lcd)
{
	struct ks0108_gpio *gpio = lcd->transport_data;
	int ret = 0;

	if (gpio->awake)
		ret = ks0108_switch_off(gpio);

	ret = ret ?: ks0108_bus_park(&gpio->bus);

	/* Cut the power even after an error: this may be the last call before removal. */
	if (gpio->supplied)
		gpio->supplied = regulator_disable(gpio->supply);
	if (gpio->supply || !ret)
		gpio->awake = false;

	return ret;
}

/* Take turns among the chips in @pending, so that their busy times overlap. */
static int ks0108_send_plans(struct ks0108_gpio *gpio, unsigned long pending)
{
	unsigned int i;
	int ret;
	u16 op;

	while (pending) {
		for_each_set_bit(i, &pending, KS0108_MAX_CHIPS) {
			struct ks0108_chip *chip = &gpio->lcd->chips[i];

			if (!ks0108_plan_next(&chip->plan, &chip->held, &op)) {
				ks0108_plan_done(&chip->plan, &chip->held);
				pending &= ~BIT(i);
				continue;
			}

			ret = ks0108_bus_write(&gpio->bus, i, op);
			if (ret)
				return ret;

			if (gpio->bus.sequential)
				break;
		}
	}

	return 0;
}

static int ks0108_gpio_show(struct ks0108_device *lcd)
{
	struct ks0108_gpio *gpio = lcd->transport_data;
	int ret;

	if (!gpio->awake) {
		ret = ks0108_power_up(gpio);
		if (ret)
			return ret;
	}

	ret = ks0108_send_plans(gpio, GENMASK(lcd->chip_count - 1, 0) & ~gpio->mute);
	if (ret)
		return ret;

	return gpio->readable ? ks0108_check_chips(gpio) : 0;
}

static void ks0108_gpio_print_counters(struct ks0108_device *lcd, struct seq_file *m)
{
	struct ks0108_gpio *gpio = lcd->transport_data;

	seq_printf(m, "strobes: %llu\ngpio_writes: %llu\n", gpio->bus.strobes,
		   gpio->bus.gpio_writes);
}

static const struct ks0108_transport ks0108_gpio_transport = {
	.show = ks0108_gpio_show,
	.blank = ks0108_gpio_blank,
	.print_counters = ks0108_gpio_print_counters,
};

static ssize_t busy_time_ns_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct ks0108_device *lcd = dev_get_drvdata(dev);
	struct ks0108_gpio *gpio = lcd->transport_data;

	guard(mutex)(&lcd->io_lock);

	return sysfs_emit(buf, "%u\n", gpio->bus.busy_ns);
}

static ssize_t busy_time_ns_store(struct device *dev, struct device_attribute *attr,
				  const char *buf, size_t count)
{
	struct ks0108_device *lcd = dev_get_drvdata(dev);
	struct ks0108_gpio *gpio = lcd->transport_data;
	u32 ns;

	if (kstrtou32(buf, 10, &ns) || ns < KS0108_MIN_BUSY_NS || ns > KS0108_MAX_BUSY_NS)
		return -EINVAL;

	guard(mutex)(&lcd->io_lock);

	gpio->least_busy_ns = ns;
	ks0108_bus_set_busy_time(&gpio->bus, ns);

	/* Redraw: the old time may have lost bytes, and the user wants to see the new one. */
	ks0108_forget_chips(lcd);
	ks0108_flush_soon(lcd);

	return count;
}
static DEVICE_ATTR_RW(busy_time_ns);

static struct attribute *ks0108_gpio_attributes[] = {
	&dev_attr_busy_time_ns.attr,
	NULL
};

static const struct attribute_group ks0108_gpio_attribute_group = {
	.attrs = ks0108_gpio_attributes,
};

static const struct attribute_group *ks0108_gpio_groups[] = {
	&ks0108_attribute_group,
	&ks0108_gpio_attribute_group,
	NULL
};

static int ks0108_gpio_start(struct ks0108_gpio *gpio, struct device *dev)
{
	int ret;

	ret = ks0108_power_up(gpio);
	if (ret)
		return dev_err_probe(dev, ret, "cannot power up the panel\n");

	if (!gpio->readable)
		return 0;

	gpio->lcd->poll_ms = KS0108_POLL_MS;
	ks0108_readback_debugfs_init(gpio);

	return ks0108_self_test(gpio, dev);
}

static int ks0108_gpio_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct ks0108_device *lcd;
	struct ks0108_gpio *gpio;
	int ret;

	gpio = devm_kzalloc(dev, sizeof(*gpio), GFP_KERNEL);
	if (!gpio)
		return -ENOMEM;

	lcd = devm_ks0108_alloc(dev);
	if (IS_ERR(lcd))
		return PTR_ERR(lcd);

	gpio->lcd = lcd;
	ret = ks0108_gpio_describe(gpio, dev);
	if (ret)
		return ret;

	lcd->transport = &ks0108_gpio_transport;
	lcd->transport_data = gpio;
	lcd->may_scroll = !gpio->bus.sequential;

	ret = ks0108_gpio_start(gpio, dev);
	if (ret) {
		ks0108_gpio_blank(lcd);
		return ret;
	}

	ks0108_gpio_log_wiring(gpio, dev);

	return ks0108_register(lcd);
}

static void ks0108_gpio_remove(struct platform_device *pdev)
{
	ks0108_unregister(platform_get_drvdata(pdev));
}

static void ks0108_gpio_shutdown(struct platform_device *pdev)
{
	ks0108_shutdown(platform_get_drvdata(pdev));
}

static const struct of_device_id ks0108_gpio_of_match[] = {
	{ .compatible = "samsung,ks0108" },
	{ }
};
MODULE_DEVICE_TABLE(of, ks0108_gpio_of_match);

static struct platform_driver ks0108_gpio_driver = {
	.driver = {
		.name = "ks0108",
		.of_match_table = ks0108_gpio_of_match,
		.dev_groups = ks0108_gpio_groups,
		.pm = pm_sleep_ptr(&ks0108_pm_ops),
	},
	.probe = ks0108_gpio_probe,
	.remove = ks0108_gpio_remove,
	.shutdown = ks0108_gpio_shutdown,
};
module_platform_driver(ks0108_gpio_driver);

MODULE_DESCRIPTION("DRM driver for KS0108 graphic LCDs");
MODULE_LICENSE("GPL");
