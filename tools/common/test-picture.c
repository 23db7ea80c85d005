// SPDX-License-Identifier: GPL-2.0
/* The test picture of pattern, wiring and setup */

#include "test-picture.h"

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
void to_picture(const struct panel_config *wiring, unsigned int *x, unsigned int *y)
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

/* A frame; each block's number; a diagonal, which swapped data lines break; and a wedge */
bool upright_dot(unsigned int width, unsigned int height, unsigned int x, unsigned int y)
{
	unsigned int block = y / 64 * ((width + 63) / 64) + x / 64;

	return !x || !y || x == width - 1 || y == height - 1 || x % 64 == y % 64 || x + y < 14 ||
	       digit_dot(block % MAX_CHIPS + 1, x % 64 - 32, y % 64 - 6);
}

/* @x and @y are on the glass. */
bool pattern_dot(const struct panel_config *wiring, unsigned int x, unsigned int y)
{
	bool turned = wiring->rotation % 180;

	if (x >= wiring->width || y >= wiring->height)
		return false;

	to_picture(wiring, &x, &y);

	return upright_dot(turned ? wiring->height : wiring->width,
			   turned ? wiring->width : wiring->height, x, y);
}
