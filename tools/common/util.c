// SPDX-License-Identifier: GPL-2.0

#include <dlfcn.h>
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <spawn.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "util.h"

/* Return: so many zeros. */
void *allocate(size_t size)
{
	void *memory = calloc(1, size);

	if (!memory)
		err(EXIT_FAILURE, NULL);

	return memory;
}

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
	if (file == stdin && ferror(file))
		err(EXIT_FAILURE, "cannot read standard input");
	if (file != stdin)
		fclose(file);
	if (size)
		*size = total;

	return contents;
}

/* Return: the first line, or "" if there is none. */
char *read_line(const char *path)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC);
	char line[4096];
	ssize_t length = read(fd, line, sizeof(line) - 1);

	close(fd);
	line[MAX(length, 0)] = '\0';
	length = strcspn(line, "\n");

	return memcpy(allocate(length + 1), line, length);
}

void write_file(const char *path, const char *text)
{
	int fd = open(path, O_WRONLY | O_CLOEXEC);

	if (fd < 0 || write(fd, text, strlen(text)) < 0)
		err(EXIT_FAILURE, "cannot write %s%s", path, errno == EACCES ? " (try sudo)" : "");
	close(fd);
}

/* Return: whether the file in SETTINGS_DIRECTORY now has @text. */
bool save_setting(const char *path, const char *text)
{
	FILE *file;

	mkdir(SETTINGS_DIRECTORY, 0755);
	file = fopen(path, "we");

	return file && (fprintf(file, "%s\n", text) > 0) & !fclose(file);
}

uint64_t now_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);

	return now.tv_sec * 1000000000ULL + now.tv_nsec;
}

void sleep_us(unsigned long us)
{
	struct timespec left = { us / 1000000, us % 1000000 * 1000 };

	while (nanosleep(&left, &left) && errno == EINTR)
		;
}

/* What was installed with us is in PREFIX/lib/ks0108; before that, it is beside us. */
char *library_path(const char *name)
{
	char *program = realpath("/proc/self/exe", NULL) ?: format("/usr/local/bin/ks0108ctl");
	char *directory = dirname(program);

	if (!access(format("%s/fit-picture", directory), F_OK))
		return format("%s/%s", directory, name);

	return format("%s/lib/ks0108/%s", dirname(directory), name);
}

void *find_in_part(const char *part, const char *function)
{
	void *library = dlopen(library_path(format("%s.so", part)), RTLD_LAZY);
	void *found = library ? dlsym(library, function) : NULL;

	if (!found)
		errx(EXIT_FAILURE, "%s; install ks0108-drm again", dlerror());

	return found;
}

/* Return: whether the program ran and succeeded. */
bool run(char *const *argv)
{
	int status;
	pid_t pid;

	return !posix_spawnp(&pid, argv[0], NULL, NULL, argv, environ) &&
	       waitpid(pid, &status, 0) == pid && !status;
}

/* getopt_long() for a command, which exits if wrong. The rest starts at argv[optind - 1]. */
int next_option(int argc, char **argv, const char *flags, const struct option *options)
{
	int option = getopt_long(argc + 1, argv - 1, flags, options, NULL);

	if (option == '?')
		exit(EXIT_USAGE);

	return option;
}

/* For an @argument of a command that has no options */
void refuse_option(const char *argument)
{
	if (!strncmp(argument, "--", 2))
		errx(EXIT_USAGE, "this command has no option \"%s\"; see ks0108ctl --help",
		     argument);
}
