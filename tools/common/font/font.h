/* SPDX-License-Identifier: GPL-2.0 */
/* A face is one font file. A font is the user's face, and fallback faces for missing glyphs. */

#ifndef FONT_H
#define FONT_H

#include <iconv.h>

#include "../util.h"

#define REPLACEMENT	0xfffd
/* Asks a face for the glyph that it shows for missing characters. */
#define DEFAULT_GLYPH	UINT32_MAX
#define MAX_FONT_SIZE	512
/* A glyph that is larger than this comes from a damaged file. */
#define MAX_GLYPH_DOTS	(4 * MAX_FONT_SIZE)

/* Right and bottom are exclusive. */
struct bounds {
	int left, top, right, bottom;
};

struct glyph {
	int advance;
	/* The bitmap's position, from the pen and from the top of the line */
	int left;
	int top;
	unsigned int width;
	unsigned int height;
	/* The bounds of the dots that are set, from the same origin; all 0 if none is set */
	struct bounds ink;
	bool dots[];
};

struct face {
	const char *path;
	int ascent;
	int descent;
	/* Return: a new glyph, with .ink unset; or NULL. @code is in the face's code page. */
	struct glyph *(*render)(const struct face *face, uint32_t code);
	void *data;
	/* Converters between Unicode and the face's code page; NULL for a Unicode face */
	iconv_t to_code, from_code;
	bool two_bytes;
};

/* font.c */

#define CACHED_GLYPHS	1021
#define MAX_FALLBACKS	5

struct font {
	struct face face;
	/* The glyph of "0". Its width is the width of a column for --at. */
	struct glyph *digit;
	/* The faces that fit the font's line height. Each is opened when it is first needed. */
	struct face fallbacks[MAX_FALLBACKS];
	unsigned int fallback_count, built_in_count;
	struct {
		uint32_t character;
		struct glyph *glyph;
	} cache[CACHED_GLYPHS];
};

/* @name is small, normal, large, FILE or FILE:SIZE. Exits if that is no font. */
struct font *load_font(const char *name);
unsigned int line_height(const struct font *font);
/* Return: a glyph, valid until the next call. If missing: U+FFFD, or an empty one for @accent. */
const struct glyph *find_glyph(struct font *font, uint32_t character, bool accent);
bool glyph_dot(const struct glyph *glyph, int x, int y);

/* face.c */

struct glyph *new_glyph(const struct face *face, int advance, int left, int above_baseline,
			unsigned int width, unsigned int height);
/* Return: the file's bytes, gunzipped, and a NUL; or NULL if they do not start with @magic. */
char *read_face_file(const struct face *face, const char *magic, size_t *size);
void damaged_face(const struct face *face, const char *how) __attribute__((noreturn));
/* Exits if the user gave a @size that is not this bitmap font's size. */
void check_bitmap_size(const struct face *face, unsigned int size);
/* The arguments are X11's names. A code page that iconv does not know is taken as Unicode. */
void use_code_page(struct face *face, const char *registry, const char *encoding);
struct glyph *render_character(const struct face *face, uint32_t character);
/* Exits if iconv lacks one of the encodings. */
iconv_t open_converter(const char *to, const char *from);
/* Convert one character. Return: the number of bytes in @to, or 0 if that is impossible. */
size_t convert_one(iconv_t converter, void *from, size_t size, void *to, size_t room);
/* Return: what @byte means in the face's code page, or else in Windows-1252; or 0. */
uint32_t character_of_byte(const struct face *face, uint8_t byte);

/* These return whether the file has their format. The last two are in the plugin "fonts". */

bool open_psf(struct face *face, unsigned int size);
bool open_with_freetype(struct face *face, unsigned int size);
bool open_loose_bdf(struct face *face, unsigned int size);

/* Exits unless @name is small, normal or large. */
char *console_font_path(const char *name);

#endif
