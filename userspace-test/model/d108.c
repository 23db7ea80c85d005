// SPDX-License-Identifier: GPL-2.0
/* A DFL-D108 that knows only the commands in our copy of its sheet. */

#include "d108.h"

#define MS 1000000ULL

static unsigned int text_columns(const struct d108 *bridge)
{
	return 9 * bridge->chip_count;
}

static void clear_text(struct d108 *bridge)
{
	memset(bridge->text_inverted, 0, sizeof(bridge->text_inverted));
	for (unsigned int line = 0; line < 6; line++)
		memset(bridge->text[line], ' ', text_columns(bridge));
	bridge->line = 0;
	bridge->column = 0;
}

/* Fill the chips' RAM with noise. */
void d108_scramble(struct d108 *bridge)
{
	__u32 random = 1;

	for (unsigned int chip = 0; chip < 3; chip++)
		for (unsigned int i = 0; i < 512; i++)
			bridge->ram[chip][i] = next_random(&random);
}

/* Power on at @now. */
void d108_init(struct d108 *bridge, unsigned int width, __u64 now)
{
	memset(bridge, 0, sizeof(*bridge));
	bridge->chip_count = width / 64;
	bridge->busy_until = now + 90 * MS;
	/* The sheet does not say which select starts out set. */
	bridge->selects = 1 << (bridge->chip_count - 1);
	d108_scramble(bridge);
	clear_text(bridge);
}

static void store(struct d108 *bridge, __u8 byte)
{
	if (bridge->selects) {
		__u8 *cell = &bridge->ram[__builtin_ctz(bridge->selects)][bridge->address];

		bridge->tally.changes += *cell != byte;
		*cell = byte;
	} else {
		bridge->tally.violations[BAD_COMMAND]++;
	}
	bridge->address++;
}

static bool graphic_command(struct d108 *bridge, __u8 byte, __u64 end)
{
	for (unsigned int chip = 0; chip < bridge->chip_count; chip++) {
		if (byte == D108_FAKE_SET_CS(chip)) {
			if (bridge->selects & ~(1 << chip))
				bridge->tally.violations[BAD_SEVERAL_CHIPS]++;
			bridge->selects |= 1 << chip;
			return true;
		}
		if (byte == D108_FAKE_CLEAR_CS(chip)) {
			bridge->selects &= ~(1 << chip);
			return true;
		}
	}

	switch (byte) {
	case 0x3d:
		bridge->mode = D108_BURST_PAGE;
		return true;
	case 0x3b:
		bridge->mode = D108_WHOLE_CHIP;
		bridge->address = 0;
		bridge->left = 512;
		return true;
	case 0x33:
		for (bridge->address = 0; bridge->address < 512;)
			store(bridge, 0);
		bridge->busy_until = end + 30 * MS;
		return true;
	case 0x32:
		bridge->outputs |= D108_OUT2;
		return true;
	case 0x22:
		bridge->outputs &= ~D108_OUT2;
		return true;
	case 0x3c:
		bridge->mode = D108_TEXT;
		return true;
	default:
		return byte >> 3 == 0x17 || byte >> 6 == 1;
	}
}

static void put_character(struct d108 *bridge, char character)
{
	bridge->text[bridge->line][bridge->column] = character;
	bridge->text_inverted[bridge->line][bridge->column] = bridge->inverted;
}

static bool text_command(struct d108 *bridge, __u8 byte, __u64 end)
{
	static const __u8 outputs[16] = { [5] = D108_OUT1, [2] = D108_OUT2, [1] = D108_OUT3 };
	__u8 output = outputs[byte % 16] & (bridge->chip_count == 3 ? ~D108_OUT3 : 0xff);

	if (byte >= 0x20 && byte < 0x80) {
		put_character(bridge, byte);
		bridge->column = (bridge->column + 1) % text_columns(bridge);
		bridge->line = (bridge->line + !bridge->column) % 6;
	} else if (byte == 0x0d || byte == 0x0a) {
		bridge->line = (bridge->line + 1) % 6;
		bridge->column *= byte == 0x0d;
	} else if (byte == 0x0c) {
		clear_text(bridge);
		bridge->busy_until = end + 90 * MS;
	} else if (byte == 0x08) {
		bridge->column -= bridge->column > 0;
		put_character(bridge, ' ');
	} else if (byte >= 0xb8 && byte < 0xb8 + 6) {
		bridge->line = byte - 0xb8;
	} else if (byte >= 0x80 && byte < 0x80 + text_columns(bridge)) {
		bridge->column = byte - 0x80;
	} else if (byte == 0xc0 || byte == 0xc1) {
		bridge->inverted = byte & 1;
	} else if (byte >> 4 == 0xb && output) {
		bridge->outputs |= output;
	} else if (byte >> 4 == 0xa && output) {
		bridge->outputs &= ~output;
	} else if (byte == 0x1e) {
		bridge->mode = D108_GRAPHIC;
		bridge->selects = 0;
	} else {
		return false;
	}

	return true;
}

static bool take(struct d108 *bridge, __u8 byte, __u64 end)
{
	switch (bridge->mode) {
	case D108_GRAPHIC:
		return graphic_command(bridge, byte, end);
	case D108_TEXT:
		return text_command(bridge, byte, end);
	case D108_BURST_PAGE:
		bridge->address = byte % 8 * 64;
		bridge->mode = byte == 0x1d ? D108_GRAPHIC : D108_BURST_COLUMN;
		return byte == 0x1d || byte >> 3 == 0x17;
	case D108_BURST_COLUMN:
		bridge->address += byte % 64;
		bridge->mode = D108_BURST_COUNT;
		return byte >> 6 == 1;
	case D108_BURST_COUNT:
		if (!byte || bridge->address % 64 + byte > 64)
			return false;
		bridge->left = byte;
		bridge->mode = D108_BURST_DATA;
		return true;
	default:
		store(bridge, byte);
		if (!--bridge->left)
			bridge->mode = bridge->mode == D108_BURST_DATA ? D108_BURST_PAGE :
									 D108_GRAPHIC;
		return true;
	}
}

/* A byte whose start bit begins at @start. */
void d108_receive(struct d108 *bridge, __u8 byte, __u64 start)
{
	bridge->tally.strobes++;
	bridge->tally.last_strobe_ns = start + D108_BYTE_NS;

	if (start < bridge->busy_until)
		bridge->tally.violations[BAD_BUSY]++;
	else if (!take(bridge, byte, start + D108_BYTE_NS))
		bridge->tally.violations[BAD_COMMAND]++;
}

void d108_report(const struct d108 *bridge, struct report *report)
{
	memset(report, 0, sizeof(*report));
	report->tally = bridge->tally;
	report->width = 64 * bridge->chip_count;
	report->height = 64;
	report->levels = bridge->outputs;

	for (unsigned int y = 0; y < 64; y++)
		for (unsigned int x = 0; x < report->width; x++)
			if (bridge->ram[x / 64][y / 8 * 64 + x % 64] >> (y % 8) & 1)
				report_set_dot(report, x, y);
}
