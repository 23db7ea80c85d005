// SPDX-License-Identifier: GPL-2.0
/* The glass, for people. */

#include <err.h>
#include <png.h>
#include <stdio.h>
#include <stdlib.h>

#include "draw.h"

#define PITCH	5
#define MARGIN	14
#define BEZEL	12

enum { FRAME, GROUND, CLEAR, SET };

static int shade(const struct report *report, unsigned int x, unsigned int y)
{
	unsigned int width = report->width * PITCH, height = report->height * PITCH;

	if (x - BEZEL >= width + 2 * MARGIN || y - BEZEL >= height + 2 * MARGIN)
		return FRAME;

	x -= BEZEL + MARGIN;
	y -= BEZEL + MARGIN;
	if (x >= width || y >= height || x % PITCH == PITCH - 1 || y % PITCH == PITCH - 1)
		return GROUND;

	return report_dot(report, x / PITCH, y / PITCH) ? SET : CLEAR;
}

void save_png(const struct report *report, const char *path)
{
	static const png_byte colours[][3] = {
		[FRAME] = { 24, 24, 28 },
		[GROUND] = { 34, 70, 214 },
		[CLEAR] = { 28, 58, 196 },
		[SET] = { 226, 238, 255 },
	};
	png_image image = {
		.version = PNG_IMAGE_VERSION,
		.width = report->width * PITCH + 2 * (MARGIN + BEZEL),
		.height = report->height * PITCH + 2 * (MARGIN + BEZEL),
		.format = PNG_FORMAT_RGB_COLORMAP,
		.colormap_entries = sizeof(colours) / sizeof(*colours),
	};
	png_byte *pixels = malloc(PNG_IMAGE_SIZE(image));

	if (!pixels)
		err(1, NULL);

	for (unsigned int i = 0; i < image.width * image.height; i++)
		pixels[i] = shade(report, i % image.width, i / image.width);

	if (!png_image_write_to_file(&image, path, 0, pixels, 0, colours))
		errx(1, "cannot write %s: %s", path, image.message);
	free(pixels);
}

static void print_half_blocks(const struct report *report, unsigned int x, unsigned int y)
{
	static const char *const blocks[] = { " ", "\u2580", "\u2584", "\u2588" };

	fputs(blocks[report_dot(report, x, y) + 2 * report_dot(report, x, y + 1)], stdout);
}

static void print_braille(const struct report *report, unsigned int x, unsigned int y)
{
	static const unsigned int bits[2][4] = { { 0, 1, 2, 6 }, { 3, 4, 5, 7 } };
	unsigned int cell = 0;

	for (unsigned int i = 0; i < 8; i++)
		cell |= report_dot(report, x + i / 4, y + i % 4) << bits[i / 4][i % 4];
	printf("\xe2%c%c", 0xa0 | cell >> 6, 0x80 | (cell & 0x3f));
}

void draw_in_terminal(const struct report *report, unsigned int columns)
{
	bool small = columns < report->width;

	for (unsigned int y = 0; y < report->height; y += small ? 4 : 2) {
		fputs("\e[97;44m", stdout);
		for (unsigned int x = 0; x < report->width; x += small ? 2 : 1)
			(small ? print_braille : print_half_blocks)(report, x, y);
		fputs("\e[m\e[K\r\n", stdout);
	}
}
