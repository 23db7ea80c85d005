// SPDX-License-Identifier: GPL-2.0
/* ks0108ctl pattern */

#include "commands.h"
#include "common/canvas/canvas.h"
#include "common/test-picture.h"

int pattern_command(int argc, char **argv)
{
	struct canvas canvas = open_canvas(&(struct draw_options){ .panel = panel_argument(argc, argv) });

	for (unsigned int y = 0; y < canvas.box.height; y++)
		for (unsigned int x = 0; x < canvas.box.width; x++)
			put_dot(&canvas, x, y,
				upright_dot(canvas.box.width, canvas.box.height, x, y));
	write_canvas(&canvas);

	return close_canvas(&canvas);
}
