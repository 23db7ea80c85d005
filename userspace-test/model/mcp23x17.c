// SPDX-License-Identifier: GPL-2.0
/* The registers come in pairs, port A first. Interrupts are only stored. */

#include "mcp23x17.h"

#define IODIR		0x00
#define IPOL		0x02
#define IOCON		0x0a
#define GPPU		0x0c
#define GPIO		0x12
#define OLAT		0x14
#define NO_REGISTER	0xff
#define IOCON_HAEN	0x08
#define IOCON_SEQOP	0x20
#define IOCON_BANK	0x80

static __u16 pair(const struct mcp23x17 *chip, unsigned int first)
{
	return chip->registers[first] | chip->registers[first + 1] << 8;
}

__u16 mcp23x17_driven(const struct mcp23x17 *chip)
{
	return ~pair(chip, IODIR) | pair(chip, GPPU);
}

__u16 mcp23x17_levels(const struct mcp23x17 *chip)
{
	return (pair(chip, OLAT) & ~pair(chip, IODIR)) | (pair(chip, GPPU) & pair(chip, IODIR));
}

void mcp23x17_power_on(struct mcp23x17 *chip)
{
	memset(chip->registers, 0, sizeof(chip->registers));
	memset(chip->registers + IODIR, 0xff, 2);
}

void mcp23x17_scramble(struct mcp23x17 *chip, __u32 seed, __u16 low)
{
	__u32 random = seed * 2654435761U | 1;

	for (unsigned int i = 0; i < MCP23X17_REGISTERS; i++)
		chip->registers[i] = next_random(&random) >> 8;
	chip->registers[IOCON + 1] = chip->registers[IOCON];

	/* Behind an input the latch may well be high. */
	for (unsigned int port = 0; port < 2; port++, low >>= 8) {
		chip->registers[GPPU + port] &= ~low;
		chip->registers[OLAT + port] &= ~low | chip->registers[IODIR + port];
	}
}

void mcp23x17_start(struct mcp23x17 *chip)
{
	chip->addressing = true;
	chip->clocked = 0;
}

/* With BANK at 1 each port has its registers together, from 0x00 and from 0x10. */
static unsigned int next_register(struct mcp23x17 *chip)
{
	bool banked = chip->registers[IOCON] & IOCON_BANK;
	unsigned int at = chip->pointer;

	if (chip->registers[IOCON] & IOCON_SEQOP)
		chip->pointer = banked ? at : at ^ 1;
	else
		chip->pointer = at < (banked ? 0x1a : 0x15) ? at + 1 : 0;

	if (banked)
		at = at < 0x20 ? at % 16 * 2 + at / 16 : NO_REGISTER;

	return at < MCP23X17_REGISTERS ? at : NO_REGISTER;
}

void mcp23x17_write(struct mcp23x17 *chip, __u8 byte)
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
	if (at != NO_REGISTER)
		chip->registers[at] = byte;
}

__u8 mcp23x17_read(struct mcp23x17 *chip)
{
	__u16 pins = mcp23x17_levels(chip) ^ (pair(chip, IPOL) & pair(chip, IODIR));
	unsigned int at = next_register(chip);

	if (at == NO_REGISTER)
		return 0;

	return (at & ~1) == GPIO ? pins >> 8 * (at & 1) : chip->registers[at];
}

/* Without HAEN the address should be 0; by an erratum, it is 4 to 7 if A2 is high. */
static bool answers_to(const struct mcp23x17 *chip, __u8 opcode)
{
	unsigned int address = opcode >> 1 & 7;

	if (opcode >> 4 != 4)
		return false;
	if (chip->registers[IOCON] & IOCON_HAEN)
		return address == chip->address;

	return chip->address & 4 ? address & 4 : !address;
}

__u8 mcp23x17_exchange(struct mcp23x17 *chip, __u8 byte)
{
	if (!chip->clocked++)
		chip->opcode = answers_to(chip, byte) ? byte : 0;
	else if (chip->opcode & 1 && !chip->addressing)
		return mcp23x17_read(chip);
	else if (chip->opcode)
		mcp23x17_write(chip, byte);

	return 0;
}
