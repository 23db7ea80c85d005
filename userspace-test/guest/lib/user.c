// SPDX-License-Identifier: GPL-2.0

#include <signal.h>
#include <sys/wait.h>

#include "font.h"
#include "user.h"

#define SIGNS "ABCDEFGHJKLPRSTUXZ2345678"

static struct picture *cut_out(const struct picture *picture, unsigned int left, unsigned int top,
			       unsigned int width, unsigned int height)
{
	struct picture *part = blank_picture(width, height);

	for_each_dot(x, y, part)
		DOT(part, x, y) = left + x < picture->width && top + y < picture->height &&
				  DOT(picture, left + x, top + y);

	return part;
}

/* Return: the upright letter or digit in that cell, or 0. */
static char read_cell(const struct picture *view, unsigned int left, unsigned int top)
{
	static struct picture *glyphs[sizeof(SIGNS)];
	struct picture *cell = cut_out(view, left + 1, top, 5, 8);

	for (size_t i = 0; SIGNS[i]; i++) {
		glyphs[i] = glyphs[i] ?: glyph_picture("normal", format("%c", SIGNS[i]));
		if (same_picture(cell, glyphs[i]))
			return SIGNS[i];
	}

	return 0;
}

/* An arrow's head is heavier than its shaft. */
static const char *read_arrows(const struct picture *view)
{
	struct picture *arrow = blank_picture(32, 32);
	int right, down;

	for (unsigned int top = 0; top < view->height; top += 8)
		for (unsigned int left = 0; left < view->width; left += 8)
			if (count_dots(cut_out(view, left, top, 32, 32)) > count_dots(arrow))
				arrow = cut_out(view, left, top, 32, 32);

	right = 2 * count_dots(cut_out(arrow, 16, 0, 16, 32)) - count_dots(arrow);
	down = 2 * count_dots(cut_out(arrow, 0, 16, 32, 16)) - count_dots(arrow);
	if (!count_dots(arrow))
		return "nothing";
	if (abs(right) > abs(down))
		return right < 0 ? "left" : "right";

	return down < 0 ? "up" : "down";
}

/* The glass's first corner is a whole block's, so short blocks lie at the far sides of that. */
static char *read_blocks(const struct picture *view, unsigned int rotation)
{
	unsigned int skip_x = rotation >= 180 ? -view->width % 64 : 0;
	unsigned int skip_y = rotation == 90 || rotation == 180 ? -view->height % 64 : 0;
	char *answer = "";

	for (unsigned int top = 0; top < view->height + skip_y; top += 64) {
		for (unsigned int left = 0; left < view->width + skip_x; left += 64) {
			answer = format("%s%s", answer, left ? " " : top ? " / " : "");
			for (unsigned int cell = 0; cell < 64; cell++) {
				char sign = read_cell(view, left + cell % 8 * 8 - skip_x,
						      top + cell / 8 * 8 - skip_y);

				answer = sign ? format("%s%c", answer, sign) : answer;
			}
		}
	}

	return answer;
}

static char *read_rulers(const struct picture *view)
{
	char letter = 0, digit = 0;

	for (unsigned int top = 0; top < view->height; top += 8) {
		for (unsigned int left = 0; left < view->width; left += 8) {
			char sign = read_cell(view, left, top);
			char *last = sign > '9' ? &letter : &digit;

			*last = sign > *last ? sign : *last;
		}
	}

	return format("%c%c", letter, digit);
}

/* A bar lies in line with its letter, along the glass's rows. */
static char *read_bars(const struct picture *view, unsigned int rotation)
{
	char last = 0;

	for (unsigned int top = 0; top < view->height; top += 8) {
		for (unsigned int left = 0; left < view->width; left += 8) {
			char sign = read_cell(view, left, top);
			struct picture *line = rotation % 180 ?
					       cut_out(view, left, 0, 8, view->height) :
					       cut_out(view, 0, top, view->width, 8);
			unsigned int own = count_dots(cut_out(view, left, top, 8, 8));
			unsigned int blocks = (line->width + line->height - 8 + 63) / 64;

			if (sign > last && count_dots(line) > blocks * own)
				last = sign;
		}
	}

	return last ? format("%c", last) : format("none");
}

static const char *answer_to(struct user *user, const char *question)
{
	struct picture *view = glass(user->lcd);
	unsigned int rotation = user->lcd->rotation;

	if (strstr(question, "Write it"))
		return "yes";

	if (strstr(question, "real speed") || strstr(question, "beside it")) {
		user->speed_questions++;
		if (strstr(question, "beside it"))
			return read_bars(view, rotation);
		return user->wants_speed ? "" : "no";
	}

	user->geometry_questions++;
	if (strstr(question, "How many select"))
		return format("%u", user->select_lines);
	if (strstr(question, "arrows point"))
		return read_arrows(view);
	if (strstr(question, "cluster")) {
		print_picture(format("%s letters", test_name), view);
		return read_blocks(view, rotation);
	}
	if (strstr(question, "last digit"))
		return read_rulers(view);

	fail("an unknown question: %s", question);
}

/* Return: all that it says up to its prompt, or NULL if it has ended. */
static char *hear(struct user *user, int from)
{
	char text[4096] = "";
	size_t length = 0;

	while (length < 3 || strcmp(text + length - 3, "\n> ")) {
		CHECK(length < sizeof(text) - 1);
		if (read(from, text + length++, 1) != 1) {
			user->transcript = format("%s%s", user->transcript, text);
			return NULL;
		}
	}
	user->transcript = format("%s%s", user->transcript, text);
	progress();

	return format("%s", text);
}

static void say(struct user *user, int to, const char *answer)
{
	user->transcript = format("%s%s\n", user->transcript, answer);
	CHECK(dprintf(to, "%s\r\n", answer) > 0);
}

int run_setup(struct user *user)
{
	int input[2], output[2], status;
	unsigned int answers = 0;
	const char *question;
	pid_t tool;

	CHECK(!pipe2(input, O_CLOEXEC) && !pipe2(output, O_CLOEXEC));
	tool = fork();
	if (!tool) {
		dup2(input[0], STDIN_FILENO);
		dup2(output[1], STDOUT_FILENO);
		dup2(output[1], STDERR_FILENO);
		execlp("ks0108ctl", "ks0108ctl", "setup", NULL);
		_exit(127);
	}
	close(input[0]);
	close(output[1]);

	user->transcript = "";
	while ((question = hear(user, output[0]))) {
		if (++answers > 20)
			fail("too many questions:\n%s", user->transcript);

		if (answers == user->quits_at) {
			CHECK(user->interrupts ? !kill(tool, SIGINT) : !close(input[1]));
			continue;
		}

		/* Two blocks with the same letter, no direction, no number and no size */
		if (user->clumsy) {
			say(user, input[1], "AB AB");
			question = hear(user, output[0]);
			CHECK(question);
		}
		say(user, input[1], answer_to(user, question));
	}

	CHECK(waitpid(tool, &status, 0) == tool && WIFEXITED(status));

	return WEXITSTATUS(status);
}
