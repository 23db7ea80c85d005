/* SPDX-License-Identifier: GPL-2.0 */
/* Text in allocated memory. The programs of the guests use this too. */

#ifndef BOARD_TEXT_H
#define BOARD_TEXT_H

#include <stddef.h>

char *format(const char *template, ...) __attribute__((format(printf, 1, 2)));
/* Return: the rest of the file and a NUL. errno is 0 unless a read fails. @size may be NULL. */
char *read_all(int fd, size_t *size);

#endif
