/* SPDX-License-Identifier: GPL-2.0 */
/* The steps of ks0108ctl setup */

#ifndef SETUP_H
#define SETUP_H

#include "bus.h"

/* The overlays have parameters for so many. */
#define SETUP_SELECTS	4
/* Letters are drawn in cells of a page's height. */
#define CELL		8

struct findings {
	/* Its selects are voltages. */
	struct wiring wiring;
	unsigned int select_lines;
	/* 0 if it was not measured */
	unsigned int busy_ns;
};

/* session.c */

/* Take the panel from the driver until the exit, however that comes. */
void borrow_panel(const struct panel *panel);
/* Return: the answer, trimmed and in lower case. Ctrl-C or the end of input exits. */
char *ask(const char *question);
bool ask_yes_or_no(const char *question, bool fallback);

/* geometry.c */

/* Put @letter into a cell of a chip, upright for whoever looks at the panel. */
void draw_letter(struct ram *ram, unsigned int rotation, unsigned int column, unsigned int page,
		 char letter);
/* Return: false if the user wants to start again. */
bool find_geometry(struct findings *found);

/* speed.c */

void find_speed(struct findings *found);

#endif
