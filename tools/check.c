// SPDX-License-Identifier: GPL-2.0
/* ks0108ctl check */

#include <err.h>
#include <stdlib.h>
#include <unistd.h>

#include "commands.h"
#include "common/panel.h"

int check_command(int argc, char **argv)
{
	const char *named = is_picture_file(default_panel() ?: "") ? NULL : default_panel();
	const char *program = library_path("check");

	execl(program, program, panel_argument(argc, argv) ?: named, NULL);
	err(EXIT_FAILURE, "cannot run %s", program);
}
