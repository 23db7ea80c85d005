/* SPDX-License-Identifier: GPL-2.0 */

#ifndef DRAW_H
#define DRAW_H

#include "../model/report.h"

/* As a blue panel with a white backlight looks */
void save_png(const struct report *report, const char *path);
/* At the terminal's cursor, in at most @columns */
void draw_in_terminal(const struct report *report, unsigned int columns);

#endif
