// SPDX-License-Identifier: GPL-2.0
/* What the readers of all formats share. */

#include "picture.h"

/* At four bytes a pixel, this still fits in a Pi Zero's memory. */
#define MAX_MEGAPIXELS		32
#define EXIF_ORIENTATION	0x112

void bad_file(const struct source *source, const char *why)
{
	if (ferror(source->file))
		err(EXIT_FAILURE, "cannot read %s", source->name);
	errx(EXIT_FAILURE, "%s is damaged or cut short%s%s", source->name, why ? ": " : "",
	     why ?: "");
}

void too_large(const struct source *source)
{
	errx(EXIT_FAILURE, "%s needs too much memory: make it smaller", source->name);
}

void check_size(const struct source *source, uint64_t width, uint64_t height)
{
	if (!width || !height)
		bad_file(source, "it has no pixels");
	if (width * height > MAX_MEGAPIXELS * 1000000)
		errx(EXIT_FAILURE, "%s has %jux%ju pixels, which is over %u million: make it smaller",
		     source->name, (uintmax_t)width, (uintmax_t)height, MAX_MEGAPIXELS);
}

void new_picture(struct source *source, uint64_t width, uint64_t height, unsigned int channels)
{
	check_size(source, width, height);
	source->picture = (struct picture){ width, height, channels, width * channels,
					    calloc(height, width * channels), 1, 0 };
	if (!source->picture.pixels)
		too_large(source);
}

/* glibc's ungetc() accepts any number of bytes. */
void unread(struct source *source, const uint8_t *bytes, size_t count)
{
	while (count--)
		ungetc(bytes[count], source->file);
}

void warn_of_more_pictures(const struct source *source, const char *ffmpeg_input)
{
	warnx("%s has more pictures, and only the first is shown%s", source->name,
	      !ffmpeg_input ? "" :
	      format(". To play them: %s -f image2pipe -c:v pgm - | ks0108ctl show -",
		     ffmpeg_input));
}

void read_bytes(struct source *source, void *bytes, size_t count)
{
	if (fread_unlocked(bytes, 1, count, source->file) != count)
		bad_file(source, NULL);
}

uint32_t next_number(struct source *source, unsigned int size)
{
	uint32_t number = 0;

	for (unsigned int i = 0; i < size; i++) {
		int byte = getc_unlocked(source->file);

		if (byte == EOF)
			bad_file(source, NULL);
		number |= (uint32_t)byte << 8 * i;
	}

	return number;
}

uint32_t number_at(const uint8_t *bytes, unsigned int size, bool big_endian)
{
	uint32_t number = 0;

	for (unsigned int i = 0; i < size; i++)
		number = number << 8 | bytes[big_endian ? i : size - 1 - i];

	return number;
}

/* EXIF is a TIFF file, whose first directory has entries of 12 bytes. */
void parse_exif(struct picture *picture, const uint8_t *exif, size_t size)
{
	size_t preamble = size >= 6 && !memcmp(exif, "Exif\0", 6) ? 6 : 0;
	uint64_t at;
	bool big;

	exif += preamble;
	size -= preamble;
	if (size < 8)
		return;

	big = *exif == 'M';
	at = number_at(exif + 4, 4, big);
	for (int left = at + 2 > size ? 0 : number_at(exif + at, 2, big); left-- && at + 14 <= size;
	     at += 12) {
		unsigned int value = number_at(exif + at + 10, 2, big);

		if (number_at(exif + at + 2, 2, big) == EXIF_ORIENTATION && value - 1 < 8)
			picture->orientation = value;
	}
}
