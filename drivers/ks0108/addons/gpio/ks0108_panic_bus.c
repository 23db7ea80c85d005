// SPDX-License-Identifier: GPL-2.0
/*
 * Writing to the chips in a panic. The driver's own bus code may sleep, and may have been
 * stopped in the middle of a strobe. So this code only spins, and trusts none of that state.
 */

#include <linux/gpio/consumer.h>
#include <linux/ktime.h>

#include "ks0108_gpio_addons.h"

/* Together with drawing the text, this delays a panic by less than 100 ms. */
#define KS0108_PANIC_NS			(95 * NSEC_PER_MSEC)
/* A clock that is coarser than this counts timer interrupts, and stands still in a panic. */
#define KS0108_MAX_PANIC_TICK_NS	(10 * NSEC_PER_USEC)

static void ks0108_panic_delay(const struct ks0108_bus *bus, u32 ns)
{
	u64 deadline;

	/* Flush posted writes. Unlike ktime_get(), the fast clock takes no lock. */
	gpiod_get_raw_value(bus->enable);
	deadline = ktime_get_mono_fast_ns() + bus->tick_ns + ns;
	while (ktime_get_mono_fast_ns() < deadline)
		;
}

static void ks0108_panic_set_lines(struct ks0108_bus *bus, unsigned long levels, unsigned long mask)
{
	unsigned int i;

	for_each_set_bit(i, &mask, bus->line_count)
		gpiod_set_value(bus->lines[i], levels >> i & 1);
}

/* The caller waits out the chip's busy time. */
static void ks0108_panic_write(struct ks0108_bus *bus, unsigned int chip, u16 op)
{
	unsigned long levels = bus->selects[chip] << KS0108_LINE_CS | op;

	ks0108_panic_set_lines(bus, levels, levels ^ bus->levels);
	bus->levels = levels;
	ks0108_panic_delay(bus, bus->cycle_ns - bus->enable_ns);
	gpiod_set_value(bus->enable, true);
	ks0108_panic_delay(bus, bus->enable_ns);
	gpiod_set_value(bus->enable, false);
	ks0108_panic_delay(bus, bus->hold_ns);
}

/* E may be high, with half of a byte on the data lines. Let the chip latch a harmless byte. */
static void ks0108_panic_end_strobe(struct ks0108_bus *bus)
{
	ks0108_panic_delay(bus, bus->enable_ns);
	ks0108_panic_set_lines(bus, KS0108_SET_START_LINE, KS0108_DATA_MASK);
	ks0108_panic_delay(bus, bus->enable_ns);
	gpiod_set_value(bus->enable, false);
	ks0108_panic_delay(bus, bus->busy_ns);

	ks0108_panic_set_lines(bus, 0, ULONG_MAX);
	bus->levels = 0;
}

static bool ks0108_panic_can_write(const struct ks0108_gpio *gpio)
{
	const struct ks0108_bus *bus = &gpio->bus;

	/* Switching the supply on, or making lines outputs, would take other drivers' locks. */
	if ((gpio->supply && !gpio->supply_on) || gpio->addons->reading)
		return false;

	if (bus->on_expander || gpiod_cansleep(bus->reset) > 0)
		return false;

	return bus->tick_ns <= KS0108_MAX_PANIC_TICK_NS;
}

void ks0108_gpio_show_in_panic(struct ks0108_device *lcd)
{
	u64 deadline = ktime_get_mono_fast_ns() + KS0108_PANIC_NS;
	struct ks0108_gpio *gpio = lcd->transport_data;
	unsigned long pending = gpio->chip_mask;
	struct ks0108_bus *bus = &gpio->bus;
	unsigned int chip;
	u16 op;

	if (!ks0108_panic_can_write(gpio))
		return;

	ks0108_panic_end_strobe(bus);

	if (!gpio->awake && bus->reset) {
		ks0108_panic_delay(bus, KS0108_RESET_MS * NSEC_PER_MSEC);
		gpiod_set_value(bus->reset, false);
	}
	if (!gpio->awake && (bus->reset || gpio->supply))
		ks0108_panic_delay(bus, KS0108_WAKE_MS * NSEC_PER_MSEC);

	/* Each round writes to every chip, and then waits once. With "sequential", to one chip. */
	while (pending && ktime_get_mono_fast_ns() < deadline) {
		for_each_set_bit(chip, &pending, KS0108_MAX_CHIPS) {
			if (ks0108_plan_next(&lcd->chips[chip].plan, &op))
				ks0108_panic_write(bus, chip, op);
			else
				pending &= ~BIT(chip);
			if (bus->sequential)
				break;
		}
		ks0108_panic_delay(bus, bus->busy_ns);
	}
}
