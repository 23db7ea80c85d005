/* SPDX-License-Identifier: GPL-2.0 */
/* Fonts. font.c picks each character from one of several faces, which the other files read. */

#ifndef FONT_H
#define FONT_H

#include <iconv.h>

#include "../util.h"

#define REPLACEMENT	0xfffd
/* For a face: what it shows for a character that it lacks */
#define DEFAULT_GLYPH	UINT32_MAX
#define MAX_FONT_SIZE	512
/* A broken font may claim any size. */
#define MAX_GLYPH_DOTS	(4 * MAX_FONT_SIZE)

/* Right and bottom lie just outside. */
struct bounds {
	int left, top, right, bottom;
};

struct glyph {
	int advance;
	/* Of its dots, from the pen and from the top of the line */
	int left;
	int top;
	unsigned int width;
	unsigned int height;
	/* Around those that are set, counted in the same way; all 0 if there are none */
	struct bounds ink;
	bool dots[];
};

struct face {
	const char *path;
	int ascent;
	int descent;
	/* Return: a new glyph, without its ink; or NULL. @code is in the face's own code page. */
	struct glyph *(*render)(const struct face *face, uint32_t code);
	void *data;
	/* For one that is in a code page: from Unicode and to it, and whether it has two bytes */
	iconv_t to_code, from_code;
	bool two_bytes;
};

/* font.c */

struct font;

/* @name is small, normal or large; or FILE or FILE:SIZE. It exits if that is no font. */
struct font *load_font(const char *name);
unsigned int line_height(const struct font *font);
const struct face *own_face(const struct font *font);
/* The font's own 0, by which places are measured */
const struct glyph *digit_glyph(const struct font *font);
/* It lasts until the next call. What no font has gets a mark, or nothing if it is an @accent. */
const struct glyph *find_glyph(struct font *font, uint32_t character, bool accent);
bool glyph_dot(const struct glyph *glyph, int x, int y);

/* face.c */

struct glyph *new_glyph(const struct face *face, int advance, int left, int above_baseline,
			unsigned int width, unsigned int height);
/* Return: the file, unpacked if need be, and a NUL; or NULL unless it starts with @magic. */
char *read_face_file(const struct face *face, const char *magic, size_t *size);
void damaged_face(const struct face *face, const char *how) __attribute__((noreturn));
/* It exits unless a bitmap font's @size is 0 or right. */
void check_bitmap_size(const struct face *face, unsigned int size);
/* By X11's names. A code page that iconv does not know is taken as Unicode. */
void use_code_page(struct face *face, const char *registry, const char *encoding);
struct glyph *render_character(const struct face *face, uint32_t character);
/* Return: what @byte means in the face's code page, or 0. */
uint32_t character_of_byte(const struct face *face, uint8_t byte);

/* These three return whether the file is theirs. The last two are in the part "fonts". */

bool open_psf(struct face *face, unsigned int size);
bool open_with_freetype(struct face *face, unsigned int size);
bool open_loose_bdf(struct face *face, unsigned int size);

/* It exits unless @name is small, normal or large. */
char *console_font_path(const char *name);

#endif
