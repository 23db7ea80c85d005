// SPDX-License-Identifier: GPL-2.0
/* ks0108ctl check. The test is a program of its own, from userspace-test/board. */

#include "commands.h"
#include "common/panel.h"

int check_command(int argc, char **argv)
{
	const char *program = library_path("check");

	execl(program, program, panel_argument(argc, argv), NULL);
	err(EXIT_FAILURE, "cannot run %s", program);
}
