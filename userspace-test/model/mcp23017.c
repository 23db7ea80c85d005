// SPDX-License-Identifier: GPL-2.0
/* The registers come in pairs, port A first. Interrupts and pull-ups are only stored. */

#include "mcp23017.h"

#define IODIR		0x00
#define IPOL		0x02
#define IOCON		0x0a
#define GPIO		0x12
#define OLAT		0x14
#define IOCON_SEQOP	0x20

static __u16 pair(const struct mcp23017 *chip, unsigned int first)
{
	return chip->registers[first] | chip->registers[first + 1] << 8;
}

__u16 mcp23017_outputs(const struct mcp23017 *chip)
{
	return ~pair(chip, IODIR);
}

__u16 mcp23017_latches(const struct mcp23017 *chip)
{
	return pair(chip, OLAT);
}

void mcp23017_power_on(struct mcp23017 *chip)
{
	*chip = (struct mcp23017){ .registers = { [IODIR] = 0xff, [IODIR + 1] = 0xff } };
}

void mcp23017_start(struct mcp23017 *chip)
{
	chip->addressing = true;
}

static unsigned int next_register(struct mcp23017 *chip)
{
	unsigned int at = chip->pointer % MCP23017_REGISTERS;

	chip->pointer = chip->registers[IOCON] & IOCON_SEQOP ? at ^ 1 : at + 1;

	return at;
}

void mcp23017_write(struct mcp23017 *chip, __u8 byte)
{
	unsigned int at;

	if (chip->addressing) {
		chip->addressing = false;
		chip->pointer = byte;
		return;
	}

	at = next_register(chip);
	if ((at & ~1) == GPIO)
		at += OLAT - GPIO;
	if ((at & ~1) == IOCON)
		chip->registers[at ^ 1] = byte;
	chip->registers[at] = byte;
}

__u8 mcp23017_read(struct mcp23017 *chip, __u16 inputs)
{
	__u16 outputs = mcp23017_outputs(chip);
	__u16 pins = (mcp23017_latches(chip) & outputs) | ((inputs ^ pair(chip, IPOL)) & ~outputs);
	unsigned int at = next_register(chip);

	return (at & ~1) == GPIO ? pins >> 8 * (at & 1) : chip->registers[at];
}
