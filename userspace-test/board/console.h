/* SPDX-License-Identifier: GPL-2.0 */
/* The virtual consoles: keeping them off the panel, borrowing one, and putting them back */

#ifndef BOARD_CONSOLE_H
#define BOARD_CONSOLE_H

#include "lcd.h"

void save_consoles(void);
/* Return: whether all of it has worked. */
bool restore_consoles(void);
/* Whether this program's own output goes to a console that the panel showed, even through sudo */
bool output_is_on_panel(void);
void keep_console_away(void);
/* Return: an empty console that the panel shows; or -1, after skipping or failing @test. */
int borrow_console(const char *test);
void return_console(int tty);

#endif
