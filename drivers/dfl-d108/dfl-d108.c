// SPDX-License-Identifier: GPL-2.0
/*
 * DRM driver for KS0108 panels behind a Dafulai DFL-D108 UART bridge
 *
 * The UART carries only 480 bytes a second. So each chip is updated in the fastest of
 * three ways: a burst of the changed bytes, a clear and then a burst, or a whole-chip write.
 */

#include <linux/backlight.h>
#include <linux/delay.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/property.h>
#include <linux/reboot.h>
#include <linux/seq_file.h>
#include <linux/serdev.h>

#include "../backlight_switch.h"
#include "../ks0108/addons/ks0108_addons.h"

#define D108_BAUD		4800
#define D108_BYTE_US		DIV_ROUND_UP(10 * USEC_PER_SEC, D108_BAUD)
#define D108_POWER_ON_MS	90
#define D108_CLEAR_MS		30
/* A write times out if it takes this much longer than its bytes need on the wire. */
#define D108_TIMEOUT_MARGIN	(2 * HZ)
#define D108_MAX_CHIPS		3

#define D108_BURST_END		0x1d
#define D108_OUT2_CLEAR		0x22
#define D108_OUT2_SET		0x32
#define D108_CLEAR_CHIP		0x33
#define D108_WHOLE_CHIP		0x3b
#define D108_TEXT_MODE		0x3c
#define D108_BURST_BEGIN	0x3d

/* Page, column and count. Resending up to this many clean bytes beats starting a new run. */
#define D108_RUN_HEADER		3
#define D108_WHOLE_CHIP_BYTES	(1 + KS0108_PAGES * KS0108_COLUMNS)
#define D108_MAX_BURST_BYTES	(2 + KS0108_PAGES * (D108_RUN_HEADER + KS0108_COLUMNS))
/* The time that a clear takes, counted in bytes on the wire */
#define D108_CLEAR_BYTES	(1 + DIV_ROUND_UP(D108_CLEAR_MS * USEC_PER_MSEC, D108_BYTE_US))

#define D108_UNKNOWN		-1

struct d108 {
	struct serdev_device *serdev;
	struct backlight_device *out2_backlight;
	struct notifier_block reboot;
	struct {
		u8 set;
		u8 clear;
	} selects[D108_MAX_CHIPS];

	/* The selected chip, and the level of the pin Out2; or D108_UNKNOWN */
	int selected;
	int out2;
	bool blanked;
	u64 bytes_sent;
	u8 buffer[D108_MAX_BURST_BYTES];
};

static void d108_forget_outputs(struct d108 *bridge)
{
	bridge->selected = D108_UNKNOWN;
	bridge->out2 = D108_UNKNOWN;
}

/* Wait until the bytes are sent, so that the next flush takes the newest frame. */
static int d108_send(struct d108 *bridge, const u8 *bytes, size_t count)
{
	ktime_t earliest = ktime_add_us(ktime_get(), count * D108_BYTE_US);
	unsigned long timeout = usecs_to_jiffies(count * D108_BYTE_US) + D108_TIMEOUT_MARGIN;
	unsigned long deadline = jiffies + timeout;
	ssize_t sent = serdev_device_write(bridge->serdev, bytes, count, timeout);
	s64 left_us;

	/* This wait can end early, at a signal or on a USB adapter. The sleep below covers that. */
	if (sent == count)
		serdev_device_wait_until_sent(bridge->serdev, max_t(long, deadline - jiffies, 1));

	if (sent != count || time_after_eq(jiffies, deadline)) {
		/* Drop the bytes, or closing the port would wait for them again. */
		serdev_device_write_flush(bridge->serdev);
		d108_forget_outputs(bridge);
		return sent < 0 ? sent : -ETIMEDOUT;
	}

	left_us = ktime_us_delta(earliest, ktime_get());
	if (left_us > 0)
		usleep_range(left_us, left_us + D108_BYTE_US / 8);

	bridge->bytes_sent += count;

	return 0;
}

static int d108_command(struct d108 *bridge, u8 command)
{
	return d108_send(bridge, &command, 1);
}

/* Two selects must never be set at once. */
static int d108_select(struct ks0108_device *lcd, int chip)
{
	struct d108 *bridge = lcd->transport_data;
	u8 bytes[D108_MAX_CHIPS];
	size_t count = 0;

	if (bridge->selected == chip)
		return 0;

	for (int i = 0; i < lcd->chip_count; i++)
		if (i != chip && (bridge->selected == i || bridge->selected == D108_UNKNOWN))
			bytes[count++] = bridge->selects[i].clear;
	bytes[count++] = bridge->selects[chip].set;
	bridge->selected = chip;

	return d108_send(bridge, bytes, count);
}

static int d108_clear_chip(struct d108 *bridge)
{
	int ret;

	ret = d108_command(bridge, D108_CLEAR_CHIP);
	if (ret)
		return ret;

	ks0108_sleep_ms(D108_CLEAR_MS);

	return 0;
}

/* Encode a burst that writes the @dirty bytes. Return its length, or 0 if none is dirty. */
static size_t d108_encode_burst(u8 *buffer, const struct ks0108_plan *plan, const u64 *dirty)
{
	u8 *out = buffer;

	*out++ = D108_BURST_BEGIN;

	for (unsigned int page = 0; page < KS0108_PAGES; page++) {
		u64 left = dirty[page];

		while (left) {
			unsigned int first = __ffs64(left), column = first;
			u8 *header = out;

			out += D108_RUN_HEADER;
			do {
				*out++ = ks0108_plan_byte(plan, page, column);
				left &= ~BIT_ULL(column++);
			} while (left && __ffs64(left) - column <= D108_RUN_HEADER);

			header[0] = KS0108_SET_PAGE | page;
			header[1] = KS0108_SET_COLUMN | first;
			header[2] = column - first;
		}
	}

	if (out == buffer + 1)
		return 0;

	*out++ = D108_BURST_END;

	return out - buffer;
}

static size_t d108_encode_whole_chip(u8 *buffer, const struct ks0108_plan *plan)
{
	*buffer++ = D108_WHOLE_CHIP;
	for (unsigned int page = 0; page < KS0108_PAGES; page++)
		for (unsigned int column = 0; column < KS0108_COLUMNS; column++)
			*buffer++ = ks0108_plan_byte(plan, page, column);

	return D108_WHOLE_CHIP_BYTES;
}

static int d108_send_plan(struct ks0108_device *lcd, unsigned int chip)
{
	const struct ks0108_state *cache = &lcd->chips[chip].cache;
	const struct ks0108_plan *plan = &lcd->chips[chip].plan;
	/* Never clear for a slice of the repair, because the picture would flicker. */
	bool may_clear = !lcd->chips[chip].cache_valid ||
			 memcmp(cache->ram, plan->target.ram, sizeof(cache->ram));
	struct d108 *bridge = lcd->transport_data;
	u64 nonzero[KS0108_PAGES] = { };
	size_t burst_bytes, cleared_bytes, count;
	int ret;

	burst_bytes = d108_encode_burst(bridge->buffer, plan, plan->dirty);
	if (!burst_bytes)
		return 0;

	ret = d108_select(lcd, chip);
	if (ret)
		return ret;

	for (unsigned int page = 0; page < KS0108_PAGES; page++)
		for (unsigned int column = 0; column < KS0108_COLUMNS; column++)
			if (ks0108_plan_byte(plan, page, column))
				nonzero[page] |= BIT_ULL(column);
	cleared_bytes = d108_encode_burst(bridge->buffer, plan, nonzero);

	if (may_clear &&
	    D108_CLEAR_BYTES + cleared_bytes < min_t(size_t, burst_bytes, D108_WHOLE_CHIP_BYTES)) {
		ret = d108_clear_chip(bridge);
		if (ret || !cleared_bytes)
			return ret;
		count = cleared_bytes;
	} else if (burst_bytes < D108_WHOLE_CHIP_BYTES) {
		count = d108_encode_burst(bridge->buffer, plan, plan->dirty);
	} else {
		count = d108_encode_whole_chip(bridge->buffer, plan);
	}

	return d108_send(bridge, bridge->buffer, count);
}

static int d108_update_out2(struct d108 *bridge, bool display_on)
{
	bool on;

	if (!bridge->out2_backlight)
		return 0;

	on = display_on && backlight_get_brightness(bridge->out2_backlight);
	if (bridge->out2 == on)
		return 0;

	bridge->out2 = on;

	return d108_command(bridge, on ? D108_OUT2_SET : D108_OUT2_CLEAR);
}

static int d108_show(struct ks0108_device *lcd)
{
	struct d108 *bridge = lcd->transport_data;
	unsigned int first = max(bridge->selected, 0);
	int ret;

	/* The bridge may have lost power, so set its outputs at each redraw and repair round. */
	if (lcd->chips[0].plan.switch_on)
		d108_forget_outputs(bridge);
	bridge->blanked = false;

	/* The chip that is still selected goes first. */
	for (unsigned int i = 0; i < lcd->chip_count; i++) {
		unsigned int chip = (first + i) % lcd->chip_count;

		if (READ_ONCE(lcd->stopped))
			return KS0108_AGAIN;

		ret = d108_send_plan(lcd, chip);
		if (ret)
			return ret;

		ks0108_plan_done(&lcd->chips[chip]);
	}

	return d108_update_out2(bridge, true);
}

/* Our copy of the bridge's data sheet lacks "display off", so clear the chips instead. */
static int d108_blank(struct ks0108_device *lcd)
{
	struct d108 *bridge = lcd->transport_data;
	int ret;

	if (bridge->blanked)
		return 0;

	ret = d108_update_out2(bridge, false);
	if (ret)
		return ret;

	for (unsigned int chip = 0; chip < lcd->chip_count; chip++) {
		ret = d108_select(lcd, chip);
		if (ret)
			return ret;

		ret = d108_clear_chip(bridge);
		if (ret)
			return ret;
	}

	bridge->blanked = true;

	return 0;
}

static void d108_print_counters(struct ks0108_device *lcd, struct seq_file *m)
{
	struct d108 *bridge = lcd->transport_data;

	seq_printf(m, "bytes: %llu\n", bridge->bytes_sent);
}

static const struct ks0108_transport d108_transport = {
	.show = d108_show,
	.blank = d108_blank,
};

static const struct ks0108_addon_ops d108_addon_ops = {
	.print_counters = d108_print_counters,
};

static bool d108_is_command(u8 byte)
{
	switch (byte) {
	case D108_BURST_END:
	case D108_OUT2_CLEAR:
	case D108_OUT2_SET:
	case D108_CLEAR_CHIP:
	case D108_WHOLE_CHIP:
	case D108_TEXT_MODE:
	case D108_BURST_BEGIN:
	case KS0108_SET_COLUMN ... KS0108_SET_COLUMN + KS0108_COLUMNS - 1:
	case KS0108_SET_PAGE ... KS0108_SET_PAGE + KS0108_PAGES - 1:
		return true;
	default:
		return false;
	}
}

static int d108_read_properties(struct ks0108_device *lcd, struct device *dev)
{
	static const char name[] = "dafulai,select-bytes";
	struct d108 *bridge = lcd->transport_data;
	unsigned int count = 2 * lcd->chip_count;
	u8 bytes[2 * D108_MAX_CHIPS];

	if (lcd->geometry.width != 128 && lcd->geometry.width != 192)
		return dev_err_probe(dev, -EINVAL, "samsung,width must be 128 or 192\n");

	if (lcd->geometry.height != KS0108_ROWS)
		return dev_err_probe(dev, -EINVAL, "samsung,height must be 64\n");

	if (device_property_count_u8(dev, name) != count ||
	    device_property_read_u8_array(dev, name, bytes, count))
		return dev_err_probe(dev, -EINVAL,
				     "%s is required: %u bytes that set and clear each select, from the vendor's command table\n",
				     name, count);

	for (unsigned int i = 0; i < count; i++)
		if (d108_is_command(bytes[i]) || memchr(bytes, bytes[i], i))
			return dev_err_probe(dev, -EINVAL,
					     "%s has %#04x, which already means something else\n",
					     name, bytes[i]);

	memcpy(bridge->selects, bytes, count);

	return 0;
}

static const struct serdev_device_ops d108_serdev_ops = {
	.write_wakeup = serdev_device_write_wakeup,
};

static int d108_open(struct serdev_device *serdev)
{
	struct device *dev = &serdev->dev;
	int ret;

	serdev_device_set_client_ops(serdev, &d108_serdev_ops);
	ret = devm_serdev_device_open(dev, serdev);
	if (ret)
		return dev_err_probe(dev, ret, "cannot open the UART\n");

	serdev_device_set_flow_control(serdev, false);
	if (serdev_device_set_baudrate(serdev, D108_BAUD) != D108_BAUD ||
	    serdev_device_set_parity(serdev, SERDEV_PARITY_NONE))
		return dev_err_probe(dev, -EINVAL, "the UART cannot do 4800 baud, 8N1\n");

	ks0108_sleep_ms(D108_POWER_ON_MS);

	return 0;
}

/* This replaces a shutdown method, whose place in a serdev driver varies between kernels. */
static int d108_reboot(struct notifier_block *block, unsigned long action, void *command)
{
	struct d108 *bridge = container_of(block, struct d108, reboot);

	ks0108_flush_stop(serdev_device_get_drvdata(bridge->serdev));

	return NOTIFY_DONE;
}

static int d108_probe(struct serdev_device *serdev)
{
	struct device *dev = &serdev->dev;
	struct ks0108_device *lcd;
	struct d108 *bridge;
	int ret;

	bridge = devm_kzalloc(dev, sizeof(*bridge), GFP_KERNEL);
	if (!bridge)
		return -ENOMEM;

	lcd = devm_ks0108_alloc(dev);
	if (IS_ERR(lcd))
		return PTR_ERR(lcd);

	bridge->serdev = serdev;
	d108_forget_outputs(bridge);
	lcd->transport = &d108_transport;
	lcd->transport_data = bridge;
	lcd->addons->ops = &d108_addon_ops;

	ret = d108_read_properties(lcd, dev);
	if (ret)
		return ret;

	ret = d108_open(serdev);
	if (ret)
		return ret;

	if (device_property_read_bool(dev, "dafulai,out2-backlight")) {
		bridge->out2_backlight = devm_backlight_switch_register(lcd);
		if (IS_ERR(bridge->out2_backlight))
			return PTR_ERR(bridge->out2_backlight);
	}

	bridge->reboot.notifier_call = d108_reboot;
	ret = devm_register_reboot_notifier(dev, &bridge->reboot);
	if (ret)
		return ret;

	dev_info(dev, "%ux%u at %u baud\n", lcd->geometry.width, lcd->geometry.height, D108_BAUD);

	return ks0108_register(lcd);
}

static void d108_remove(struct serdev_device *serdev)
{
	ks0108_unregister(serdev_device_get_drvdata(serdev));
}

static const struct of_device_id d108_of_match[] = {
	{ .compatible = "dafulai,dfl-d108" },
	{ }
};
MODULE_DEVICE_TABLE(of, d108_of_match);

static struct serdev_device_driver d108_driver = {
	.driver = {
		.name = "dfl-d108",
		.of_match_table = d108_of_match,
		.dev_groups = ks0108_hook_groups,
		.pm = pm_sleep_ptr(&ks0108_pm_ops),
	},
	.probe = d108_probe,
	.remove = d108_remove,
};
module_serdev_device_driver(d108_driver);

MODULE_DESCRIPTION("DRM driver for KS0108 panels behind a DFL-D108 UART bridge");
MODULE_LICENSE("GPL");
