// SPDX-License-Identifier: GPL-2.0
/* The painter puts frames on the panel. It is a separate process, because drawing errors exit. */

#include <stdio_ext.h>

#include "oled.h"

#define FRAME_MS	16	/* The panel cannot show frames faster. */
#define RETRY_MS	1000

struct draw_options painter_options;
/* Each byte sent here asks the painter to draw shared_frame. The painter hangs up on an error. */
int painter_socket = -1;
static struct oled *shared_frame;
/* The wait status of a failed painter, or 0. After one failure, further attempts fail quietly. */
static int last_failure;

static void draw(struct canvas *canvas, struct oled frame)
{
	static uint8_t dots[OLED_ROWS][OLED_WIDTH];
	int height = oled_render(&frame, dots), width = canvas->box.width;
	int left = (width - OLED_WIDTH) / 2, top = ((int)canvas->box.height - height) / 2;
	int from = MAX(-left, 0), count = MIN(width, OLED_WIDTH);

	fill_canvas(canvas, false);
	for (int y = 0; y < height; y++) {
		if ((unsigned int)(top + y) < canvas->box.height) {
			memcpy(&canvas->dots[(top + y) * width + left + from], &dots[y][from],
			       count);
			memset(&dots[y][from], 0, count);
		}
		if (memchr(dots[y], 1, OLED_WIDTH))
			WARN_ONCE("the picture is %dx%d dots, and is cut to %dx%u", OLED_WIDTH,
				  height, width, canvas->box.height);
	}
	for (size_t i = 0; painter_options.invert && i < dot_count(canvas); i++)
		canvas->dots[i] ^= 1;
	write_canvas(canvas);
}

static void explain_failure(int status, void *unused)
{
	if (last_failure)
		__fpurge(stderr);
	else if (status != EXIT_USAGE)
		warnx("the program runs without the panel%s",
		      status == EXIT_FAILURE && getenv("INVOCATION_ID") ? SANDBOX_HINT : "");
}

static void run_painter(int socket)
{
	struct pollfd stop = { socket, POLLRDHUP, 0 };
	struct canvas canvas;
	char requests[1024];

	setvbuf(stderr, NULL, _IOFBF, BUFSIZ);
	on_exit(explain_failure, NULL);
	poll(&stop, 1, last_failure ? RETRY_MS : 0);
	if (painter_options.boxed && !(painter_options.box.width && painter_options.box.height))
		errx(EXIT_NO_PANEL, "the box is empty");
	canvas = open_canvas(&painter_options);
	while (read(socket, requests, sizeof(requests)) > 0) {
		if (shared_frame->was_on)
			draw(&canvas, *shared_frame);
		fflush(stderr);
		last_failure = 0;
		poll(&stop, 1, FRAME_MS);
	}
	if (canvas.written)
		wait_until_shown(&canvas);
	_exit(EXIT_SUCCESS);
}

/* This starts a painter if there is none. It never waits, so a slow panel holds up no program. */
void paint(const struct oled *frame)
{
	int ends[2];

	shared_frame = shared_frame ?: mmap(NULL, sizeof(*frame), PROT_READ | PROT_WRITE,
					    MAP_SHARED | MAP_ANONYMOUS, -1, 0);
	*shared_frame = *frame;
	if (painter_socket < 0 && !socketpair(AF_UNIX, SOCK_STREAM, 0, ends)) {
		if (!fork()) {
			close(ends[0]);
			run_painter(ends[1]);
		}
		close(ends[1]);
		painter_socket = ends[0];
	}
	send(painter_socket, "", 1, MSG_DONTWAIT);
}

/* Wait until the last frame is on the panel. Return: the last painter's exit status. */
int stop_painter(void)
{
	close(painter_socket);
	painter_socket = -1;
	wait(&last_failure);

	return WEXITSTATUS(last_failure);
}
