// SPDX-License-Identifier: GPL-2.0
/* ks0108ctl refresh */

#include "commands.h"
#include "common/tree.h"

#define POLL_MS		20
#define BIND_WAIT_MS	10000

/* Once the panel's expander answers, the kernel binds our driver in the background. */
static void wait_for_driver(const struct panel_device *panel)
{
	const char *attribute = format("%s/refresh", panel->path);

	for (unsigned int waited_ms = 0; access(attribute, F_OK); waited_ms += POLL_MS) {
		if (waited_ms >= BIND_WAIT_MS)
			errx(EXIT_NO_PANEL, "the expander of %s answers, but the panel has no driver; see ks0108ctl status",
			     panel->name);
		usleep(POLL_MS * 1000);
	}
}

/* The kernel does not retry a missing expander by itself. Return: whether a retry bound a panel. */
static bool find_expanders_again(void)
{
	struct panel_device panels[MAX_PANELS];
	unsigned int count = find_panels(panels);
	bool found = false;

	for (unsigned int i = 0; i < count; i++) {
		const char *expander = find_expander(&panels[i]);

		if (!expander || !access(format("%s/driver", expander), F_OK))
			continue;

		write_file("/sys/bus/i2c/drivers_probe", basename(expander));
		if (access(format("%s/driver", expander), F_OK))
			continue;

		wait_for_driver(&panels[i]);
		found = true;
	}

	return found;
}

int refresh_command(int argc, char **argv)
{
	const char *name = panel_argument(argc, argv) ?: default_panel();
	struct panel_device panel;

	/* A panel that was just bound needs no refresh, but a named panel might be another one. */
	if (find_expanders_again() && !name)
		return EXIT_SUCCESS;

	panel = choose_panel(argc, argv);
	write_file(format("%s/refresh", panel.path), "1");
	warn_if_blanked(&panel);

	return EXIT_SUCCESS;
}
