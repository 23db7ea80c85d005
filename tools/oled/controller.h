/* SPDX-License-Identifier: GPL-2.0 */
/* An SSD1306 or SH1106, from I2C messages to dots. It knows no clock and no panel. */

#ifndef OLED_CONTROLLER_H
#define OLED_CONTROLLER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define OLED_WIDTH	128
#define OLED_ROWS	64
#define OLED_PAGES	8
#define SH1106_COLUMNS	132	/* Its RAM has two more columns on each side of the glass. */

/* The registers that change how the RAM is shown */
enum view { DISPLAY_ON, ALL_ON, INVERSE, START_LINE, OFFSET, MULTIPLEX, COLUMNS_FLIPPED,
	    ROWS_FLIPPED, VIEW_COUNT };

struct oled {
	/* The caller sets these three, and OLED_RESET_STATE sets the rest. */
	bool is_sh1106, upside_down;
	/* Called with a whole frame in place, before the next frame changes anything */
	void (*frame_done)(const struct oled *oled);

	uint8_t ram[OLED_PAGES][SH1106_COLUMNS];
	uint8_t view[VIEW_COUNT];
	enum { HORIZONTAL_MODE, VERTICAL_MODE, PAGE_MODE } mode;
	struct address { uint8_t at, first, last; } column, page;
	/* A command whose arguments are still to come */
	uint8_t command[7];
	unsigned int command_length;
	/* Bytes left in a page that began at column 2; a full such page suggests an SH1106. */
	unsigned int sh1106_bytes_left;
	bool got_data, was_on;

	/* What this frame has written so far */
	struct {
		bool ram[OLED_PAGES][SH1106_COLUMNS], view[VIEW_COUNT], any;
		unsigned int bytes;
		uint64_t deadline;	/* For the caller */
	} written;
};

#define OLED_RESET_STATE .view[MULTIPLEX] = OLED_ROWS - 1, .mode = PAGE_MODE, \
	.column.last = OLED_WIDTH - 1, .page.last = OLED_PAGES - 1

/* One I2C message, without its address */
void oled_receive(struct oled *oled, const uint8_t *bytes, size_t count);
/* The program has paused, so what it has written is a frame. */
void oled_end_frame(struct oled *oled);
/* Fill @dots with 0 and 1. Return: how many rows the display has. */
unsigned int oled_render(const struct oled *oled, uint8_t dots[OLED_ROWS][OLED_WIDTH]);

#endif
