/* SPDX-License-Identifier: GPL-2.0 */

#ifndef KS0108CTL_H
#define KS0108CTL_H

#include <glob.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define ARRAY_SIZE(array) (sizeof(array) / sizeof(*(array)))

#define EXIT_USAGE	2
#define EXIT_NO_PANEL	3

#define MAX_PANELS	16
#define MAX_CHIPS	8
#define MAX_SELECTS	8

/* util.c. What these allocate lasts until the exit. */

char *format(const char *template, ...);
glob_t find_paths(const char *pattern);
char *read_file(const char *path, size_t *size);
char *read_line(const char *path);
void write_file(const char *path, const char *text);
void sleep_us(unsigned long us);

/* panel.c */

struct panel {
	const char *name;
	/* Its directory in sysfs */
	const char *path;
	const char *module;
	bool bound;
	/* The N of /dev/fbN, or -1 */
	int fb;
};

enum { LINE_DB0, LINE_E = 8, LINE_RS, LINE_RW, LINE_RESET, LINE_CS1,
	LINE_COUNT = LINE_CS1 + MAX_SELECTS };

struct line {
	/* Such as /dev/gpiochip0; NULL if the line is not wired */
	const char *controller;
	unsigned int offset;
	bool active_low;
};

struct wiring {
	unsigned int width;
	unsigned int height;
	unsigned int rotation;
	uint32_t selects[MAX_CHIPS];
	struct line lines[LINE_COUNT];
};

unsigned int find_panels(struct panel *panels);
struct panel choose_panel(int argc, char **argv);
uint32_t read_cell(const struct panel *panel, const char *property, uint32_t fallback);
struct wiring read_wiring(const struct panel *panel);
const char *line_name(unsigned int line);
const char *line_holder(const struct line *line);

/* pattern.c */

bool pattern_dot(const struct wiring *wiring, unsigned int x, unsigned int y);

/* console.c */

bool console_is_on(const struct panel *panel);

/* The commands get the arguments after their name, and return the exit code. */

int status_command(int argc, char **argv);
int console_command(int argc, char **argv);
int pattern_command(int argc, char **argv);
int wiring_command(int argc, char **argv);
int text_command(int argc, char **argv);

#endif
