// SPDX-License-Identifier: GPL-2.0
/* Laying lines of text out in a box, and drawing them. */

#include "text.h"

#define SCROLL_STEP_DOTS	2
/* A scrolling line pauses at its start for this many steps. */
#define SCROLL_REST_STEPS	15

#define NO_INK ((struct bounds){ INT32_MAX / 2, INT32_MAX / 2, INT32_MIN / 2, INT32_MIN / 2 })

/* The part of a line that is drawn on one row: with --wrap, a line can have several. */
struct row {
	const uint32_t *cells;
	size_t count;
	int width;
	bool starts_at_right;
};

struct pen {
	int x;
	/* The x of the previous letter, for accents */
	int letter;
};

/* One pass over all rows. @first is the first visible row. */
struct pass {
	enum { COUNT, MEASURE, DRAW } task;
	unsigned int first;
	/* MEASURE finds the ink's bounds. DRAW lowers the text so that the ink is in the box. */
	struct bounds ink;
	int lowered;
};

/* Move the @pen past @cell. Return: the cell's glyph or NULL, and its position in @x. */
static const struct glyph *advance_pen(struct page *page, struct pen *pen, uint32_t cell, int *x)
{
	const struct glyph *glyph;

	if (cell & INVISIBLE)
		return NULL;

	glyph = find_glyph(page->font, CHARACTER(cell), cell & ACCENT);
	if (!(cell & ACCENT)) {
		*x = pen->x;
		*pen = (struct pen){ pen->x + glyph->advance, pen->x };
	} else if (glyph->advance) {
		*x = pen->letter;
	} else if (CHARACTER(cell) >= 0x590 && CHARACTER(cell) < 0x900) {
		/* Centre Hebrew and Arabic vowel marks, which fonts expect a shaper to place. */
		*x = (pen->letter + pen->x - glyph->ink.left - glyph->ink.right) / 2;
	} else {
		*x = pen->x;
	}

	return glyph;
}

/* Return: as many of the first @count cells as fit in @room dots, but at least one letter. */
static struct row fit_row(struct page *page, struct row row, size_t count, int room)
{
	struct pen pen = { };
	int x;

	for (row.count = 0, row.width = 0; row.count < count; row.count++) {
		advance_pen(page, &pen, row.cells[row.count], &x);
		if (row.width && pen.x > row.width && pen.x > room)
			break;
		row.width = pen.x;
	}

	return row;
}

/* Take a row off the @rest of a line. @cut is set if letters are left out. */
static struct row next_row(struct page *page, struct row *rest, bool *cut)
{
	int room = page->scroll ? INT32_MAX / 2 : page->canvas.box.width;
	struct row row = fit_row(page, *rest, rest->count, room);
	size_t words = row.count;

	if (page->text.wrap && row.count < rest->count) {
		while (words && row.cells[words] != ' ')
			words--;
		if (words)
			row = fit_row(page, row, words, room);
	}

	for (words = row.count; words < rest->count && row.cells[words] == ' ';)
		words++;
	*cut = !page->text.wrap && words < rest->count;
	rest->cells += words;
	rest->count = *cut ? 0 : rest->count - words;

	return row;
}

static struct bounds ink_of(struct page *page, struct row row)
{
	struct bounds ink = NO_INK;
	struct pen pen = { };
	int x;

	for (size_t i = 0; i < row.count; i++) {
		const struct glyph *glyph = advance_pen(page, &pen, row.cells[i], &x);

		if (glyph && glyph->ink.left < glyph->ink.right)
			ink = (struct bounds){ MIN(ink.left, x + glyph->ink.left),
					       MIN(ink.top, glyph->ink.top),
					       MAX(ink.right, x + glyph->ink.right),
					       MAX(ink.bottom, glyph->ink.bottom) };
	}

	return ink;
}

/* Return: how far to move ink that reaches from @start to @end, to bring it within @room. */
static int shift_to_fit(int start, int end, int room, const char *measure)
{
	if (end - start > room)
		WARN_ONCE("the text is %d dots %s, and is cut to %d: give it a larger box or a smaller font",
			  end - start, measure, room);

	return start < 0 ? MAX(0, MIN(-start, room - end)) : MIN(0, MAX(-start, room - end));
}

static void draw_row(struct page *page, struct row row, int left, int top)
{
	struct canvas *canvas = &page->canvas;
	struct pen pen = { left, left };

	for (size_t i = 0; i < row.count && pen.letter < (int)canvas->box.width; i++) {
		const struct glyph *glyph = advance_pen(page, &pen, row.cells[i], &left);

		if (!glyph || left + glyph->ink.right <= 0)
			continue;
		for (int y = glyph->ink.top; y < glyph->ink.bottom; y++)
			for (int x = glyph->ink.left; x < glyph->ink.right; x++)
				if (glyph_dot(glyph, x, y))
					put_dot(canvas, left + x, top + y, !page->options.invert);
	}
}

static void draw_background(struct page *page, int left, int top, int width)
{
	int right = MIN(left + width, (int)page->canvas.box.width);

	for (int y = 0; y < (int)line_height(page->font) && page->keep; y++)
		for (int x = MAX(left, 0); x < right; x++)
			put_dot(&page->canvas, x, top + y, page->options.invert);
}

/* With --scroll, a long line moves in a loop: after a gap, its start follows its end. */
static void place_row(struct page *page, struct row row, int top, int lowered, uint64_t arrival_ns)
{
	int edge = page->canvas.box.width, room = edge - row.width, left, period, steps;
	struct bounds ink = ink_of(page, row);

	if (room >= 0 || !page->scroll) {
		left = room > 0 ? room * (int)page->options.align / 2 : 0;
		draw_background(page, left, top, row.width);
		left += shift_to_fit(left + ink.left, left + ink.right, edge, "wide");
		draw_row(page, row, left, top + lowered);
		return;
	}

	period = row.width + edge / 4;
	steps = (now_ns() / SCROLL_STEP_NS - arrival_ns / SCROLL_STEP_NS) %
		(SCROLL_REST_STEPS + period / SCROLL_STEP_DOTS) - SCROLL_REST_STEPS;
	for (int copy = 0; copy < 2; copy++) {
		left = copy * period - MAX(steps, 0) * SCROLL_STEP_DOTS;
		left = row.starts_at_right ? room - left : left - MIN(ink.left, 0);
		draw_background(page, left, top, row.width);
		draw_row(page, row, left, top + lowered);
	}
	page->moving = true;
}

/* If the box is shorter than a line, as a clock's may be, centre the digits vertically. */
static int first_top(struct page *page)
{
	const struct glyph *digit = page->font->digit;

	if (page->canvas.box.height >= line_height(page->font))
		return 0;

	return ((int)page->canvas.box.height - (int)digit->height) / 2 - digit->top;
}

static void take_row(struct page *page, struct pass *pass, const struct text_line *line,
		     struct row row, unsigned int place)
{
	int top = first_top(page) + place * line_height(page->font);
	struct bounds ink;

	if (line->right_to_left)
		row.cells = FROM_PLUGIN("unicode", order_cells)(row.cells, row.count);

	if (pass->task == DRAW) {
		place_row(page, row, top, pass->lowered, line->arrival_ns);
		return;
	}

	ink = ink_of(page, row);
	pass->ink.top = MIN(pass->ink.top, top + ink.top);
	pass->ink.bottom = MAX(pass->ink.bottom, top + ink.bottom);
}

static void warn_of_full_screen(void)
{
	WARN_ONCE("the screen is full, and lines are left out; --follow scrolls it");
}

/* Return: how many rows there are in all. */
static unsigned int lay_out(struct page *page, struct pass *pass)
{
	const struct text *text = &page->text;
	unsigned int rows = 0;

	for (unsigned int i = 0; i < text->count + !!text->lines[text->count].count; i++) {
		const struct text_line *line = &text->lines[i];
		struct row rest = { line->cells, line->count, 0, false };

		if (line->right_to_left && line->count)
			rest.cells = FROM_PLUGIN("unicode", shape_line)(line,
									&rest.starts_at_right);

		do {
			bool cut;
			struct row row = next_row(page, &rest, &cut);
			unsigned int place = rows++ - pass->first;

			if (!text->follow && place >= text->max_lines && row.count)
				warn_of_full_screen();
			if (pass->task == COUNT || place >= text->max_lines)
				continue;
			if (cut)
				WARN_ONCE("a line is too long, and is cut; --wrap or --scroll shows all of it");
			if (row.count)
				take_row(page, pass, line, row, place);
		} while (rest.count);
	}

	return rows;
}

void draw_page(struct page *page)
{
	struct canvas *canvas = &page->canvas;
	struct pass pass = { .task = COUNT, .ink = NO_INK };
	unsigned int rows = page->text.follow ? lay_out(page, &pass) : 0;
	unsigned int room = page->text.max_lines;

	/* Once the text has scrolled up or was cleared, draw the whole box. */
	page->keep &= !(page->text.follow && (rows > room || page->text.lost_lines));
	if (!page->keep)
		fill_canvas(canvas, page->options.invert);
	for (size_t i = 0; page->keep && canvas->written && i < dot_count(canvas); i++)
		if (canvas->dots[i] != DOT_UNTOUCHED)
			canvas->dots[i] = page->options.invert;
	if (page->text.lost_text && !page->text.follow)
		warn_of_full_screen();

	pass.first = rows > room ? rows - room : 0;
	pass.task = MEASURE;
	lay_out(page, &pass);
	pass.lowered = shift_to_fit(pass.ink.top, pass.ink.bottom, canvas->box.height, "high");
	pass.task = DRAW;
	page->moving = false;
	lay_out(page, &pass);
}
