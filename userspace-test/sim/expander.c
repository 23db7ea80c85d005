// SPDX-License-Identifier: GPL-2.0
/* An MCP23x17 with the first panel on its pins. Every function wants the lock held. */

#include <linux/timekeeping.h>

#include "sim.h"

#define MAX_LAG_NS 500

static u8 port_a[8];
static u16 last_driven, last_levels;
static u32 lag_random = 1;

static void update_pins(unsigned long which, u64 now)
{
	u16 driven = mcp23x17_driven(&sim.expander), levels = mcp23x17_levels(&sim.expander);
	unsigned int line;

	which |= (driven ^ last_driven) | (levels ^ last_levels);
	last_driven = driven;
	last_levels = levels;

	for_each_set_bit(line, &which, 16) {
		enum pin pin = line < 8 ? port_a[line] : PIN_DB0 + line - 8;

		if (pin == PIN_COUNT)
			continue;
		if (driven & BIT(line))
			sim_drive(pin, levels & BIT(line), now);
		else
			panel_release(&sim.panels[0], pin);
	}
}

void sim_expander_byte_ends(u64 now)
{
	update_pins(0, now + (next_random(&lag_random) & 0x100 ? MAX_LAG_NS : 0));
}

void sim_expander_power_on(const struct sim_expander *setup)
{
	u16 low = 0;

	memcpy(port_a, setup->port_a, sizeof(port_a));
	for (unsigned int line = 0; line < 8; line++)
		low |= (port_a[line] == PIN_RW || port_a[line] == PIN_E) << line;

	sim.expander.address = setup->address;
	mcp23x17_power_on(&sim.expander);
	if (setup->earlier_state)
		mcp23x17_scramble(&sim.expander, setup->earlier_state, low);
	update_pins(0xffff, ktime_get_ns());
}

void sim_expander_note_transfer(u32 bytes, u64 ns)
{
	struct tally *tally = &sim.panels[0].tally;

	sim_note_traffic();
	tally->gpio_writes++;
	tally->transfer_ns += ns;
	tally->longest_transfer_bytes = max(tally->longest_transfer_bytes, bytes);
	tally->longest_transfer_ns = max_t(u64, tally->longest_transfer_ns, ns);
}
