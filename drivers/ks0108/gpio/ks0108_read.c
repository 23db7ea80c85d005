// SPDX-License-Identifier: GPL-2.0
/* Turning the bus round, and reading a chip. The next write turns it back. */

#include <linux/sched.h>

#include "../../compat.h"
#include "ks0108_bus.h"

static int ks0108_read(struct ks0108_bus *bus, unsigned int chip, u16 op, u64 not_before)
{
	int ret = ks0108_bus_prepare(bus, true);

	if (!ret && !bus->reading) {
		bus->reading = true;

		/* The inputs come first, so that a level shifter's direction can follow R/W. */
		for (unsigned int i = 0; i < KS0108_DATA_LINES && !ret; i++)
			ret = gpiod_direction_input(bus->lines[i]);

		ks0108_bus_pause(bus, 0);
		bus->gpio_writes++;
		ret = ret ?: gpiod_set_value_cansleep(bus->rw, true);
		bus->known = !ret;
	}

	return ret ?: ks0108_bus_read_strobe(bus, chip, op, not_before);
}

/* Read the status, busy or not, @after_ns after the last strobe. Return: it or an error. */
int ks0108_bus_read_status(struct ks0108_bus *bus, unsigned int chip, u32 after_ns)
{
	return ks0108_read(bus, chip, 0, bus->fell + after_ns);
}

/* Return: the byte that the previous read fetched, or an error. */
int ks0108_bus_read_data(struct ks0108_bus *bus, unsigned int chip)
{
	cond_resched();

	return ks0108_read(bus, chip, KS0108_DATA, 0);
}
