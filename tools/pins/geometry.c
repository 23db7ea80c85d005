// SPDX-License-Identifier: GPL-2.0
/*
 * Rotation, selects and size, from three pictures. Until the selects are known,
 * all is drawn in the 48x32 dots that every chip of a known panel shows.
 */

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "setup.h"

#define COMBINATIONS	(1U << SETUP_SELECTS)
#define SIDE		4

/* One for each combination of select levels; no two look alike in 5x8 dots. */
static const char letters[COMBINATIONS + 1] = "abcefhjklprstuxz";

/* The blocks as the user sees them, row by row; each has a bit for each of its letters. */
struct blocks {
	unsigned int across;
	unsigned int count;
	unsigned int combinations[MAX_CHIPS];
};

void draw_letter(struct ram *ram, unsigned int rotation, unsigned int column, unsigned int page,
		 char letter)
{
	static struct font font;
	const struct wiring cell = { .width = CELL, .height = CELL, .rotation = rotation };
	const uint8_t *glyph;

	if (!font.glyphs)
		font = load_font("normal");
	glyph = find_glyph(&font, toupper(letter));

	for (unsigned int dot = 0; dot < CELL * CELL; dot++) {
		unsigned int x = dot % CELL, y = dot / CELL;

		to_picture(&cell, &x, &y);
		ram->bytes[page][column * CELL + dot % CELL] |=
			glyph_dot(&font, glyph, x - 1, y) << dot / CELL;
	}
}

static void explain_nothing(void)
{
	puts("\nThe picture stays up while you check these, in this order:\n"
	     " 1. Contrast. Turn the potentiometer from end to end; at one end all dots go dark.\n"
	     "    If they never do, check 5 V, ground, and that V0 gets its voltage from Vee.\n"
	     " 2. Reset. RST must be at 5 V; 3.3 V may not be enough.\n"
	     " 3. R/W must be on ground.\n"
	     " 4. The wires of E, RS and DB0 to DB7. \"ks0108ctl wiring hold\" raises each for a meter.\n"
	     "A module with a pin PSB has an ST7920, which is not a KS0108.");
}

static bool find_rotation(struct findings *found)
{
	static const char *const directions[] = { "up", "left", "down", "right" };
	struct ram arrow = { };

	for (unsigned int y = 2; y < 30; y++)
		for (unsigned int x = 2; x < 31; x++)
			if (abs((int)x - 16) <= (y < 16 ? (int)y - 2 : 3))
				arrow.bytes[y / 8][x] |= 1 << y % 8;

	for (;;) {
		const char *answer;

		reset_chips();
		for (uint32_t select = 0; select < 1U << found->select_lines; select++)
			draw_chip(select, &arrow);

		answer = ask("Hold the panel as it will be mounted. Which way do the arrows point?\n"
			     "(up, down, left, right; or nothing, if you see none)");
		for (unsigned int i = 0; i < ARRAY_SIZE(directions); i++) {
			if (*answer && !strncmp(answer, directions[i], strlen(answer))) {
				found->wiring.rotation = 90 * i;
				return true;
			}
		}

		if (!strcmp(answer, "back"))
			return false;
		if (!strncmp(answer, "no", 2))
			explain_nothing();
		else
			puts("That is none of those.");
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

/* Return: what is wrong with @answer, or NULL. */
static const char *parse_blocks(char *answer, unsigned int lines, struct blocks *blocks)
{
	*blocks = (struct blocks){ };

	while (answer) {
		unsigned int before = blocks->count;

		for (char *word = strtok(strsep(&answer, "/"), " ,\t"); word;
		     word = strtok(NULL, " ,\t")) {
			if (blocks->count == MAX_CHIPS)
				return "A panel has at most eight blocks. Put no space within one.";

			for (; *word; word++) {
				const char *letter = memchr(letters, *word, 1U << lines);

				if (!letter)
					return format("The picture has no %c.", toupper(*word));
				blocks->combinations[blocks->count] |= 1U << (letter - letters);
			}
			blocks->count++;
		}

		blocks->across = blocks->across ?: blocks->count;
		if (!blocks->across || blocks->count - before != blocks->across)
			return "Each row needs the same number of blocks.";
	}

	/* A chip watches some of the lines, and answers whatever the others do. */
	for (unsigned int i = 0; i < blocks->count; i++) {
		unsigned int watched = watched_lines(blocks->combinations[i], lines);

		if (__builtin_popcount(blocks->combinations[i]) !=
		    1 << (lines - __builtin_popcount(watched)))
			return format("No chip shows just the letters of block %u: is one missing?",
				      i + 1);
		if (!own_combinations(blocks, i))
			return format("Block %u has no letter of its own. If that is so, a select line is loose, or there are more: say back.",
				      i + 1);
	}

	return NULL;
}

static void take_blocks(struct findings *found, const struct blocks *blocks)
{
	struct wiring *wiring = &found->wiring;
	unsigned int down = blocks->count / blocks->across, watched = 1;
	struct wiring grid = {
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

static bool find_selects(struct findings *found)
{
	unsigned int combinations = 1U << found->select_lines;
	struct blocks blocks;

	for (uint32_t select = 0; select < combinations; select++)
		draw_chip(select, &(struct ram){ });

	for (uint32_t select = 0; select < combinations; select++) {
		struct ram ram = { };

		draw_letter(&ram, found->wiring.rotation, 0, 0, letters[select]);
		write_bytes(select, select / SIDE, select % SIDE * CELL, ram.bytes[0], CELL);
	}

	for (;;) {
		char *answer = ask("Each block of the panel now has a cluster of letters. Type them, in any order,\n"
				   "with a space before the next block to the right, and / before the next row.\n"
				   "(such as: BE CE)");
		const char *problem;

		if (!strcmp(answer, "back"))
			return false;
		if (!strcmp(answer, "nothing")) {
			explain_nothing();
			continue;
		}

		problem = parse_blocks(answer, found->select_lines, &blocks);
		if (!problem)
			break;
		puts(problem);
	}

	take_blocks(found, &blocks);

	return true;
}

/* The last chips may have fewer dots than they could drive. */
static bool find_size(struct findings *found)
{
	struct wiring *wiring = &found->wiring;
	unsigned int last = chip_count(wiring) - 1;
	struct ram rulers = { };

	for (unsigned int cell = 1; cell < CHIP_PAGES; cell++) {
		draw_letter(&rulers, wiring->rotation, cell, 0, 'a' + cell);
		draw_letter(&rulers, wiring->rotation, 0, cell, '1' + cell);
	}
	for (unsigned int chip = 0; chip <= last; chip++)
		draw_chip(wiring->selects[chip], chip == last ? &rulers : &(struct ram){ });

	for (;;) {
		const char *answer = ask("One block now has the letters from B and the digits from 2, as far as it goes.\n"
					 "Which are the last letter and the last digit that you see? (such as: H8)");
		char letter, digit, rest;

		if (!strcmp(answer, "back"))
			return false;

		if (sscanf(answer, "%c %c %c", &letter, &digit, &rest) == 2 &&
		    letter >= 'b' && letter <= 'h' && digit >= '2' && digit <= '8') {
			wiring->width -= ('h' - letter) * CELL;
			wiring->height -= ('8' - digit) * CELL;
			return true;
		}
		puts("That is not a letter from B to H and a digit from 2 to 8. If the picture is different, say back.");
	}
}

bool find_geometry(struct findings *found)
{
	return find_rotation(found) && find_selects(found) && find_size(found);
}
