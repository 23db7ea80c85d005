// SPDX-License-Identifier: GPL-2.0
/*
 * Rotation, selects and size, from three pictures. Until the selects are known,
 * all is drawn in the 48x32 dots that every chip of a known panel shows.
 */

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../common/font/font.h"
#include "../common/test-picture.h"
#include "setup.h"

#define COMBINATIONS	(1U << SETUP_SELECTS)
#define BOX		32

/* One for each combination of select levels; no two look alike in 5x8 dots. */
static const char letters[COMBINATIONS + 1] = "abcefhjklprstuxz";

/* The blocks as the user sees them, row by row; each has a bit for its combinations. */
struct blocks {
	unsigned int across;
	unsigned int count;
	unsigned int combinations[MAX_CHIPS];
};

static bool letter_dot(char letter, unsigned int x, unsigned int y)
{
	static struct font *font;

	font = font ?: load_font("normal");

	return glyph_dot(find_glyph(font, toupper(letter), false), x, y);
}

void letter_columns(char letter, uint8_t *columns)
{
	for (unsigned int dot = 0; dot < LETTER_COLUMNS * CELL; dot++)
		columns[dot / CELL] |= letter_dot(letter, dot / CELL, dot % CELL) << dot % CELL;
}

void draw_letter(struct ram *ram, unsigned int rotation, unsigned int column, unsigned int page,
		 char letter)
{
	const struct panel_config cell = { .width = CELL, .height = CELL, .rotation = rotation };

	for (unsigned int dot = 0; dot < CELL * CELL; dot++) {
		unsigned int x = dot % CELL, y = dot / CELL;

		to_picture(&cell, &x, &y);
		ram->bytes[page][column * CELL + dot % CELL] |=
			letter_dot(letter, x - 1, y) << dot / CELL;
	}
}

/*
 * Crossed data lines would only make an arrow a little ragged, and pass. So half of
 * the bytes are snow at first, and each is then put right at its own address. If
 * that is misread, snow stays.
 */
static void draw_arrow(uint32_t select)
{
	struct ram arrow = { }, snowy;

	for (unsigned int y = 2; y < 30; y++)
		for (unsigned int x = 2; x < 31; x++)
			if (abs((int)x - 16) <= (y < 16 ? (int)y - 2 : 3))
				arrow.bytes[y / 8][x] |= 1 << y % 8;

	snowy = arrow;
	srand(1);
	for (unsigned int i = 0; i < CHIP_PAGES / 2 * CHIP_DOTS; i++)
		if (rand() & 0x100)
			snowy.bytes[i / CHIP_DOTS][i % CHIP_DOTS] = rand() >> 8;
	draw_chip(select, &snowy);

	for (unsigned int page = 0; page < CHIP_PAGES; page++)
		for (unsigned int x = 0; x < CHIP_DOTS; x++)
			if (snowy.bytes[page][x] != arrow.bytes[page][x])
				write_bytes(select, page, x, &arrow.bytes[page][x], 1);
}

void draw_arrows(const struct findings *found)
{
	reset_chips();
	for (uint32_t select = 0; select < 1U << found->select_lines; select++)
		draw_arrow(select);
}

static bool is_garbage(const char *answer)
{
	return strstr(answer, "garbage") || strstr(answer, "dots") || strstr(answer, "snow");
}

bool find_rotation(struct findings *found)
{
	static const char *const directions[] = { "up", "left", "down", "right" };

	for (;;) {
		const char *answer;

		draw_arrows(found);
		answer = ask("Hold the panel as it will be mounted. It should show one or more solid arrows.\n"
			     "Which way do they point? Type \"up\", \"down\", \"left\" or \"right\".\n"
			     "If there are stray dots in or around them, or only dots, type \"garbage\".\n"
			     "If the panel is empty, or dark all over, type \"nothing\".");
		for (unsigned int i = 0; i < ARRAY_SIZE(directions); i++) {
			if (*answer && !strncmp(answer, directions[i], strlen(answer))) {
				found->wiring.rotation = 90 * i;
				return true;
			}
		}

		if (is_back(answer))
			return false;
		if (is_none(answer) || is_garbage(answer))
			look_for_fault(found, is_none(answer));
		else
			puts("Type one of the words in quotes.");
	}
}

/* The select lines that have the same level in all of these combinations */
static unsigned int watched_lines(unsigned int combinations, unsigned int lines)
{
	unsigned int always = ~0U, ever = 0;

	for (unsigned int select = 0; select < COMBINATIONS; select++) {
		if (combinations >> select & 1) {
			always &= select;
			ever |= select;
		}
	}

	return (always | ~ever) & ((1U << lines) - 1);
}

static unsigned int own_combinations(const struct blocks *blocks, unsigned int block)
{
	unsigned int own = blocks->combinations[block];

	for (unsigned int other = 0; other < blocks->count; other++)
		if (other != block)
			own &= ~blocks->combinations[other];

	return own;
}

/* A chip watches some of the lines, and takes whatever the others do. */
static unsigned int combinations_between(unsigned int one, unsigned int other)
{
	unsigned int combinations = 0;

	for (unsigned int select = 0; select < COMBINATIONS; select++)
		if (!((select ^ one) & ~(one ^ other)))
			combinations |= 1U << select;

	return combinations;
}

/* Return: what is wrong with @answer, or NULL. */
static const char *parse_blocks(char *answer, unsigned int lines, struct blocks *blocks)
{
	*blocks = (struct blocks){ };

	while (answer) {
		unsigned int before = blocks->count, pair[2], count = 0;

		for (const char *key = strsep(&answer, "/"); *key; key++) {
			const char *letter = memchr(letters, *key, 1U << lines);

			if (strchr(" ,\t", *key))
				continue;
			if (!letter)
				return format("The picture has no %c. If it has no boxes, type \"garbage\" or \"nothing\".",
					      toupper(*key));
			if (blocks->count == MAX_CHIPS)
				return "A panel has at most eight boxes.";

			pair[count++ % 2] = letter - letters;
			if (count % 2 == 0)
				blocks->combinations[blocks->count++] =
					combinations_between(pair[0], pair[1]);
		}

		if (count % 2)
			return "Each box has two letters: type both, even if they are the same.";
		blocks->across = blocks->across ?: blocks->count;
		if (!blocks->across || blocks->count - before != blocks->across)
			return "Each row needs the same number of boxes.";
	}

	for (unsigned int i = 0; i < blocks->count; i++)
		if (!own_combinations(blocks, i))
			return format("With those letters, box %u cannot be drawn in on its own. If they are right, a select\n"
				      "line is loose (type \"meter\" to check them), or there are more (type \"back\", twice).",
				      i + 1);

	return NULL;
}

static void take_blocks(struct findings *found, const struct blocks *blocks)
{
	struct panel_config *wiring = &found->wiring;
	unsigned int down = blocks->count / blocks->across, watched = 1;
	struct panel_config grid = {
		.width = wiring->rotation % 180 ? down : blocks->across,
		.height = wiring->rotation % 180 ? blocks->across : down,
		.rotation = wiring->rotation,
	};

	for (unsigned int chip = 0; chip < blocks->count; chip++) {
		unsigned int x = chip % grid.width, y = chip / grid.width, block;

		to_picture(&grid, &x, &y);
		block = y * blocks->across + x;
		wiring->selects[chip] = __builtin_ctz(own_combinations(blocks, block));
		watched |= watched_lines(blocks->combinations[block], found->select_lines);
	}

	/* The last lines may lead nowhere. */
	found->select_lines = 32 - __builtin_clz(watched);
	wiring->width = grid.width * CHIP_DOTS;
	wiring->height = grid.height * CHIP_DOTS;
}

/* Write the left or the right half of a box, with the letter of @select in it. */
static void draw_half_box(unsigned int rotation, uint32_t select, bool right)
{
	const struct panel_config box = { .width = BOX, .height = BOX, .rotation = rotation };
	unsigned int left = right ? 18 : 6;

	for (unsigned int i = 0; i < BOX / CELL * BOX; i++) {
		unsigned int x, y;
		uint8_t byte = 0;

		for (unsigned int bit = 0; bit < CELL; bit++) {
			x = i % BOX;
			y = i / BOX * CELL + bit;
			to_picture(&box, &x, &y);
			byte |= (x % (BOX - 1) == 0 || y % (BOX - 1) == 0 ||
				 letter_dot(letters[select], (x - left) / 2, (y - 8) / 2)) << bit;
		}
		if ((x >= BOX / 2) == right)
			write_bytes(select, i / BOX, i % BOX, &byte, 1);
	}
}

/* The last to be written stays: a chip shows the first and the last combination that it takes. */
static void draw_boxes(const struct findings *found)
{
	unsigned int combinations = 1U << found->select_lines;

	for (uint32_t select = 0; select < combinations; select++)
		draw_chip(select, &(struct ram){ });

	for (uint32_t select = 0; select < combinations; select++) {
		draw_half_box(found->wiring.rotation, combinations - 1 - select, false);
		draw_half_box(found->wiring.rotation, select, true);
	}
}

/* Return: whether the user stands by an answer that is rarely the right one. */
static enum answer confirm_blocks(struct findings *found, const struct blocks *blocks)
{
	enum answer answer = YES;

	if (blocks->count == 1 && found->select_lines > 1) {
		answer = ask_yes_or_no(format("%u select lines found only one box. A select wire may be loose, which leaves a part\n"
					      "of the panel empty. Or is the whole panel a square of 64x64 dots?",
					      found->select_lines), NO_DEFAULT);
		if (answer == NO)
			walk_wires(found, LINE_CS1);
	} else if (blocks->count > 1 && blocks->across == blocks->count &&
		   found->wiring.rotation % 180) {
		answer = ask_yes_or_no("As you hold the panel, are the boxes side by side?",
				       NO_DEFAULT);
		if (answer == NO)
			puts("Then put a / between them.");
	}

	return answer;
}

bool find_selects(struct findings *found)
{
	struct blocks blocks;

	for (;;) {
		const char *problem;
		char *answer;

		draw_boxes(found);
		answer = ask("The panel now shows boxes, with two letters in each. Type the letters as you read\n"
			     "them, from left to right. If one box is below another, put a / between the rows.");
		if (is_back(answer))
			return false;
		if (is_garbage(answer)) {
			look_for_fault(found, false);
			continue;
		}
		if (is_none(answer) || !strcmp(answer, "meter")) {
			walk_wires(found, LINE_CS1);
			continue;
		}

		problem = parse_blocks(answer, found->select_lines, &blocks);
		if (problem)
			puts(problem);
		else if (confirm_blocks(found, &blocks) == YES)
			break;
	}

	take_blocks(found, &blocks);

	return true;
}

/* The last chips may have fewer dots than they could drive. */
bool find_size(struct findings *found)
{
	struct panel_config *wiring = &found->wiring;
	unsigned int last = chip_count(wiring) - 1;
	struct ram rulers = { };

	for (unsigned int cell = 1; cell < CHIP_PAGES; cell++) {
		draw_letter(&rulers, wiring->rotation, cell, 0, 'a' + cell);
		draw_letter(&rulers, wiring->rotation, 0, cell, '1' + cell);
	}
	for (unsigned int chip = 0; chip <= last; chip++)
		draw_chip(wiring->selects[chip], chip == last ? &rulers : &(struct ram){ });

	for (;;) {
		const char *answer = ask("The panel now shows a line of letters and a line of digits.\n"
					 "Type all the letters and digits that you can see, in any order.");
		char letter = highest(answer, 'd', 'h'), digit = highest(answer, '4', '8');

		if (is_back(answer))
			return false;

		if (letter && digit && !answer[strspn(answer, "bcdefgh2345678 ,-/\t")]) {
			wiring->width -= ('h' - letter) * CELL;
			wiring->height -= ('8' - digit) * CELL;
			return true;
		}
		puts("There should be letters from B to D or further, and digits from 2 to 4 or further.\n"
		     "If the picture is different, type \"back\".");
	}
}
