/* SPDX-License-Identifier: GPL-2.0 */
/* What the drawing commands share */

#ifndef CANVAS_H
#define CANVAS_H

#include <stdio.h>

#include "../panel.h"

/* place.c */

struct box {
	unsigned int left;
	unsigned int top;
	unsigned int width;
	unsigned int height;
};

/* In halves of the room that is left over */
enum align { ALIGN_LEFT, ALIGN_CENTER, ALIGN_RIGHT };

/* The options that print and show both have */
struct draw_options {
	char *panel;
	/* Or else the whole panel */
	bool boxed;
	struct box box;
	enum align align;
	bool invert;
	/* How long it covers the panel; 0 for good */
	double seconds;
};

#define DRAW_OPTIONS \
	{ "panel", required_argument, NULL, 'p' }, \
	{ "box", required_argument, NULL, 'b' }, \
	{ "align", required_argument, NULL, 'l' }, \
	{ "for", required_argument, NULL, 't' }, \
	{ "invert", no_argument, NULL, 'i' }

/* Any other option is passed over. */
void parse_draw_option(struct draw_options *place, int option);

/* canvas/canvas.c */

enum dot { DOT_BLACK, DOT_WHITE, DOT_UNTOUCHED };

struct canvas {
	/* On the panel. All else counts from its corner. */
	struct box box;
	/* An enum dot for each, row by row */
	uint8_t *dots;
	bool written;

	/* The rest belongs to canvas/. */
	unsigned int panel_width, panel_height;
	double seconds;
	void (*write)(struct canvas *canvas);
	struct panel_device panel;
	const char *file;
	int fd;
};

/* It exits if the box is not on the panel, or has no dots. All dots start as DOT_UNTOUCHED. */
struct canvas open_canvas(const struct draw_options *place);
void fill_canvas(struct canvas *canvas, bool white);
/* Send the box on its way, as one frame. An alert's time runs from the first, and ends us. */
void write_canvas(struct canvas *canvas);
void wait_until_shown(struct canvas *canvas);
/* Return: the exit code, once there is nothing left to wait for. */
int close_canvas(struct canvas *canvas);

static inline size_t dot_count(const struct canvas *canvas)
{
	return canvas->box.width * canvas->box.height;
}

/* One that is outside the box is left out. */
static inline void put_dot(struct canvas *canvas, int x, int y, bool white)
{
	if ((unsigned int)x < canvas->box.width && (unsigned int)y < canvas->box.height)
		canvas->dots[y * canvas->box.width + x] = white;
}

/* canvas/bitmap.c */

/* The picture of a whole panel */
struct bitmap {
	unsigned int width;
	unsigned int height;
	/* DOT_BLACK or DOT_WHITE; to write_bitmap(), all but DOT_BLACK is white */
	uint8_t *dots;
	bool is_pbm;
};

bool fits_a_panel(const struct bitmap *bitmap);
/* Return: whether @file is a PNG or PBM in pure black and white that fits a panel. */
bool read_bitmap(FILE *file, struct bitmap *bitmap);
bool write_bitmap(FILE *file, const struct bitmap *bitmap);
/* In canvas/file.c. A file that does not exist yet gives an empty bitmap. */
struct bitmap read_picture_file(const char *name);

#endif
