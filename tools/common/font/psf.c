// SPDX-License-Identifier: GPL-2.0
/* Console fonts, PSF 1 and 2. The built-in fonts use this format, which needs no library. */

#include <endian.h>

#include "font.h"

#define PSF1_HAS_512	1
#define PSF1_HAS_TABLE	6
#define PSF2_HAS_TABLE	1
/*
 * For each glyph, the Unicode table lists its characters, then any sequences of combining
 * characters, each introduced by SEQUENCES, and then a SEPARATOR.
 */
#define SEQUENCES	0xfffe
#define SEPARATOR	0xffff

struct psf {
	uint32_t count, width, height;
	const uint8_t *glyphs, *table, *end;
	bool utf_8;
};

/* The table of a PSF 2 is in UTF-8, and that of a PSF 1 has little-endian words of 16 bits. */
static uint32_t find_index(const struct psf *psf, uint32_t code)
{
	static iconv_t to_utf_8;
	size_t step = psf->utf_8 ? 1 : 2, length = step;
	uint8_t wanted[4] = { code, code >> 8 };
	bool in_sequence = false;
	uint32_t index = 0;

	if (!psf->table)
		return code;
	if (psf->utf_8 && code >= 0x80) {
		to_utf_8 = to_utf_8 ?: open_converter("UTF-8", "WCHAR_T");
		length = convert_one(to_utf_8, &code, sizeof(code), wanted, sizeof(wanted));
	}
	if (!length || (!psf->utf_8 && code > UINT16_MAX))
		return psf->count;

	for (const uint8_t *at = psf->table; at + length <= psf->end; at += step) {
		unsigned int marker = at[0] | (psf->utf_8 ? 0xff : at[1]) << 8;

		index += marker == SEPARATOR;
		if (marker >= SEQUENCES)
			in_sequence = marker == SEQUENCES;
		else if (*at == *wanted && !in_sequence && !memcmp(at, wanted, length))
			return index;
	}

	return psf->count;
}

static struct glyph *render(const struct face *face, uint32_t code)
{
	const struct psf *psf = face->data;
	uint32_t index = code == DEFAULT_GLYPH ? 0 : find_index(psf, code);
	size_t pitch = (psf->width + 7) / 8;
	const uint8_t *row;
	struct glyph *glyph;

	if (index >= psf->count)
		return NULL;

	row = psf->glyphs + index * pitch * psf->height;
	glyph = new_glyph(face, psf->width, 0, face->ascent, psf->width, psf->height);
	for (unsigned int y = 0; y < psf->height; y++, row += pitch)
		for (unsigned int x = 0; x < psf->width; x++)
			glyph->dots[y * psf->width + x] = row[x / 8] << x % 8 & 0x80;

	return glyph;
}

bool open_psf(struct face *face, unsigned int size)
{
	struct psf *psf = allocate(sizeof(*psf));
	uint64_t start = 4, end;
	size_t length;
	const uint8_t *file = (uint8_t *)read_face_file(face, "\x72\xb5\x4a\x86", &length);
	bool has_table;

	if (file) {
		uint32_t header[8];

		memcpy(header, file, sizeof(header));
		start = le32toh(header[2]);
		has_table = le32toh(header[3]) & PSF2_HAS_TABLE;
		psf->count = le32toh(header[4]);
		psf->height = le32toh(header[6]);
		psf->width = le32toh(header[7]);
		psf->utf_8 = true;
	} else {
		file = (uint8_t *)read_face_file(face, "\x36\x04", &length);
		if (!file)
			return false;
		has_table = file[2] & PSF1_HAS_TABLE;
		psf->count = file[2] & PSF1_HAS_512 ? 512 : 256;
		psf->height = file[3];
		psf->width = 8;
	}

	end = start + (uint64_t)psf->count * psf->height * ((psf->width + 7) / 8);
	if (psf->width - 1 >= MAX_FONT_SIZE || psf->height - 1 >= MAX_FONT_SIZE || !psf->count ||
	    end > length)
		damaged_face(face, "it is cut short, or has no size");

	psf->glyphs = file + start;
	psf->table = has_table ? file + end : NULL;
	psf->end = file + length;
	/* PSF stores no baseline. This guess is right for the built-in fonts. */
	face->descent = psf->height / 5;
	face->ascent = psf->height - face->descent;
	face->render = render;
	face->data = psf;
	if (!has_table)
		use_code_page(face, "IBM", "CP437");
	check_bitmap_size(face, size);

	return true;
}
