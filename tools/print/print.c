// SPDX-License-Identifier: GPL-2.0
/* ks0108ctl print */

#include <ctype.h>
#include <err.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "../commands.h"
#include "text.h"

/* Text that comes within this of each other makes one frame. */
#define GATHER_NS	100000000
/* Without --follow, what an endless input may send before we stop reading */
#define INPUT_LIMIT	(1 << 24)
#define NEVER		UINT64_MAX

static const struct option options[] = {
	DRAW_OPTIONS,
	{ "font", required_argument, NULL, 'f' },
	{ "at", required_argument, NULL, 'a' },
	{ "follow", no_argument, NULL, 'F' },
	{ "wrap", no_argument, NULL, 'w' },
	{ "scroll", no_argument, NULL, 's' },
	{ "help", no_argument, NULL, 'h' },
	/* These have always been short for --font and --at. */
	{ "f", required_argument, NULL, 'f' },
	{ "fo", required_argument, NULL, 'f' },
	{ "a", required_argument, NULL, 'a' },
	{ }
};

static uint64_t next_step(const struct page *page)
{
	return page->moving ? (now_ns() / SCROLL_STEP_NS + 1) * SCROLL_STEP_NS : NEVER;
}

static bool input_comes_by(uint64_t deadline)
{
	struct pollfd source = { STDIN_FILENO, POLLIN, 0 };
	uint64_t now = now_ns();

	return now < deadline &&
	       poll(&source, 1, deadline == NEVER ? -1 : (int)((deadline - now) / 1000000 + 1));
}

static void read_input(struct page *page, struct decoder *decoder)
{
	uint64_t total = 0, due = NEVER;
	uint8_t block[4096];

	while (page->text.follow || total < INPUT_LIMIT) {
		ssize_t count;

		if (!input_comes_by(due)) {
			/* A pause between a screen's form feed and its text is not to be seen. */
			if (page->text.count || page->text.lines[0].count || page->canvas.written) {
				draw_page(page);
				write_canvas(&page->canvas);
			}
			due = next_step(page);
			continue;
		}

		count = read(STDIN_FILENO, block, sizeof(block));
		if (count < 0)
			err(EXIT_FAILURE, "cannot read standard input");
		if (!count)
			break;

		decode(decoder, block, count);
		total += count;
		if (due == NEVER)
			due = now_ns() + GATHER_NS;
	}

	end_decoding(decoder);
	if (page->text.clear_due)
		end_line(&page->text);
}

/* An empty argument is an empty line, but one that ends in a newline adds none. */
static void read_argument(struct text *text, struct decoder *decoder, const char *argument)
{
	text->last = 0;
	decode(decoder, argument, strlen(argument));
	end_decoding(decoder);
	if (text->last != '\n' && (text->last != '\r' || text->follow))
		end_line(text);
}

/* --at counts characters, and leaves the text all that is to its right and below it. */
static struct box box_at(const char *at, struct font *font, struct box panel)
{
	unsigned int width = digit_glyph(font)->advance ?: 1, height = line_height(font);
	unsigned int lines = panel.height / height, columns = panel.width / width, line, column;
	int length = 0;

	if (sscanf(at, "%3u,%3u%n", &line, &column, &length) != 2 || at[length] || strchr(at, '-'))
		errx(EXIT_USAGE, "--at takes LINE,COLUMN, counting from 0, such as --at 2,0");
	if (line >= lines || column >= columns)
		errx(EXIT_USAGE, "--at %u,%u is off the panel, which has %u lines of %u characters in this font",
		     line, column, lines, columns);

	return (struct box){ column * width, line * height, panel.width - column * width,
			     (lines - line) * height };
}

/* "-5" and "--- news ---" are text. */
static bool is_option(const char *argument)
{
	return argument && !strncmp(argument, "--", 2) && (!argument[2] || isalpha(argument[2]));
}

static void warn_of_late_options(char **lines)
{
	for (; *lines; lines++)
		for (const struct option *option = options; option->name; option++)
			if (is_option(*lines) && strcspn(*lines + 2, "=") == strlen(option->name) &&
			    !strncmp(*lines + 2, option->name, strlen(option->name)))
				warnx("\"%s\" is shown as text: options come first", *lines);
}

int print_command(int argc, char **argv)
{
	const char *font = "normal", *at = NULL;
	struct draw_options place = { };
	struct page page = { };
	struct decoder decoder = { .take = add_character, .data = &page.text };
	int option = 0;

	/* Options come first, so that a later line may look like one. */
	while (is_option(argv[optind - 1]) &&
	       (option = next_option(argc, argv, "+", options)) != -1) {
		if (option == 'h')
			return help_command(0, NULL);
		parse_draw_option(&place, option);
		font = option == 'f' ? optarg : font;
		at = option == 'a' ? optarg : at;
		page.text.follow |= option == 'F';
		page.text.wrap |= option == 'w';
		page.scroll |= option == 's';
	}
	if (option != -1 && optind <= argc && !strcmp(argv[optind - 1], "-h"))
		return help_command(0, NULL);
	if (option != -1)
		warn_of_late_options(argv + optind - 1);
	if (at && place.boxed)
		errx(EXIT_USAGE, "give --at or --box, not both");
	if (page.scroll && page.text.wrap)
		errx(EXIT_USAGE, "a long line can --wrap or --scroll, not both");

	page.font = load_font(font);
	page.align = place.align;
	page.invert = place.invert;
	page.keep = at;
	page.canvas = open_canvas(&place);
	if (at)
		page.canvas.box = box_at(at, page.font, page.canvas.box);
	open_text(&page.text, page.canvas.box.height / line_height(page.font) ?: 1);

	decoder.face = own_face(page.font);
	decoder.obeys_clear = page.text.follow;
	if (optind > argc)
		read_input(&page, &decoder);
	for (int i = optind - 1; i < argc; i++)
		read_argument(&page.text, &decoder, argv[i]);

	draw_page(&page);
	write_canvas(&page.canvas);
	if (page.moving)
		wait_until_shown(&page.canvas);
	while (page.moving) {
		sleep_us((SCROLL_STEP_NS - now_ns() % SCROLL_STEP_NS) / 1000 + 1);
		draw_page(&page);
		write_canvas(&page.canvas);
	}

	return close_canvas(&page.canvas);
}
