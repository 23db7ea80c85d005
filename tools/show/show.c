// SPDX-License-Identifier: GPL-2.0
/*
 * ks0108ctl show. The separate program fit-picture decodes and scales the picture. So other
 * commands need not load its libraries, and a crash on a bad file leaves the panel unchanged.
 */

#include <spawn.h>
#include <sys/wait.h>

#include "../commands.h"
#include "../common/canvas/canvas.h"
#include "../common/pnm.h"

/* Start fit-picture. Return: its standard output. */
static FILE *start_reader(const struct canvas *canvas, char *file, const struct draw_options *draw,
			  bool dither, pid_t *child)
{
	char *program = library_path("fit-picture"), *argv[] = {
		"ks0108ctl", file, format("%u", canvas->box.width),
		format("%u", canvas->box.height), format("%u", draw->align),
		draw->boxed ? "as-is" : "enlarge", dither ? NULL : "no-dither", NULL,
	};
	posix_spawn_file_actions_t actions;
	int ends[2];

	if (pipe2(ends, O_CLOEXEC) || posix_spawn_file_actions_init(&actions) ||
	    posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO) ||
	    posix_spawn(child, program, &actions, NULL, argv, environ))
		errx(EXIT_FAILURE, "cannot run %s; install ks0108-drm again", program);
	close(ends[1]);

	return fdopen(ends[0], "r");
}

static void show_pictures(struct canvas *canvas, char *file, const struct draw_options *draw,
			  bool dither)
{
	pid_t child;
	FILE *pictures = start_reader(canvas, file, draw, dither, &child);
	struct pnm pnm;
	int status;

	while (read_pnm_header(pictures, &pnm) &&
	       fread(canvas->dots, dot_count(canvas), 1, pictures)) {
		for (size_t i = 0; draw->invert && i < dot_count(canvas); i++)
			canvas->dots[i] ^= DOT_WHITE;
		write_canvas(canvas);
	}

	if (waitpid(child, &status, 0) != child)
		err(EXIT_FAILURE, "cannot wait for the reader of %s", file);
	if (WIFSIGNALED(status))
		errx(EXIT_FAILURE, "%s is damaged, or needs too much memory: its reader ended with \"%s\"",
		     file, strsignal(WTERMSIG(status)));
	if (status)
		exit(EXIT_FAILURE);
}

int show_command(int argc, char **argv)
{
	static const struct option options[] = {
		DRAW_OPTIONS, { "no-dither", no_argument, NULL, 'n' }, { }
	};
	struct draw_options draw = { .align = ALIGN_CENTER };
	struct canvas canvas;
	bool dither = true;
	int option;

	while ((option = next_option(argc, argv, "", options)) != -1) {
		parse_draw_option(&draw, option);
		dither &= option != 'n';
	}
	argc -= optind - 1;
	argv += optind - 1;
	if (!argc)
		errx(EXIT_USAGE, "name the file, such as logo.png, or - for standard input");
	if (draw.panel && argc > 1)
		errx(EXIT_USAGE, "unexpected argument \"%s\"", argv[1]);

	draw.panel = draw.panel ?: panel_argument(argc - 1, argv + 1);
	canvas = open_canvas(&draw);
	show_pictures(&canvas, argv[0], &draw, dither);

	return close_canvas(&canvas);
}
