// SPDX-License-Identifier: GPL-2.0
/*
 * Name the wiring faults of a readable panel, at probe and with the display off.
 */

#include <linux/bitops.h>
#include <linux/device.h>
#include <linux/string.h>

#include "ks0108_gpio.h"

/* Slower than any chip, since none has been measured yet. */
#define KS0108_SELF_TEST_BUSY_NS 100000U

/*
 * A one and a zero walk over the data lines. They fill the page, so the faults
 * show even when they garble the commands that address it.
 */
static u8 ks0108_test_byte(unsigned int column)
{
	return BIT(column % 8) ^ (column & 8 ? 0xff : 0);
}

static int ks0108_write_test_page(struct ks0108_bus *bus, unsigned int chip, u8 flip)
{
	int ret;

	ret = ks0108_bus_write(bus, chip, KS0108_SET_PAGE) ?:
	      ks0108_bus_write(bus, chip, KS0108_SET_COLUMN);

	for (unsigned int column = 0; column < KS0108_COLUMNS && !ret; column++)
		ret = ks0108_bus_write(bus, chip, KS0108_DATA | (ks0108_test_byte(column) ^ flip));

	return ret;
}

/* The levels of one data line through a page, a bit for each column. */
static u64 ks0108_line_trace(const u8 *bytes, unsigned int line)
{
	u64 trace = 0;

	for (unsigned int column = 0; column < KS0108_COLUMNS; column++)
		trace |= (u64)(bytes[column] >> line & 1) << column;

	return trace;
}

static bool ks0108_is_test_page(const u8 *bytes)
{
	for (unsigned int column = 0; column < KS0108_COLUMNS; column++)
		if (bytes[column] != ks0108_test_byte(column))
			return false;

	return true;
}

static int ks0108_blame_data_lines(struct device *dev, unsigned int chip, const u8 *bytes)
{
	u64 traces[KS0108_DATA_LINES];

	for (unsigned int i = 0; i < KS0108_DATA_LINES; i++) {
		traces[i] = ks0108_line_trace(bytes, i);
		if (!traces[i] || traces[i] == U64_MAX)
			return dev_err_probe(dev, -EIO, "self-test: DB%u is stuck %s\n", i,
					     traces[i] ? "high" : "low");

		for (unsigned int j = 0; j < i; j++)
			if (traces[i] == traces[j])
				return dev_err_probe(dev, -EIO,
						     "self-test: DB%u and DB%u are bridged\n",
						     j, i);
	}

	return dev_err_probe(dev, -EIO,
			     "self-test: chip %u reads back wrong: check RS and the selects, or raise samsung,enable-time-ns\n",
			     chip + 1);
}

static int ks0108_test_chips(struct ks0108_gpio *gpio, struct device *dev)
{
	u8 bytes[KS0108_COLUMNS];
	int ret;

	/* All are written before any is read, so that two on one select agree. */
	for (unsigned int chip = 0; chip < gpio->lcd->chip_count; chip++) {
		ret = ks0108_write_test_page(&gpio->bus, chip, 0);
		if (ret)
			return ret;
	}

	for (unsigned int chip = 0; chip < gpio->lcd->chip_count; chip++) {
		ret = ks0108_read_page(gpio, chip, 0, bytes);
		if (ret)
			return ret;

		if (!memchr_inv(bytes, bytes[0], sizeof(bytes))) {
			dev_err(dev, "self-test: chip %u does not answer\n", chip + 1);
			gpio->mute |= BIT(chip);
		} else if (!ks0108_is_test_page(bytes)) {
			return ks0108_blame_data_lines(dev, chip, bytes);
		}
	}

	if (hweight_long(gpio->mute) == gpio->lcd->chip_count)
		return dev_err_probe(dev, -ENXIO,
				     "self-test: no chip answers: check power, reset, E and R/W\n");

	return 0;
}

/* Change the page through @writer's select, and see whether another select shows it. */
static int ks0108_test_select(struct ks0108_gpio *gpio, struct device *dev, unsigned int writer)
{
	u8 bytes[KS0108_COLUMNS];
	int ret;

	ret = ks0108_write_test_page(&gpio->bus, writer, 0xff);
	if (ret)
		return ret;

	for (unsigned int chip = 0; chip < gpio->lcd->chip_count; chip++) {
		if (chip == writer || gpio->mute & BIT(chip))
			continue;

		ret = ks0108_read_page(gpio, chip, 0, bytes);
		if (ret)
			return ret;

		if (!ks0108_is_test_page(bytes))
			return dev_err_probe(dev, -EIO,
					     "self-test: chips %u and %u answer one select: check cs-gpios and samsung,chip-selects\n",
					     min(chip, writer) + 1, max(chip, writer) + 1);
	}

	return ks0108_write_test_page(&gpio->bus, writer, 0);
}

/* A chip that does not answer is named and left out; any other fault fails the probe. */
int ks0108_self_test(struct ks0108_gpio *gpio, struct device *dev)
{
	struct ks0108_bus *bus = &gpio->bus;
	u32 busy_ns = bus->busy_ns;
	int ret;

	ks0108_bus_set_busy_time(bus, max(busy_ns, KS0108_SELF_TEST_BUSY_NS));

	ret = ks0108_test_chips(gpio, dev);
	for (unsigned int chip = 0; chip < gpio->lcd->chip_count && !ret; chip++)
		if (!(gpio->mute & BIT(chip)))
			ret = ks0108_test_select(gpio, dev, chip);
	if (ret)
		return ret;

	/* The last write keeps its long deadline. */
	bus->busy_ns = busy_ns;

	return ks0108_measure_busy_time(gpio);
}
