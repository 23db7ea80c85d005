// SPDX-License-Identifier: GPL-2.0
/*
 * We try 46 wiring orders: the 45 ways to cross two of the ten wires, and the data lines reversed.
 * Each order has a name, a word or a letter. We draw each name as if its order were the true one,
 * in such a way that only the true order's name is readable.
 *
 *  - Lines change only while other chips are selected. So an order that pulses the wrong
 *    line for E has no effect on the chips that we draw on.
 *  - Crossed wires do not change the number of 1 bits in a byte. Of the page commands, only
 *    page 0 has the fewest 1 bits and only page 7 the most. So an order selects one of those
 *    pages before it draws, which works only for the true order. All other pages are erased.
 *  - Nine orders send the page 0 command unchanged, so that test cannot tell them apart. Each draws
 *    a row of stripes, and erases every stripe by its column address. A wrong order misses some
 *    stripes, so only the true order's row ends up clear.
 *
 * The chips unavoidably get some bytes that are not valid commands. With DB3 and DB7
 * crossed, that happens even with the driver's own "display on".
 */

#include "../common/pins/bus.h"
#include "orders.h"

#define DB6		6
#define DB7		7
#define WIRE_E		8
#define WIRE_RS		9
#define DATA		(1 << WIRE_RS)

/* Only CS1 high. With either select polarity, this selects a chip that ~TARGET_CHIPS does not. */
#define TARGET_CHIPS	1U
#define MAX_ORDERS	46
/* Wrong orders leave stray dots to the left of this column. */
#define WORD_COLUMN	22
/* A bit for each column. If two address bits are swapped, some of these stripes are not erased. */
#define STRIPES		0x6c93a5d24b69b400ULL

static const char words[MAX_ORDERS][4] = {
	"ant", "art", "axe", "bag", "bat", "bed", "bee", "box", "bus", "cap", "car", "cat", "cup",
	"day", "dog", "ear", "egg", "elk", "fan", "fig", "fox", "gas", "hat", "ice", "jar", "jet",
	"key", "leg", "net", "oak", "pan", "pig", "rat", "red", "sea", "sky", "tea",
};

static const char letters[] = "abcefhjkl";

/* In the order in which they are tried */
static struct trial {
	struct order order;
	enum order_picture picture;
	char name[4];
} trials[MAX_ORDERS];

static const struct trial uncrossed = { .order.lines = { 0, 1, 2, 3, 4, 5, 6, 7, 8, 9 } };

#define for_each_trial() \
	for (const struct trial *trial = trials; trial < trials + MAX_ORDERS; trial++)

static enum order_picture picture_for(unsigned int low, unsigned int high)
{
	if (low == WIRE_E || high == WIRE_E)
		return FIRST_WORDS;
	if (high == WIRE_RS)
		return LAST_WORDS;

	if (high == DB6 || (SET_PAGE >> low & 1) != (SET_PAGE >> high & 1))
		return FIRST_WORDS;

	return high <= 4 ? FIRST_ROWS : LAST_ROWS;
}

static void list_trials(void)
{
	struct trial *trial = trials;
	unsigned int word = 0, letter = 0;

	for (unsigned int i = 0; i < MAX_ORDERS; i++)
		trials[i] = uncrossed;

	for (unsigned int high = 1; high < ORDER_WIRES; high++) {
		for (unsigned int low = high; low--; trial++) {
			trial->order.lines[low] = high;
			trial->order.lines[high] = low;
			trial->picture = picture_for(low, high);
		}
	}
	for (unsigned int wire = 0; wire <= DB7; wire++)
		trial->order.lines[wire] = DB7 - wire;
	trial->picture = FIRST_WORDS;

	for (trial = trials; trial < trials + MAX_ORDERS; trial++) {
		if (trial->picture == FIRST_ROWS || trial->picture == LAST_ROWS)
			trial->name[0] = letters[letter++];
		else
			strcpy(trial->name, words[word++]);
	}
}

static bool moves(const struct trial *trial, unsigned int wire)
{
	return trial->order.lines[wire] != wire;
}

static bool moves_only_data(const struct trial *trial)
{
	return !moves(trial, WIRE_E) && !moves(trial, WIRE_RS);
}

/* Return: the levels to set so that the panel receives @word, if the wires are in that order. */
static unsigned int levels_for(const struct trial *trial, unsigned int word)
{
	unsigned int levels = 0;

	for (unsigned int wire = 0; wire < ORDER_WIRES; wire++)
		levels |= (word >> wire & 1) << trial->order.lines[wire];

	return levels;
}

static void send_to(uint32_t select, const struct trial *trial, unsigned int word)
{
	unsigned int levels = levels_for(trial, word);

	set_selects(~TARGET_CHIPS);
	for (unsigned int line = 0; line < ORDER_WIRES; line++)
		set_voltage(line, levels >> line & 1);

	set_selects(select);
	pulse_line(trial->order.lines[WIRE_E]);
}

static void send(const struct trial *trial, unsigned int word)
{
	send_to(TARGET_CHIPS, trial, word);
}

static void send_row(const struct trial *trial, const uint8_t *row)
{
	for (unsigned int column = 0; column < CHIP_DOTS; column++)
		send(trial, DATA | (row ? row[column] : 0));
}

static void send_name(const struct trial *trial)
{
	uint8_t row[CHIP_DOTS] = { };

	for (unsigned int i = 0; trial->name[i]; i++)
		letter_columns(trial->name[i], row + WORD_COLUMN + i * (LETTER_COLUMNS + 1));
	send(trial, SET_COLUMN);
	send_row(trial, row);
}

/* Send a command once for each order of the data lines. With @wipe, erase the page each time. */
static void send_in_any_order(unsigned int command, bool wipe)
{
	bool sent[256] = { };

	for_each_trial() {
		if (!moves_only_data(trial) || sent[levels_for(trial, command)])
			continue;

		sent[levels_for(trial, command)] = true;
		send(trial, command);
		if (wipe)
			send_row(trial, NULL);
	}
}

static void draw_first_words(void)
{
	send_in_any_order(SET_PAGE, true);
	send_in_any_order(SET_PAGE + 7, false);
	for_each_trial() {
		if (trial->picture != FIRST_WORDS || !moves_only_data(trial))
			continue;

		send(trial, SET_PAGE);
		/* If DB6 is crossed with DB0, DB1 or DB2, this moves wrong orders off page 0. */
		send(trial, SET_PAGE | 1 << DB6);
		send_name(trial);
		send(trial, SET_PAGE + 7);
	}
	for (unsigned int page = 1; page < CHIP_PAGES; page++)
		send_in_any_order(SET_PAGE + page, true);
	send_in_any_order(DISPLAY_ON, false);
	send_in_any_order(SET_START_LINE, false);

	for_each_trial() {
		if (!moves(trial, WIRE_E))
			continue;

		for (unsigned int page = 1; page < CHIP_PAGES; page++) {
			send(trial, SET_PAGE + page);
			send_row(trial, NULL);
		}
		send(trial, SET_PAGE);
		send_name(trial);
		send(trial, DISPLAY_ON);
		send(trial, SET_START_LINE);
	}

	/* The other chips were selected while the lines changed, and now hold garbage. */
	for_each_trial()
		send_to(~TARGET_CHIPS, trial, DISPLAY_OFF);
}

/* The first picture has left the display on. */
static void draw_rows(enum order_picture picture)
{
	/*
	 * Crossing two of DB0 to DB2 also changes page numbers. With the pages in this sequence,
	 * the true order's row still lands in the top half.
	 */
	static const uint8_t pages[] = { 1, 0, 2, 3, 4 };
	const uint8_t *page = pages;

	for (unsigned int old = 0; old < CHIP_PAGES; old++) {
		send(&uncrossed, SET_PAGE + old);
		send_row(&uncrossed, NULL);
	}

	for_each_trial() {
		uint8_t row[CHIP_DOTS] = { };

		if (trial->picture != picture)
			continue;

		letter_columns(trial->name[0], row);
		for (unsigned int column = 0; column < CHIP_DOTS; column++)
			row[column] |= STRIPES >> column & 1 ? 0xff : 0;
		send(&uncrossed, SET_PAGE + *page++);
		send(trial, SET_COLUMN);
		send_row(trial, row);

		for (unsigned int column = 0; column < CHIP_DOTS; column++) {
			if (STRIPES >> column & 1) {
				send(trial, SET_COLUMN + column);
				send(trial, DATA);
			}
		}
	}
	send_in_any_order(SET_START_LINE, false);
}

static void send_with_any_rs(unsigned int command)
{
	for_each_trial()
		if (trial->picture == LAST_WORDS)
			send(trial, command);
}

/* With RS crossed, one order's command is another's data, so erasing leaves stray dots. */
static void draw_last_words(void)
{
	send_with_any_rs(SET_PAGE);
	for_each_trial() {
		if (trial->picture != LAST_WORDS)
			continue;

		send(trial, SET_PAGE + 7);
		send_name(trial);
		send(trial, SET_PAGE);
	}

	for (unsigned int page = 0; page < 7; page++) {
		send_with_any_rs(SET_PAGE + page);
		for_each_trial()
			if (trial->picture == LAST_WORDS)
				send_row(trial, NULL);
	}

	/* Scroll page 7 to the top. The last three orders send the same levels for this command. */
	send_with_any_rs(DISPLAY_ON);
	send_with_any_rs(SET_START_LINE + 56);
}

void draw_orders(enum order_picture picture)
{
	list_trials();
	if (picture == FIRST_WORDS)
		draw_first_words();
	else if (picture == LAST_WORDS)
		draw_last_words();
	else
		draw_rows(picture);
}

bool find_order(enum order_picture picture, const char *name, struct order *order)
{
	list_trials();
	for_each_trial() {
		if (trial->picture == picture && !strcmp(trial->name, name)) {
			*order = trial->order;
			return true;
		}
	}

	return false;
}
