/* SPDX-License-Identifier: GPL-2.0 */
/* print turns bytes into characters, characters into lines, and lines into dots. */

#ifndef TEXT_H
#define TEXT_H

#include "../common/canvas/canvas.h"
#include "../common/font/font.h"

/* decode.c */

/* Stands for the escape sequences that clear(1) sends. It is beyond Unicode. */
#define CLEAR_SCREEN 0x110000

struct decoder {
	struct text *text;
	/* Bytes that are not UTF-8 are read in this face's code page, if it has one. */
	const struct face *face;

	/* NULL until the first bytes have come */
	const char *encoding;
	iconv_t converter;
	/* Between calls, this holds at most the start of one character. */
	char bytes[4096];
	size_t byte_count;
	/* While in_sequence is set, code holds the escape sequence's start, without its ESC. */
	bool in_sequence;
	char code[16];
	size_t code_length;
};

void decode(struct decoder *decoder, const char *bytes, size_t count);
/* Decode the bytes of an unfinished character too. A new text may follow. */
void end_decoding(struct decoder *decoder);

/* lines.c */

/* More than fits on the largest panel. A longer line is cut, or with --wrap is split. */
#define LINE_CELLS	16384
/* A cell is a character plus flags. ACCENT: draw over the previous letter. INVISIBLE: skip. */
#define ACCENT		(1U << 31)
#define INVISIBLE		(1U << 30)
#define CHARACTER(cell)	((cell) & ~(ACCENT | INVISIBLE))

struct text_line {
	uint32_t *cells;
	size_t count;
	/* The number of visible cells, for tab stops */
	size_t columns;
	/* Some of the line is written from right to left. */
	bool right_to_left;
	/* When the line arrived; --scroll counts its steps from then. */
	uint64_t arrival_ns;
};

/* The lines that can be visible */
struct text {
	bool follow;
	bool wrap;
	unsigned int max_lines;

	/* lines[count] is the unfinished line, which may be empty. */
	struct text_line *lines;
	unsigned int count;
	/* Lines have been left out, have scrolled away, or were cleared. */
	bool lost_lines;
	/* A line that was left out was not empty. */
	bool lost_text;
	uint32_t previous_character;
	bool clear_pending;
};

void open_text(struct text *text, unsigned int max_lines);
void add_character(struct text *text, uint32_t character);
void end_line(struct text *text);

/* The plugin "unicode" */

/* Combine @character with the @line's last letter if possible. Return: whether that was done. */
bool add_to_cluster(struct text_line *line, uint32_t character);
/* Return: the line's cells with Arabic letters joined, valid until the next call. */
const uint32_t *shape_line(const struct text_line *line, bool *starts_at_right);
/* Return: a @part of shape_line()'s cells in left-to-right order, valid until the next call. */
const uint32_t *order_cells(const uint32_t *part, size_t count);

#define SHAPING_HINT "pango-view --font 'Sans 12' -q -o text.png -t TEXT makes a picture for ks0108ctl show"

/* page.c */

struct page {
	struct canvas canvas;
	struct font *font;
	struct text text;
	struct draw_options options;
	bool scroll;
	/* Draw only the text's own cells, and keep the rest of the box. */
	bool keep;

	/* The last draw_page() had a line that scrolls sideways. */
	bool moving;
};

/* The liquid crystal is slow, and smears if the steps come faster. */
#define SCROLL_STEP_NS 100000000

void draw_page(struct page *page);

#endif
