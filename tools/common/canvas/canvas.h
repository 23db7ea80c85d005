/* SPDX-License-Identifier: GPL-2.0 */
/* What the drawing commands share */

#ifndef CANVAS_H
#define CANVAS_H

#include <linux/fb.h>

#include "../panel.h"

/* options.c */

struct box {
	unsigned int left;
	unsigned int top;
	unsigned int width;
	unsigned int height;
};

/* The left margin is the spare width * align / 2. */
enum align { ALIGN_LEFT, ALIGN_CENTER, ALIGN_RIGHT };

/* The options that print, show and oled share */
struct draw_options {
	char *panel;
	/* Without --box, the command draws on the whole panel. */
	bool boxed;
	struct box box;
	enum align align;
	bool invert;
	/* How long an alert lasts, from --for; 0 if the picture is no alert */
	double seconds;
};

#define DRAW_OPTIONS \
	{ "panel", required_argument, NULL, 'p' }, \
	{ "box", required_argument, NULL, 'b' }, \
	{ "align", required_argument, NULL, 'l' }, \
	{ "for", required_argument, NULL, 't' }, \
	{ "invert", no_argument, NULL, 'i' }

/* This ignores any option that is not in DRAW_OPTIONS. */
void parse_draw_option(struct draw_options *draw, int option);

/* canvas.c */

enum dot { DOT_BLACK, DOT_WHITE, DOT_UNTOUCHED };

struct canvas {
	/* The canvas's place on the panel. Positions of dots count from the box's corner. */
	struct box box;
	/* An enum dot for each dot of the box, row by row */
	uint8_t *dots;
	bool written;

	/* The remaining fields are private to this folder. */
	unsigned int panel_width, panel_height;
	double seconds;
	void (*write)(struct canvas *canvas);
	/* Undoes an alert, perhaps in a signal handler; NULL if exiting is enough */
	void (*undo_alert)(void);
	struct panel_device panel;
	const char *file;
	int fd;
};

/* Exits if the box is off the panel or empty. All dots start as DOT_UNTOUCHED. */
struct canvas open_canvas(const struct draw_options *draw);
void fill_canvas(struct canvas *canvas, bool white);
/* Write the box as one frame. An alert's first frame starts the timer that ends the program. */
void write_canvas(struct canvas *canvas);
void wait_until_shown(struct canvas *canvas);
/* Wait until the picture is shown, and until an alert is over. Return: the exit code. */
int close_canvas(struct canvas *canvas);

static inline size_t dot_count(const struct canvas *canvas)
{
	return canvas->box.width * canvas->box.height;
}

/* A dot outside the box is ignored. */
static inline void put_dot(struct canvas *canvas, int x, int y, bool white)
{
	if ((unsigned int)x < canvas->box.width && (unsigned int)y < canvas->box.height)
		canvas->dots[y * canvas->box.width + x] = white;
}

/* fbdev.c, alert.c and file.c. Each use_*() sets the panel's size and the canvas's methods. */

void use_fbdev(struct canvas *canvas);
/* Call use_fbdev() first. */
void use_alert(struct canvas *canvas);
void use_file(struct canvas *canvas);

struct fb_layout {
	struct fb_fix_screeninfo fix;
	struct fb_var_screeninfo var;
};

/* Return: new memory with @count rows of the fbdev's picture, from @top on. */
uint8_t *read_rows(const struct canvas *canvas, struct fb_layout *layout, unsigned int top,
		   unsigned int count);
/* Copy the canvas's dots into @rows, which starts with the box's top row. */
void paint_box(const struct canvas *canvas, uint8_t *rows, size_t pitch, unsigned int bpp);

/* bitmap.c */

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
/* In file.c. A file that does not exist yet gives a black bitmap. */
struct bitmap read_picture_file(const char *name);

#endif
