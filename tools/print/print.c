// SPDX-License-Identifier: GPL-2.0
/* ks0108ctl print */

#include <poll.h>

#include "../commands.h"
#include "text.h"

/* Collect input for this long before drawing it as one frame. */
#define GATHER_NS	100000000
/* Without --follow, stop reading after this many bytes, because the input may never end. */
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
	{ }
};

static uint64_t next_scroll_time(const struct page *page)
{
	return page->moving ? (now_ns() / SCROLL_STEP_NS + 1) * SCROLL_STEP_NS : NEVER;
}

static bool wait_for_input(uint64_t deadline)
{
	struct pollfd source = { STDIN_FILENO, POLLIN, 0 };
	uint64_t now = now_ns();

	return now < deadline &&
	       poll(&source, 1, deadline == NEVER ? -1 : (int)((deadline - now) / 1000000 + 1));
}

static void read_input(struct page *page, struct decoder *decoder)
{
	uint64_t total = 0, due = NEVER;
	char block[4096];

	while (page->text.follow || total < INPUT_LIMIT) {
		ssize_t count;

		if (!wait_for_input(due)) {
			/* Keep the old picture until the first text has come. */
			if (page->text.count || page->text.lines[0].count || page->canvas.written) {
				draw_page(page);
				write_canvas(&page->canvas);
			}
			due = next_scroll_time(page);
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
	if (page->text.clear_pending)
		end_line(&page->text);
}

/* Each argument is a line, even if it is empty. A newline at its end adds no further line. */
static void read_argument(struct text *text, struct decoder *decoder, const char *argument)
{
	text->previous_character = 0;
	decode(decoder, argument, strlen(argument));
	end_decoding(decoder);
	if (text->previous_character != '\n' && (text->previous_character != '\r' || text->follow))
		end_line(text);
}

/* --at counts in characters. Its box reaches to the right edge and to the last whole line. */
static struct box box_at(const char *at, struct font *font, struct box panel)
{
	unsigned int width = font->digit->advance ?: 1, height = line_height(font);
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
	struct page page = { };
	struct decoder decoder = { .text = &page.text };
	int option = 0;

	/* Stop at the first line of text, so that later lines may look like options. */
	while (is_option(argv[optind - 1]) &&
	       (option = next_option(argc, argv, "+", options)) != -1) {
		if (option == 'h')
			return help_command(0, NULL);
		parse_draw_option(&page.options, option);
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
	if (at && page.options.boxed)
		errx(EXIT_USAGE, "give --at or --box, not both");
	if (page.scroll && page.text.wrap)
		errx(EXIT_USAGE, "a long line can --wrap or --scroll, not both");

	page.font = load_font(font);
	page.keep = at;
	page.canvas = open_canvas(&page.options);
	if (at)
		page.canvas.box = box_at(at, page.font, page.canvas.box);
	open_text(&page.text, page.canvas.box.height / line_height(page.font) ?: 1);

	decoder.face = &page.font->face;
	if (optind > argc)
		read_input(&page, &decoder);
	for (int i = optind - 1; i < argc; i++)
		read_argument(&page.text, &decoder, argv[i]);

	draw_page(&page);
	write_canvas(&page.canvas);
	if (page.moving)
		wait_until_shown(&page.canvas);
	while (page.moving) {
		usleep((SCROLL_STEP_NS - now_ns() % SCROLL_STEP_NS) / 1000 + 1);
		draw_page(&page);
		write_canvas(&page.canvas);
	}

	return close_canvas(&page.canvas);
}
