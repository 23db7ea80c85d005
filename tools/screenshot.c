// SPDX-License-Identifier: GPL-2.0
/* ks0108ctl screenshot */

#include "commands.h"
#include "common/canvas/canvas.h"

static struct bitmap read_panel_dots(struct panel_device panel)
{
	FILE *file = fopen(format("%s/dots", panel.path), "re");
	struct bitmap bitmap = { };

	if (!file)
		err(EXIT_FAILURE, "cannot read %s/dots%s", panel.path,
		    errno == EACCES ? VIDEO_HINT : "");
	if (!read_bitmap(file, &bitmap))
		errx(EXIT_FAILURE, "the panel cannot be reached; see ks0108ctl status");

	/* The driver's file shows a dot that is on as black. */
	for (size_t i = 0; i < bitmap.width * bitmap.height; i++)
		bitmap.dots[i] ^= DOT_WHITE;

	return bitmap;
}

int screenshot_command(int argc, char **argv)
{
	struct bitmap bitmap;
	FILE *file;

	if (!argc)
		errx(EXIT_USAGE, "name the file, such as screen.png, or - for standard output");

	refuse_option(argv[0]);
	if (argc == 1 && is_picture_file(default_panel() ?: ""))
		bitmap = read_picture_file(default_panel());
	else
		bitmap = read_panel_dots(choose_panel(argc - 1, argv + 1));
	bitmap.is_pbm = false;

	file = strcmp(argv[0], "-") ? fopen(argv[0], "we") : stdout;
	if (!file || !write_bitmap(file, &bitmap))
		err(EXIT_FAILURE, "cannot write %s", argv[0]);

	return EXIT_SUCCESS;
}
