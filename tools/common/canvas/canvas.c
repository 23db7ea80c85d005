// SPDX-License-Identifier: GPL-2.0
/* A box of dots that a command draws, on a panel's fbdev, as an alert, or in a picture file. */

#include <signal.h>
#include <sys/time.h>

#include "canvas.h"

struct canvas open_canvas(const struct draw_options *draw)
{
	char *name = draw->panel ?: default_panel();
	struct canvas canvas = { .box = draw->box, .seconds = draw->seconds };
	struct box *box = &canvas.box;

	if (name && is_picture_file(name)) {
		canvas.file = name;
		use_file(&canvas);
	} else {
		canvas.panel = choose_panel(!!name, &name);
		use_fbdev(&canvas);
		if (draw->seconds)
			use_alert(&canvas);
	}

	if (!draw->boxed)
		*box = (struct box){ 0, 0, canvas.panel_width, canvas.panel_height };
	if (box->left + box->width > canvas.panel_width ||
	    box->top + box->height > canvas.panel_height)
		errx(EXIT_USAGE, "--box %ux%u+%u+%u is off the panel, which has %ux%u dots",
		     box->width, box->height, box->left, box->top, canvas.panel_width,
		     canvas.panel_height);
	if (!dot_count(&canvas))
		exit(EXIT_SUCCESS);

	canvas.dots = allocate(dot_count(&canvas));
	memset(canvas.dots, DOT_UNTOUCHED, dot_count(&canvas));

	return canvas;
}

void fill_canvas(struct canvas *canvas, bool white)
{
	memset(canvas->dots, white, dot_count(canvas));
}

static void (*undo_alert)(void);

static void end_alert(int signal)
{
	if (undo_alert)
		undo_alert();
	_exit(signal == SIGALRM ? EXIT_SUCCESS : 128 + signal);
}

/* Call @undo at exit, and on every fatal signal that can be caught. */
static void at_end_of_alert(void (*undo)(void))
{
	const char not_fatal[] = { SIGCHLD, SIGCONT, SIGTSTP, SIGTTIN, SIGTTOU, SIGURG, SIGWINCH };

	undo_alert = undo;
	atexit(undo);
	for (int number = 1; number < NSIG; number++)
		if (!memchr(not_fatal, number, sizeof(not_fatal)))
			signal(number, end_alert);
}

void write_canvas(struct canvas *canvas)
{
	long long us = canvas->seconds * 1e6;
	bool first = !canvas->written;

	if (first && us)
		signal(SIGALRM, end_alert);
	if (first && us && canvas->undo_alert)
		at_end_of_alert(canvas->undo_alert);
	canvas->write(canvas);
	canvas->written = true;
	if (!first || !us)
		return;

	wait_until_shown(canvas);
	setitimer(ITIMER_REAL, &(struct itimerval){ .it_value = { us / 1000000, us % 1000000 } },
		  NULL);
}

/* is_unreachable() also waits for the frame; fsync() does not for an alert or the plain build. */
void wait_until_shown(struct canvas *canvas)
{
	if (!canvas->file && (fsync(canvas->fd) || is_unreachable(&canvas->panel)))
		errx(EXIT_FAILURE, "the panel cannot be reached; see ks0108ctl status");
}

int close_canvas(struct canvas *canvas)
{
	wait_until_shown(canvas);
	while (canvas->seconds)
		pause();

	return EXIT_SUCCESS;
}
