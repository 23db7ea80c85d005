// SPDX-License-Identifier: GPL-2.0
/* Choosing each glyph: from the user's face, else from a built-in face, else from Unifont. */

#include <wchar.h>

#include "font.h"

#define MIN_SIZE	4
#define UNIFONT_FILES	"/usr/share/fonts/*type/unifont/unifont{,_upper}.[ot]tf"
#define UNIFONT_SIZE	16

static const struct {
	const char *name;
	unsigned int height;
} built_in[] = { { "large", 15 }, { "normal", 8 }, { "small", 6 } };

/* Return: the file of the built-in font @name, or NULL. */
static char *built_in_path(const char *name, const char *suffix)
{
	for (size_t i = 0; i < ARRAY_SIZE(built_in); i++)
		if (!strcmp(name, built_in[i].name))
			return library_path(format("fonts/%s%s", name, suffix));

	return NULL;
}

char *console_font_path(const char *name)
{
	char *path = built_in_path(name, ".psf");

	if (!path)
		errx(EXIT_USAGE, "the console has no font \"%s\", only small, normal and large",
		     name);

	return path;
}

/* Return: the font's path. @size stays 0 if @name has no size. */
static const char *parse_name(const char *name, unsigned int *size)
{
	const char *path = built_in_path(name, "-all.psf"), *colon = strrchr(name, ':');
	char *end;

	if (path)
		return path;
	if (!strpbrk(name, "/.") && access(name, F_OK))
		errx(EXIT_USAGE, "there is no font \"%s\": give small, normal, large, or a font's FILE:SIZE",
		     name);
	if (!colon || !access(name, F_OK))
		return name;

	*size = strtoul(colon + 1, &end, 10);
	if (*end || *size < MIN_SIZE || *size > MAX_FONT_SIZE)
		errx(EXIT_USAGE, "a font's size is a number of dots from %u to %u, not \"%s\"",
		     MIN_SIZE, MAX_FONT_SIZE, colon + 1);

	return format("%.*s", (int)(colon - name), name);
}

static void open_face(struct face *face, unsigned int size)
{
	if (access(face->path, R_OK))
		err(EXIT_FAILURE, "cannot read the font %s", face->path);
	if (!open_psf(face, size) && !FROM_PLUGIN("fonts", open_with_freetype)(face, size) &&
	    !FROM_PLUGIN("fonts", open_loose_bdf)(face, size))
		errx(EXIT_FAILURE, "%s is damaged, or is not a TrueType, OpenType, PCF, BDF or PSF font",
		     face->path);
	if (face->ascent + face->descent < 1 || face->ascent + face->descent > MAX_GLYPH_DOTS)
		damaged_face(face, "it has no height");
}

struct font *load_font(const char *name)
{
	struct font *font = allocate(sizeof(*font));
	struct face *face = &font->face;
	unsigned int size = 0;

	face->path = parse_name(name, &size);
	open_face(face, size);
	font->digit = render_character(face, '0') ?: render_character(face, REPLACEMENT) ?:
		      render_character(face, DEFAULT_GLYPH);

	return font;
}

unsigned int line_height(const struct font *font)
{
	return font->face.ascent + font->face.descent;
}

/* Set the glyph's .ink. Return: whether any dot is set. */
static bool find_ink(struct glyph *glyph)
{
	struct bounds ink = { INT32_MAX, INT32_MAX, INT32_MIN, INT32_MIN };
	const bool *dot = glyph->dots;

	for (int y = glyph->top; y < glyph->top + (int)glyph->height; y++) {
		for (int x = glyph->left; x < glyph->left + (int)glyph->width; x++) {
			if (!*dot++)
				continue;
			ink = (struct bounds){ MIN(ink.left, x), MIN(ink.top, y),
					       MAX(ink.right, x + 1), y + 1 };
		}
	}
	glyph->ink = ink.left < ink.right ? ink : (struct bounds){ };

	return ink.left < ink.right;
}

/* Some fonts have empty glyphs for missing characters. So accept an empty glyph only for these. */
static bool is_space(uint32_t character)
{
	return wcschr(L" \u00a0\u00ad\u1680\u2028\u2029\u2800\u3000", character);
}

static struct glyph *try_face(const struct face *face, uint32_t character)
{
	struct glyph *glyph = render_character(face, character);

	if (!glyph || find_ink(glyph) || is_space(character))
		return glyph;
	free(glyph);

	return NULL;
}

static bool has_room_for_unifont(const struct font *font)
{
	return line_height(font) >= UNIFONT_SIZE - 1;
}

static void list_fallbacks(struct font *font)
{
	glob_t unifonts = find_paths(UNIFONT_FILES);

	for (size_t i = 0; i < ARRAY_SIZE(built_in); i++)
		if (built_in[i].height <= line_height(font) || i == ARRAY_SIZE(built_in) - 1)
			font->fallbacks[font->fallback_count++].path =
				built_in_path(built_in[i].name, "-all.psf");
	font->built_in_count = font->fallback_count;

	for (size_t i = 0; i < unifonts.gl_pathc && i < 2 && has_room_for_unifont(font); i++)
		font->fallbacks[font->fallback_count++].path = unifonts.gl_pathv[i];
}

/* The glyph goes on the font's baseline, unless it would then stick out of the line. */
static struct glyph *try_fallbacks(struct font *font, uint32_t character)
{
	if (!font->fallback_count)
		list_fallbacks(font);

	for (unsigned int i = 0; i < font->fallback_count; i++) {
		struct face *fallback = &font->fallbacks[i];
		struct glyph *glyph;
		int room;

		if (!fallback->render)
			open_face(fallback, i < font->built_in_count ? 0 : UNIFONT_SIZE);
		glyph = try_face(fallback, character);
		if (!glyph)
			continue;

		room = line_height(font) - fallback->ascent - fallback->descent;
		glyph->top += MAX(0, MIN(room, font->face.ascent - fallback->ascent));
		find_ink(glyph);

		return glyph;
	}

	return NULL;
}

static const char *fallback_hint(const struct font *font)
{
	if (!has_room_for_unifont(font))
		return "--font large has more, and most with the package fonts-unifont";
	if (font->fallback_count == font->built_in_count)
		return "install the package fonts-unifont";

	return "give a --font that has it";
}

static struct glyph *choose_glyph(struct font *font, uint32_t character, bool accent)
{
	struct glyph *glyph = try_face(&font->face, character);

	if (glyph)
		return glyph;

	/* A font that has only digits may use its empty default glyph as the space. */
	if (character == ' ' || character == 0xa0) {
		glyph = render_character(&font->face, DEFAULT_GLYPH);
		if (!find_ink(glyph))
			return glyph;
		free(glyph);
	}

	glyph = try_fallbacks(font, character);
	if (glyph)
		return glyph;

	WARN_ONCE("the font lacks U+%04X, and perhaps more: %s", character, fallback_hint(font));
	if (accent)
		return new_glyph(&font->face, 0, 0, 0, 0, 0);

	return try_face(&font->face, REPLACEMENT) ?: try_fallbacks(font, REPLACEMENT);
}

const struct glyph *find_glyph(struct font *font, uint32_t character, bool accent)
{
	typeof(*font->cache) *entry = &font->cache[character % CACHED_GLYPHS];

	if (!entry->glyph || entry->character != character) {
		free(entry->glyph);
		entry->character = character;
		entry->glyph = choose_glyph(font, character, accent);
	}

	return entry->glyph;
}

/* @x and @y count from the pen and from the top of the line. */
bool glyph_dot(const struct glyph *glyph, int x, int y)
{
	unsigned int column = x - glyph->left, row = y - glyph->top;

	return column < glyph->width && row < glyph->height &&
	       glyph->dots[row * glyph->width + column];
}
