// SPDX-License-Identifier: GPL-2.0
/* ks0108ctl oled */

#include <err.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>
#include <sys/stat.h>
#include <unistd.h>

#include "../commands.h"
#include "../common/canvas/canvas.h"
#include "controller.h"
#include "program.h"

/* After so long a pause, the pieces that have come are a frame. */
#define PAUSE_NS	50000000
/* Even without a pause, no piece waits longer than this. */
#define MAX_WAIT_NS	2000000000
/* The panel cannot show frames faster. */
#define FRAME_NS	16000000
/* A program that has not addressed its OLED by then, or not switched it on, may never do so. */
#define SILENCE_NS	10000000000
#define NEVER		UINT64_MAX

static struct canvas canvas;
static bool invert, addressed, frame_waits;
static uint64_t drawn_at, first_piece_at, pause_ends_at, silence_ends_at;

static void warn_once(const char *message)
{
	static const char *said[8];

	for (size_t i = 0; i < ARRAY_SIZE(said) && said[i] != message; i++) {
		if (!said[i]) {
			said[i] = message;
			warnx("%s", message);
			return;
		}
	}
}

static void explain_empty_panel(const struct oled *oled)
{
	if (!addressed)
		WARN_ONCE("the program has not addressed an OLED at 0x3c or 0x3d on I2C. Unless it reports another error, check that it does not use SPI, and is not static, Go or setuid");
	else if (oled->got_data && !oled->was_on)
		WARN_ONCE("the program has drawn, but never switched its OLED on (command 0xAF). If another program sets the OLED up, run both from one script");
}

static void draw(const struct oled *oled)
{
	static uint8_t dots[OLED_ROWS][OLED_WIDTH];
	int height = oled_render(oled, dots), width = canvas.box.width;
	int left = (width - OLED_WIDTH) / 2, top = ((int)canvas.box.height - height) / 2;
	int from = MAX(-left, 0), count = MIN(width, OLED_WIDTH);

	fill_canvas(&canvas, false);
	for (int y = 0; y < height; y++) {
		if ((unsigned int)(top + y) < canvas.box.height) {
			memcpy(&canvas.dots[(top + y) * width + left + from], &dots[y][from],
			       count);
			memset(&dots[y][from], 0, count);
		}
		if (memchr(dots[y], 1, OLED_WIDTH))
			WARN_ONCE("the picture is %dx%d dots, and is cut to %dx%u", OLED_WIDTH,
				  height, width, canvas.box.height);
	}
	for (size_t i = 0; invert && i < width * canvas.box.height; i++)
		canvas.dots[i] ^= 1;
	write_canvas(&canvas);
	drawn_at = now_ns();
	frame_waits = false;
}

/* Until the program switches its display on, the panel keeps what it has. */
static void frame_done(struct oled *oled)
{
	first_piece_at = 0;
	frame_waits = oled->was_on;
	if (frame_waits && now_ns() - drawn_at >= FRAME_NS)
		draw(oled);
}

static void finish_frame(struct oled *oled)
{
	oled_end_frame(oled);
	if (frame_waits)
		draw(oled);
}

/* Return: false if no message is waiting. */
static bool receive(int socket, const struct link *link, struct oled *oled, uint64_t now)
{
	static struct { unsigned long long secret; uint8_t bytes[MAX_MESSAGE]; } message;
	ssize_t count = recv(socket, &message, sizeof(message), MSG_DONTWAIT);
	bool had_data = oled->got_data;

	if (count < (ssize_t)sizeof(message.secret) || message.secret != link->secret)
		return count >= 0;

	count -= sizeof(message.secret);
	addressed = true;
	oled_receive(oled, message.bytes, count);
	if (oled->got_data && !had_data)
		silence_ends_at = now + SILENCE_NS;
	first_piece_at = oled->written.any ? first_piece_at ?: now : 0;
	pause_ends_at = now + count * BYTE_NS + PAUSE_NS;

	return true;
}

/* Serve the OLED until the program has ended; or without a @program, until @end hangs up. */
static void serve(int socket, const struct link *link, struct oled *oled, struct program *program,
		  int end)
{
	struct pollfd sources[] = { { socket, POLLIN, 0 }, { end, POLLIN, 0 } };
	uint64_t now = now_ns();

	do {
		uint64_t due = oled->written.any || frame_waits ? pause_ends_at :
			       oled->was_on ? NEVER : silence_ends_at;
		int timeout_ms = due > now ? (due - now) / 1000000 + 1 : 0;
		bool paused = !poll(sources, 2, due == NEVER ? -1 : timeout_ms);

		now = now_ns();
		if (paused || (first_piece_at && now > first_piece_at + MAX_WAIT_NS))
			finish_frame(oled);
		if (now >= silence_ends_at) {
			explain_empty_panel(oled);
			silence_ends_at = NEVER;
		}
		receive(socket, link, oled, now);
	} while (!sources[1].revents || (program && !take_signal(program)));

	/* A child that the program has left behind may go on sending, so this must have an end. */
	for (int left = 1024; left && receive(socket, link, oled, now); left--)
		;
	finish_frame(oled);
}

/* The program has left processes behind, as a daemon does. They keep their OLED. */
static void serve_in_background(int socket, const struct link *link, struct oled *oled, int family)
{
	struct stat file;
	sigset_t none;
	int messages;

	if (fork())
		return;
	messages = dup(STDERR_FILENO);
	if (daemon(true, false))
		_exit(EXIT_FAILURE);
	/* Keep the warnings coming, except into a pipe, whose reader would wait for us to end. */
	if (!fstat(messages, &file) && !S_ISFIFO(file.st_mode))
		dup2(messages, STDERR_FILENO);
	close(messages);
	signal(SIGPIPE, SIG_IGN);
	sigemptyset(&none);
	sigprocmask(SIG_SETMASK, &none, NULL);
	serve(socket, link, oled, NULL, family);
	explain_empty_panel(oled);
	exit(EXIT_SUCCESS);
}

static int open_link(struct link *link)
{
	int fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	struct sockaddr_un address;

	if (getrandom(link, sizeof(*link), 0) != sizeof(*link))
		err(EXIT_FAILURE, "cannot get random numbers");
	address = link_address(link);
	if (fd < 0 || bind(fd, (struct sockaddr *)&address, sizeof(address)))
		err(EXIT_FAILURE, "cannot make a socket for the program");

	return fd;
}

int oled_command(int argc, char **argv)
{
	static const struct option options[] = {
		{ "sh1106", no_argument, NULL, 's' }, { "panel", required_argument, NULL, 'p' },
		{ "box", required_argument, NULL, 'b' }, { "invert", no_argument, NULL, 'i' },
		{ "help", no_argument, NULL, 'h' }, { }
	};
	struct oled oled = { .frame_done = frame_done, .warn = warn_once };
	struct program program;
	struct draw_options place = { };
	struct link link;
	int option, socket;

	while ((option = next_option(argc, argv, "+h", options)) != -1) {
		if (option == 'h')
			return help_command(0, NULL);
		parse_draw_option(&place, option);
		oled.is_sh1106 |= option == 's';
	}
	argv += optind - 1;
	if (!*argv)
		errx(EXIT_USAGE, "name the program to run, such as: ks0108ctl oled python3 stats.py");

	canvas = open_canvas(&place);
	invert = place.invert;
	oled_reset(&oled);
	socket = open_link(&link);
	link.status = oled.is_sh1106 ? 0x08 : 0x06;
	program = start_program(argv, &link);
	silence_ends_at = now_ns() + SILENCE_NS;
	serve(socket, &link, &oled, &program, program.signals);

	if (!poll(&(struct pollfd){ program.family, POLLIN, 0 }, 1, 0))
		serve_in_background(socket, &link, &oled, program.family);
	else if (addressed || !WIFEXITED(program.status) || WEXITSTATUS(program.status) < 126)
		explain_empty_panel(&oled);
	if (canvas.written)
		wait_until_shown(&canvas);
	exit_like(&program);
}
