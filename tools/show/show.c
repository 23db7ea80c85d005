// SPDX-License-Identifier: GPL-2.0
/*
 * ks0108ctl show. A program of its own makes the dots, so that no other command waits
 * for its libraries to load, and a picture that kills it leaves the glass as it was.
 */

#include <err.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "../commands.h"
#include "../common/canvas/canvas.h"
#include "../common/pnm.h"

/* Return: what it writes. */
static FILE *start_reader(const struct canvas *canvas, char *file, const struct draw_options *place,
			  bool dither, pid_t *child)
{
	char *program = library_path("fit-picture"), *argv[] = {
		"ks0108ctl", file, format("%u", canvas->box.width),
		format("%u", canvas->box.height), format("%u", place->align),
		place->boxed ? "as-is" : "enlarge", dither ? NULL : "no-dither", NULL,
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

static void show_pictures(struct canvas *canvas, char *file, const struct draw_options *place, bool dither)
{
	pid_t child;
	FILE *pictures = start_reader(canvas, file, place, dither, &child);
	struct pnm pnm;
	int status;

	while (read_pnm_header(pictures, &pnm) &&
	       fread(canvas->dots, dot_count(canvas), 1, pictures)) {
		for (size_t i = 0; place->invert && i < dot_count(canvas); i++)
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
	struct draw_options place = { .align = ALIGN_CENTER };
	struct canvas canvas;
	bool dither = true;
	int option;

	while ((option = next_option(argc, argv, "", options)) != -1) {
		parse_draw_option(&place, option);
		dither &= option != 'n';
	}
	argc -= optind - 1;
	argv += optind - 1;
	if (!argc)
		errx(EXIT_USAGE, "name the file, such as logo.png, or - for standard input");
	if (place.panel && argc > 1)
		errx(EXIT_USAGE, "unexpected argument \"%s\"", argv[1]);

	place.panel = place.panel ?: panel_argument(argc - 1, argv + 1);
	canvas = open_canvas(&place);
	show_pictures(&canvas, argv[0], &place, dither);

	return close_canvas(&canvas);
}
