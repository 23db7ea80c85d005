// SPDX-License-Identifier: GPL-2.0
/* One question for each point of "What only real glass can confirm" in docs/troubleshooting.md. */

#include <poll.h>
#include <termios.h>

#include "console.h"
#include "programs.h"
#include "tap.h"
#include "tests.h"
#include "wiring.h"

/* Through tmux or screen, the question may be on the panel after all, where nobody can see it. */
#define PATIENCE_MS (120 * 1000)

enum answer { NO_ANSWER, YES, NO };

static bool chessboard(unsigned int x, unsigned int y)
{
	return (x / 4 + y / 4) % 2;
}

static bool stripes(unsigned int x, unsigned int y)
{
	return x / 2 % 2;
}

/* Each data line is high on its own in turn. */
static bool diagonals(unsigned int x, unsigned int y)
{
	return (x + y) % 8 == 0;
}

static bool frame_and_wedge(unsigned int x, unsigned int y)
{
	return !x || !y || x == lcd.width - 1 || y == lcd.height - 1 || x + y < 16;
}

static enum answer read_answer(const char *question)
{
	char answer[64];

	tcflush(STDIN_FILENO, TCIFLUSH);
	do {
		printf("# %s\n# Type yes or no: ", question);
		fflush(stdout);
		if (!poll(&(struct pollfd){ STDIN_FILENO, POLLIN, 0 }, 1, PATIENCE_MS)) {
			putchar('\n');
			return NO_ANSWER;
		}
		if (!fgets(answer, sizeof(answer), stdin))
			exit(EXIT_FAILURE);
	} while (!*answer || !strchr("yYnN", *answer));

	return *answer == 'y' || *answer == 'Y' ? YES : NO;
}

/* @not_here says why the question does not apply to this panel, or is NULL. Return: a yes. */
static bool ask_user(const char *name, const char *not_here,
		     bool (*pattern)(unsigned int, unsigned int), const char *question)
{
	static const char *nobody_there;
	static struct picture picture;
	enum answer answer;

	name = format("by eye: %s", name);
	if (!isatty(STDIN_FILENO) || !isatty(STDOUT_FILENO))
		not_here = "there is no terminal to ask at";
	else if (output_is_on_panel())
		not_here = "this terminal is on the panel; run the check over SSH";
	if (not_here || nobody_there) {
		tap_skip(name, not_here ?: nobody_there);
		return false;
	}

	/* After noise, nearly every byte of the pattern must be sent. */
	fill_with_noise(&picture);
	write_picture(&picture);
	wait_for_dots(&picture);
	for (unsigned int i = 0; i < lcd.width * lcd.height; i++)
		picture.dots[i] = pattern(i % lcd.width, i / lcd.width);
	write_picture(&picture);
	wait_for_dots(&picture);

	answer = read_answer(question);
	if (answer == NO_ANSWER) {
		nobody_there = "nobody has answered for two minutes";
		tap_skip(name, nobody_there);
	} else if (answer == NO) {
		stop_if_disturbed();
		tap_result(name, "the answer was no; see \"What only real glass can confirm\" in docs/troubleshooting.md");
	} else {
		tap_result(name, NULL);
	}

	return answer == YES;
}

bool ask_questions(void)
{
	bool backpack = lcd.connection == ON_I2C || lcd.connection == ON_SPI;
	bool whole;

	whole = ask_user("one chip takes a byte while another is busy", NULL, chessboard,
			 "Does the whole panel show an even chessboard, with no stray dots and no shifted columns?");
	ask_user("an expander takes long transfers",
		 backpack ? NULL : "this panel has no backpack", stripes,
		 "Does the whole panel show even upright stripes, with no gaps and no garbage?");
	ask_user("the panel takes 3.3 V as high",
		 lcd.connection == ON_GPIOS ? NULL : "this panel is not on GPIOs", diagonals,
		 "Does the whole panel show unbroken diagonal lines, with nothing between them?");
	ask_user("the firmware has applied the parameters", NULL, frame_and_wedge,
		 format("Linux was told: %s.\n"
			"# Is that what you set in config.txt or your device tree, and does the panel show\n"
			"# a frame along all four edges, with a wedge at the top left?",
			describe_wiring()));

	return whole;
}
