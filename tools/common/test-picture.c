// SPDX-License-Identifier: GPL-2.0
/* The test picture of pattern, wiring and setup */

#include "tree.h"

/*
 * Seven-segment digits 1 to 8. Bits 0 to 6 are the segments top, middle, bottom, upper left,
 * upper right, lower left and lower right.
 */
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

/* Convert a position on the unrotated panel to the position in the picture that users see. */
void rotate_to_picture(const struct panel_config *config, unsigned int *x, unsigned int *y)
{
	unsigned int width = config->width, height = config->height, swap;

	for (unsigned int turned = 0; turned < config->rotation % 360; turned += 90) {
		swap = *x;
		*x = *y;
		*y = width - 1 - swap;
		swap = width;
		width = height;
		height = swap;
	}
}

/* A border, each 64x64 block's number, a diagonal that swapped data lines break, and a wedge */
bool test_picture_dot(unsigned int width, unsigned int height, unsigned int x, unsigned int y)
{
	unsigned int block = y / 64 * ((width + 63) / 64) + x / 64;

	return !x || !y || x == width - 1 || y == height - 1 || x % 64 == y % 64 || x + y < 14 ||
	       digit_dot(block % MAX_CHIPS + 1, x % 64 - 32, y % 64 - 6);
}

/* The same picture, but @x and @y are a position on the unrotated panel. */
bool test_picture_panel_dot(const struct panel_config *config, unsigned int x, unsigned int y)
{
	bool turned = config->rotation % 180;

	if (x >= config->width || y >= config->height)
		return false;

	rotate_to_picture(config, &x, &y);

	return test_picture_dot(turned ? config->height : config->width,
			   turned ? config->width : config->height, x, y);
}
