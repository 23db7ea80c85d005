// SPDX-License-Identifier: GPL-2.0

#include <ctype.h>

#include "eye.h"
#include "font.h"

#define SIGNS "ABCDEFGHIJKLMNOPRSTUXYZ2345678"

static struct picture *cut_out(const struct picture *picture, unsigned int left, unsigned int top,
			       unsigned int width, unsigned int height)
{
	struct picture *part = blank_picture(width, height);

	for_each_dot(x, y, part)
		DOT(part, x, y) = left + x < picture->width && top + y < picture->height &&
				  DOT(picture, left + x, top + y);

	return part;
}

static bool has_glyph(const struct picture *view, unsigned int left, unsigned int top,
		      unsigned int size, const struct picture *glyph)
{
	for_each_dot(x, y, glyph) {
		unsigned int column = left + x * size, row = top + y * size;

		if (column >= view->width || row >= view->height ||
		    DOT(view, column, row) != DOT(glyph, x, y))
			return false;
	}

	return true;
}

/* Return: the upright letter or digit there, so many times its usual @size; or 0. */
static char read_sign(const struct picture *view, unsigned int left, unsigned int top,
		      unsigned int size)
{
	static struct picture *glyphs[sizeof(SIGNS)];

	for (size_t i = 0; SIGNS[i]; i++) {
		glyphs[i] = glyphs[i] ?: glyph_picture("normal", format("%c", SIGNS[i]));
		if (has_glyph(view, left, top, size, glyphs[i]))
			return SIGNS[i];
	}

	return 0;
}

static char read_cell(const struct picture *view, unsigned int left, unsigned int top)
{
	return read_sign(view, left + 1, top, 1);
}

/* Solid arrows: few changes between neighbours, and no stray dot */
static bool is_clean(const struct picture *view)
{
	unsigned int edges = 0;

	for_each_dot(x, y, view)
		edges += x && y && (DOT(view, x, y) != DOT(view, x - 1, y) ||
				    DOT(view, x, y) != DOT(view, x, y - 1));

	return 10 * edges < 4 * count_dots(view) &&
	       4 * count_dots(view) < view->width * view->height;
}

/* An arrow's head is heavier than its shaft. */
const char *read_arrows(const struct picture *view)
{
	static const char *const complaints[] = { "garbage", "Dots", "only snow" };
	struct picture *arrow = blank_picture(32, 32);
	int right, down;

	if (!count_dots(view))
		return "nothing";
	if (!is_clean(view))
		return complaints[count_dots(view) % 3];

	for (unsigned int top = 0; top < view->height; top += 8)
		for (unsigned int left = 0; left < view->width; left += 8)
			if (count_dots(cut_out(view, left, top, 32, 32)) > count_dots(arrow))
				arrow = cut_out(view, left, top, 32, 32);

	right = 2 * count_dots(cut_out(arrow, 16, 0, 16, 32)) - count_dots(arrow);
	down = 2 * count_dots(cut_out(arrow, 0, 16, 32, 16)) - count_dots(arrow);
	if (abs(right) > abs(down))
		return right < 0 ? "left" : "right";

	return down < 0 ? "up" : "down";
}

const char *read_boxes(const struct picture *view)
{
	const char *answer = "";

	for (unsigned int top = 0; top < view->height; top += 8) {
		const char *gap = *answer ? " / " : "";

		for (unsigned int left = 0; left < view->width; left += 8) {
			char one = read_sign(view, left + 6, top + 8, 2);
			char other = read_sign(view, left + 18, top + 8, 2);

			if (!one || !other || !DOT(view, left, top))
				continue;

			answer = format("%s%s%c%c", answer, gap, one, other);
			gap = " ";
		}
	}

	return *answer ? answer : "nothing";
}

const char *read_rulers(const struct picture *view)
{
	const char *answer = "";

	for (unsigned int top = 0; top < view->height; top += 8)
		for (unsigned int left = 0; left < view->width; left += 8)
			if (read_cell(view, left, top))
				answer = format("%s%c", answer, read_cell(view, left, top));

	return answer;
}

/* A bar lies in line with its letter, along the glass's rows. */
const char *read_bars(const struct picture *view, unsigned int rotation)
{
	const char *answer = "";

	for (unsigned int top = 0; top < view->height; top += 8) {
		for (unsigned int left = 0; left < view->width; left += 8) {
			char sign = read_cell(view, left, top);
			struct picture *line = rotation % 180 ?
					       cut_out(view, left, 0, 8, view->height) :
					       cut_out(view, 0, top, view->width, 8);
			unsigned int own = count_dots(cut_out(view, left, top, 8, 8));
			unsigned int blocks = (line->width + line->height - 8 + 63) / 64;

			if (sign && count_dots(line) > blocks * own)
				answer = format("%s%c ", answer, sign);
		}
	}

	return *answer ? answer : "none";
}

static char *word_at(const struct picture *view, unsigned int left, unsigned int top)
{
	char word[4] = "";

	for (unsigned int i = 0; i < 3; i++) {
		word[i] = tolower(read_sign(view, left + 6 * i, top, 1));
		if (!isalpha(word[i]))
			return NULL;
	}

	return format("%s", word);
}

static char *lone_letter_at(const struct picture *view, unsigned int left, unsigned int top)
{
	char letter = read_sign(view, left, top, 1);

	if (!letter || left + 64 > view->width || count_dots(cut_out(view, left + 5, top, 59, 8)))
		return NULL;

	return format("%c", tolower(letter));
}

/* It fails the case if a person would have two answers to choose from. */
static const char *search(const struct picture *view,
			  char *(*read_at)(const struct picture *, unsigned int, unsigned int))
{
	const char *answer = "none";

	for (int turn = 0; turn < 4; turn++, view = turned_clockwise(view)) {
		for_each_dot(x, y, view) {
			const char *found = read_at(view, x, y);

			if (found && strcmp(answer, "none") && strcmp(answer, found))
				fail("the glass has both \"%s\" and \"%s\"", answer, found);
			answer = found ?: answer;
		}
		if (strcmp(answer, "none"))
			break;
	}

	return answer;
}

const char *read_word(const struct picture *view)
{
	return search(view, word_at);
}

const char *read_lone_letter(const struct picture *view)
{
	return search(view, lone_letter_at);
}
