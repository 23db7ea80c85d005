// SPDX-License-Identifier: GPL-2.0
/* A GIF's first frame. We avoid giflib, which refuses an initial code size of over 8 bits. */

#include "picture.h"

#define MAX_CODE_BITS	12
#define HAS_PALETTE	0x80
#define INTERLACED	0x40
#define CONTROL_BLOCK	0xf9

struct frame {
	struct picture *picture;
	/* RGBA; an index that has no colour is transparent */
	uint8_t palette[1 << MAX_CODE_BITS][4];
	unsigned int left, top, width, height;
	/* The next pixel, the distance to the next row, and the first row of the next pass */
	unsigned int x, y, step, next_pass;
};

static void read_palette(struct source *source, struct frame *frame, unsigned int flags)
{
	for (unsigned int i = 0; flags & HAS_PALETTE && i < 256; i++) {
		frame->palette[i][3] = i < 2U << flags % 8 ? WHITE : 0;
		if (frame->palette[i][3])
			read_bytes(source, frame->palette[i], 3);
	}
}

static void put_pixel(struct frame *frame, unsigned int index)
{
	struct picture *picture = frame->picture;
	unsigned int x = frame->left + frame->x, y = frame->top + frame->y;

	if (frame->y < frame->height && x < picture->width && y < picture->height)
		memcpy(picture->pixels + y * picture->pitch + 4 * x, frame->palette[index], 4);
	if (++frame->x < frame->width)
		return;

	frame->x = 0;
	for (frame->y += frame->step; frame->y >= frame->height && frame->next_pass;
	     frame->next_pass /= 2) {
		frame->y = frame->next_pass;
		frame->step = 2 * frame->next_pass;
	}
}

/* LZW: each new code stands for the string of the last code, and one more index. */
static void decompress(struct source *source, struct frame *frame, unsigned int index_bits)
{
	static uint16_t prefix[1 << MAX_CODE_BITS], suffix[1 << MAX_CODE_BITS];
	unsigned int clear = 1 << index_bits, codes = clear + 1, size = index_bits + 1;
	unsigned int bits = 0, bit_count = 0, left = next_number(source, 1), last = 0, first = 0;

	while (frame->y < frame->height) {
		uint16_t string[1 << MAX_CODE_BITS];
		unsigned int code, length = 0, link;

		for (; bit_count < size && left; bit_count += 8) {
			bits |= next_number(source, 1) << bit_count;
			left = left - 1 ?: next_number(source, 1);
		}
		code = bits % (1 << size);
		if (bit_count < size || code == clear + 1 || code > codes)
			break;
		bits >>= size;
		bit_count -= size;
		if (code == clear) {
			codes = clear + 1;
			size = index_bits + 1;
			continue;
		}

		if (code == codes)
			string[length++] = first;
		for (link = code == codes ? last : code; link > clear; link = prefix[link])
			string[length++] = suffix[link];
		first = link;
		put_pixel(frame, first);
		while (length)
			put_pixel(frame, string[--length]);

		/* The first code after a clear fills the end code's slot, which is never read. */
		if (codes < ARRAY_SIZE(prefix)) {
			prefix[codes] = last;
			suffix[codes++] = first;
		}
		size += codes >= 1U << size && size < MAX_CODE_BITS;
		last = code;
	}

	for (uint8_t block[255]; left; left = next_number(source, 1))
		read_bytes(source, block, left);
}

static void read_frame(struct source *source, struct frame *frame, int transparent)
{
	unsigned int flags, index_bits;

	frame->left = next_number(source, 2);
	frame->top = next_number(source, 2);
	frame->width = next_number(source, 2);
	frame->height = next_number(source, 2);
	flags = next_number(source, 1);
	frame->step = flags & INTERLACED ? 8 : 1;
	frame->next_pass = frame->step / 2;
	read_palette(source, frame, flags);
	if (transparent >= 0)
		memset(frame->palette[transparent], 0, 4);

	index_bits = next_number(source, 1);
	if (index_bits >= MAX_CODE_BITS)
		bad_file(source, "its codes are too long");
	decompress(source, frame, index_bits);
	if (frame->width && frame->y < frame->height)
		warnx("%s is damaged, and a part of it is missing", source->name);
}

void read_gif(struct source *source)
{
	struct frame frame = { .picture = &source->picture };
	int kind, size, transparent = -1;
	uint8_t block[255];

	read_bytes(source, block, 13);
	new_picture(source, number_at(block + 6, 2, false), number_at(block + 8, 2, false), 4);
	read_palette(source, &frame, block[10]);

	while ((kind = getc(source->file)) != EOF && kind != ';') {
		if (kind == ',' && frame.step) {
			warn_of_more_pictures(source, FFMPEG_INPUT);
			break;
		}
		if (kind == ',')
			read_frame(source, &frame, transparent);
		if (kind != '!')
			continue;

		for (kind = next_number(source, 1); (size = next_number(source, 1)); kind = 0) {
			read_bytes(source, block, size);
			if (kind == CONTROL_BLOCK && size >= 4)
				transparent = block[0] & 1 ? block[3] : -1;
		}
	}

	if (!frame.step)
		bad_file(source, "it has no frame");
}
