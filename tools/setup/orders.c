// SPDX-License-Identifier: GPL-2.0
/*
 * Two wires are crossed, or the data lines reversed: there are 46 ways. Each is
 * tried, and given a name, such that only the true one's name can be read.
 *
 *  - Lines change only while other chips are selected. So an order that pulses
 *    the wrong line for E does nothing at all to the chips that we draw on.
 *  - A crossing keeps the number of ones in a byte. No other page's command has
 *    as few as that of page 0, or as many as that of page 7. So each order asks
 *    for one of those before it draws, and gets it only if it is the true one;
 *    then all other pages are wiped.
 *  - Nine orders all get page 0, but misread columns. They draw a row of stripes
 *    each, and wipe every stripe at its own address. Only the true one's row is clear.
 *
 * Some of the bytes that arrive are no command. That cannot be helped: with DB3
 * and DB7 crossed, so is the driver's own "display on".
 */

#include <string.h>

#include "../common/pins/chip.h"
#include "orders.h"

#define DB6		6
#define DB7		7
#define WIRE_E		8
#define WIRE_RS		9
#define DATA		(1 << WIRE_RS)

/* Whatever the selects' polarity, some chip answers to this, and none to its opposite too. */
#define DRAWN_ON	1U
#define MAX_ORDERS	46
/* Other orders leave specks to the left of this. */
#define WORD_COLUMN	22
/* A bit for each column. Swapping two bits of the addresses moves some of them off the rest. */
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

static const struct trial straight = { .order.lines = { 0, 1, 2, 3, 4, 5, 6, 7, 8, 9 } };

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
		trials[i] = straight;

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

/* The levels of the lines with which the panel gets @word, if the wires are in that order */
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

	set_selects(~DRAWN_ON);
	for (unsigned int line = 0; line < ORDER_WIRES; line++)
		set_voltage(line, levels >> line & 1);

	set_selects(select);
	pulse_line(trial->order.lines[WIRE_E]);
}

static void send(const struct trial *trial, unsigned int word)
{
	send_to(DRAWN_ON, trial, word);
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

/* Send a command as each order of the data lines would, and perhaps wipe the page after it. */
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
		/* With DB6 and one of DB0 to DB2 crossed, this takes the others out of page 0. */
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

	/* The other chips have had all the changes of the lines. */
	for_each_trial()
		send_to(~DRAWN_ON, trial, DISPLAY_OFF);
}

/* The first picture has left the display on. */
static void draw_rows(enum order_picture picture)
{
	/* Where DB0 to DB2 are crossed the pages are too. These keep that row in the top half. */
	static const uint8_t pages[] = { 1, 0, 2, 3, 4 };
	const uint8_t *page = pages;

	for (unsigned int old = 0; old < CHIP_PAGES; old++) {
		send(&straight, SET_PAGE + old);
		send_row(&straight, NULL);
	}

	for_each_trial() {
		uint8_t row[CHIP_DOTS] = { };

		if (trial->picture != picture)
			continue;

		letter_columns(trial->name[0], row);
		for (unsigned int column = 0; column < CHIP_DOTS; column++)
			row[column] |= STRIPES >> column & 1 ? 0xff : 0;
		send(&straight, SET_PAGE + *page++);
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

/* One order's command may be data in another, so here the wiping leaves specks. */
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

	/* Page 7 goes to the top. The last three orders send the same levels for that. */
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
