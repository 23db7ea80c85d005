// SPDX-License-Identifier: GPL-2.0
/* A KS0073 without a reply line. Of the extended set it knows only the line count. */

#include "ks0073.h"

#define US 1000ULL

/* Power on at @now. */
void ks0073_init(struct ks0073 *chip, __u64 now)
{
	memset(chip, 0, sizeof(*chip));
	memset(chip->ddram, '?', sizeof(chip->ddram));
	chip->busy_until = now + 20000 * US;
}

static bool on_a_line(const struct ks0073 *chip, __u8 address)
{
	return chip->four_lines ? address % 0x20 < 20 : address % 0x40 < 40;
}

static void step(struct ks0073 *chip, bool forward)
{
	unsigned int size = chip->in_cgram ? 64 : 128;

	do {
		chip->address = (chip->address + (forward ? 1 : size - 1)) % size;
	} while (!chip->in_cgram && !on_a_line(chip, chip->address));
}

static bool command(struct ks0073 *chip, __u8 byte, __u64 now)
{
	if (byte >> 5 == 1) {
		chip->two_lines = byte & 0x08;
		chip->extended = byte & 0x04;
		return byte & 0x10 && !(byte & 0x03);
	}

	if (chip->extended) {
		chip->four_lines = byte & 1;
		return byte >> 1 == 0x04;
	}

	if (byte & 0xc0) {
		chip->in_cgram = !(byte & 0x80);
		chip->address = byte & (chip->in_cgram ? 0x3f : 0x7f);
		return chip->in_cgram || on_a_line(chip, chip->address);
	}

	if (byte >> 3 == 3) {
		chip->shift += byte & 0x04 ? -1 : 1;
	} else if (byte & 0x10) {
		step(chip, byte & 0x04);
	} else if (byte & 0x08) {
		chip->on = byte & 0x04;
		chip->cursor = byte & 0x02;
		chip->blink = byte & 0x01;
	} else if (byte & 0x04) {
		chip->increments = byte & 0x02;
	} else {
		if (byte == 1)
			memset(chip->ddram, ' ', sizeof(chip->ddram));
		chip->address = 0;
		chip->shift = 0;
		chip->in_cgram = false;
		chip->busy_until = now + 1600 * US;
	}

	return byte;
}

static void payload(struct ks0073 *chip, __u8 byte, __u64 now)
{
	chip->tally.strobes++;
	chip->tally.last_strobe_ns = now;

	if (chip->first_bit < chip->busy_until) {
		chip->tally.violations[BAD_BUSY]++;
		return;
	}
	chip->busy_until = now + 40 * US;

	if (chip->data) {
		(chip->in_cgram ? chip->cgram : chip->ddram)[chip->address] = byte;
		step(chip, chip->increments);
	} else if (!command(chip, byte, now)) {
		chip->tally.violations[BAD_COMMAND]++;
	}
}

void ks0073_deselect(struct ks0073 *chip)
{
	if (chip->bit_count)
		chip->tally.violations[BAD_FRAMING]++;
	chip->started = false;
	chip->bit_count = 0;
	chip->bits = 0;
}

/* A rising clock edge. */
void ks0073_clock(struct ks0073 *chip, bool bit, __u64 now)
{
	/* The chip waits for the ones of a start byte. */
	if (!chip->started && !chip->bit_count && !bit)
		return;

	/* A start byte counts as the beginning of the payload that follows it. */
	if (!chip->bit_count && (!chip->started || chip->first_bit <= chip->tally.last_strobe_ns))
		chip->first_bit = now;
	chip->bits |= (__u32)bit << chip->bit_count++;

	if (chip->bit_count == 8 && (chip->bits & 0x1f) == 0x1f) {
		/* Five ones, R/W, RS, zero */
		if (chip->bits & 0xa0)
			chip->tally.violations[chip->bits & 0x20 ? BAD_UNSAFE_READ : BAD_FRAMING]++;
		chip->data = chip->bits & 0x40;
		chip->started = true;
	} else if (chip->bit_count == 16) {
		/* D0-D3, four zeros, D4-D7, four zeros */
		if (!chip->started || chip->bits & 0xf0f0)
			chip->tally.violations[BAD_FRAMING]++;
		else
			payload(chip, (chip->bits & 0x0f) | chip->bits >> 4, now);
	} else {
		return;
	}

	chip->bits = 0;
	chip->bit_count = 0;
}
