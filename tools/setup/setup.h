/* SPDX-License-Identifier: GPL-2.0 */
/* The steps of ks0108ctl setup */

#ifndef SETUP_H
#define SETUP_H

#include "../common/pins/bus.h"

/* The overlays have parameters for so many. */
#define SETUP_SELECTS	4
/* Letters are drawn in cells of a page's height. */
#define CELL		8

struct findings {
	const struct panel_device *panel;
	/* As the device tree has it, with the selects that could be added */
	const struct panel_config *described;
	/* Its selects are voltages. */
	struct panel_config wiring;
	unsigned int select_lines;
	/* The wires are not in the described order. */
	bool crossed;
	/* A meter has shown where they end. */
	bool measured;
	/* 0 if it was not measured */
	unsigned int busy_ns;
};

enum answer { NO, YES, BACK, NO_DEFAULT };

/* session.c */

/* Take the panel from the driver until the exit, however that comes, and claim these lines. */
void claim_found(const struct findings *found);
/* Exit, and leave the lines low and the driver away from them. */
void stop_for_safety(const char *reason) __attribute__((noreturn));
/* Return: the answer, trimmed and in lower case. Ctrl-C or the end of input exits. */
char *ask(const char *question);
bool is_back(const char *answer);
bool is_none(const char *answer);
/* Return: the highest of the characters from @first to @last in @answer, or 0. */
char highest(const char *answer, char first, char last);
enum answer ask_yes_or_no(const char *question, enum answer fallback);

/* geometry.c. Like the other steps, these return false if the user wants to go back. */

/* Put @letter into a cell of a chip, upright for whoever looks at the panel. */
void draw_letter(struct ram *ram, unsigned int rotation, unsigned int column, unsigned int page,
		 char letter);
void draw_arrows(const struct findings *found);
bool find_rotation(struct findings *found);
bool find_selects(struct findings *found);
bool find_size(struct findings *found);

/* faults.c */

/* The arrows did not show; unless the panel is @dark, something else did. */
void look_for_fault(struct findings *found, bool dark);
void name_crossed_wires(const struct findings *found);
/* Go on with the lines as @found now has them. */
void use_crossed_wires(struct findings *found);

/* meter.c */

/* From this line on. @found then has the wires as they are, unless the user has backed out. */
void walk_wires(struct findings *found, unsigned int first);

/* result.c */

/* Fill @list with the overlay's parameters, and a NULL. */
void list_parameters(const struct findings *found, char **list);
void print_properties(const struct findings *found);

/* speed.c */

bool find_speed(struct findings *found);

#endif
