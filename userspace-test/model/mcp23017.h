/* SPDX-License-Identifier: GPL-2.0 */
/* An MCP23017 on I2C, seen from its registers, with IOCON.BANK at 0. */

#ifndef MODEL_MCP23017_H
#define MODEL_MCP23017_H

#include "report.h"

#define MCP23017_REGISTERS 0x16

struct mcp23017 {
	__u8 registers[MCP23017_REGISTERS];
	__u8 pointer;
	/* The next byte written is the pointer. */
	bool addressing;
};

void mcp23017_power_on(struct mcp23017 *chip);
void mcp23017_start(struct mcp23017 *chip);
/* Each byte takes effect as it is acknowledged, so port A changes before port B. */
void mcp23017_write(struct mcp23017 *chip, __u8 byte);
/* @inputs are the levels on the pins, port A in the low byte. */
__u8 mcp23017_read(struct mcp23017 *chip, __u16 inputs);
/* The pins that it drives, and the levels that it would drive */
__u16 mcp23017_outputs(const struct mcp23017 *chip);
__u16 mcp23017_latches(const struct mcp23017 *chip);

#endif
