/* SPDX-License-Identifier: GPL-2.0 */
/* The panel's systemd units. Without systemd, these functions do nothing. */

#ifndef BOARD_UNITS_H
#define BOARD_UNITS_H

#include "lcd.h"

/* Call this first. It changes nothing. */
void find_units(void);
/* Whether hold_units() will end that process */
bool belongs_to_a_unit(int pid);

/* The functions below return what has gone wrong, or NULL. */

/* Stop the units, and keep systemd from starting any when the panel returns. */
const char *hold_units(void);
/* Start the units again that were active without a process, such as the console's. */
const char *restart_setup_units(void);
/* Start the units again that had a running program. */
const char *restart_program_units(void);
const char *release_units(void);

#endif
