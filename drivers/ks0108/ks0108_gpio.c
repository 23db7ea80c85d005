// SPDX-License-Identifier: GPL-2.0
/*
 * DRM driver for KS0108 graphic LCDs on GPIOs
 */

#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/regulator/consumer.h>

#include "ks0108_gpio.h"

static int ks0108_switch_off(struct ks0108_gpio *gpio)
{
	unsigned int chip;
	int ret;

	for_each_set_bit(chip, &gpio->chip_mask, KS0108_MAX_CHIPS) {
		ret = ks0108_bus_begin_write(&gpio->bus, chip, KS0108_DISPLAY_OFF);
		if (ret)
			return ret;
	}

	return ks0108_bus_end_write(&gpio->bus);
}

static int ks0108_power_up(struct ks0108_gpio *gpio)
{
	int ret;

	if (gpio->supply && !gpio->supply_on) {
		ret = regulator_enable(gpio->supply);
		if (ret)
			return ret;
		gpio->supply_on = true;
	}

	ret = ks0108_bus_release_reset(&gpio->bus);
	if (ret)
		return ret;

	if (gpio->supply || gpio->bus.reset)
		ks0108_bus_delay(&gpio->bus, KS0108_WAKE_MS * NSEC_PER_MSEC);
	gpio->awake = true;

	/* If RST is tied high, a chip may have powered up switched on, showing garbage. */
	return ks0108_switch_off(gpio);
}

static int ks0108_power_down(struct ks0108_gpio *gpio)
{
	int ret;

	if (gpio->awake) {
		ret = ks0108_switch_off(gpio);
		if (ret)
			return ret;
		gpio->awake = false;
	}

	return ks0108_bus_park(&gpio->bus);
}

void ks0108_disable_supply(struct ks0108_gpio *gpio)
{
	if (!gpio->supply_on)
		return;

	gpio->awake = false;
	if (!regulator_disable(gpio->supply))
		gpio->supply_on = false;
}

static int ks0108_gpio_blank(struct ks0108_device *lcd)
{
	struct ks0108_gpio *gpio = lcd->transport_data;
	int ret = ks0108_power_down(gpio);

	/* Cut the power even after an error, because this may be the last call before removal. */
	ks0108_disable_supply(gpio);

	return ret;
}

/*
 * Write to the chips in turn, so that their busy times overlap. On an expander, changing
 * the selects takes longer than a chip is busy, so finish each chip before the next.
 */
static int ks0108_send_plans(struct ks0108_gpio *gpio)
{
	bool chip_by_chip = gpio->bus.sequential || gpio->bus.on_expander;
	unsigned long pending = gpio->chip_mask;
	struct ks0108_device *lcd = gpio->lcd;
	int ret;
	u16 op;

	/* A frame that is sent chip by chip can take seconds, so let an unbind stop it. */
	while (pending && !(chip_by_chip && READ_ONCE(lcd->stopped))) {
		for (unsigned int turn = 0; turn < lcd->chip_count; turn++) {
			unsigned int i = gpio->order[turn];

			if (!(pending & BIT(i)))
				continue;

			if (!ks0108_plan_next(&lcd->chips[i].plan, &op)) {
				ks0108_plan_done(&lcd->chips[i]);
				pending &= ~BIT(i);
				continue;
			}

			ret = ks0108_bus_begin_write(&gpio->bus, i, op);
			if (ret)
				return ret;
			if (chip_by_chip)
				break;
		}
	}

	ret = ks0108_bus_end_write(&gpio->bus);
	if (ret)
		return ret;

	return pending ? KS0108_AGAIN : 0;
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

	gpio->bus.cpu_ns = 0;
	ret = ks0108_send_plans(gpio);
	/* The CPU usually sleeps during an expander's transfers, so those need no limit. */
	if (!gpio->bus.on_expander)
		lcd->cpu_ns = gpio->bus.cpu_ns;

	return ret;
}

static const struct ks0108_transport ks0108_gpio_transport = {
	.show = ks0108_gpio_show,
	.blank = ks0108_gpio_blank,
};

/* In Gray code order, binary-coded selects change only one line from chip to chip. */
static void ks0108_order_chips(struct ks0108_gpio *gpio)
{
	unsigned int turn = 0;

	for (u32 i = 0; i < BIT(KS0108_MAX_SELECTS); i++)
		for (unsigned int chip = 0; chip < gpio->lcd->chip_count; chip++)
			if (gpio->bus.selects[chip] == (i ^ i >> 1))
				gpio->order[turn++] = chip;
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
	gpio->chip_mask = GENMASK(lcd->chip_count - 1, 0);
	ret = ks0108_claim_wiring(gpio);
	if (ret)
		return ret;

	ks0108_bus_init(&gpio->bus);
	ks0108_order_chips(gpio);
	lcd->transport = &ks0108_gpio_transport;
	lcd->transport_data = gpio;
	/* The property samsung,sequential also forbids any start line but 0. */
	lcd->may_scroll = !gpio->bus.sequential;
	if (gpio->bus.on_expander)
		lcd->fault_hint = ": check the GPIO expander's power and wires";

	ret = ks0108_power_up(gpio);
	if (ret) {
		ks0108_gpio_blank(lcd);
		return dev_err_probe(dev, ret, "cannot power up the panel\n");
	}

	ret = ks0108_hook_gpio_powered(gpio);
	if (ret)
		return ret;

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
		.dev_groups = ks0108_hook_groups,
		.pm = pm_sleep_ptr(&ks0108_pm_ops),
	},
	.probe = ks0108_gpio_probe,
	.remove = ks0108_gpio_remove,
	.shutdown = ks0108_gpio_shutdown,
};
module_platform_driver(ks0108_gpio_driver);

MODULE_DESCRIPTION("DRM driver for KS0108 graphic LCDs");
MODULE_LICENSE("GPL");
