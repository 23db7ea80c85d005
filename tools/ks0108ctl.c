// SPDX-License-Identifier: GPL-2.0
/* Set up and check KS0108 panels. */

#include "commands.h"

#ifndef HAVE_GPIOD
static int explain_missing_gpiod(int argc, char **argv)
{
	errx(EXIT_FAILURE, "this command cannot drive the pins: it needs libgpiod 2, which was missing when ks0108ctl was built.\n"
	     "Install libgpiod-dev 2 (bookworm-backports has it), then ks0108-drm again.\n"
	     "Or try the presets of docs/panels.md in config.txt, with ks0108ctl pattern.");
}

#define setup_command explain_missing_gpiod
#define wiring_command explain_missing_gpiod
#endif

static int version_command(int argc, char **argv)
{
	puts("ks0108ctl " VERSION);

	return EXIT_SUCCESS;
}

static const struct {
	const char *name;
	int (*run)(int argc, char **argv);
} commands[] = {
	{ "status", status_command },
	{ "setup", setup_command },
	{ "check", check_command },
	{ "print", print_command },
	{ "show", show_command },
	{ "oled", oled_command },
	{ "screenshot", screenshot_command },
	{ "screen", screen_command },
	{ "seat", seat_command },
	{ "console", console_command },
	{ "pattern", pattern_command },
	{ "refresh", refresh_command },
	{ "wiring", wiring_command },
	{ "text", text_command },
	{ "help", help_command },
	{ "--version", version_command },
};

int main(int argc, char **argv)
{
	setlinebuf(stdout);

	if (argc < 2) {
		fputs(help_text, stderr);
		return EXIT_USAGE;
	}

	/* print and oled handle --help themselves. "text" takes -h as help only up to argv[3]. */
	for (int i = 1; i < argc && strcmp(argv[i], "--") && strcmp(argv[1], "print") &&
	     strcmp(argv[1], "oled"); i++)
		if (!strcmp(argv[i], "--help") ||
		    (!strcmp(argv[i], "-h") && (i <= 3 || strcmp(argv[1], "text"))))
			return help_command(0, NULL);

	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		if (!strcmp(argv[1], commands[i].name))
			return commands[i].run(argc - 2, argv + 2);

	errx(EXIT_USAGE, "there is no command \"%s\"; see ks0108ctl --help", argv[1]);
}
