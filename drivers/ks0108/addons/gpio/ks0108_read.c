// SPDX-License-Identifier: GPL-2.0
/*
 * Reading from a chip. A read makes the data lines inputs and raises R/W. The bus stays
 * that way until ks0108_write() or ks0108_end_reading().
 */

#include <linux/gpio/consumer.h>

#include "ks0108_gpio_addons.h"

static int ks0108_set_rw(struct ks0108_bus *bus, bool level)
{
	bus->hooks.gpio_writes++;

	return gpiod_set_value_cansleep(bus->rw, level);
}

/* Get ready to change the bus's direction. After an error, E may have been left high. */
static int ks0108_wait_for_idle_bus(struct ks0108_bus *bus)
{
	int ret;

	if (!bus->levels_known) {
		ks0108_bus_delay(bus, bus->enable_ns);
		ret = gpiod_set_value_cansleep(bus->enable, false);
		if (ret)
			return ret;
	}

	ks0108_bus_delay(bus, bus->hold_ns);

	return 0;
}

int ks0108_end_reading(struct ks0108_gpio *gpio)
{
	struct ks0108_bus *bus = &gpio->bus;
	int ret;

	if (!gpio->addons->reading)
		return 0;

	ret = ks0108_wait_for_idle_bus(bus);
	if (ret)
		return ret;

	ret = ks0108_set_rw(bus, false);
	if (ret)
		return ret;

	/* An expander can lose that write unnoticed, and both sides would then drive the bus. */
	if (gpiod_cansleep(bus->rw) && gpiod_get_value_cansleep(bus->rw))
		return -EIO;

	/* Give the chip and a level shifter time to stop driving the data lines. */
	ks0108_bus_delay(bus, bus->enable_ns);

	for (unsigned int i = 0; i < KS0108_DATA_LINES; i++) {
		ret = gpiod_direction_output(bus->lines[i], !!(bus->levels & BIT(i)));
		if (ret)
			return ret;
	}

	gpio->addons->reading = false;

	return 0;
}

int ks0108_write(struct ks0108_gpio *gpio, unsigned int chip, u16 op)
{
	int ret;

	ret = ks0108_end_reading(gpio);
	if (ret)
		return ret;

	ret = ks0108_bus_begin_write(&gpio->bus, chip, op);
	if (ret)
		return ret;

	return ks0108_bus_end_write(&gpio->bus);
}

/* Address the first column of @page. */
int ks0108_write_page_address(struct ks0108_gpio *gpio, unsigned int chip, unsigned int page)
{
	int ret;

	ret = ks0108_write(gpio, chip, KS0108_SET_PAGE | page);
	if (ret)
		return ret;

	return ks0108_write(gpio, chip, KS0108_SET_COLUMN);
}

static int ks0108_begin_reading(struct ks0108_gpio *gpio, unsigned int chip)
{
	struct ks0108_bus *bus = &gpio->bus;
	int ret;

	/* After an error, only a write gets the lines to known levels. This write is harmless. */
	if (!bus->levels_known) {
		ret = ks0108_write(gpio, chip, KS0108_SET_COLUMN);
		if (ret)
			return ret;
	}

	if (gpio->addons->reading)
		return 0;

	gpio->addons->reading = true;
	/* Until R/W is high, the bus is in neither direction. */
	bus->levels_known = false;
	ks0108_bus_delay(bus, bus->hold_ns);

	/* The inputs come first, because a level shifter's direction may follow R/W. */
	for (unsigned int i = 0; i < KS0108_DATA_LINES; i++) {
		ret = gpiod_direction_input(bus->lines[i]);
		if (ret)
			return ret;
	}
	/* Flush posted writes. */
	ks0108_bus_delay(bus, 0);

	ret = ks0108_set_rw(bus, true);
	bus->levels_known = !ret;

	return ret;
}

/* With R/W high, a read is a write strobe that changes no data line. Return the byte. */
static int ks0108_read_strobe(struct ks0108_bus *bus, unsigned int chip, u16 rs)
{
	unsigned long byte = 0;
	int ret, read_error;

	ret = ks0108_bus_begin_write(bus, chip, rs | (bus->levels & KS0108_DATA_MASK));
	if (ret)
		return ret;

	ks0108_bus_delay(bus, bus->enable_ns);
	read_error = gpiod_get_array_value_cansleep(KS0108_DATA_LINES, bus->lines, NULL, &byte);

	ret = ks0108_bus_end_write(bus);
	if (ret)
		return ret;

	return read_error ? read_error : byte;
}

/* Read the status @after_ns after the last strobe, even if the chip is busy; or return an error. */
int ks0108_read_status(struct ks0108_gpio *gpio, unsigned int chip, u32 after_ns)
{
	struct ks0108_bus *bus = &gpio->bus;
	u64 ready_at;
	int ret;

	ret = ks0108_begin_reading(gpio, chip);
	if (ret)
		return ret;

	/* A status read need not wait for the chip, and does not make the chip busy. */
	ready_at = bus->ready_at[chip];
	bus->ready_at[chip] = bus->fell_at + after_ns;
	ret = ks0108_read_strobe(bus, chip, 0);
	bus->ready_at[chip] = ready_at;

	return ret;
}

/* Return the byte that the chip fetched at the previous read, or an error. */
int ks0108_read_data(struct ks0108_gpio *gpio, unsigned int chip)
{
	int ret;

	ret = ks0108_begin_reading(gpio, chip);
	if (ret)
		return ret;

	return ks0108_read_strobe(&gpio->bus, chip, KS0108_DATA);
}

int ks0108_read_page(struct ks0108_gpio *gpio, unsigned int chip, unsigned int page, u8 *bytes)
{
	int ret;

	ret = ks0108_write_page_address(gpio, chip, page);
	if (ret)
		return ret;

	/* The first read after addressing returns a stale byte. */
	ret = ks0108_read_data(gpio, chip);
	if (ret < 0)
		return ret;

	for (unsigned int column = 0; column < KS0108_COLUMNS; column++) {
		ret = ks0108_read_data(gpio, chip);
		if (ret < 0)
			return ret;
		bytes[column] = ret;
	}

	return ks0108_end_reading(gpio);
}
