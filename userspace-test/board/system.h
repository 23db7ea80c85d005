/* SPDX-License-Identifier: GPL-2.0 */
/* Files, commands and time. Allocated memory lasts until the program exits. */

#ifndef BOARD_SYSTEM_H
#define BOARD_SYSTEM_H

#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/param.h>
#include <unistd.h>

#include "text.h"

#define COUNT(array) (sizeof(array) / sizeof(*(array)))

glob_t find_paths(const char *pattern);
/* Return: the first match, or NULL. */
const char *find_path(const char *pattern);
/* Return: the contents and a NUL, or NULL. @size may be NULL. */
char *read_file(const char *path, size_t *size);
/* Return: the first line, or "". */
char *read_line(const char *path);
bool write_file(const char *path, const char *text);
bool create_file(const char *path, const char *text);
/* Run a shell command. Return: its output, or NULL if it fails. */
char *run(const char *command);
/* Mount a kernel filesystem, for this process only, unless @sign shows that it is mounted. */
void mount_privately(const char *type, const char *place, const char *sign);
uint64_t now_ns(void);

#endif
