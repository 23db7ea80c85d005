// SPDX-License-Identifier: GPL-2.0
/* What the readers of font files share. */

#include <zlib.h>

#include "font.h"

#define MAX_FILE_BYTES (32 << 20)

void damaged_face(const struct face *face, const char *how)
{
	errx(EXIT_FAILURE, "%s is damaged: %s", face->path, how);
}

struct glyph *new_glyph(const struct face *face, int advance, int left, int above_baseline,
			unsigned int width, unsigned int height)
{
	struct glyph *glyph;

	if (width > MAX_GLYPH_DOTS || height > MAX_GLYPH_DOTS || labs(advance) > MAX_GLYPH_DOTS ||
	    labs(left) > MAX_GLYPH_DOTS || labs(above_baseline) > MAX_GLYPH_DOTS)
		damaged_face(face, "it has a huge character");

	glyph = allocate(sizeof(*glyph) + width * height);
	*glyph = (struct glyph){ abs(advance), left, face->ascent - above_baseline, width, height,
				 { } };

	return glyph;
}

char *read_face_file(const struct face *face, const char *magic, size_t *size)
{
	gzFile file = gzopen(face->path, "rbe");
	int length = strlen(magic), rest = -1;
	/* This is cheap: a page takes memory only once it is written. */
	char *bytes = allocate(MAX_FILE_BYTES + 1);

	if (gzread(file, bytes, length) == length && !strcmp(bytes, magic))
		rest = gzread(file, bytes + length, MAX_FILE_BYTES - length);
	if (gzclose(file) == Z_BUF_ERROR && rest >= 0)
		damaged_face(face, "it is cut short");
	if (rest < 0) {
		free(bytes);
		return NULL;
	}

	*size = length + rest;

	return bytes;
}

void check_bitmap_size(const struct face *face, unsigned int size)
{
	if (size && (int)size != face->ascent + face->descent)
		errx(EXIT_USAGE, "%s is a bitmap font, and has only the size %d", face->path,
		     face->ascent + face->descent);
}

static bool try_code_page(struct face *face, const char *name)
{
	iconv_t to_code = iconv_open(name, "WCHAR_T");

	if (to_code == (iconv_t)-1)
		return false;

	face->to_code = to_code;
	face->from_code = iconv_open("WCHAR_T", name);

	return true;
}

void use_code_page(struct face *face, const char *registry, const char *encoding)
{
	/* Fonts in these character sets use EUC's codes, with the high bits cleared. */
	static const char *const asian[][2] = {
		{ "JISX0208", "EUC-JP" }, { "GB2312", "EUC-CN" }, { "KSC5601", "EUC-KR" },
	};

	if (!strcasecmp(registry, "ISO10646") || !*registry || !*encoding)
		return;

	for (size_t i = 0; i < ARRAY_SIZE(asian); i++)
		if (!strncasecmp(registry, asian[i][0], strlen(asian[i][0])))
			face->two_bytes = try_code_page(face, asian[i][1]);

	if (!face->two_bytes && !try_code_page(face, format("%s-%s", registry, encoding)) &&
	    (strlen(encoding) < 3 || !try_code_page(face, encoding)))
		try_code_page(face, format("%.*s", (int)strcspn(registry, "."), registry));
}

iconv_t open_converter(const char *to, const char *from)
{
	iconv_t converter = iconv_open(to, from);

	if (converter == (iconv_t)-1)
		err(EXIT_FAILURE, "cannot convert %s: the C library lacks its gconv module", from);

	return converter;
}

size_t convert_one(iconv_t converter, void *from, size_t size, void *to, size_t room)
{
	size_t left = room;

	if (iconv(converter, (char **)&from, &size, (char **)&to, &left) ||
	    iconv(converter, NULL, NULL, (char **)&to, &left))
		return 0;

	return room - left;
}

struct glyph *render_character(const struct face *face, uint32_t character)
{
	uint8_t code[2];
	size_t length;

	if (!face->to_code || character == DEFAULT_GLYPH)
		return face->render(face, character);

	length = convert_one(face->to_code, &character, sizeof(character), code, sizeof(code));
	if (length == 1)
		return face->render(face, code[0]);
	if (length != 2)
		return NULL;

	return face->render(face, code[0] << 8 | code[1]) ?:
	       face->two_bytes ? face->render(face, (code[0] << 8 | code[1]) & 0x7f7f) : NULL;
}

uint32_t character_of_byte(const struct face *face, uint8_t byte)
{
	static iconv_t windows;
	uint32_t character = 0;

	if (face->from_code && !face->two_bytes)
		convert_one(face->from_code, &byte, 1, &character, sizeof(character));

	/* Where ISO 8859 has control codes, Windows-1252 has printable characters. */
	if (character < 0xa0) {
		windows = windows ?: open_converter("WCHAR_T", "CP1252");
		character = 0;
		convert_one(windows, &byte, 1, &character, sizeof(character));
	}

	return character;
}
