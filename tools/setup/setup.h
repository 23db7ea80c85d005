/* SPDX-License-Identifier: GPL-2.0 */
/* The steps of ks0108ctl setup */

#ifndef SETUP_H
#define SETUP_H

#include "../common/pins/bus.h"
#include "orders.h"

/* The overlays have parameters for this many select lines. */
#define SETUP_SELECTS	4
/* A letter is drawn in a square cell that is one page high. */
#define CELL		8

struct findings {
	const struct panel_device *panel;
	/* What the device tree says, plus the free select lines that the user may have wired */
	const struct panel_config *described;
	/* What setup has found. No select line is active low here, so a set bit means high. */
	struct panel_config config;
	unsigned int select_lines;
	/* The wires are not in the described order. */
	bool crossed;
	/* The user has traced the wires with a voltmeter. */
	bool measured;
	/* The chips' busy time, or 0 if it was not measured */
	unsigned int busy_ns;
};

enum answer { NO, YES, BACK, NO_DEFAULT };

/* session.c */

/* Unbind the driver until the program exits, and claim the lines that @found lists. */
void take_over_lines(const struct findings *found);
/* Claim the lines in the new order that @found lists, and tell the user. */
void use_crossed_wires(struct findings *found);
/* Set the lines low, and exit without binding the driver again. */
void stop_for_safety(const char *reason) __attribute__((noreturn));
/* Return: the answer, trimmed and in lower case. Ctrl-C or the end of input exits. */
char *ask(const char *question);
bool is_back(const char *answer);
bool is_none(const char *answer);
/* Return: the highest of the characters from @first to @last in @answer, or 0. */
char highest(const char *answer, char first, char last);
enum answer ask_yes_or_no(const char *question, enum answer fallback);

/* drawing.c */

bool letter_dot(char letter, unsigned int x, unsigned int y);
/* Put @letter into a cell of a chip, upright for whoever looks at the panel. */
void draw_letter(struct ram *ram, unsigned int rotation, unsigned int column, unsigned int page,
		 char letter);
void draw_arrows(const struct findings *found);

/* geometry.c and speed.c. Each step returns false if the user wants to go back. */

bool find_rotation(struct findings *found);
bool find_selects(struct findings *found);
bool find_size(struct findings *found);
bool find_speed(struct findings *found);

/* faults.c */

/* Call this if the arrows did not appear. @dark: the panel shows nothing, rather than garbage. */
void look_for_fault(struct findings *found, bool dark);

/* meter.c */

/* Trace the wires from line @first on. Unless the user goes back, @found gets their real order. */
void measure_wires(struct findings *found, unsigned int first);

/* result.c */

void print_crossed_wires(const struct findings *found);
/* Fill @list with the overlay's parameters, and a NULL. */
void list_parameters(const struct findings *found, char **list);
void print_properties(const struct findings *found);

#endif
