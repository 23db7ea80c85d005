// SPDX-License-Identifier: GPL-2.0
/* The test picture, and ks0108ctl pattern */

#include <stdlib.h>

#include "ks0108ctl.h"

/* The digits 1 to 8 as seven segments: top, middle, bottom, then left and right of each half */
static bool digit_dot(unsigned int digit, unsigned int x, unsigned int y)
{
	static const uint8_t segments[MAX_CHIPS] = {
		0x50, 0x37, 0x57, 0x5a, 0x4f, 0x6f, 0x51, 0x7f,
	};
	unsigned int lit = segments[digit - 1];
	unsigned int side = x < 3 ? 0x08 : x >= 9 ? 0x10 : 0;

	if (x >= 12 || y >= 19)
		return false;

	return (y % 8 < 3 && lit >> (y / 8) & 1) || (y < 11 && lit & side) ||
	       (y >= 8 && lit & side << 2);
}

/* Turn a dot of the glass into a pixel of the picture that users see. */
void to_picture(const struct wiring *wiring, unsigned int *x, unsigned int *y)
{
	unsigned int width = wiring->width, height = wiring->height, swap;

	for (unsigned int turned = 0; turned < wiring->rotation % 360; turned += 90) {
		swap = *x;
		*x = *y;
		*y = width - 1 - swap;
		swap = width;
		width = height;
		height = swap;
	}
}

/*
 * A frame; each chip's number; a diagonal, which swapped data lines break; and
 * a wedge in the corner that should be at the top left. @x and @y are on the glass.
 */
bool pattern_dot(const struct wiring *wiring, unsigned int x, unsigned int y)
{
	unsigned int chip = y / 64 * chips_across(wiring) + x / 64;

	if (!x || !y || x == wiring->width - 1 || y == wiring->height - 1 || x % 64 == y % 64 ||
	    digit_dot(chip % MAX_CHIPS + 1, x % 64 - 32, y % 64 - 6))
		return true;

	to_picture(wiring, &x, &y);

	return x + y < 14;
}

int pattern_command(int argc, char **argv)
{
	struct panel panel = choose_panel(argc, argv);
	struct wiring wiring = { .rotation = read_cell(&panel, "rotation", 0) };
	struct canvas canvas = open_canvas(&panel);

	wiring.width = wiring.rotation % 180 ? canvas.height : canvas.width;
	wiring.height = wiring.rotation % 180 ? canvas.width : canvas.height;

	for (unsigned int dot = 0; dot < wiring.width * wiring.height; dot++) {
		unsigned int x = dot % wiring.width, y = dot / wiring.width;

		if (!pattern_dot(&wiring, x, y))
			continue;

		to_picture(&wiring, &x, &y);
		set_pixel(&canvas, x, y);
	}
	show_canvas(&canvas);

	return EXIT_SUCCESS;
}
