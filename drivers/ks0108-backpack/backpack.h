/* SPDX-License-Identifier: GPL-2.0 */

#ifndef BACKPACK_H
#define BACKPACK_H

#include "../ks0108/addons/ks0108_addons.h"
#include "backpack_stream.h"

#define BACKPACK_MAX_BYTES	4096
/* Room before the bytes of a write: for an SPI opcode, and for the register */
#define BACKPACK_HEADER		2

/**
 * struct backpack - a panel behind an MCP23x17; guarded by &ks0108_device.io_lock
 * @lcd: the core's part
 * @write: send @count bytes of @tx, from its header's end on, to the register before them
 * @write_signed: on a bus that sends again what it has lost half way, or NULL. The same,
 *                after writing @signature to @reg; it fails if that was there already.
 * @read: return that register's value, or an error
 * @byte_ns: the least time that a byte takes on the bus
 * @max_bytes: the most that a write may carry
 * @spi_address: the levels of an MCP23S17's address pins
 * @spi_answers_at: the address that a transfer goes to
 * @backlight: the one on port A, or NULL
 * @enable_ns: E high and E low
 * @stream: the bytes to come
 * @awake: the expander is set up, and the panel is out of reset
 * @parked: the panel is dark, and its lines are low
 * @signature: that of the last signed write
 * @transfers: writes to the expander
 * @tx: what is sent
 * @rx: what an SPI bus brings back meanwhile
 */
struct backpack {
	struct ks0108_device *lcd;
	int (*write)(struct backpack *pack, size_t count);
	int (*write_signed)(struct backpack *pack, size_t count, u8 reg, u8 signature);
	int (*read)(struct backpack *pack);
	u32 byte_ns;
	size_t max_bytes;
	u32 spi_address;
	u32 spi_answers_at;

	struct backlight_device *backlight;
	u32 enable_ns;
	struct backpack_stream stream;
	bool awake;
	bool parked;
	u8 signature;
	u64 transfers;
	u8 *tx;
	u8 *rx;
};

int backpack_describe(struct backpack *pack);
int backpack_register(struct backpack *pack);

#endif
