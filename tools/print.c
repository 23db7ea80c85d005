// SPDX-License-Identifier: GPL-2.0
/* ks0108ctl print */

#include <ctype.h>
#include <err.h>
#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "ks0108ctl.h"

/* More bytes than the largest panel has room for; a longer line is taken in parts. */
#define LINE_BYTES	16384
/* Lines that come within this of each other make one frame. */
#define GATHER_NS	100000000
/* Without --follow, what an endless input may send before we stop reading */
#define INPUT_LIMIT	(1 << 24)

struct page {
	struct canvas canvas;
	struct font font;
	bool follow;
	bool wrap;
	bool invert;
	/* With --at: all that is not written over stays. */
	bool keep;
	/* The text's area, in characters, and the next line in it */
	unsigned int left;
	unsigned int top;
	unsigned int columns;
	unsigned int lines;
	unsigned int line;
	bool overflowed;
};

static void draw_character(struct page *page, unsigned int column, uint32_t character)
{
	const struct font *font = &page->font;
	const uint8_t *glyph = find_glyph(font, character);

	for (unsigned int y = 0; y < font->height; y++)
		for (unsigned int x = 0; x < font->width; x++)
			put_pixel(&page->canvas, (page->left + column) * font->width + x,
				  (page->top + page->line) * font->height + y,
				  glyph_dot(font, glyph, x, y) != page->invert);
}

/* Move the text's area up by so many lines. */
static void scroll(struct page *page, unsigned int lines)
{
	unsigned int bottom = (page->top + page->lines) * page->font.height;
	unsigned int rows = lines * page->font.height;
	struct canvas *canvas = &page->canvas;

	for (unsigned int y = page->top * page->font.height; y < bottom; y++)
		for (unsigned int x = page->left * page->font.width; x < canvas->width; x++)
			put_pixel(canvas, x, y, y + rows >= bottom ? page->invert :
				  get_pixel(canvas, x, y + rows));
}

static void draw_row(struct page *page, const uint32_t *cells, size_t count)
{
	if (page->line == page->lines && page->follow && page->lines) {
		scroll(page, 1);
		page->line--;
	}

	page->overflowed = page->line == page->lines;
	if (page->overflowed)
		return;

	for (unsigned int column = 0; column < count && column < page->columns; column++)
		draw_character(page, column, cells[column]);
	page->line++;
}

/* Return: how many of the cells go on the next row, which ends after a word if it can. */
static size_t fit_words(const uint32_t *cells, unsigned int columns)
{
	for (size_t count = columns; count; count--)
		if (cells[count] == ' ')
			return count;

	return columns;
}

/* The fonts have no glyphs for control codes, so those show as the mark and do nothing. */
static void draw_line(void *data, const uint8_t *text, size_t size)
{
	static uint32_t decoded[MAX_CELLS(LINE_BYTES)];
	size_t count = decode_line(text, size < LINE_BYTES ? size : LINE_BYTES, decoded);
	const uint32_t *cells = decoded, *end = decoded + count;
	struct page *page = data;

	do {
		count = end - cells;
		if (page->wrap && page->columns && count > page->columns)
			count = fit_words(cells, page->columns);
		draw_row(page, cells, count);

		for (cells += count; cells < end && *cells == ' ';)
			cells++;
	} while (cells < end);
}

struct input {
	uint8_t line[LINE_BYTES];
	size_t length;
	uint8_t last;
	bool started;
	/* The line is longer than @line, and what there is room for has been drawn. */
	bool cut;
	bool new_screen;
};

static void end_line(struct page *page, struct input *input)
{
	const char *text = (const char *)input->line;
	size_t mark = input->started ? 0 : skip_byte_order_mark(text, input->length) - text;

	/* Only now, so that the old screen stays until there is a new one. */
	if (input->new_screen) {
		scroll(page, page->lines);
		page->line = 0;
	}
	if (!input->cut || page->wrap)
		draw_line(page, input->line + mark, input->length - mark);

	input->length = 0;
	input->started = true;
	input->cut = false;
	input->new_screen = false;
}

/* Lines end in LF, CR or both. */
static void take_byte(struct page *page, struct input *input, uint8_t byte)
{
	bool form_feed = byte == '\f' && page->follow;
	bool ends_nothing = byte == '\n' && (input->last == '\r' ||
					     (input->last == '\f' && input->new_screen));

	input->last = byte;
	if (form_feed) {
		if (input->length)
			end_line(page, input);
		input->new_screen = true;
	} else if (byte == '\n' || byte == '\r') {
		if (!ends_nothing)
			end_line(page, input);
	} else {
		/* Between two characters, if the text is UTF-8 */
		if (input->length >= LINE_BYTES - ((byte & 0xc0) == 0x80 ? 0 : 4)) {
			end_line(page, input);
			input->cut = true;
		}
		input->line[input->length++] = byte;
	}
}

static bool input_comes_by(uint64_t deadline)
{
	struct pollfd source = { STDIN_FILENO, POLLIN, 0 };
	uint64_t now = now_ns();

	return now < deadline && poll(&source, 1, (deadline - now) / 1000000 + 1);
}

static void draw_input(struct page *page)
{
	static struct input input;
	bool warned = false;
	uint64_t total = 0, due = 0;
	uint8_t block[4096];

	while (page->follow || total < INPUT_LIMIT) {
		ssize_t count;

		if (due && !input_comes_by(due)) {
			/* A pause between a screen's form feed and its text is not to be seen. */
			if (input.started)
				write_canvas(&page->canvas);
			if (page->overflowed && !warned)
				warnx("the screen is full; --follow scrolls it");
			warned |= page->overflowed;
			due = 0;
		}

		count = read(STDIN_FILENO, block, sizeof(block));
		if (count <= 0)
			break;

		for (ssize_t i = 0; i < count; i++)
			take_byte(page, &input, block[i]);
		total += count;
		due = due ?: now_ns() + GATHER_NS;
	}

	if (input.length || input.new_screen)
		end_line(page, &input);
}

static void parse_place(struct page *page, const char *text)
{
	int length = 0;

	if (sscanf(text, "%3u,%3u%n", &page->top, &page->left, &length) != 2 || text[length] ||
	    strchr(text, '-'))
		errx(EXIT_USAGE, "--at takes LINE,COLUMN, counting from 0, such as --at 2,0");
	page->keep = true;
}

static void open_page(struct page *page, const struct panel *panel)
{
	struct canvas *canvas = &page->canvas;

	*canvas = open_canvas(panel);
	page->columns = canvas->width / page->font.width;
	page->lines = canvas->height / page->font.height;

	if (!page->keep) {
		fill_canvas(canvas, page->invert);
		return;
	}

	if (page->top >= page->lines || page->left >= page->columns)
		errx(EXIT_USAGE, "--at %u,%u is off the panel, which has %u lines of %u characters in this font",
		     page->top, page->left, page->lines, page->columns);
	page->columns -= page->left;
	page->lines -= page->top;
	read_canvas(canvas);
}

/* "-5" and "--- news ---" are text. */
static bool is_option(const char *argument)
{
	return argument && !strncmp(argument, "--", 2) && (!argument[2] || isalpha(argument[2]));
}

int print_command(int argc, char **argv)
{
	static const struct option options[] = {
		{ "font", required_argument, NULL, 'f' },
		/* These have always been short for it. */
		{ "f", required_argument, NULL, 'f' },
		{ "fo", required_argument, NULL, 'f' },
		{ "panel", required_argument, NULL, 'p' },
		{ "at", required_argument, NULL, 'a' },
		{ "follow", no_argument, NULL, 'F' },
		{ "wrap", no_argument, NULL, 'w' },
		{ "invert", no_argument, NULL, 'i' },
		{ }
	};
	char *font = "normal", *name = NULL;
	struct page page = { };
	struct panel panel;
	int option;

	/* Options come first, so that a later line may look like one. */
	while (is_option(argv[optind - 1]) &&
	       (option = next_option(argc, argv, "+", options)) != -1) {
		if (option == 'f' || option == 'p')
			*(option == 'f' ? &font : &name) = optarg;
		if (option == 'a')
			parse_place(&page, optarg);
		page.follow |= option == 'F';
		page.wrap |= option == 'w';
		page.invert |= option == 'i';
	}

	page.font = load_font(font);
	panel = choose_panel(!!name, &name);
	open_page(&page, &panel);

	if (optind > argc)
		draw_input(&page);
	for (int i = optind - 1; i < argc; i++)
		take_lines(argv[i], strlen(argv[i]), draw_line, &page);

	show_canvas(&page.canvas);

	return EXIT_SUCCESS;
}
