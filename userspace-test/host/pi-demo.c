// SPDX-License-Identifier: GPL-2.0
/* pi-demo live|script DIRECTORY QEMU...: the emulated LCD in the terminal, or saved as PNGs. */

#include <err.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <time.h>
#include <unistd.h>

#include "draw.h"
#include "pi.h"

#define QUIT_KEY	'\035'
#define FRAME_MS	40
#define PATIENCE_MS	120000

static struct pi pi;
static struct termios saved_terminal;
static const char *directory;
static bool interactive, ready;
static FILE *log_file;

static long now_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);

	return now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

static void save(const char *name)
{
	struct report report;
	char path[4096];

	panel_report(&pi.panel, &report);
	for (enum violation kind = 0; kind < VIOLATION_KINDS; kind++)
		if (report.tally.violations[kind])
			errx(1, "violation: %s", violation_name(kind));
	if (!report.chips_on)
		errx(1, "the panel is dark; see %s/console.log", directory);

	snprintf(path, sizeof(path), "%s/%s.png", directory, name);
	save_png(&report, path);
	printf("saved %s\n", path);
}

/* The guest says "# save NAME", "# ready" for keys, or "# guest done". */
static void on_console(char byte)
{
	static char line[200];
	static size_t length;
	char name[32];

	fputc(byte, log_file);
	if (byte != '\n') {
		if (length < sizeof(line) - 1)
			line[length++] = byte;
		return;
	}

	line[length] = '\0';
	length = 0;
	if (sscanf(line, "# save %31s", name) == 1)
		save(name);
	ready |= !strncmp(line, "# ready", 7);
	if (strstr(line, "# guest done"))
		exit(0);
}

static void restore_terminal(void)
{
	static const char leave[] = "\e[?25h\e[?1049l";

	tcsetattr(STDIN_FILENO, TCSAFLUSH, &saved_terminal);
	if (write(STDOUT_FILENO, leave, sizeof(leave) - 1) < 0)
		_exit(1);
}

static void on_signal(int number)
{
	restore_terminal();
	_exit(128 + number);
}

static void take_terminal(void)
{
	struct termios raw;

	tcgetattr(STDIN_FILENO, &saved_terminal);
	raw = saved_terminal;
	cfmakeraw(&raw);
	tcsetattr(STDIN_FILENO, TCSANOW, &raw);
	atexit(restore_terminal);
	signal(SIGTERM, on_signal);
	signal(SIGHUP, on_signal);
	setvbuf(stdout, NULL, _IOFBF, 1 << 16);
	fputs("\e[?1049h\e[?25l", stdout);
}

static void redraw(void)
{
	static unsigned long long drawn = -1;
	struct winsize window = { };
	unsigned long long state;
	struct report report;

	ioctl(STDOUT_FILENO, TIOCGWINSZ, &window);
	state = pi.panel.tally.strobes + ready + window.ws_col + window.ws_row;
	if (state == drawn)
		return;
	drawn = state;

	panel_report(&pi.panel, &report);
	fputs("\e[H", stdout);
	draw_in_terminal(&report, window.ws_row > report.height / 2 + 2 ? window.ws_col : 0);
	printf("%s Ctrl-] quits.\e[K\r\n%llu strobes\e[J",
	       ready ? "Type here; try: picture, pattern, ls /" : "The emulated Pi is booting...",
	       report.tally.strobes);
	fflush(stdout);
}

static void forward_keys(void)
{
	char keys[256];
	ssize_t count = read(STDIN_FILENO, keys, sizeof(keys));

	if (count <= 0 || memchr(keys, QUIT_KEY, count))
		exit(0);
	if (ready)
		pi_type(&pi, keys, count);
}

int main(int argc, char **argv)
{
	long started = now_ms(), next_frame = 0;
	char path[4096];

	if (argc < 4)
		errx(2, "usage: pi-demo live|script DIRECTORY QEMU...");

	interactive = !strcmp(argv[1], "live");
	directory = argv[2];
	snprintf(path, sizeof(path), "%s/console.log", directory);
	log_file = fopen(path, "we");
	if (!log_file)
		err(1, "cannot write %s", path);

	setlinebuf(log_file);
	pi_start(&pi, argv + 3);
	if (interactive)
		take_terminal();

	while (ready || now_ms() - started < PATIENCE_MS) {
		struct pollfd sources[] = { { pi.trace, POLLIN }, { STDIN_FILENO, POLLIN } };

		poll(sources, 1 + interactive, FRAME_MS);
		if (sources[0].revents && !pi_watch(&pi, on_console))
			break;
		if (sources[1].revents)
			forward_keys();
		if (interactive && now_ms() >= next_frame) {
			redraw();
			next_frame = now_ms() + FRAME_MS;
		}
	}

	errx(1, "the emulated Pi has stopped or hangs; see %s", path);
}
