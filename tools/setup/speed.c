// SPDX-License-Identifier: GPL-2.0
/*
 * Measuring the chips' busy time. Each row has a letter and a bar, and each bar is erased
 * at another speed. If a chip is still busy, it loses the byte, and a column of the bar stays.
 */

#include "setup.h"

/* Boards with a 215 kHz oscillator need 28 us. */
#define SLOWEST_NS	40000
#define FINE_ENOUGH_NS	700
#define MAX_PICTURES	3
#define LEAST_BUSY_NS	1000
#define DEFAULT_BUSY_NS	20000

/* Return: how many of a panel's @dots, across or down, belong to the last chip. */
static unsigned int visible_dots(unsigned int dots)
{
	return (dots - 1) % CHIP_DOTS + 1;
}

/* @gaps_ns gets the measured time between the bytes of each row. */
static void draw_rows(const struct panel_config *config, unsigned int rows, unsigned int from_ns,
		      unsigned int step_ns, unsigned int *gaps_ns)
{
	unsigned int length = visible_dots(config->width) - CELL;
	struct ram ram = { };

	for (unsigned int row = 0; row < rows; row++) {
		draw_letter(&ram, config->rotation, 0, row, 'a' + row);
		memset(ram.bytes[row] + CELL, 0x7e, length);
		gaps_ns[row] = 0;
	}

	for (unsigned int chip = 0; chip < chip_count(config); chip++) {
		draw_chip(config->selects[chip], &ram);
		for (unsigned int row = 0; row < rows; row++) {
			unsigned int gap = erase_quickly(config->selects[chip], row, CELL, length,
							 from_ns + (row + 1) * step_ns);

			gaps_ns[row] = MAX(gaps_ns[row], gap);
		}
	}
}

/* Return: how many rows, from the first, are too fast; or -1 to go back. */
static int ask_for_failures(unsigned int rows)
{
	for (;;) {
		const char *answer = ask(format("The panel shows the letters A to %c. Some may have a bar or thin stripes in line\n"
						"with them; the others stand alone. Type every letter that has such marks\n"
						"anywhere on the panel, or \"none\".",
						'A' + rows - 1));
		char last = highest(answer, 'a', 'a' + rows - 1);

		if (is_back(answer))
			return -1;
		if (is_none(answer))
			return 0;
		if (last && !answer[strspn(answer, format("%.*s ,-", rows, "abcdefgh"))])
			return last - 'a' + 1;
		puts("Type only those letters, with no other words, such as: A B");
	}
}

/* Return: false if the user wants to go back. */
static bool measure_speed(struct findings *found)
{
	unsigned int rows = visible_dots(found->config.height) / CELL, gaps_ns[CHIP_PAGES];
	unsigned int from_ns[MAX_PICTURES + 1] = { }, span_ns[MAX_PICTURES + 1] = { SLOWEST_NS };
	unsigned int safe_ns = 0, limit_ns;
	int picture = 0;

	while (picture < MAX_PICTURES && span_ns[picture] > FINE_ENOUGH_NS) {
		unsigned int step_ns = span_ns[picture] / rows;
		int failures;

		draw_rows(&found->config, rows, from_ns[picture], step_ns, gaps_ns);
		if (picture)
			puts("\nThe rows were drawn again at other speeds. They may look the same as before.");
		failures = ask_for_failures(rows);

		if (failures < 0) {
			if (--picture < 0)
				return false;
		} else if (failures < (int)rows) {
			safe_ns = gaps_ns[failures];
			from_ns[picture + 1] = from_ns[picture] + failures * step_ns;
			span_ns[++picture] = step_ns;
		} else if (picture) {
			/* The busy time varies, so a borderline speed may pass and then fail. */
			puts("That speed seemed to work before. Here are slower ones.");
			from_ns[picture] += span_ns[picture];
		} else {
			puts("No KS0108 is that slow, so the wiring loses bytes. The speed stays as it is.");
			return true;
		}
	}

	found->busy_ns = MAX(roundup(safe_ns * 3 / 2, 100), LEAST_BUSY_NS);

	/* A slow or busy Pi stretches the gaps: cap at twice the requested gap, or the default. */
	limit_ns = MAX(2 * (from_ns[picture] + span_ns[picture]), DEFAULT_BUSY_NS);
	if (found->busy_ns > limit_ns) {
		found->busy_ns = limit_ns;
		printf("\nThis Pi could not keep the pace of the fast rows. No row spoke against busy=%u.\n",
		       found->busy_ns);
		return true;
	}

	printf("\nThe chips need at most %.1f us. With 50%% added to be safe, that is busy=%u.\n",
	       safe_ns / 1000.0, found->busy_ns);

	return true;
}

bool find_speed(struct findings *found)
{
	enum answer answer;

	do {
		answer = ask_yes_or_no("Find the panel's real speed too? It takes up to three more questions.",
				       YES);
	} while (answer == YES && !measure_speed(found));

	return answer != BACK;
}
