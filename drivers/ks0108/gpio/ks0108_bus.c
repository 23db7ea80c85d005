// SPDX-License-Identifier: GPL-2.0
/*
 * Strobes on GPIOs.
 *
 *   CS, RS, R/W, data  ==X===================X==
 *                        |-set-up-|     |hold|
 *   E                  ___________/-----\___________________/--
 *                                 |high-|--low; chip busy---|
 *
 * Every time is a minimum, counted from a clock reading taken after the edge
 * that starts it. So an interrupt or preemption anywhere only adds margin, and
 * one chip's busy time passes while the others are served.
 */

#include <linux/bitops.h>
#include <linux/delay.h>
#include <linux/gpio/consumer.h>
#include <linux/ktime.h>
#include <linux/minmax.h>
#include <linux/sched.h>

#include "../../compat.h"
#include "ks0108_bus.h"

/*
 * With E high for 450 ns these meet the chip's data sheet (140, 10 and 1000 ns),
 * and with 700 ns that of Topway's modules (210, 15 and 1500 ns).
 */
#define KS0108_SETUP_NS(enable_ns)	((enable_ns) / 3)
#define KS0108_HOLD_NS(enable_ns)	((enable_ns) / 32)
#define KS0108_CYCLE_NS(enable_ns)	((enable_ns) * 9 / 4)

/* A shorter wait is not worth two context switches. */
#define KS0108_SLEEP_NS			(100 * NSEC_PER_USEC)

/* The data sheet asks for 1 us, but modules have an RC network on the line. */
#define KS0108_RESET_US			2000

/* ndelay() is as coarse as its timer, and can fall short by a tick of it. */
static u64 ks0108_now(const struct ks0108_bus *bus)
{
	return ktime_get_ns() + bus->tick_ns;
}

static void ks0108_wait_until(u64 deadline)
{
	u64 now = ktime_get_ns();

	if (deadline > now + KS0108_SLEEP_NS) {
		unsigned long us = div_u64(deadline - now, NSEC_PER_USEC);

		usleep_range(us, us + us / 8);
	}

	while (now < deadline)
		now = ktime_get_ns();
}

/* A Pi Zero's clock advances a whole microsecond at a time. */
static u32 ks0108_measure_tick(void)
{
	u64 tick = U32_MAX;

	for (unsigned int i = 0; i < 16; i++) {
		u64 before = ktime_get_ns(), after;

		do {
			after = ktime_get_ns();
		} while (after == before);

		tick = min(tick, after - before);
	}

	return tick;
}

void ks0108_bus_init(struct ks0108_bus *bus)
{
	bus->tick_ns = ks0108_measure_tick();

	for (unsigned int i = 0; i <= bus->line_count; i++) {
		struct gpio_desc *line = i < bus->line_count ? bus->lines[i] : bus->enable;

		if (gpiod_cansleep(line))
			bus->sleeps = true;
		else
			bus->mapped_line = line;
	}
}

static void ks0108_assume_all_busy(struct ks0108_bus *bus)
{
	for (unsigned int chip = 0; chip < KS0108_MAX_CHIPS; chip++)
		bus->ready[chip] = bus->fell + bus->busy_ns;
}

void ks0108_bus_set_busy_time(struct ks0108_bus *bus, u32 busy_ns)
{
	bus->busy_ns = busy_ns;
	ks0108_assume_all_busy(bus);
}

/*
 * Return a time by which the lines had their levels. Writes to a Pi 5's GPIOs are
 * posted over PCIe, and can arrive late and close together; a read flushes them.
 */
static u64 ks0108_settled(const struct ks0108_bus *bus)
{
	if (bus->mapped_line)
		gpiod_get_raw_value(bus->mapped_line);

	return ks0108_now(bus);
}

static int ks0108_set_line(struct ks0108_bus *bus, struct gpio_desc *line, bool level)
{
	bus->gpio_writes++;

	return gpiod_set_value_cansleep(line, level);
}

static int ks0108_set_enable(struct ks0108_bus *bus, bool level)
{
	int ret = ks0108_set_line(bus, bus->enable, level);

	*(level ? &bus->rose : &bus->fell) = ks0108_settled(bus);

	return ret;
}

static int ks0108_set_array(struct ks0108_bus *bus, unsigned long changed)
{
	struct gpio_desc *lines[KS0108_MAX_LINES];
	unsigned int count = 0, i;
	unsigned long values = 0;

	for_each_set_bit(i, &changed, KS0108_MAX_LINES) {
		__assign_bit(count, &values, bus->levels & BIT(i));
		lines[count++] = bus->lines[i];
	}
	bus->gpio_writes++;

	return gpiod_set_array_value_cansleep(count, lines, NULL, &values);
}

/* Set those of the @mask lines that differ from @levels. */
static int ks0108_set_lines(struct ks0108_bus *bus, unsigned long levels, unsigned long mask)
{
	unsigned long changed = (levels ^ bus->levels) & mask;
	int ret = 0;

	bus->levels ^= changed;
	if (changed && bus->sleeps)
		return ks0108_set_array(bus, changed);

	/* A Pi sets an array line by line anyway, at a higher cost. */
	for (; changed && !ret; changed &= changed - 1)
		ret = ks0108_set_line(bus, bus->lines[__ffs(changed)],
				      levels & BIT(__ffs(changed)));

	return ret;
}

/* The inputs come first, so that a level shifter's direction can follow R/W. */
static int ks0108_begin_read(struct ks0108_bus *bus)
{
	int ret;

	bus->reading = true;

	for (unsigned int i = 0; i < KS0108_DATA_LINES; i++) {
		ret = gpiod_direction_input(bus->lines[i]);
		if (ret)
			return ret;
	}

	ks0108_wait_until(ks0108_settled(bus));

	return ks0108_set_line(bus, bus->rw, true);
}

static int ks0108_end_read(struct ks0108_bus *bus)
{
	int ret;

	ret = ks0108_set_line(bus, bus->rw, false);
	if (ret)
		return ret;

	/* Let the chip and a level shifter get off the bus. */
	ks0108_wait_until(ks0108_settled(bus) + bus->enable_ns);

	for (unsigned int i = 0; i < KS0108_DATA_LINES; i++) {
		ret = gpiod_direction_output(bus->lines[i], !!(bus->levels & BIT(i)));
		if (ret)
			return ret;
	}

	bus->reading = false;

	return 0;
}

/* Get every line to a known level, at first and after an error. */
static int ks0108_recover(struct ks0108_bus *bus)
{
	int ret;

	/* E may have been left high, and then this is a strobe. */
	ks0108_wait_until(bus->rose + bus->enable_ns);
	ret = ks0108_set_enable(bus, false);
	if (ret)
		return ret;

	ks0108_assume_all_busy(bus);
	ks0108_wait_until(bus->fell + KS0108_HOLD_NS(bus->enable_ns));

	if (bus->reading) {
		ret = ks0108_end_read(bus);
		if (ret)
			return ret;
	}

	bus->levels = ULONG_MAX;

	return ks0108_set_lines(bus, 0, GENMASK(bus->line_count - 1, 0));
}

static int ks0108_turn_bus(struct ks0108_bus *bus, bool read)
{
	int ret;

	if (!bus->known) {
		ret = ks0108_recover(bus);
		if (ret)
			return ret;
	}

	/* Until the caller has finished without an error. */
	bus->known = false;

	ks0108_wait_until(bus->fell + KS0108_HOLD_NS(bus->enable_ns));

	if (read == bus->reading)
		return 0;

	return read ? ks0108_begin_read(bus) : ks0108_end_read(bus);
}

/* One pulse of E, no earlier than @not_before. Return: the byte read, 0 or an error. */
static int ks0108_strobe(struct ks0108_bus *bus, unsigned int chip, u16 op, bool read,
			 u64 not_before)
{
	unsigned long levels = bus->selects[chip] << KS0108_LINE_CS | op, byte = 0;
	unsigned long address = GENMASK(bus->line_count - 1, KS0108_LINE_RS);
	unsigned long data = read ? 0 : GENMASK(KS0108_DATA_LINES - 1, 0);
	u32 enable_ns = bus->enable_ns;
	u64 rise;
	int ret;

	ret = ks0108_turn_bus(bus, read);
	if (ret)
		return ret;

	if (bus->sequential && chip != bus->selected)
		ks0108_wait_until(bus->ready[bus->selected]);
	bus->selected = chip;

	/* The address's set-up time passes while the data is set, unless one write does both. */
	ret = ks0108_set_lines(bus, levels, bus->sleeps ? address | data : address);
	if (ret)
		return ret;

	rise = ks0108_settled(bus) + KS0108_SETUP_NS(enable_ns);

	ret = ks0108_set_lines(bus, levels, data);
	if (ret)
		return ret;

	rise = max3(rise, bus->fell + enable_ns, bus->rose + KS0108_CYCLE_NS(enable_ns));
	/* Only a status read may meet a busy chip. */
	if (!read || op)
		not_before = bus->ready[chip];
	ks0108_wait_until(max(rise, not_before));

	ret = ks0108_set_enable(bus, true);
	if (ret)
		return ret;

	ks0108_wait_until(bus->rose + enable_ns);

	if (read) {
		ret = gpiod_get_array_value_cansleep(KS0108_DATA_LINES, bus->lines, NULL, &byte);
		if (ret)
			return ret;
	}

	ret = ks0108_set_enable(bus, false);
	if (ret)
		return ret;

	if (!read || op)
		bus->ready[chip] = bus->fell + bus->busy_ns;
	bus->strobes++;
	bus->known = true;

	return byte;
}

int ks0108_bus_write(struct ks0108_bus *bus, unsigned int chip, u16 op)
{
	cond_resched();

	return ks0108_strobe(bus, chip, op, false, 0);
}

/* Read the status, busy or not, @after_ns after the last strobe. Return: it or an error. */
int ks0108_bus_read_status(struct ks0108_bus *bus, unsigned int chip, u32 after_ns)
{
	return ks0108_strobe(bus, chip, 0, true, bus->fell + after_ns);
}

/* Return: the byte that the previous read fetched, or an error. */
int ks0108_bus_read_data(struct ks0108_bus *bus, unsigned int chip)
{
	cond_resched();

	return ks0108_strobe(bus, chip, KS0108_DATA, true, 0);
}

/* Lower R/W and drive the data lines again. */
int ks0108_bus_end_read(struct ks0108_bus *bus)
{
	int ret = ks0108_turn_bus(bus, false);

	bus->known = !ret;

	return ret;
}

int ks0108_bus_release_reset(struct ks0108_bus *bus)
{
	if (!bus->reset)
		return 0;

	fsleep(KS0108_RESET_US);

	return ks0108_set_line(bus, bus->reset, false);
}

/* Let the chips finish, then take every line low, so that none feeds an unpowered panel. */
int ks0108_bus_park(struct ks0108_bus *bus)
{
	unsigned long levels = 0;
	int ret;

	ret = ks0108_turn_bus(bus, false);
	if (ret)
		return ret;

	ks0108_wait_until(bus->fell + bus->busy_ns);

	for (unsigned int i = 0; i < bus->line_count; i++)
		__assign_bit(i, &levels, gpiod_is_active_low(bus->lines[i]));

	ret = ks0108_set_lines(bus, levels, GENMASK(bus->line_count - 1, 0));
	if (!ret && bus->reset)
		ret = ks0108_set_line(bus, bus->reset, true);

	bus->known = !ret;

	return ret;
}
