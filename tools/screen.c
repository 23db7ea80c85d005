// SPDX-License-Identifier: GPL-2.0
/* ks0108ctl screen */

#include <err.h>
#include <stdlib.h>
#include <string.h>

#include "commands.h"
#include "common/blanking.h"

int screen_command(int argc, char **argv)
{
	bool on = argc && !strcmp(argv[0], "on");
	const char *fault;
	struct panel_device panel;

	if (!on && (!argc || strcmp(argv[0], "off")))
		errx(EXIT_USAGE, "say \"screen on [PANEL]\" or \"screen off [PANEL]\"");

	/* A script can then run as it is, with a picture file for its panel. */
	if (argc == 1 && is_picture_file(default_panel() ?: ""))
		return EXIT_SUCCESS;

	panel = choose_panel(argc - 1, argv + 1);
	fault = on ? connector_fault(&panel) : NULL;
	if (fault)
		errx(EXIT_FAILURE, "%s", fault);
	if (!switch_screen(&panel, on))
		errx(EXIT_FAILURE, "a DRM program has the panel; the screen goes %s when that ends",
		     argv[0]);

	return EXIT_SUCCESS;
}
