// SPDX-License-Identifier: GPL-2.0
/* The fonts that make-font builds, and UTF-8. */

#include <endian.h>
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "ks0108ctl.h"

#define PSF2_MAGIC	0x864ab572
#define END_OF_GLYPH	0xff
#define MAX_GLYPH_SIZE	32

struct psf2_header {
	uint32_t magic;
	uint32_t version;
	uint32_t header_size;
	uint32_t flags;
	uint32_t glyph_count;
	uint32_t glyph_size;
	uint32_t height;
	uint32_t width;
};

/* Take a character off @text. A byte that starts none in UTF-8 is taken as Latin-1. */
uint32_t next_character(const uint8_t **text, const uint8_t *end)
{
	static const uint32_t least[] = { 0, 0x80, 0x800, 0x10000 };
	uint32_t first = *(*text)++;
	ptrdiff_t more = (first >= 0xc0) + (first >= 0xe0) + (first >= 0xf0);
	uint32_t character = first & 0x3f >> more;

	if (!more || first >= 0xf8 || end - *text < more)
		return first;

	for (ptrdiff_t i = 0; i < more; i++) {
		if (((*text)[i] & 0xc0) != 0x80)
			return first;
		character = character << 6 | ((*text)[i] & 0x3f);
	}
	if (character < least[more])
		return first;

	*text += more;

	return character;
}

char *font_path(const char *name)
{
	if (strcmp(name, "small") && strcmp(name, "normal") && strcmp(name, "large"))
		errx(EXIT_USAGE, "there is no font \"%s\", only small, normal and large", name);

	return library_path(format("fonts/%s.psf", name));
}

struct font load_font(const char *name)
{
	const char *path = font_path(name);
	size_t size = 0, glyphs_end;
	const uint8_t *file = (uint8_t *)read_file(path, &size);
	struct psf2_header header = { };

	if (!file)
		err(EXIT_FAILURE, "cannot read %s", path);

	memcpy(&header, file, size < sizeof(header) ? 0 : sizeof(header));
	glyphs_end = le32toh(header.header_size) +
		     (size_t)le32toh(header.glyph_count) * le32toh(header.glyph_size);
	if (le32toh(header.magic) != PSF2_MAGIC || glyphs_end > size)
		errx(EXIT_FAILURE, "%s is damaged; install ks0108-drm again", path);

	return (struct font){
		.width = le32toh(header.width),
		.height = le32toh(header.height),
		.glyph_size = le32toh(header.glyph_size),
		.glyphs = file + le32toh(header.header_size),
		.table = file + glyphs_end,
		.end = file + size,
		.all = read_file(library_path(format("fonts/%s.hex", name)), NULL),
	};
}

/* Return: the glyph, which lasts until the next call; or NULL. */
static const uint8_t *find_other_glyph(const struct font *font, uint32_t character)
{
	static uint8_t glyph[MAX_GLYPH_SIZE];
	const char *rows;
	char key[16];

	snprintf(key, sizeof(key), "\n%04X:", character);
	rows = font->all && character > 0xff ? strstr(font->all, key) : NULL;
	if (!rows || font->glyph_size > sizeof(glyph))
		return NULL;

	rows += strlen(key);
	if (strspn(rows, "0123456789ABCDEF") != 2 * font->glyph_size)
		return NULL;

	for (unsigned int i = 0; i < font->glyph_size; i++)
		glyph[i] = strtoul((char[]){ rows[2 * i], rows[2 * i + 1], '\0' }, NULL, 16);

	return glyph;
}

/* The table lists the characters of each glyph in turn. */
const uint8_t *find_glyph(const struct font *font, uint32_t character)
{
	const uint8_t *glyph = font->glyphs, *entry = font->table;

	while (entry < font->end && glyph < font->table) {
		if (*entry == END_OF_GLYPH) {
			entry++;
			glyph += font->glyph_size;
		} else if (next_character(&entry, font->end) == character) {
			return glyph;
		}
	}

	if (character == REPLACEMENT)
		return font->glyphs;

	return find_other_glyph(font, character) ?: find_glyph(font, REPLACEMENT);
}

bool glyph_dot(const struct font *font, const uint8_t *glyph, unsigned int x, unsigned int y)
{
	return x < font->width && y < font->height &&
	       glyph[y * ((font->width + 7) / 8) + x / 8] & 0x80 >> x % 8;
}
