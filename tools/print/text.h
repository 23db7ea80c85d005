/* SPDX-License-Identifier: GPL-2.0 */
/* From bytes to characters, from those to lines, and from lines to dots */

#ifndef TEXT_H
#define TEXT_H

#include "../common/canvas/canvas.h"
#include "../common/font/font.h"

/* decode.c */

/* What "clear" sends; no character has this number. */
#define CLEAR_SCREEN 0x110000

struct decoder {
	void (*take)(void *data, uint32_t character);
	void *data;
	bool obeys_clear;
	/* Bytes that are not UTF-8 are in its code page, if it has one. */
	const struct face *face;

	enum { UNDECIDED, UTF_8, UTF_16_LE, UTF_16_BE } encoding;
	/* The start of a character, and of an escape sequence */
	uint8_t bytes[4];
	size_t byte_count;
	bool in_sequence;
	char code[16];
	size_t code_length;
};

void decode(struct decoder *decoder, const void *bytes, size_t count);
/* Take an unfinished character as it is. A new text may follow. */
void end_decoding(struct decoder *decoder);
/* Take a character off @text. A byte that starts none in UTF-8 is taken as Windows-1252. */
uint32_t next_character(const uint8_t **text, const uint8_t *end);

/* lines.c */

/* More than the largest panel has room for. With --wrap, a longer line is taken in parts. */
#define LINE_CELLS	16384
/* A cell is a character. With these it takes no room: it is drawn on the last, or not at all. */
#define ACCENT		(1U << 31)
#define UNSEEN		(1U << 30)
#define CHARACTER(cell)	((cell) & ~(ACCENT | UNSEEN))

struct text_line {
	uint32_t *cells;
	size_t count;
	/* The cells that take room, for tabs */
	size_t columns;
	/* Some of it is written from right to left. */
	bool backwards;
	/* When it came, which is when its way sideways begins */
	uint64_t since;
};

/* The lines that can be in sight */
struct text {
	bool follow;
	bool wrap;
	unsigned int room;

	/* The last is still being written, and may be empty. */
	struct text_line *lines;
	unsigned int count;
	/* Lines have been left out, have scrolled away, or were cleared. */
	bool lost_lines;
	/* One that was left out had text. */
	bool lost_text;
	uint32_t last;
	bool clear_due;
};

/* @room is the most lines that can show. */
void open_text(struct text *text, unsigned int room);
/* For a decoder */
void add_character(void *text, uint32_t character);
void end_line(struct text *text);

/* The part "unicode" */

/* Add @character to the @line's last one, if they belong together. Return: whether they do. */
bool add_to_cluster(struct text_line *line, uint32_t character);
/* Return: the cells with their letters joined, until the next call. */
const uint32_t *shape_line(const struct text_line *line, bool *starts_at_right);
/* Return: a @part of those cells, from left to right, until the next call. */
const uint32_t *order_cells(const uint32_t *part, size_t count);

#define SHAPING_CURE "pango-view --font 'Sans 12' -q -o text.png -t TEXT makes a picture for ks0108ctl show"

/* page.c */

struct page {
	struct canvas canvas;
	struct font *font;
	struct text text;
	enum align align;
	bool invert;
	bool scroll;
	/* Only the text's own cells are drawn, not the whole box. */
	bool keep;

	/* In the last drawing, a line was on its way sideways. */
	bool moving;
};

/* Slow glass smears at more steps a second than this. */
#define SCROLL_STEP_NS 100000000

void draw_page(struct page *page);

#endif
