// SPDX-License-Identifier: GPL-2.0
/* Reading and writing a whole panel's picture as a PNG or PBM. A dot that is on is white. */

#include <png.h>

#include "../pnm.h"
#include "canvas.h"

/* A panel has at most eight chips of 64x64 dots. */
bool fits_a_panel(const struct bitmap *bitmap)
{
	return howmany(bitmap->width, 64ULL) * howmany(bitmap->height, 64ULL) <= 8;
}

static bool set_size(struct bitmap *bitmap, unsigned int width, unsigned int height)
{
	free(bitmap->dots);
	bitmap->width = width;
	bitmap->height = height;
	bitmap->dots = fits_a_panel(bitmap) ? allocate(2 * width * height) : NULL;

	return bitmap->dots;
}

static bool read_pbm(FILE *file, struct bitmap *bitmap)
{
	struct pnm pnm;

	if (!read_pnm_header(file, &pnm) || !is_pbm(&pnm) ||
	    !set_size(bitmap, pnm.width, pnm.height) || !read_pnm_pixels(file, &pnm, bitmap->dots))
		return false;

	for (size_t i = 0; i < pnm.width * pnm.height; i++)
		bitmap->dots[i] &= DOT_WHITE;

	return true;
}

static bool read_png(FILE *file, struct bitmap *bitmap)
{
	png_image image = { .version = PNG_IMAGE_VERSION };

	if (!png_image_begin_read_from_stdio(&image, file) ||
	    !set_size(bitmap, image.width, image.height))
		return false;

	image.format = PNG_FORMAT_GA;
	if (!png_image_finish_read(&image, NULL, bitmap->dots, 0, NULL))
		return false;

	for (size_t i = 0; i < image.width * image.height; i++) {
		if (bitmap->dots[2 * i] % 255 || bitmap->dots[2 * i + 1] != 255)
			return false;
		bitmap->dots[i] = bitmap->dots[2 * i] & DOT_WHITE;
	}

	return true;
}

bool read_bitmap(FILE *file, struct bitmap *bitmap)
{
	bitmap->is_pbm = ungetc(getc(file), file) == 'P';

	return bitmap->is_pbm ? read_pbm(file, bitmap) : read_png(file, bitmap);
}

static void write_pbm(FILE *file, const struct bitmap *bitmap)
{
	const uint8_t *dot = bitmap->dots;

	fprintf(file, "P4\n%u %u\n", bitmap->width, bitmap->height);
	for (unsigned int y = 0; y < bitmap->height; y++) {
		for (unsigned int x = 0; x < bitmap->width; x += 8) {
			uint8_t byte = 0;

			for (unsigned int bit = 0; bit < 8 && x + bit < bitmap->width; bit++)
				byte |= !*dot++ << (7 - bit);
			putc_unlocked(byte, file);
		}
	}
}

static bool write_png(FILE *file, const struct bitmap *bitmap)
{
	png_image image = {
		.version = PNG_IMAGE_VERSION, .width = bitmap->width, .height = bitmap->height,
		.format = PNG_FORMAT_GRAY, .flags = PNG_IMAGE_FLAG_FAST,
	};
	uint8_t *greys = allocate(PNG_IMAGE_SIZE(image));
	bool written;

	for (size_t i = 0; i < PNG_IMAGE_SIZE(image); i++)
		greys[i] = bitmap->dots[i] ? 255 : 0;
	written = png_image_write_to_stdio(&image, file, 0, greys, 0, NULL);
	free(greys);

	return written;
}

bool write_bitmap(FILE *file, const struct bitmap *bitmap)
{
	if (bitmap->is_pbm)
		write_pbm(file, bitmap);

	return (bitmap->is_pbm || write_png(file, bitmap)) && !fflush(file) && !ferror(file);
}
