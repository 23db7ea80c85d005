// SPDX-License-Identifier: GPL-2.0
/* Finding wiring faults of a readable panel. This runs at probe, with the display off. */

#include <linux/bitops.h>
#include <linux/device.h>
#include <linux/string.h>

#include "ks0108_gpio_addons.h"

/* Long enough for any chip, because the busy time has not been measured yet */
#define KS0108_SELF_TEST_BUSY_NS 100000U

/*
 * The test pattern is a walking one and a walking zero. It fills a whole page, so a faulty
 * data line shows even if that line also garbles the address commands.
 */
static u8 ks0108_test_byte(unsigned int column)
{
	return BIT(column % 8) ^ (column & 8 ? 0xff : 0);
}

static int ks0108_write_test_page(struct ks0108_gpio *gpio, unsigned int chip, u8 flip)
{
	int ret;

	ret = ks0108_write_page_address(gpio, chip, 0);
	if (ret)
		return ret;

	for (unsigned int column = 0; column < KS0108_COLUMNS; column++) {
		ret = ks0108_write(gpio, chip, KS0108_DATA | (ks0108_test_byte(column) ^ flip));
		if (ret)
			return ret;
	}

	return 0;
}

/* Return the levels that one data line has in a page's @bytes, with a bit for each column. */
static u64 ks0108_line_levels(const u8 *bytes, unsigned int line)
{
	u64 levels = 0;

	for (unsigned int column = 0; column < KS0108_COLUMNS; column++)
		levels |= (u64)(bytes[column] >> line & 1) << column;

	return levels;
}

static bool ks0108_is_test_page(const u8 *bytes)
{
	for (unsigned int column = 0; column < KS0108_COLUMNS; column++)
		if (bytes[column] != ks0108_test_byte(column))
			return false;

	return true;
}

static int ks0108_report_data_lines(struct device *dev, unsigned int chip, const u8 *bytes)
{
	u64 levels[KS0108_DATA_LINES];

	for (unsigned int i = 0; i < KS0108_DATA_LINES; i++) {
		levels[i] = ks0108_line_levels(bytes, i);
		if (!levels[i] || levels[i] == U64_MAX)
			return dev_err_probe(dev, -EIO, "self-test: DB%u is stuck %s\n", i,
					     levels[i] ? "high" : "low");

		for (unsigned int j = 0; j < i; j++)
			if (levels[i] == levels[j])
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

	/* Write all chips before reading any, so that two chips on one select read alike. */
	for (unsigned int chip = 0; chip < gpio->lcd->chip_count; chip++) {
		ret = ks0108_write_test_page(gpio, chip, 0);
		if (ret)
			return ret;
	}

	for (unsigned int chip = 0; chip < gpio->lcd->chip_count; chip++) {
		ret = ks0108_read_page(gpio, chip, 0, bytes);
		if (ret)
			return ret;

		if (!memchr_inv(bytes, bytes[0], sizeof(bytes))) {
			dev_err(dev, "self-test: chip %u does not answer\n", chip + 1);
			gpio->chip_mask &= ~BIT(chip);
		} else if (!ks0108_is_test_page(bytes)) {
			return ks0108_report_data_lines(dev, chip, bytes);
		}
	}

	if (!gpio->chip_mask)
		return dev_err_probe(dev, -ENXIO,
				     "self-test: no chip answers: check power, reset, E and R/W\n");

	return 0;
}

/* Invert the test page of the chip @writer, and check that no other chip's page changes. */
static int ks0108_test_select(struct ks0108_gpio *gpio, struct device *dev, unsigned int writer)
{
	u8 bytes[KS0108_COLUMNS];
	int ret;

	ret = ks0108_write_test_page(gpio, writer, 0xff);
	if (ret)
		return ret;

	for (unsigned int chip = 0; chip < gpio->lcd->chip_count; chip++) {
		if (chip == writer || !(gpio->chip_mask & BIT(chip)))
			continue;

		ret = ks0108_read_page(gpio, chip, 0, bytes);
		if (ret)
			return ret;

		if (!ks0108_is_test_page(bytes))
			return dev_err_probe(dev, -EIO,
					     "self-test: chips %u and %u answer one select: check cs-gpios and samsung,chip-selects\n",
					     min(chip, writer) + 1, max(chip, writer) + 1);
	}

	return ks0108_write_test_page(gpio, writer, 0);
}

/* A chip that does not answer is left out until its status is good. Other faults fail the probe. */
int ks0108_self_test(struct ks0108_gpio *gpio)
{
	struct device *dev = gpio->lcd->dev;
	u32 busy_ns = gpio->bus.busy_ns;
	unsigned int chip;
	int ret;

	ks0108_set_busy_time(gpio, max(busy_ns, KS0108_SELF_TEST_BUSY_NS));

	ret = ks0108_test_chips(gpio, dev);
	if (ret)
		return ret;

	for_each_set_bit(chip, &gpio->chip_mask, KS0108_MAX_CHIPS) {
		ret = ks0108_test_select(gpio, dev, chip);
		if (ret)
			return ret;
	}

	/* Not ks0108_set_busy_time(), which would also shorten the wait after the last write. */
	gpio->bus.busy_ns = busy_ns;

	return ks0108_measure_busy_time(gpio);
}
