// SPDX-License-Identifier: GPL-2.0
/*
 * fit-picture FILE WIDTH HEIGHT ALIGN enlarge|as-is [no-dither]
 *
 * Write a PGM of that size for each picture. ALIGN is 0 for left, 1 for the centre
 * and 2 for right. With as-is, a picture that fits is placed dot for dot.
 */

#include <poll.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/stat.h>

#include "picture.h"

/* With the libraries' code, this keeps the process under 200 MB. */
#define MAX_MEMORY	(186 << 20)
#define MAX_DOTS	4096
/* A larger picture is written at once, so that two are never in memory together. */
#define MAX_KEPT_BYTES	(16 << 20)
#define FRAME_NS	16000000

static struct fit fit;
/* The newest picture, if it is not written yet. A newer one may replace it. */
static struct picture waiting;
static int input;

static void write_waiting(bool only_if_due)
{
	static uint64_t due;
	struct picture picture = waiting;

	if (!picture.pixels || (only_if_due && now_ns() < due))
		return;

	waiting.pixels = NULL;
	write_fitted(&picture, &fit);
	free(picture.pixels);
	due = now_ns() + FRAME_NS;
}

/* Write the waiting picture before a read that would block. */
static ssize_t read_input(void *unused, char *bytes, size_t size)
{
	if (waiting.pixels && !poll(&(struct pollfd){ input, POLLIN, 0 }, 1, 0))
		write_waiting(false);

	return read(input, bytes, size);
}

/* This runs at exit, so a stream's last whole picture shows even if a damaged one follows. */
static void write_last(void)
{
	write_waiting(false);
}

/* Return: the first two bytes of what follows the picture, or 0. */
static unsigned int peek(struct source *source)
{
	uint8_t bytes[2] = { };
	int byte;

	do {
		byte = getc(source->file);
	} while (isspace(byte));
	ungetc(byte, source->file);
	unread(source, bytes, fread(bytes, 1, 2, source->file));

	return bytes[0] << 8 | bytes[1];
}

static bool starts_pnm(unsigned int bytes)
{
	return bytes >> 8 == 'P' && isdigit(bytes & 0xff);
}

static void read_pictures(struct source *source, bool is_stream)
{
	unsigned int next;
	bool is_pnm;

	do {
		is_pnm = read_picture(source);
		free(waiting.pixels);
		waiting = source->picture;
		write_waiting(waiting.pitch * waiting.height <= MAX_KEPT_BYTES);
		next = peek(source);
	} while (is_stream && is_pnm && starts_pnm(next));

	/* 0x8950 starts a PNG. 0xffd8 starts a JPEG, which in a file may be only a preview. */
	if (starts_pnm(next) || next == 0x8950 || (is_stream && next == 0xffd8))
		warn_of_more_pictures(source, FFMPEG_INPUT);
	else if (is_stream && is_pnm && next)
		warnx("%s goes on with what is no PBM, PGM or PPM, and that is left out",
		      source->name);
}

int main(int argc, char **argv)
{
	struct rlimit memory = { MAX_MEMORY, MAX_MEMORY };
	struct source source = { .name = "standard input" };
	struct stat status;

	if (argc < 6 || atoi(argv[2]) - 1U >= MAX_DOTS || atoi(argv[3]) - 1U >= MAX_DOTS)
		errx(2, "this is a part of ks0108ctl show");
	setrlimit(RLIMIT_DATA, &memory);
	prctl(PR_SET_PDEATHSIG, SIGKILL);
	fit = (struct fit){ atoi(argv[2]), atoi(argv[3]), atoi(argv[4]) % 3U,
			    !strcmp(argv[5], "enlarge"), argc == 6 };

	if (strcmp(argv[1], "-")) {
		source.name = argv[1];
		input = open(argv[1], O_RDONLY | O_CLOEXEC);
	}
	source.min_size = MAX(fit.width, fit.height);
	source.file = fopencookie(NULL, "r", (cookie_io_functions_t){ .read = read_input });
	if (input < 0 || !source.file || fstat(input, &status))
		err(EXIT_FAILURE, "cannot open %s", source.name);

	atexit(write_last);
	read_pictures(&source, input == STDIN_FILENO || !S_ISREG(status.st_mode));

	return EXIT_SUCCESS;
}
