/* SPDX-License-Identifier: GPL-2.0 */

#ifndef UTIL_H
#define UTIL_H

#include <getopt.h>
#include <glob.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/param.h>

#define ARRAY_SIZE(array) (sizeof(array) / sizeof(*(array)))

#define WARN_ONCE(...) do { \
	static bool warned; \
	if (!warned) \
		warnx(__VA_ARGS__); \
	warned = true; \
} while (0)

/* A function whose libraries take long to load is in a part, which is loaded at the first call. */
#define FROM_PART(part, function) ({ \
	static typeof(function) *found; \
	found = found ?: find_in_part(part, #function); \
})

#define EXIT_USAGE	2
#define EXIT_NO_PANEL	3

#define DEVICE_TREE		"/sys/firmware/devicetree/base"
#define SETTINGS_DIRECTORY	"/etc/ks0108"
#define VIDEO_HINT		" (join the group video, or try sudo)"

/* Memory that these functions allocate lasts until the program exits. */
void *allocate(size_t size);
char *format(const char *template, ...);
glob_t find_paths(const char *pattern);
char *read_file(const char *path, size_t *size);
char *read_line(const char *path);
void write_file(const char *path, const char *text);
bool save_setting(const char *path, const char *text);
uint64_t now_ns(void);
void sleep_us(unsigned long us);
char *library_path(const char *name);
void *find_in_part(const char *part, const char *function);
bool run(char *const *argv);
int next_option(int argc, char **argv, const char *flags, const struct option *options);
void refuse_option(const char *argument);

#endif
