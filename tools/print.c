// SPDX-License-Identifier: GPL-2.0
/* ks0108ctl print */

#include <getopt.h>
#include <stdlib.h>
#include <string.h>

#include "ks0108ctl.h"

#define TAB_COLUMNS 8

struct page {
	struct canvas canvas;
	struct font font;
	unsigned int line;
};

static void draw_character(struct page *page, unsigned int column, uint32_t character)
{
	const struct font *font = &page->font;
	const uint8_t *glyph = find_glyph(font, character);

	for (unsigned int y = 0; y < font->height; y++)
		for (unsigned int x = 0; x < font->width; x++)
			if (glyph_dot(font, glyph, x, y))
				set_pixel(&page->canvas, column * font->width + x,
					  page->line * font->height + y);
}

/* The fonts have no glyphs for control codes, so those show as the mark and do nothing. */
static void draw_line(void *data, const uint8_t *text, size_t size)
{
	struct page *page = data;
	unsigned int column = 0, columns = page->canvas.width / page->font.width;
	const uint8_t *end = text + size;

	if (page->line >= page->canvas.height / page->font.height)
		return;

	while (text < end && column < columns) {
		uint32_t character = next_character(&text, end);

		if (character == '\t')
			column += TAB_COLUMNS - column % TAB_COLUMNS;
		else
			draw_character(page, column++, character);
	}
	page->line++;
}

int print_command(int argc, char **argv)
{
	static const struct option options[] = {
		{ "font", required_argument, NULL, 'f' },
		{ "panel", required_argument, NULL, 'p' },
		{ }
	};
	char *font = "normal", *name = NULL;
	struct page page = { };
	struct panel panel;
	int option;

	/* Options come first, so that a later line may start with a minus. */
	while ((option = next_option(argc, argv, "+", options)) != -1)
		*(option == 'f' ? &font : &name) = optarg;

	page.font = load_font(font);
	panel = choose_panel(!!name, &name);
	page.canvas = open_canvas(&panel);

	if (optind > argc) {
		size_t size;
		const char *text = read_file("-", &size);

		take_lines(text, size, draw_line, &page);
	}
	for (int i = optind - 1; i < argc; i++)
		take_lines(argv[i], strlen(argv[i]), draw_line, &page);

	show_canvas(&page.canvas);

	return EXIT_SUCCESS;
}
