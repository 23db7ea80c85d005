// SPDX-License-Identifier: GPL-2.0
/* BMP. Debian has no small library that reads it. */

#include <endian.h>

#include "picture.h"

#define FILE_HEADER	14
/* The sizes of three versions of the second header */
#define OS2_HEADER	12
#define PLAIN_HEADER	40
#define MAX_HEADER	124

enum { UNPACKED, RUNS_OF_8, RUNS_OF_4, BIT_FIELDS };
enum { END_OF_ROW, END_OF_PICTURE, JUMP };

struct bmp {
	struct source *source;
	unsigned int bpp;
	bool top_down;
	/* Red, green, blue and alpha */
	uint32_t masks[4];
	uint32_t palette[256];
};

static uint8_t *row_start(const struct bmp *bmp, unsigned int row)
{
	const struct picture *picture = &bmp->source->picture;

	return picture->pixels +
	       (bmp->top_down ? row : picture->height - 1 - row) * picture->pitch;
}

static inline void put_pixel(const struct bmp *bmp, unsigned int x, unsigned int row,
			     uint32_t value)
{
	const struct picture *picture = &bmp->source->picture;
	uint8_t *pixel;

	if (x >= picture->width || row >= picture->height)
		return;

	pixel = row_start(bmp, row) + x * picture->channels;
	if (bmp->masks[0] == 0xff0000 && bmp->masks[2] == 0xff && picture->channels == 3) {
		pixel[0] = value >> 16;
		pixel[1] = value >> 8;
		pixel[2] = value;
		return;
	}

	for (unsigned int i = 0; i < picture->channels; i++) {
		uint32_t mask = bmp->masks[i];
		int bits = __builtin_popcount(mask);
		uint32_t part = mask ? (value & mask) >> __builtin_ctz(mask) : 0;

		/* A short field is repeated to fill the byte. */
		for (; bits && bits < 8; bits *= 2)
			part |= part << bits;
		pixel[i] = mask ? part >> (bits - 8) : i == 3 ? WHITE : 0;
	}
}

/* Read @count pixels, and the padding that makes their bytes a multiple of @unit. */
static void read_pixels(struct bmp *bmp, unsigned int x, unsigned int row, unsigned int count,
			unsigned int unit)
{
	size_t size = ((size_t)count * bmp->bpp + 7) / 8;
	/* Each value is read as four bytes. */
	uint8_t *bytes = allocate(size + 3);

	read_bytes(bmp->source, bytes, size);
	/* Accept a file that ends within the padding: no pixel is missing. */
	for (; size % unit; size++)
		getc_unlocked(bmp->source->file);

	/* A fast path for the most common depth */
	if (bmp->bpp == 24 && bmp->source->picture.channels == 3) {
		uint8_t *pixel = row_start(bmp, row);

		for (size_t i = 0; count; count--, i += 3) {
			pixel[i] = bytes[i + 2];
			pixel[i + 1] = bytes[i + 1];
			pixel[i + 2] = bytes[i];
		}
	}

	for (size_t bit = 0; count--; bit += bmp->bpp) {
		uint32_t value;

		memcpy(&value, bytes + bit / 8, sizeof(value));
		value = le32toh(value);
		if (bmp->bpp <= 8)
			value = bmp->palette[(value << bit % 8 & 0xff) >> (8 - bmp->bpp)];
		put_pixel(bmp, x++, row, value);
	}
	free(bytes);
}

static void read_runs(struct bmp *bmp)
{
	for (unsigned int x = 0, row = 0; row < bmp->source->picture.height;) {
		unsigned int count = next_number(bmp->source, 1);
		unsigned int code = next_number(bmp->source, 1);
		uint8_t indices[] = { code >> (8 - bmp->bpp), code % (1 << bmp->bpp) };

		if (count) {
			for (unsigned int i = 0; i < count; i++)
				put_pixel(bmp, x++, row, bmp->palette[indices[i % 2]]);
		} else if (code == END_OF_PICTURE) {
			return;
		} else if (code == END_OF_ROW) {
			x = 0;
			row++;
		} else if (code == JUMP) {
			x += next_number(bmp->source, 1);
			row += next_number(bmp->source, 1);
		} else {
			read_pixels(bmp, x, row, code, 2);
			x += code;
		}
	}
}

void read_bmp(struct source *source)
{
	uint32_t start, size, packing, entry = 4, colours;
	/* OS/2 may end a header after any field. The fields that it leaves out are 0. */
	uint8_t header[MAX_HEADER] = { };
	struct bmp bmp = { .source = source };
	int32_t width, height;
	bool runs;

	read_bytes(source, (uint8_t[FILE_HEADER]) { }, FILE_HEADER - 4);
	start = next_number(source, 4);
	size = next_number(source, 4);
	if (size < OS2_HEADER || size > MAX_HEADER)
		bad_file(source, "its header is of no known kind");
	read_bytes(source, header + 4, size - 4);
	if (size == OS2_HEADER)
		entry = 3;

	width = number_at(header + 4, entry == 3 ? 2 : 4, false);
	height = entry == 3 ? number_at(header + 6, 2, false) : number_at(header + 8, 4, false);
	bmp.top_down = height < 0;
	bmp.bpp = number_at(header + (entry == 3 ? 10 : 14), 2, false);
	packing = number_at(header + 16, 4, false);
	runs = packing == RUNS_OF_8 || packing == RUNS_OF_4;
	if (width < 0 || packing > BIT_FIELDS || !bmp.bpp || (32 % bmp.bpp && bmp.bpp != 24) ||
	    (runs && bmp.bpp != 8 / packing) || (packing == BIT_FIELDS && bmp.bpp <= 8))
		bad_file(source, "its header is of no known kind");

	/* The masks follow a header that is too short to hold them. */
	if (packing == BIT_FIELDS && size == PLAIN_HEADER) {
		read_bytes(source, header + size, 12);
		size += 12;
	}
	for (int i = 0; i < 4 && packing == BIT_FIELDS; i++)
		bmp.masks[i] = number_at(header + PLAIN_HEADER + 4 * i, 4, false);
	for (int i = 0; i < 3 && packing != BIT_FIELDS; i++)
		bmp.masks[i] = bmp.bpp == 16 ? 0x7c00 >> 5 * i : 0xff0000 >> 8 * i;
	new_picture(source, width, llabs(height), runs || bmp.masks[3] ? 4 : 3);

	/* Some writers give a pixel offset that omits the palette; then use the header's count. */
	size += FILE_HEADER;
	colours = start > size ? (start - size) / entry : number_at(header + 32, 4, false) ?: 256;
	for (unsigned int i = 0; bmp.bpp <= 8 && i < MIN(colours, 1U << bmp.bpp); i++,
	     size += entry)
		bmp.palette[i] = next_number(source, entry);
	for (; size < start; size++)
		next_number(source, 1);

	if (runs)
		read_runs(&bmp);
	for (unsigned int row = 0; !runs && row < source->picture.height; row++)
		read_pixels(&bmp, 0, row, width, 4);
}
