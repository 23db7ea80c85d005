// SPDX-License-Identifier: GPL-2.0
/* ks0108ctl show */

#include <err.h>
#include <png.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "ks0108ctl.h"

/* At two bytes each, a Pi Zero still has the memory. */
#define MAX_MEGAPIXELS	32
#define WHITE		255

struct photo {
	unsigned int width;
	unsigned int height;
	struct {
		uint8_t grey;
		uint8_t alpha;
	} *pixels;
	unsigned int ground;
};

/* A logo is drawn for a ground that it stands out from. */
static unsigned int choose_ground(const struct photo *photo)
{
	uint64_t count = (uint64_t)photo->width * photo->height, light = 0, cover = 0;

	for (size_t i = 0; i < count; i++) {
		light += photo->pixels[i].grey * photo->pixels[i].alpha;
		cover += photo->pixels[i].alpha;
	}

	return cover < count * WHITE && light < cover * WHITE / 4 ? WHITE : 0;
}

static struct photo read_photo(const char *path)
{
	FILE *file = strcmp(path, "-") ? fopen(path, "re") : stdin;
	png_image image = { .version = PNG_IMAGE_VERSION };
	struct photo photo;

	if (!file)
		err(EXIT_FAILURE, "cannot open %s", path);
	if (!png_image_begin_read_from_stdio(&image, file))
		errx(EXIT_FAILURE, "%s is not a PNG that can be read: %s", path, image.message);
	if ((uint64_t)image.width * image.height > MAX_MEGAPIXELS * 1000000)
		errx(EXIT_FAILURE, "%s has %ux%u pixels, which is over %u million: make it smaller",
		     path, image.width, image.height, MAX_MEGAPIXELS);

	image.format = PNG_FORMAT_GA;
	image.flags |= PNG_IMAGE_FLAG_16BIT_sRGB;
	photo = (struct photo){ image.width, image.height, malloc(PNG_IMAGE_SIZE(image)), 0 };
	if (!photo.pixels)
		err(EXIT_FAILURE, "cannot read %s", path);
	if (!png_image_finish_read(&image, NULL, photo.pixels, 0, NULL))
		errx(EXIT_FAILURE, "%s is damaged or cut short: %s", path, image.message);
	photo.ground = choose_ground(&photo);

	return photo;
}

/* The mean of the pixels that fall on one dot, when the photo is @width by @height dots */
static int grey_at(const struct photo *photo, uint64_t x, uint64_t y, unsigned int width,
		   unsigned int height)
{
	size_t left = x * photo->width / width, right = (x + 1) * photo->width / width;
	size_t top = y * photo->height / height, bottom = (y + 1) * photo->height / height;
	uint64_t sum = 0, count = 0;

	for (size_t row = top; row == top || row < bottom; row++) {
		for (size_t column = left; column == left || column < right; column++, count++) {
			typeof(*photo->pixels) pixel = photo->pixels[row * photo->width + column];

			sum += pixel.grey * pixel.alpha + photo->ground * (WHITE - pixel.alpha);
		}
	}

	return sum / count / WHITE;
}

/* Floyd and Steinberg's way: what a dot gets wrong is left to its neighbours to make up for. */
static void draw_photo(struct canvas *canvas, const struct photo *photo, unsigned int width,
		       unsigned int height)
{
	unsigned int left = (canvas->width - width) / 2, top = (canvas->height - height) / 2;
	int (*owed)[width + 2] = calloc(height + 1, sizeof(*owed));

	if (!owed)
		err(EXIT_FAILURE, NULL);

	for (unsigned int y = 0; y < height; y++) {
		for (unsigned int x = 0; x < width; x++) {
			int grey = grey_at(photo, x, y, width, height) + owed[y][x + 1] / 16;
			bool white = grey > WHITE / 2;
			int error = grey - (white ? WHITE : 0);

			put_pixel(canvas, left + x, top + y, white);
			owed[y][x + 2] += 7 * error;
			owed[y + 1][x] += 3 * error;
			owed[y + 1][x + 1] += 5 * error;
			owed[y + 1][x + 2] += error;
		}
	}
}

int show_command(int argc, char **argv)
{
	uint64_t width, height;
	struct canvas canvas;
	struct photo photo;
	struct panel panel;

	if (!argc)
		errx(EXIT_USAGE, "name the file, such as logo.png, or - for standard input");

	panel = choose_panel(argc - 1, argv + 1);
	photo = read_photo(argv[0]);
	canvas = open_canvas(&panel);

	width = canvas.width;
	height = width * photo.height / photo.width;
	if (height > canvas.height) {
		height = canvas.height;
		width = height * photo.width / photo.height;
	}

	fill_canvas(&canvas, photo.ground);
	draw_photo(&canvas, &photo, width ?: 1, height ?: 1);
	show_canvas(&canvas);

	return EXIT_SUCCESS;
}
