// SPDX-License-Identifier: GPL-2.0

#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "ks0108ctl.h"

char *format(const char *template, ...)
{
	va_list arguments;
	char *text;

	va_start(arguments, template);
	if (vasprintf(&text, template, arguments) < 0)
		err(EXIT_FAILURE, NULL);
	va_end(arguments);

	return text;
}

glob_t find_paths(const char *pattern)
{
	glob_t paths = { };

	if (glob(pattern, GLOB_BRACE, NULL, &paths))
		paths.gl_pathc = 0;

	return paths;
}

/* Return: the contents with a NUL added, or NULL. "-" is standard input; @size may be NULL. */
char *read_file(const char *path, size_t *size)
{
	FILE *file = strcmp(path, "-") ? fopen(path, "re") : stdin;
	char block[4096], *contents;
	size_t count, total;
	FILE *copy;

	if (!file)
		return NULL;

	copy = open_memstream(&contents, &total);
	if (!copy)
		err(EXIT_FAILURE, NULL);

	/* Nothing we read is this long, but a pipe may never end. */
	while (ftell(copy) < 1 << 24 && (count = fread(block, 1, sizeof(block), file)))
		fwrite(block, 1, count, copy);
	fclose(copy);
	if (file != stdin)
		fclose(file);
	if (size)
		*size = total;

	return contents;
}

/* Return: the first line, or "" if there is none. */
char *read_line(const char *path)
{
	char *contents = read_file(path, NULL) ?: format("");

	contents[strcspn(contents, "\n")] = '\0';

	return contents;
}

void write_file(const char *path, const char *text)
{
	int fd = open(path, O_WRONLY | O_CLOEXEC);

	if (fd < 0 || write(fd, text, strlen(text)) < 0)
		err(EXIT_FAILURE, "cannot write %s%s", path, errno == EACCES ? " (try sudo)" : "");
	close(fd);
}

void sleep_us(unsigned long us)
{
	struct timespec left = { us / 1000000, us % 1000000 * 1000 };

	while (nanosleep(&left, &left) && errno == EINTR)
		;
}
