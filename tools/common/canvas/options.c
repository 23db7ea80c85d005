// SPDX-License-Identifier: GPL-2.0
/* The options that say where and how a command draws. */

#include "canvas.h"

static struct box parse_box(const char *text)
{
	struct box box;
	int length = 0;

	if (text[strspn(text, "0123456789x+")] ||
	    sscanf(text, "%4ux%4u+%4u+%4u%n", &box.width, &box.height, &box.left, &box.top,
		   &length) != 4 || text[length])
		errx(EXIT_USAGE, "--box takes WIDTHxHEIGHT+LEFT+TOP in dots, such as --box 64x16+0+48");

	return box;
}

static enum align parse_align(const char *text)
{
	if (!strcmp(text, "left"))
		return ALIGN_LEFT;
	if (!strcmp(text, "center") || !strcmp(text, "centre"))
		return ALIGN_CENTER;
	if (strcmp(text, "right"))
		errx(EXIT_USAGE, "--align takes left, center or right");

	return ALIGN_RIGHT;
}

static double parse_seconds(const char *text)
{
	char *end;
	double seconds = strtod(text, &end);

	if (*end || !(seconds >= 0.001 && seconds <= 1e6))
		errx(EXIT_USAGE, "--for takes a number of seconds, such as --for 5 or --for 0.5");

	return seconds;
}

void parse_draw_option(struct draw_options *draw, int option)
{
	draw->boxed |= option == 'b';
	if (option == 'p')
		draw->panel = optarg;
	else if (option == 'b')
		draw->box = parse_box(optarg);
	else if (option == 'l')
		draw->align = parse_align(optarg);
	else if (option == 't')
		draw->seconds = parse_seconds(optarg);
	else if (option == 'i')
		draw->invert = true;
}
