// SPDX-License-Identifier: GPL-2.0
/* ks0108ctl pattern */

#include "commands.h"
#include "common/canvas/canvas.h"
#include "common/tree.h"

int pattern_command(int argc, char **argv)
{
	struct draw_options draw = { .panel = panel_argument(argc, argv) };
	struct canvas canvas = open_canvas(&draw);

	for (unsigned int y = 0; y < canvas.box.height; y++)
		for (unsigned int x = 0; x < canvas.box.width; x++)
			put_dot(&canvas, x, y,
				test_picture_dot(canvas.box.width, canvas.box.height, x, y));
	write_canvas(&canvas);

	return close_canvas(&canvas);
}
