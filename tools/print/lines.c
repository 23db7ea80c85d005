// SPDX-License-Identifier: GPL-2.0
/* Collecting characters into the lines that can be visible, in bounded memory. */

#include "text.h"

#define TAB_COLUMNS 8

/* DIRECTION marks are invisible; we cannot draw SHAPED scripts; OTHER may be a combining mark. */
enum kind { PLAIN, DIRECTION, RTL, SHAPED, OTHER };

/* A rough classification, so that PLAIN text need not load the plugin "unicode" */
static enum kind kind_of(uint32_t character)
{
	static const struct {
		uint32_t first;
		enum kind kind;
	} ranges[] = {
		{ 0, PLAIN }, { 0x300, OTHER }, { 0x370, PLAIN }, { 0x483, OTHER },
		{ 0x48a, PLAIN }, { 0x590, RTL }, { 0x61c, DIRECTION },
		{ 0x61d, RTL }, { 0x900, SHAPED },
		{ 0xe00, OTHER }, { 0xf00, SHAPED }, { 0x10a0, OTHER }, { 0x1700, SHAPED },
		{ 0x1ab0, OTHER }, { 0x1b00, SHAPED }, { 0x1c50, OTHER }, { 0x1e00, PLAIN },
		{ 0x200c, DIRECTION }, { 0x2010, PLAIN }, { 0x202a, DIRECTION }, { 0x202f, PLAIN },
		{ 0x2066, DIRECTION }, { 0x2070, PLAIN }, { 0x20d0, OTHER }, { 0x2100, PLAIN },
		{ 0x2c00, OTHER }, { 0x309b, PLAIN }, { 0xa000, OTHER }, { 0xa800, SHAPED },
		{ 0xac00, PLAIN }, { 0xd7a4, OTHER }, { 0xe000, PLAIN }, { 0xfb1d, RTL },
		{ 0xfe00, OTHER }, { 0xfe70, RTL }, { 0xff00, PLAIN }, { 0x10000, OTHER },
		{ 0x10800, RTL }, { 0x11000, SHAPED }, { 0x12000, OTHER },
		{ 0x1e800, RTL }, { 0x1f000, PLAIN }, { UINT32_MAX, PLAIN },
	};
	size_t i = 0;

	while (character >= ranges[i + 1].first)
		i++;

	return ranges[i].kind;
}

void open_text(struct text *text, unsigned int max_lines)
{
	text->max_lines = max_lines;
	text->lines = allocate((max_lines + 1) * sizeof(*text->lines));
	for (unsigned int i = 0; i <= max_lines; i++)
		text->lines[i].cells = allocate(LINE_CELLS * sizeof(uint32_t));
}

/* Clearing waits for new text, so that the panel is never empty between two screens. */
static void clear_if_pending(struct text *text)
{
	if (!text->clear_pending)
		return;

	text->clear_pending = false;
	text->lost_lines = true;
	text->count = 0;
	text->lines[0].count = 0;
}

void end_line(struct text *text)
{
	clear_if_pending(text);
	if (text->count < text->max_lines) {
		text->count++;
	} else {
		struct text_line oldest = text->lines[0];

		text->lost_lines = true;
		text->lost_text |= text->lines[text->count].count;
		if (text->follow) {
			memmove(text->lines, text->lines + 1, text->max_lines * sizeof(oldest));
			text->lines[text->max_lines] = oldest;
		}
	}
	text->lines[text->count].count = 0;
}

static void add_cell(struct text *text, uint32_t character)
{
	struct text_line *line = &text->lines[text->count];

	if (line->count == LINE_CELLS && text->wrap) {
		end_line(text);
		line = &text->lines[text->count];
	}
	if (!line->count) {
		line->arrival_ns = now_ns();
		line->right_to_left = false;
		line->columns = 0;
	}
	line->columns += !(character & INVISIBLE);
	if (line->count < LINE_CELLS)
		line->cells[line->count++] = character;
}

static void add_tab(struct text *text)
{
	const struct text_line *line = &text->lines[text->count];

	while (text->wrap || line->count < LINE_CELLS) {
		add_cell(text, ' ');
		line = &text->lines[text->count];
		if (!(line->columns % TAB_COLUMNS))
			break;
	}
}

static void add_printable(struct text *text, uint32_t character)
{
	enum kind kind = kind_of(character);

	if (kind == SHAPED)
		WARN_ONCE("U+%04X is of a script whose letters print cannot put in their places: %s",
			  character, SHAPING_HINT);

	if (character == '\t')
		add_tab(text);
	else if (kind == DIRECTION)
		add_cell(text, character | INVISIBLE);
	else if (kind == PLAIN ||
		 !FROM_PLUGIN("unicode", add_to_cluster)(&text->lines[text->count], character))
		add_cell(text, character);
	text->lines[text->count].right_to_left |= kind == RTL;
}

/* Lines end in LF, CR or both. But with --follow, text after a bare CR replaces the line. */
void add_character(struct text *text, uint32_t character)
{
	uint32_t last = text->previous_character;

	text->previous_character = character;
	if (character == CLEAR_SCREEN || character == '\f') {
		text->clear_pending = true;
	} else if (character == '\n') {
		if (last != (text->follow ? '\f' : '\r'))
			end_line(text);
	} else if (character == '\r') {
		if (!text->follow)
			end_line(text);
	} else {
		clear_if_pending(text);
		if (last == '\r')
			text->lines[text->count].count = 0;
		add_printable(text, character);
	}
}
