/* SPDX-License-Identifier: GPL-2.0 */
/* Other programs that use the panel. What they draw is not the driver's fault. */

#ifndef BOARD_PROGRAMS_H
#define BOARD_PROGRAMS_H

#include "lcd.h"

/* Return: a message that names a program which has the panel open, or NULL. */
const char *find_user(void);
/* From now on, notice programs that have had the panel open. Call this after each bind. */
void watch_for_programs(void);
/* Close a device of the panel, without taking that for another program's doing. */
void close_unnoticed(int fd);

/* Call these two when a picture is wrong. They end the tests if a program may be the cause. */
void stop_if_disturbed(void);
void stop_if_console_changed(const struct picture *before);

#endif
