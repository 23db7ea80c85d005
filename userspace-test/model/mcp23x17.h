/* SPDX-License-Identifier: GPL-2.0 */
/* An MCP23017 or MCP23S17, seen from its registers. Port A is the low byte of all pins. */

#ifndef MODEL_MCP23X17_H
#define MODEL_MCP23X17_H

#include "report.h"

#define MCP23X17_REGISTERS 0x16

struct mcp23x17 {
	/* In the order that they have with IOCON.BANK at 0 */
	__u8 registers[MCP23X17_REGISTERS];
	__u8 pointer;
	/* The next byte written is the pointer. */
	bool addressing;
	/* The levels of A2 to A0 */
	__u8 address;
	/* Of the SPI transfer under way: its bytes so far, and its first one */
	unsigned int clocked;
	__u8 opcode;
};

void mcp23x17_power_on(struct mcp23x17 *chip);
/* Any state that an earlier user may have left, in which the @low pins are not high */
void mcp23x17_scramble(struct mcp23x17 *chip, __u32 seed, __u16 low);
/* A start condition on I2C, or the select falling on SPI */
void mcp23x17_start(struct mcp23x17 *chip);
/* Each byte takes effect as it ends, so the two ports change a byte apart. */
void mcp23x17_write(struct mcp23x17 *chip, __u8 byte);
__u8 mcp23x17_read(struct mcp23x17 *chip);
/* One byte each way on SPI. SO reads 0 while the chip does not drive it. */
__u8 mcp23x17_exchange(struct mcp23x17 *chip, __u8 byte);
/* The pins that it drives or pulls up, and those of them that are high */
__u16 mcp23x17_driven(const struct mcp23x17 *chip);
__u16 mcp23x17_levels(const struct mcp23x17 *chip);

#endif
