// SPDX-License-Identifier: GPL-2.0
/* ks0108ctl screen */

#include <linux/fb.h>
#include <sys/ioctl.h>

#include "commands.h"
#include "common/panel.h"

#define TIMEOUT_MS	10000
#define POLL_MS		5

/* Return: whether the screen has switched. It does not while a DRM program has the panel. */
static bool switch_screen(const struct panel_device *panel, bool on)
{
	const char *path = format("%s/blanked", panel->path), *before = on ? "1" : "0";
	int fd = open_fb(panel->fb);

	if (ioctl(fd, FBIOBLANK, on ? FB_BLANK_UNBLANK : FB_BLANK_POWERDOWN))
		err(EXIT_FAILURE, "cannot switch /dev/fb%d", panel->fb);
	close(fd);

	for (unsigned int ms = 0; ms < TIMEOUT_MS; ms += POLL_MS) {
		if (strcmp(read_line(path), before))
			return true;
		usleep(POLL_MS * 1000);
	}

	return false;
}

int screen_command(int argc, char **argv)
{
	bool on = argc && !strcmp(argv[0], "on");
	const char *fault;
	struct panel_device panel;

	if (!on && (!argc || strcmp(argv[0], "off")))
		errx(EXIT_USAGE, "say \"screen on [PANEL]\" or \"screen off [PANEL]\"");

	/* Do nothing for a picture file, so that a script for a panel runs unchanged. */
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
