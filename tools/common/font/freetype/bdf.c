// SPDX-License-Identifier: GPL-2.0
/* BDF fonts that FreeType refuses: many that are made for microcontrollers lack a few lines. */

#include "../font.h"

struct letter {
	struct letter *next;
	int code, advance, width, height, left, bottom;
	/* The bitmap's rows in hex, each ended by a NUL */
	const char *rows;
};

static struct glyph *render(const struct face *face, uint32_t code)
{
	const struct letter *letter = face->data;
	struct glyph *glyph;
	const char *row;

	while (letter && code != DEFAULT_GLYPH && letter->code != (int)code)
		letter = letter->next;
	if (!letter)
		return NULL;

	glyph = new_glyph(face, letter->advance ?: letter->width, letter->left,
			  letter->bottom + letter->height, letter->width, letter->height);
	row = letter->rows;
	for (int y = 0; y < letter->height && strncmp(row, "ENDCHAR", 7); y++) {
		for (int x = 0; x < letter->width && isxdigit(row[x / 4]); x++) {
			int digit = strtol((char []){ row[x / 4], 0 }, NULL, 16);

			glyph->dots[y * letter->width + x] = digit << x % 4 & 8;
		}
		row += strlen(row) + 1;
	}

	return glyph;
}

static void add_letter(struct face *face, const struct letter *letter)
{
	struct letter *copy = allocate(sizeof(*copy));

	*copy = *letter;
	copy->next = face->data;
	face->data = copy;
	face->ascent = MAX(face->ascent, letter->bottom + letter->height);
	face->descent = MAX(face->descent, -letter->bottom);
}

bool open_loose_bdf(struct face *face, unsigned int size)
{
	char registry[32] = "", encoding[32] = "", *line;
	struct letter letter = { };
	int ascent = 0, descent = 0;
	bool in_letter = false;
	size_t length;
	char *text = read_face_file(face, "START", &length);

	if (!text)
		return false;

	*face = (struct face){ .path = face->path, .render = render };
	while ((line = strsep(&text, "\n"))) {
		if (!strncmp(line, "STARTCHAR", 9)) {
			letter = (struct letter){ .code = -1 };
			in_letter = true;
		} else if (!strncmp(line, "BITMAP", 6)) {
			letter.rows = text;
		} else if (!strncmp(line, "ENDCHAR", 7)) {
			if (letter.rows && letter.code >= 0)
				add_letter(face, &letter);
			in_letter = false;
		} else if (in_letter && !letter.rows) {
			sscanf(line, "ENCODING %7d", &letter.code);
			sscanf(line, "DWIDTH %5d", &letter.advance);
			sscanf(line, "BBX %5d %5d %5d %5d", &letter.width, &letter.height,
			       &letter.left, &letter.bottom);
		} else if (!in_letter) {
			sscanf(line, "FONT_ASCENT %5d", &ascent);
			sscanf(line, "FONT_DESCENT %5d", &descent);
			sscanf(line, "CHARSET_REGISTRY \"%31[^\"]", registry);
			sscanf(line, "CHARSET_ENCODING \"%31[^\"]", encoding);
		}
	}

	if (in_letter || !face->data)
		damaged_face(face, in_letter ? "it is cut short" : "no character of it has a code");
	if (ascent + descent > 0) {
		face->ascent = ascent;
		face->descent = descent;
	}
	use_code_page(face, registry, encoding);
	check_bitmap_size(face, size);

	return true;
}
