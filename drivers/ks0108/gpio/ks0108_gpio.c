// SPDX-License-Identifier: GPL-2.0
/*
 * DRM driver for KS0108 graphic LCDs on GPIOs
 */

#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/regulator/consumer.h>
#include <linux/seq_file.h>

#include "ks0108_gpio.h"

/* With the drawing before it, a panic is held up for less than 100 ms. */
#define KS0108_PANIC_NS	(95 * NSEC_PER_MSEC)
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
		ks0108_bus_pause(&gpio->bus, KS0108_WAKE_MS * NSEC_PER_MSEC);

	gpio->awake = true;

	/* With reset tied high, a chip may have come up showing garbage. */
	return ks0108_switch_off(gpio);
}

static int ks0108_gpio_blank(struct ks0108_device *lcd)
{
	struct ks0108_gpio *gpio = lcd->transport_data;
	bool was_cut_off = gpio->cut_off, was_awake = gpio->awake;
	int ret = ks0108_expander_reclaim(gpio);

	if ((was_awake || was_cut_off) && !ret)
		ret = ks0108_switch_off(gpio);

	/* Before reset is asserted, for the sake of a panic in between. */
	gpio->awake = false;
	ret = ret ?: ks0108_bus_park(&gpio->bus);

	/* Cut the power even after an error: this may be the last call before removal. */
	if (gpio->supplied)
		gpio->supplied = regulator_disable(gpio->supply);
	gpio->awake = was_awake && !was_cut_off && ret && !gpio->supply;

	return ret;
}

/*
 * Take turns among the chips, so that their busy times overlap. Behind an
 * expander a change of select costs a transfer, which is longer than that.
 */
static int ks0108_send_plans(struct ks0108_gpio *gpio)
{
	struct ks0108_device *lcd = gpio->lcd;
	unsigned long pending = GENMASK(lcd->chip_count - 1, 0) & ~gpio->mute;
	bool one_by_one = gpio->bus.sequential || gpio->bus.sleeps;
	int ret;
	u16 op;

	while (pending) {
		for (unsigned int turn = 0; turn < lcd->chip_count; turn++) {
			unsigned int i = gpio->turns[turn];
			struct ks0108_chip *chip = &lcd->chips[i];

			if (!(pending & BIT(i)))
				continue;

			if (!ks0108_plan_next(&chip->plan, &op)) {
				ks0108_plan_done(&chip->plan, &chip->held);
				pending &= ~BIT(i);
				continue;
			}

			ret = ks0108_bus_begin_write(&gpio->bus, i, op);
			if (ret)
				return ret;

			/* Only this way can a frame take many seconds. */
			if (one_by_one && READ_ONCE(lcd->stopped))
				return ks0108_bus_end_write(&gpio->bus) ?: KS0108_AGAIN;
			if (one_by_one)
				break;
		}
	}

	return ks0108_bus_end_write(&gpio->bus);
}

static int ks0108_wake_and_send(struct ks0108_gpio *gpio)
{
	return (gpio->awake ? 0 : ks0108_power_up(gpio)) ?: ks0108_send_plans(gpio);
}

static int ks0108_gpio_show(struct ks0108_device *lcd)
{
	struct ks0108_gpio *gpio = lcd->transport_data;
	int ret;

	if (gpio->bus.sleeps) {
		ret = ks0108_expander_reclaim(gpio) ?:
		      ks0108_expander_check(gpio, ks0108_wake_and_send(gpio));
	} else {
		ret = ks0108_wake_and_send(gpio);
		lcd->spun_ns = gpio->bus.spun_ns;
	}
	if (ret)
		return ret;

	return gpio->readable ? ks0108_check_chips(gpio) : 0;
}

static void ks0108_gpio_show_in_panic(struct ks0108_device *lcd)
{
	struct ks0108_gpio *gpio = lcd->transport_data;

	/* A regulator cannot be switched without its locks. */
	if ((!gpio->supply || gpio->supplied) && ks0108_bus_seize(&gpio->bus, KS0108_PANIC_NS))
		ks0108_wake_and_send(gpio);
}

static void ks0108_gpio_print_counters(struct ks0108_device *lcd, struct seq_file *m)
{
	struct ks0108_gpio *gpio = lcd->transport_data;

	seq_printf(m, "strobes: %llu\ngpio_writes: %llu\n", gpio->bus.strobes,
		   gpio->bus.gpio_writes);
}

static void ks0108_gpio_set_busy_time(struct ks0108_device *lcd)
{
	struct ks0108_gpio *gpio = lcd->transport_data;

	gpio->least_busy_ns = lcd->busy_ns;
	ks0108_bus_set_busy_time(&gpio->bus, lcd->busy_ns);
}

static const struct ks0108_transport ks0108_gpio_transport = {
	.show = ks0108_gpio_show,
	.show_in_panic = ks0108_gpio_show_in_panic,
	.blank = ks0108_gpio_blank,
	.set_busy_time = ks0108_gpio_set_busy_time,
	.print_counters = ks0108_gpio_print_counters,
	.add_debugfs = ks0108_readback_add_debugfs,
};

/* The place of @code in the Gray code */
static u32 ks0108_gray_rank(u32 code)
{
	for (unsigned int shift = 1; shift < KS0108_MAX_SELECTS; shift *= 2)
		code ^= code >> shift;

	return code;
}

/* In this order, coded selects change one line from chip to chip. */
static void ks0108_order_turns(struct ks0108_gpio *gpio)
{
	const u32 *selects = gpio->bus.selects;

	for (unsigned int chip = 0; chip < gpio->lcd->chip_count; chip++) {
		unsigned int turn = 0;

		for (unsigned int other = 0; other < gpio->lcd->chip_count; other++)
			turn += ks0108_gray_rank(selects[other]) < ks0108_gray_rank(selects[chip]);
		gpio->turns[turn] = chip;
	}
}

static int ks0108_gpio_start(struct ks0108_gpio *gpio, struct device *dev)
{
	int ret;

	ret = ks0108_power_up(gpio);
	if (ret)
		return dev_err_probe(dev, ret, "cannot power up the panel\n");

	return gpio->readable ? ks0108_self_test(gpio, dev) : 0;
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
	lcd->busy_ns = gpio->bus.busy_ns;
	lcd->poll_ms = gpio->readable ? KS0108_POLL_MS : 0;
	if (gpio->bus.sleeps)
		lcd->fault_hint = ": check the GPIO expander's power and wires";
	ks0108_order_turns(gpio);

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
	ks0108_flush_stop(platform_get_drvdata(pdev));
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
		.dev_groups = ks0108_groups,
		.pm = pm_sleep_ptr(&ks0108_pm_ops),
	},
	.probe = ks0108_gpio_probe,
	.remove = ks0108_gpio_remove,
	.shutdown = ks0108_gpio_shutdown,
};
module_platform_driver(ks0108_gpio_driver);

MODULE_DESCRIPTION("DRM driver for KS0108 graphic LCDs");
MODULE_LICENSE("GPL");
