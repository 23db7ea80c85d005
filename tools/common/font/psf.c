// SPDX-License-Identifier: GPL-2.0
/* Console fonts, PSF 1 and 2. The built-in fonts are such, and so need no library. */

#include <endian.h>
#include <string.h>

#include "../../print/text.h"

#define PSF1_HAS_512	1
#define PSF1_HAS_TABLE	6
#define PSF2_HAS_TABLE	1
/* In the table: what follows are sequences; the glyph's entry ends */
#define SEQUENCES	0xfffe
#define SEPARATOR	0xffff

struct psf {
	uint32_t count, width, height;
	const uint8_t *glyphs, *table, *end;
	bool utf_8;
};

static uint32_t next_entry(const struct psf *psf, const uint8_t **at)
{
	if (psf->utf_8)
		return **at >= 0xfe ? 0xff00 | *(*at)++ : next_character(at, psf->end);

	*at += 2;

	return (*at)[-2] | (*at)[-1] << 8;
}

static uint32_t find_index(const struct psf *psf, uint32_t code)
{
	bool in_sequence = false;
	uint32_t index = 0;

	if (!psf->table)
		return code;

	for (const uint8_t *at = psf->table; at < psf->end;) {
		uint32_t entry = next_entry(psf, &at);

		if (entry == SEPARATOR)
			index++;
		if (entry == SEPARATOR || entry == SEQUENCES)
			in_sequence = entry == SEQUENCES;
		else if (entry == code && !in_sequence)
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
	/* The format has no baseline. This is right for the built-in fonts. */
	face->descent = psf->height / 5;
	face->ascent = psf->height - face->descent;
	face->render = render;
	face->data = psf;
	if (!has_table)
		use_code_page(face, "IBM", "CP437");
	check_bitmap_size(face, size);

	return true;
}
