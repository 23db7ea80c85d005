// SPDX-License-Identifier: GPL-2.0
/* From characters to the lines that can be in sight, in bounded memory. */

#include <err.h>
#include <string.h>

#include "text.h"

#define TAB_COLUMNS 8

enum kind { PLAIN, DIRECTION, BACKWARDS, SHAPED, OTHER };

/* Enough of Unicode to tell, without its libraries, which text needs them */
static enum kind kind_of(uint32_t character)
{
	static const struct {
		uint32_t first;
		enum kind kind;
	} ranges[] = {
		{ 0, PLAIN }, { 0x300, OTHER }, { 0x370, PLAIN }, { 0x483, OTHER },
		{ 0x48a, PLAIN }, { 0x590, BACKWARDS }, { 0x61c, DIRECTION },
		{ 0x61d, BACKWARDS }, { 0x900, SHAPED },
		{ 0xe00, OTHER }, { 0xf00, SHAPED }, { 0x10a0, OTHER }, { 0x1700, SHAPED },
		{ 0x1ab0, OTHER }, { 0x1b00, SHAPED }, { 0x1c50, OTHER }, { 0x1e00, PLAIN },
		{ 0x200c, DIRECTION }, { 0x2010, PLAIN }, { 0x202a, DIRECTION }, { 0x202f, PLAIN },
		{ 0x2066, DIRECTION }, { 0x2070, PLAIN }, { 0x20d0, OTHER }, { 0x2100, PLAIN },
		{ 0x2c00, OTHER }, { 0x309b, PLAIN }, { 0xa000, OTHER }, { 0xa800, SHAPED },
		{ 0xac00, PLAIN }, { 0xd7a4, OTHER }, { 0xe000, PLAIN }, { 0xfb1d, BACKWARDS },
		{ 0xfe00, OTHER }, { 0xfe70, BACKWARDS }, { 0xff00, PLAIN }, { 0x10000, OTHER },
		{ 0x10800, BACKWARDS }, { 0x11000, SHAPED }, { 0x12000, OTHER },
		{ 0x1e800, BACKWARDS }, { 0x1f000, PLAIN }, { UINT32_MAX, PLAIN },
	};
	size_t i = 0;

	while (character >= ranges[i + 1].first)
		i++;

	return ranges[i].kind;
}

void open_text(struct text *text, unsigned int room)
{
	text->room = room;
	text->lines = allocate((room + 1) * sizeof(*text->lines));
	for (unsigned int i = 0; i <= room; i++)
		text->lines[i].cells = allocate(LINE_CELLS * sizeof(uint32_t));
}

/* Only when new text comes, so that the old screen stays until there is a new one. */
static void clear_if_due(struct text *text)
{
	if (!text->clear_due)
		return;

	text->clear_due = false;
	text->lost_lines = true;
	text->count = 0;
	text->lines[0].count = 0;
}

void end_line(struct text *text)
{
	clear_if_due(text);
	if (text->count < text->room) {
		text->count++;
	} else {
		struct text_line oldest = text->lines[0];

		text->lost_lines = true;
		text->lost_text |= text->lines[text->count].count;
		if (text->follow) {
			memmove(text->lines, text->lines + 1, text->room * sizeof(oldest));
			text->lines[text->room] = oldest;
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
		line->since = now_ns();
		line->backwards = false;
		line->columns = 0;
	}
	line->columns += !(character & UNSEEN);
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
			  character, SHAPING_CURE);

	if (character == '\t')
		add_tab(text);
	else if (kind == DIRECTION)
		add_cell(text, character | UNSEEN);
	else if (kind == PLAIN ||
		 !FROM_PART("unicode", add_to_cluster)(&text->lines[text->count], character))
		add_cell(text, character);
	text->lines[text->count].backwards |= kind == BACKWARDS;
}

/* Lines end in LF, CR or both; but when following, a line after a bare CR replaces the last. */
void add_character(void *data, uint32_t character)
{
	struct text *text = data;
	uint32_t last = text->last;

	text->last = character;
	if (character == CLEAR_SCREEN || (character == '\f' && text->follow)) {
		text->clear_due = true;
	} else if (character == '\n') {
		if (last != (text->follow ? '\f' : '\r'))
			end_line(text);
	} else if (character == '\r') {
		if (!text->follow)
			end_line(text);
	} else {
		clear_if_due(text);
		if (last == '\r')
			text->lines[text->count].count = 0;
		add_printable(text, character);
	}
}
