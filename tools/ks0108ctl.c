// SPDX-License-Identifier: GPL-2.0
/* Set up and check KS0108 panels. */

#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "ks0108ctl.h"

static const char help[] =
	"Usage: ks0108ctl COMMAND [ARGUMENT...]\n"
	"\n"
	"  status                  list the panels, or say why there is none\n"
	"  console on [PANEL]      move the console to the panel, with a small font\n"
	"  console off             move it away, and leave the panel to programs\n"
	"  console auto            move it to another display, unless it was put here\n"
	"  pattern [PANEL]         show a test picture\n"
	"  refresh [PANEL]         initialise the panel again and redraw it\n"
	"  wiring [PANEL]          draw the test picture slowly, without the driver\n"
	"  wiring hold [LINE...]   hold each line high in turn, for a multimeter\n"
	"  text PORT [OPTION...] [LINE...]\n"
	"                          show text through a DFL-D108; - reads standard input\n"
	"      --at LINE,COLUMN      start there, counting from 0\n"
	"      --clear               clear the screen first\n"
	"      --invert              invert the text\n"
	"      --wide                the panel is 192x64\n"
	"      --set, --unset PIN    switch out1, out2 or cs3\n"
	"\n"
	"PANEL is a name from \"status\", needed only if there are several.\n"
	"Exit codes: 0 done, 1 failed, 2 wrong arguments, 3 no working panel.\n";

static int refresh_command(int argc, char **argv)
{
	write_file(format("%s/refresh", choose_panel(argc, argv).path), "1");

	return EXIT_SUCCESS;
}

static const struct {
	const char *name;
	int (*run)(int argc, char **argv);
} commands[] = {
	{ "status", status_command },
	{ "console", console_command },
	{ "pattern", pattern_command },
	{ "refresh", refresh_command },
	{ "wiring", wiring_command },
	{ "text", text_command },
};

int main(int argc, char **argv)
{
	setlinebuf(stdout);

	if (argc < 2) {
		fputs(help, stderr);
		return EXIT_USAGE;
	}

	for (int i = 1; i < argc && strcmp(argv[i], "--"); i++) {
		if (!strcmp(argv[i], "--help") || !strcmp(argv[i], "-h")) {
			fputs(help, stdout);
			return EXIT_SUCCESS;
		}
	}

	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		if (!strcmp(argv[1], commands[i].name))
			return commands[i].run(argc - 2, argv + 2);

	errx(EXIT_USAGE, "there is no command \"%s\"; see ks0108ctl --help", argv[1]);
}
