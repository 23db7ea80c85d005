// SPDX-License-Identifier: GPL-2.0

#include <dlfcn.h>
#include <libgen.h>
#include <spawn.h>
#include <stdarg.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <time.h>

#include "util.h"

/* Return: zeroed memory. Exits if there is none. */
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

	/* Stop at 16 MiB, because a pipe may never end. */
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

/* Unlike write_file(), this never exits, so an atexit() handler can call it. */
bool try_write_file(const char *path, const char *bytes, size_t size)
{
	int fd = open(path, O_WRONLY | O_CLOEXEC);
	bool written = fd >= 0 && write(fd, bytes, size) >= 0;

	if (fd >= 0)
		close(fd);

	return written;
}

void write_file(const char *path, const char *text)
{
	if (!try_write_file(path, text, strlen(text)))
		err(EXIT_FAILURE, "cannot write %s%s", path, errno == EACCES ? " (try sudo)" : "");
}

/* Write @text as the only line of a file in SETTINGS_DIRECTORY. Return: whether that worked. */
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

/* Helpers and fonts are in PREFIX/lib/ks0108 once installed, and beside ks0108ctl in a build. */
char *library_path(const char *name)
{
	char *program = realpath("/proc/self/exe", NULL) ?: format("/usr/local/bin/ks0108ctl");
	char *directory = dirname(program);

	if (!access(format("%s/fit-picture", directory), F_OK))
		return format("%s/%s", directory, name);

	return format("%s/lib/ks0108/%s", dirname(directory), name);
}

void *find_in_plugin(const char *plugin, const char *function)
{
	void *library = dlopen(library_path(format("%s.so", plugin)), RTLD_LAZY);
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

/* getopt_long() that exits at a wrong option. The other arguments start at argv[optind - 1]. */
int next_option(int argc, char **argv, const char *flags, const struct option *options)
{
	int option = getopt_long(argc + 1, argv - 1, flags, options, NULL);

	if (option == '?')
		exit(EXIT_USAGE);

	return option;
}

/* Exit if @argument looks like an option. This is for commands that have no options. */
void refuse_option(const char *argument)
{
	if (!strncmp(argument, "--", 2))
		errx(EXIT_USAGE, "this command has no option \"%s\"; see ks0108ctl --help",
		     argument);
}
