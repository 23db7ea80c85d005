// SPDX-License-Identifier: GPL-2.0
/* ks0108ctl refresh */

#include "commands.h"
#include "common/tree.h"

/* The kernel probes an expander only once. Return: whether a missing expander answers now. */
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
		found |= !access(format("%s/driver", expander), F_OK);
	}

	return found;
}

int refresh_command(int argc, char **argv)
{
	struct panel_device panel;

	/* The driver now binds to that expander's panel, and initialises the panel. */
	if (find_expanders_again())
		return EXIT_SUCCESS;

	panel = choose_panel(argc, argv);
	write_file(format("%s/refresh", panel.path), "1");
	warn_if_blanked(&panel);

	return EXIT_SUCCESS;
}
