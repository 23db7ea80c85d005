// SPDX-License-Identifier: GPL-2.0
/* The console fonts that the Makefile builds, which are PSF 2, and UTF-8. */

#include <endian.h>
#include <err.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "ks0108ctl.h"

#define PSF2_MAGIC	0x864ab572
#define END_OF_GLYPH	0xff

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

/* Take a character off @text. A byte that starts none counts as one REPLACEMENT. */
uint32_t next_character(const uint8_t **text, const uint8_t *end)
{
	static const uint32_t least[] = { 0, 0x80, 0x800, 0x10000 };
	uint32_t character = *(*text)++;
	unsigned int more = (character >= 0xc0) + (character >= 0xe0) + (character >= 0xf0);

	if (!more || character >= 0xf8)
		return character < 0x80 ? character : REPLACEMENT;

	character &= 0x3f >> more;
	for (unsigned int i = 0; i < more; i++) {
		if (*text == end || (**text & 0xc0) != 0x80)
			return REPLACEMENT;
		character = character << 6 | (*(*text)++ & 0x3f);
	}

	return character < least[more] ? REPLACEMENT : character;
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
	};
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

	return character == REPLACEMENT ? font->glyphs : find_glyph(font, REPLACEMENT);
}

bool glyph_dot(const struct font *font, const uint8_t *glyph, unsigned int x, unsigned int y)
{
	return x < font->width && y < font->height &&
	       glyph[y * ((font->width + 7) / 8) + x / 8] & 0x80 >> x % 8;
}
