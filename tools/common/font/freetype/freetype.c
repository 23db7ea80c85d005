// SPDX-License-Identifier: GPL-2.0
/* Black and white glyphs from any font that FreeType reads. */

#include <ft2build.h>
#include FT_FREETYPE_H
#include FT_BDF_H
#include FT_BITMAP_H

#include "../font.h"

/* A Windows symbol font has its characters at this offset. */
#define SYMBOL_PAGE 0xf000

static FT_Library library;

static struct glyph *render(const struct face *face, uint32_t code)
{
	FT_Face file = face->data;
	FT_UInt index = code == DEFAULT_GLYPH ? 0 : FT_Get_Char_Index(file, code);
	FT_GlyphSlot slot = file->glyph;
	struct glyph *glyph;
	FT_Bitmap greys;

	if (!index && code < 0x100 && file->charmap->encoding == FT_ENCODING_MS_SYMBOL)
		index = FT_Get_Char_Index(file, SYMBOL_PAGE + code);
	if (!index && code != DEFAULT_GLYPH)
		return NULL;

	/* Outlines are rendered in black and white, but embedded bitmaps can have greys. */
	FT_Bitmap_Init(&greys);
	if (FT_Load_Glyph(file, index, FT_LOAD_RENDER | FT_LOAD_TARGET_MONO) ||
	    FT_Bitmap_Convert(library, &slot->bitmap, &greys, 1))
		damaged_face(face, format("its glyph %u cannot be drawn", index));

	glyph = new_glyph(face, (labs(slot->advance.x) + 32) / 64, slot->bitmap_left,
			  slot->bitmap_top, greys.width, greys.rows);
	for (unsigned int i = 0; i < greys.width * greys.rows; i++)
		glyph->dots[i] = 2 * greys.buffer[i] >= greys.num_grays;
	FT_Bitmap_Done(library, &greys);

	return glyph;
}

/* A bitmap font's size may mean its line height or its em, so accept either. */
static void select_strike(const struct face *face, int size)
{
	FT_Face file = face->data;
	const char *sizes = "";

	if (FT_HAS_COLOR(file))
		errx(EXIT_FAILURE, "%s (%s) is a font of colour pictures, which one bit cannot show. The package fonts-unifont has emoji for --font large.",
		     face->path, file->family_name);

	for (int i = 0; i < file->num_fixed_sizes; i++) {
		const FT_Bitmap_Size *strike = &file->available_sizes[i];

		if ((!size || size == strike->height || size == (strike->y_ppem + 32) / 64) &&
		    !FT_Select_Size(file, i))
			return;
		sizes = format("%s%s%d", sizes, i ? ", " : "", strike->height);
	}

	errx(EXIT_USAGE, "%s is a bitmap font, and has only the size %s", face->path, sizes);
}

bool open_with_freetype(struct face *face, unsigned int size)
{
	const char *registry, *encoding;
	FT_Face file;

	if ((!library && FT_Init_FreeType(&library)) || FT_New_Face(library, face->path, 0, &file))
		return false;

	face->render = render;
	face->data = file;
	if (!FT_IS_SCALABLE(file))
		select_strike(face, size);
	else if (!size)
		errx(EXIT_USAGE, "give the font's size in dots, such as --font %s:16", face->path);
	else if (FT_Set_Pixel_Sizes(file, 0, size))
		damaged_face(face, "it cannot be scaled");

	face->ascent = file->size->metrics.ascender / 64;
	face->descent = -file->size->metrics.descender / 64;
	if (face->ascent + face->descent < 1 || !file->num_charmaps)
		return false;

	/* FreeType selects a charmap by itself only if that is Unicode. */
	if (!file->charmap) {
		FT_Set_Charmap(file, file->charmaps[0]);
		if (!FT_Get_BDF_Charset_ID(file, &encoding, &registry) && registry && encoding)
			use_code_page(face, registry, encoding);
	}

	return file->charmap;
}
