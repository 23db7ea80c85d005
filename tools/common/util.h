/* SPDX-License-Identifier: GPL-2.0 */
/* The helpers, and the parts of the C library, that all of the tool uses */

#ifndef UTIL_H
#define UTIL_H

#include <ctype.h>
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <getopt.h>
#include <glob.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#define ARRAY_SIZE(array) (sizeof(array) / sizeof(*(array)))

#define WARN_ONCE(...) do { \
	static bool warned; \
	if (!warned) \
		warnx(__VA_ARGS__); \
	warned = true; \
} while (0)

/* Code whose libraries are slow to load is in a plugin, PLUGIN.so. The first call loads it. */
#define FROM_PLUGIN(plugin, function) ({ \
	static typeof(function) *found; \
	found = found ?: find_in_plugin(plugin, #function); \
})

#define EXIT_USAGE	2
#define EXIT_NO_PANEL	3

#define DEVICE_TREE		"/sys/firmware/devicetree/base"
#define SETTINGS_DIRECTORY	"/etc/ks0108"
#define VIDEO_HINT		" (join the group video, or try sudo)"

/* Memory that these functions allocate lasts until the program exits. */
void *allocate(size_t size);
char *format(const char *template, ...) __attribute__((format(printf, 1, 2)));
glob_t find_paths(const char *pattern);
char *read_file(const char *path, size_t *size);
char *read_line(const char *path);
bool try_write_file(const char *path, const char *bytes, size_t size);
void write_file(const char *path, const char *text);
bool save_setting(const char *path, const char *text);
uint64_t now_ns(void);
char *library_path(const char *name);
void *find_in_plugin(const char *plugin, const char *function);
bool run(char *const *argv);
int next_option(int argc, char **argv, const char *flags, const struct option *options);
void refuse_option(const char *argument);

#endif
