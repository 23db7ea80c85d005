/* SPDX-License-Identifier: GPL-2.0 */
/* A command gets the arguments after its name, and returns the exit code. */

#ifndef COMMANDS_H
#define COMMANDS_H

#include "common/util.h"

extern const char help_text[];

int help_command(int argc, char **argv);
int status_command(int argc, char **argv);
int console_command(int argc, char **argv);
int pattern_command(int argc, char **argv);
int wiring_command(int argc, char **argv);
int setup_command(int argc, char **argv);
int check_command(int argc, char **argv);
int refresh_command(int argc, char **argv);
int print_command(int argc, char **argv);
int show_command(int argc, char **argv);
int oled_command(int argc, char **argv);
int screenshot_command(int argc, char **argv);
int screen_command(int argc, char **argv);
int seat_command(int argc, char **argv);
int text_command(int argc, char **argv);

#endif
