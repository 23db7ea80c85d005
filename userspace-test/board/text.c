// SPDX-License-Identifier: GPL-2.0

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "text.h"

char *format(const char *template, ...)
{
	va_list arguments;
	char *text;

	va_start(arguments, template);
	if (vasprintf(&text, template, arguments) < 0)
		abort();
	va_end(arguments);

	return text;
}

char *read_all(int fd, size_t *size)
{
	char block[8192], *contents;
	size_t total;
	FILE *copy = open_memstream(&contents, &total);
	ssize_t count;
	int error;

	while ((count = read(fd, block, sizeof(block))) > 0)
		fwrite(block, 1, count, copy);
	error = count ? errno : 0;
	fclose(copy);
	if (size)
		*size = total;
	errno = error;

	return contents;
}
