// SPDX-License-Identifier: GPL-2.0
/*
 * Finding the rotation, the chip selects and the size, from three pictures. Until the selects
 * are known, we draw only in the 48x32 dots that every chip of every known panel shows.
 */

#include "setup.h"

#define COMBINATIONS	(1U << SETUP_SELECTS)
#define BOX		32

/* A letter for each combination of select levels. No two look alike in 5x8 dots. */
static const char letters[COMBINATIONS + 1] = "abcefhjklprstuxz";

/*
 * The chips as the user sees them, row by row. A combination is a set of select line levels;
 * bit N of combinations[i] is set if combination N selects chip i.
 */
struct blocks {
	unsigned int across;
	unsigned int count;
	unsigned int combinations[MAX_CHIPS];
};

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
				found->config.rotation = 90 * i;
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

/* Return: the select lines that a chip depends on, given the combinations that select it. */
static unsigned int significant_lines(unsigned int combinations, unsigned int lines)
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

static unsigned int unique_combinations(const struct blocks *blocks, unsigned int block)
{
	unsigned int unique = blocks->combinations[block];

	for (unsigned int other = 0; other < blocks->count; other++)
		if (other != block)
			unique &= ~blocks->combinations[other];

	return unique;
}

/* Return: a mask of the combinations that match @one and @other on every line where those agree. */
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
		if (!unique_combinations(blocks, i))
			return format("With those letters, box %u cannot be drawn in on its own. If they are right, a select\n"
				      "line is loose (type \"meter\" to check them), or there are more (type \"back\", twice).",
				      i + 1);

	return NULL;
}

static void take_blocks(struct findings *found, const struct blocks *blocks)
{
	struct panel_config *config = &found->config;
	unsigned int down = blocks->count / blocks->across, significant = 1;
	struct panel_config grid = {
		.width = config->rotation % 180 ? down : blocks->across,
		.height = config->rotation % 180 ? blocks->across : down,
		.rotation = config->rotation,
	};

	for (unsigned int chip = 0; chip < blocks->count; chip++) {
		unsigned int x = chip % grid.width, y = chip / grid.width, block;

		rotate_to_picture(&grid, &x, &y);
		block = y * blocks->across + x;
		config->selects[chip] = __builtin_ctz(unique_combinations(blocks, block));
		significant |= significant_lines(blocks->combinations[block], found->select_lines);
	}

	/* Leave out the last select lines if no chip depends on them. */
	found->select_lines = 32 - __builtin_clz(significant);
	config->width = grid.width * CHIP_DOTS;
	config->height = grid.height * CHIP_DOTS;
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
			rotate_to_picture(&box, &x, &y);
			byte |= (x % (BOX - 1) == 0 || y % (BOX - 1) == 0 ||
				 letter_dot(letters[select], (x - left) / 2, (y - 8) / 2)) << bit;
		}
		if ((x >= BOX / 2) == right)
			write_bytes(select, i / BOX, i % BOX, &byte, 1);
	}
}

/* Later letters overwrite earlier ones, so a chip shows its lowest and its highest combination. */
static void draw_boxes(const struct findings *found)
{
	unsigned int combinations = 1U << found->select_lines;

	for (uint32_t select = 0; select < combinations; select++)
		draw_chip(select, &(struct ram){ });

	for (uint32_t select = 0; select < combinations; select++) {
		draw_half_box(found->config.rotation, combinations - 1 - select, false);
		draw_half_box(found->config.rotation, select, true);
	}
}

/* Ask the user to confirm an unlikely answer. Return: YES if it is likely, or confirmed. */
static enum answer confirm_blocks(struct findings *found, const struct blocks *blocks)
{
	enum answer answer = YES;

	if (blocks->count == 1 && found->select_lines > 1) {
		answer = ask_yes_or_no(format("%u select lines found only one box. A select wire may be loose, which leaves a part\n"
					      "of the panel empty. Or is the whole panel a square of 64x64 dots?",
					      found->select_lines), NO_DEFAULT);
		if (answer == NO)
			measure_wires(found, LINE_CS1);
	} else if (blocks->count > 1 && blocks->across == blocks->count &&
		   found->config.rotation % 180) {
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
			measure_wires(found, LINE_CS1);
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

/* The chips at the right and bottom edges may show fewer than 64x64 dots. */
bool find_size(struct findings *found)
{
	struct panel_config *config = &found->config;
	unsigned int last = chip_count(config) - 1;
	struct ram rulers = { };

	for (unsigned int cell = 1; cell < CHIP_PAGES; cell++) {
		draw_letter(&rulers, config->rotation, cell, 0, 'a' + cell);
		draw_letter(&rulers, config->rotation, 0, cell, '1' + cell);
	}
	for (unsigned int chip = 0; chip <= last; chip++)
		draw_chip(config->selects[chip], chip == last ? &rulers : &(struct ram){ });

	for (;;) {
		const char *answer = ask("The panel now shows a line of letters and a line of digits.\n"
					 "Type all the letters and digits that you can see, in any order.");
		char letter = highest(answer, 'd', 'h'), digit = highest(answer, '4', '8');

		if (is_back(answer))
			return false;

		if (letter && digit && !answer[strspn(answer, "bcdefgh2345678 ,-/\t")]) {
			config->width -= ('h' - letter) * CELL;
			config->height -= ('8' - digit) * CELL;
			return true;
		}
		puts("There should be letters from B to D or further, and digits from 2 to 4 or further.\n"
		     "If the picture is different, type \"back\".");
	}
}
