/* SPDX-License-Identifier: GPL-2.0 */
/* The three things that a canvas can be for. Each sets the panel's size and the method. */

#ifndef BACKENDS_H
#define BACKENDS_H

#include <linux/fb.h>

#include "canvas.h"

void use_fbdev(struct canvas *canvas);
/* After use_fbdev() */
void use_alert(struct canvas *canvas);
void use_file(struct canvas *canvas);
/* @undo may be called from a signal handler. */
void at_end_of_alert(void (*undo)(void));

struct layout {
	struct fb_fix_screeninfo fix;
	struct fb_var_screeninfo var;
};

/* Return: new memory with @count rows of the fbdev's picture, from @top on. */
uint8_t *read_rows(const struct canvas *canvas, struct layout *layout, unsigned int top,
		   unsigned int count);
/* Put the box into the @rows that it lies in. */
void paint_box(const struct canvas *canvas, uint8_t *rows, size_t pitch, unsigned int bpp);

#endif
