// SPDX-License-Identifier: GPL-2.0

#include <err.h>
#include <string.h>

#include "../common/util.h"
#include "controller.h"

/* In a control byte */
#define ONE_BYTE_FOLLOWS	0x80
#define DATA_FOLLOWS		0x40

void oled_end_frame(struct oled *oled)
{
	if (oled->written.any)
		oled->frame_done(oled);
	memset(&oled->written, 0, sizeof(oled->written));
}

/* A frame writes each byte and each register once, so a second write starts the next frame. */
static void mark_written(struct oled *oled, bool *written)
{
	if (*written)
		oled_end_frame(oled);
	*written = true;
	oled->written.any = true;
}

static void set_view(struct oled *oled, enum view view, uint8_t value)
{
	if (oled->view[view] != value)
		mark_written(oled, &oled->written.view[view]);
	oled->view[view] = value;
	oled->was_on |= oled->view[DISPLAY_ON];
}

/* Return: whether the address has wrapped around. */
static bool advance(struct address *address, unsigned int count)
{
	bool wraps = address->at == address->last;

	address->at = wraps ? address->first : (address->at + 1) % count;

	return wraps;
}

static void write_data(struct oled *oled, uint8_t byte)
{
	unsigned int column = oled->column.at, page = oled->page.at;

	/* The SSD1306 flips its columns as they are written, and the SH1106 as they are shown. */
	if (!oled->is_sh1106 && !oled->view[COLUMNS_FLIPPED])
		column = OLED_WIDTH - 1 - column;
	if (column >= SH1106_COLUMNS)
		return;

	mark_written(oled, &oled->written.ram[page][column]);
	oled->ram[page][column] = byte;
	oled->got_data = true;
	if (++oled->written.bytes == OLED_PAGES * (oled->is_sh1106 ? SH1106_COLUMNS : OLED_WIDTH))
		oled_end_frame(oled);

	if (oled->is_sh1106) {
		oled->column.at++;
	} else if (oled->mode == VERTICAL_MODE) {
		if (advance(&oled->page, OLED_PAGES))
			advance(&oled->column, OLED_WIDTH);
	} else if (advance(&oled->column, OLED_WIDTH) && oled->mode == HORIZONTAL_MODE) {
		advance(&oled->page, OLED_PAGES);
	}

	if (oled->sh1106_bytes_left && !--oled->sh1106_bytes_left)
		WARN_ONCE("the program seems to be written for an SH1106; if so, add --sh1106");
}

static unsigned int argument_count(const struct oled *oled, uint8_t command)
{
	switch (command) {
	case 0x81: case 0xa8: case 0xad: case 0xd3: case 0xd5: case 0xd9: case 0xda: case 0xdb:
	case 0xdc:
		return 1;
	case 0x20: case 0x23: case 0x8d: case 0xd6: case 0xd8: case 0xfd:
		return oled->is_sh1106 ? 0 : 1;
	case 0x21: case 0x22: case 0xa3:
		return oled->is_sh1106 ? 0 : 2;
	case 0x29: case 0x2a:
		return oled->is_sh1106 ? 0 : 5;
	case 0x26: case 0x27: case 0x2c: case 0x2d:
		return oled->is_sh1106 ? 0 : 6;
	default:
		return 0;
	}
}

static void run_ssd1306_command(struct oled *oled, const uint8_t *command)
{
	if (*command == 0x20 && command[1] % 4 <= PAGE_MODE) {
		oled->mode = command[1] % 4;
	} else if (*command == 0x21) {
		oled->column.first = command[1] % OLED_WIDTH;
		oled->column.last = command[2] % OLED_WIDTH;
		oled->column.at = oled->column.first;
		oled->sh1106_bytes_left = 0;
	} else if (*command == 0x22) {
		oled->page.first = command[1] % OLED_PAGES;
		oled->page.last = command[2] % OLED_PAGES;
		oled->page.at = oled->page.first;
	} else if (*command == 0x2c || *command == 0x2d || *command == 0x2f) {
		WARN_ONCE("hardware scrolling (commands 0x26 to 0x2F) is left out");
	} else if (*command == 0x23 && command[1] & 0x20) {
		WARN_ONCE("fading and blinking (command 0x23) are left out");
	} else if (*command == 0xd6 && command[1] & 1) {
		WARN_ONCE("zooming (command 0xD6) is left out");
	}
}

/* The commands that are ignored only set the brightness, the voltages or the display's wiring. */
static void run_command(struct oled *oled, const uint8_t *command)
{
	unsigned int columns = oled->is_sh1106 ? 256 : OLED_WIDTH, low_bits = *command % 16;

	switch (*command) {
	case 0x00 ... 0x1f:
		if (*command < 0x10)
			oled->column.at = (oled->column.at & 0xf0) | low_bits;
		else
			oled->column.at = (oled->column.at % 16 | low_bits << 4) % columns;
		oled->sh1106_bytes_left = !oled->is_sh1106 && oled->column.at == 2 ? OLED_WIDTH : 0;
		break;
	case 0x40 ... 0x7f:
		return set_view(oled, START_LINE, *command % OLED_ROWS);
	case 0xa0 ... 0xa1:
		return set_view(oled, COLUMNS_FLIPPED, *command & 1);
	case 0xa4 ... 0xa5:
		return set_view(oled, ALL_ON, *command & 1);
	case 0xa6 ... 0xa7:
		return set_view(oled, INVERSE, *command & 1);
	case 0xa8:
		/* The SSD1306 has at least 16 rows. */
		if (oled->is_sh1106 || command[1] % OLED_ROWS >= 15)
			set_view(oled, MULTIPLEX, command[1] % OLED_ROWS);
		break;
	case 0xae ... 0xaf:
		return set_view(oled, DISPLAY_ON, *command & 1);
	case 0xb0 ... 0xb7:
		oled->page.at = low_bits;
		break;
	case 0xc0 ... 0xcf:
		return set_view(oled, ROWS_FLIPPED, low_bits >> 3);
	case 0xd3:
		return set_view(oled, OFFSET, command[1] % OLED_ROWS);
	/* The SSD1305's table of currents, the SH1107's pages and start line, greyscale voltages */
	case 0x91:
	case 0xb9 ... 0xbf:
	case 0xdc:
		WARN_ONCE("the program seems to be written for another controller, such as an SSD1305, SH1107 or SSD1327, so the picture may be wrong; set the program to SSD1306");
		break;
	default:
		if (!oled->is_sh1106)
			run_ssd1306_command(oled, command);
		else if (*command == 0x21)
			WARN_ONCE("the column window (command 0x21) is for an SSD1306; try without --sh1106");
		else if (*command == 0xe0)
			WARN_ONCE("read-modify-write (command 0xE0) is left out");
	}
}

static void write_command(struct oled *oled, uint8_t byte)
{
	oled->command[oled->command_length++] = byte;
	if (oled->command_length <= argument_count(oled, oled->command[0]))
		return;

	oled->command_length = 0;
	run_command(oled, oled->command);
}

void oled_receive(struct oled *oled, const uint8_t *bytes, size_t count)
{
	const uint8_t *end = bytes + count;

	while (bytes < end) {
		uint8_t control = *bytes++;
		const uint8_t *stop = control & ONE_BYTE_FOLLOWS && bytes < end ? bytes + 1 : end;

		while (bytes < stop)
			(control & DATA_FOLLOWS ? write_data : write_command)(oled, *bytes++);
	}
}

/* Modules are built with COM0 at the bottom and SEG0 at the right, so 0xA1 with 0xC8 is upright. */
unsigned int oled_render(const struct oled *oled, uint8_t dots[OLED_ROWS][OLED_WIDTH])
{
	const uint8_t *view = oled->view, all_on = view[ALL_ON], inverse = view[INVERSE];
	bool mirrored = (oled->is_sh1106 && !view[COLUMNS_FLIPPED]) != oled->upside_down;
	unsigned int mirror = mirrored ? OLED_WIDTH - 1 : 0;
	/* An SH1106 display has 64 rows; programs that use fewer centre them with OFFSET. */
	unsigned int height = oled->is_sh1106 && view[OFFSET] ? OLED_ROWS : view[MULTIPLEX] + 1;

	memset(dots, 0, OLED_ROWS * OLED_WIDTH);
	for (unsigned int y = 0; y < height && view[DISPLAY_ON]; y++) {
		unsigned int com = oled->upside_down ? y : height - 1 - y;
		unsigned int scanned = view[ROWS_FLIPPED] ? view[MULTIPLEX] - com : com;
		unsigned int row = (scanned + view[OFFSET]) % OLED_ROWS;
		unsigned int line = (row + view[START_LINE]) % OLED_ROWS;
		const uint8_t *bytes = oled->ram[line / 8] + (oled->is_sh1106 ? 2 : 0);

		if (row > view[MULTIPLEX])
			continue;
		for (unsigned int x = 0; x < OLED_WIDTH; x++)
			dots[y][x ^ mirror] = all_on | ((bytes[x] >> line % 8 & 1) ^ inverse);
	}

	return height;
}
