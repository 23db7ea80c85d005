// SPDX-License-Identifier: GPL-2.0
/*
 * ks0108ctl text: the DFL-D108's own text mode.
 *
 * We cannot ask the bridge which mode it is in, and in text mode the command ENTER_TEXT
 * would print as a character. So each run ends by returning to graphic mode.
 */

#include <signal.h>
#include <termios.h>

#include "commands.h"

#define LINES		6
#define BYTE_US		2084
#define CLEAR_US	90000

#define ENTER_TEXT	0x3c
#define LEAVE_TEXT	0x1e
#define CLEAR		0x0c
#define SET_LINE	0xb8
#define SET_COLUMN	0x80
#define NORMAL		0xc0
#define INVERTED	0xc1
#define SET_OUTPUT	0xb0
#define CLEAR_OUTPUT	0xa0
#define OUTPUT_CS3	1

struct message {
	uint8_t bytes[512];
	size_t length;
	unsigned int columns;
	/* The column in which each line of text begins */
	unsigned int margin;
	unsigned int line;
};

static void add(struct message *message, uint8_t byte)
{
	if (message->length == sizeof(message->bytes))
		errx(EXIT_USAGE, "too many options");
	message->bytes[message->length++] = byte;
}

static uint8_t parse_output(const char *name)
{
	static const char *const names[] = { [OUTPUT_CS3] = "cs3", [2] = "out2", [5] = "out1" };

	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		if (names[i] && !strcasecmp(name, names[i]))
			return i;

	errx(EXIT_USAGE, "there is no output \"%s\", only out1, out2 and cs3", name);
}

/* Anything but ASCII would be a command to the bridge; a UTF-8 character makes one '?'. */
static void add_line(struct message *message, const uint8_t *text, size_t length)
{
	unsigned int column = message->columns, first = message->line;

	for (size_t i = 0; i < length; i++) {
		if ((text[i] & 0xc0) == 0x80 && i && text[i - 1] >= 0x80)
			continue;

		if (column == message->columns) {
			if (message->line >= LINES)
				errx(EXIT_USAGE, "the text does not fit in %d lines of %u characters",
				     LINES, message->columns);
			add(message, SET_LINE + message->line++);
			column = message->margin;
			add(message, SET_COLUMN + column);
		}

		add(message, isprint(text[i]) ? text[i] : text[i] == '\t' ? ' ' : '?');
		column++;
	}

	message->line += message->line == first;
}

/* Lines end in LF, CR or both. Empty text is one empty line. */
static void add_lines(struct message *message, const char *text, size_t size)
{
	const char *end = text + size;

	if (size >= 2 && (!memcmp(text, "\xff\xfe", 2) || !memcmp(text, "\xfe\xff", 2)))
		errx(EXIT_USAGE, "the text is UTF-16; save it as UTF-8");
	if (size >= 3 && !memcmp(text, "\xef\xbb\xbf", 3))
		text += 3;

	do {
		const char *stop = text;

		while (stop < end && *stop != '\r' && *stop != '\n')
			stop++;
		add_line(message, (const uint8_t *)text, stop - text);
		text = stop + (end - stop >= 2 && !memcmp(stop, "\r\n", 2) ? 2 : 1);
	} while (text < end);
}

/* Return: the name of this Pi's UART on GPIO 14, for messages. */
static const char *header_port(void)
{
	size_t size = 0;
	const char *compatible = read_file(DEVICE_TREE "/compatible", &size) ?: "";

	return memmem(compatible, size, "bcm2712", 7) ? "/dev/ttyAMA0 (with dtparam=uart0=on)" :
							"/dev/serial0 (with enable_uart=1)";
}

static int open_port(const char *path)
{
	int fd = open(path, O_WRONLY | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
	struct termios settings;

	if (fd < 0)
		err(EXIT_FAILURE, "cannot open %s", path);
	if (tcgetattr(fd, &settings))
		errx(EXIT_FAILURE, "%s is not a serial port", path);

	cfmakeraw(&settings);
	settings.c_cflag = CS8 | CLOCAL;
	if (cfsetspeed(&settings, B4800) || tcsetattr(fd, TCSADRAIN, &settings) ||
	    fcntl(fd, F_SETFL, 0))
		err(EXIT_FAILURE, "cannot set %s to 4800 baud", path);

	return fd;
}

/* tcdrain() returns while a USB adapter still holds bytes, so also sleep for their duration. */
static void send(int fd, const uint8_t *bytes, size_t count)
{
	if (write(fd, bytes, count) != (ssize_t)count || tcdrain(fd))
		err(EXIT_FAILURE, "cannot write to the serial port");
	usleep(count * BYTE_US);
}

/* Characters need no pauses: the bridge draws one in 1.6 ms, and the next takes 2.1 ms to come. */
static void send_message(const char *port, const struct message *message, bool clear)
{
	int fd = open_port(port);
	sigset_t signals;

	/* Stopping half way would leave the bridge in text mode. */
	sigfillset(&signals);
	sigprocmask(SIG_BLOCK, &signals, NULL);

	send(fd, (uint8_t []){ ENTER_TEXT, CLEAR }, 1 + clear);
	if (clear)
		usleep(CLEAR_US);
	send(fd, message->bytes, message->length);
}

static void parse_position(struct message *message, const char *position)
{
	char extra;

	if (sscanf(position, "%u ,%u %c", &message->line, &message->margin, &extra) != 2 ||
	    message->line >= LINES || message->margin >= message->columns)
		errx(EXIT_USAGE, "--at takes LINE,COLUMN from 0,0 to %d,%u", LINES - 1,
		     message->columns - 1);
}

int text_command(int argc, char **argv)
{
	static const struct option options[] = {
		{ "at", required_argument, NULL, 'a' },
		{ "clear", no_argument, NULL, 'c' },
		{ "invert", no_argument, NULL, 'i' },
		{ "wide", no_argument, NULL, 'w' },
		{ "set", required_argument, NULL, SET_OUTPUT },
		{ "unset", required_argument, NULL, CLEAR_OUTPUT },
		{ }
	};
	struct message message = { .columns = 18 };
	bool clear = false, invert = false, uses_cs3 = false;
	const char *position = "0,0";
	int option;

	while ((option = next_option(argc, argv, "", options)) != -1) {
		position = option == 'a' ? optarg : position;
		clear |= option == 'c';
		invert |= option == 'i';
		if (option == 'w')
			message.columns = 27;
		if (option == SET_OUTPUT || option == CLEAR_OUTPUT) {
			add(&message, option + parse_output(optarg));
			uses_cs3 |= parse_output(optarg) == OUTPUT_CS3;
		}
	}
	argc -= optind - 1;
	argv += optind - 1;

	if (!argc)
		errx(EXIT_USAGE, "name the serial port, such as %s", header_port());
	if (!strcmp(realpath(argv[0], NULL) ?: "", "/dev/ttyAMA10"))
		warnx("%s is the debug connector; GPIO 14 is %s", argv[0], header_port());
	if (uses_cs3 && message.columns > 18)
		errx(EXIT_USAGE, "a 192x64 panel needs cs3 for its third chip");
	parse_position(&message, position);

	add(&message, invert ? INVERTED : NORMAL);
	for (int i = 1; i < argc; i++) {
		size_t size = strlen(argv[i]);
		const char *text = strcmp(argv[i], "-") ? argv[i] : read_file("-", &size);

		add_lines(&message, text, size);
	}
	add(&message, LEAVE_TEXT);

	send_message(argv[0], &message, clear);

	return EXIT_SUCCESS;
}
