/* SPDX-License-Identifier: GPL-2.0 */

#ifndef TREE_H
#define TREE_H

#include "panel.h"

#define MAX_CHIPS	8
#define MAX_SELECTS	8

enum { LINE_DB0, LINE_E = 8, LINE_RS, LINE_RW, LINE_RESET, LINE_CS1,
	LINE_COUNT = LINE_CS1 + MAX_SELECTS };

struct line {
	/* Such as /dev/gpiochip0; NULL if the line is not wired */
	const char *controller;
	unsigned int offset;
	bool active_low;
	bool has_flags_cell;
	/* The GPIO as a device tree writes it, without the flags cell: "&pio 0 13" */
	const char *reference;
};

static inline bool same_line(const struct line *one, const struct line *other)
{
	return one->controller && other->controller && one->offset == other->offset &&
	       !strcmp(one->controller, other->controller);
}

/* What the device tree says about a panel */
struct panel_config {
	unsigned int width;
	unsigned int height;
	unsigned int rotation;
	/* For each chip, a bit for each select line that is active */
	uint32_t selects[MAX_CHIPS];
	struct line lines[LINE_COUNT];
};

struct panel_config read_config(const struct panel_device *panel);
const char *line_name(unsigned int line);
unsigned int read_cells(const char *path, uint32_t *cells, unsigned int max);
void read_lines(const char *property, struct line *lines, unsigned int max);
bool node_is_enabled(const char *path);
const char *find_expander(const struct panel_device *panel);
const char *find_supplier(const char *device, const char *property);
unsigned int chips_across(const struct panel_config *config);
unsigned int chip_count(const struct panel_config *config);

/* owner.c */

const char *line_peripheral(const struct line *line);
const char *line_holder(const struct line *line);

/* test-picture.c */

void rotate_to_picture(const struct panel_config *config, unsigned int *x, unsigned int *y);
bool test_picture_dot(unsigned int width, unsigned int height, unsigned int x, unsigned int y);
bool test_picture_panel_dot(const struct panel_config *config, unsigned int x, unsigned int y);

#endif
