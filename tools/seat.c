// SPDX-License-Identifier: GPL-2.0
/* ks0108ctl seat */

#include "commands.h"

/* While this file exists, 72-ks0108.rules leaves the panels on seat0. */
#define SEAT_FILE SETTINGS_DIRECTORY "/seat0"

int seat_command(int argc, char **argv)
{
	static char *const trigger[] = {
		"udevadm", "trigger", "--settle", "--property-match=KS0108_NAME=?*", NULL
	};
	bool on = argc == 1 && !strcmp(argv[0], "on");

	if (!on && (argc != 1 || strcmp(argv[0], "off")))
		errx(EXIT_USAGE, "say \"seat on\" or \"seat off\"");
	if (geteuid())
		errx(EXIT_FAILURE, "only root can change the seat; try sudo");

	if (on ? !save_setting(SEAT_FILE, "") : unlink(SEAT_FILE) && errno != ENOENT)
		err(EXIT_FAILURE, "cannot change %s", SEAT_FILE);

	if (!run(trigger))
		errx(EXIT_FAILURE, "udev was not told, so this takes effect at the next boot");

	return EXIT_SUCCESS;
}
