/* SPDX-License-Identifier: GPL-2.0 */

#ifndef BACKPACK_H
#define BACKPACK_H

#include "../ks0108/addons/ks0108_addons.h"
#include "backpack_stream.h"

#define BACKPACK_MAX_BYTES	4096
/* The transmit buffer starts with two bytes: an SPI opcode, and the register address. */
#define BACKPACK_HEADER		2

/**
 * struct backpack - a panel behind an MCP23x17; &ks0108_device.io_lock protects all members
 * @lcd: the panel
 * @write: write the @count bytes that follow the header of @tx, to the register in that header
 * @write_checked: like @write, but fail if the bus has sent the message twice. To detect
 *                 that, each message first reads @reg and then writes @sequence to it.
 *                 NULL on a bus that never repeats a message.
 * @read: return the value of the register in the header of @tx, or an error
 * @byte_ns: the least time that a byte takes on the bus
 * @max_bytes: the most bytes that one write may carry
 * @spi_address: the levels of an MCP23S17's address pins
 * @spi_opcode_address: the address to put into the next SPI opcode
 * @backlight: the backlight that a pin of port A switches, or NULL
 * @enable_ns: the least time for which E stays high, and low
 * @stream: the operations that are being turned into bytes
 * @awake: the expander is set up, and the panel is out of reset
 * @parked: the panel is off, and its lines are low
 * @sequence: the sequence number of the last @write_checked
 * @transfers: the number of writes to the expander
 * @tx: the transmit buffer
 * @rx: the receive buffer
 */
struct backpack {
	struct ks0108_device *lcd;
	int (*write)(struct backpack *pack, size_t count);
	int (*write_checked)(struct backpack *pack, size_t count, u8 reg, u8 sequence);
	int (*read)(struct backpack *pack);
	u32 byte_ns;
	size_t max_bytes;
	u32 spi_address;
	u32 spi_opcode_address;

	struct backlight_device *backlight;
	u32 enable_ns;
	struct backpack_stream stream;
	bool awake;
	bool parked;
	u8 sequence;
	u64 transfers;
	u8 *tx;
	u8 *rx;
};

int backpack_read_wiring(struct backpack *pack);
int backpack_register(struct backpack *pack);

#endif
