/* SPDX-License-Identifier: GPL-2.0 */
/* What the user had before the check: the picture, the settings, consoles, units and the binding */

#ifndef BOARD_STATE_H
#define BOARD_STATE_H

#include "lcd.h"

void save_state(void);
/* Bind the driver, and make the panel ready for a test. Return: false if that fails. */
bool bind_for_test(void);
/* Return: what could not be put back, or NULL. */
const char *restore_state(void);

#endif
