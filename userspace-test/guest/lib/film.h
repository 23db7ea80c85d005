/* SPDX-License-Identifier: GPL-2.0 */
/* Animations with numbered frames, and what the glass made of them. Only for counted time. */

#ifndef FILM_H
#define FILM_H

#include "kms.h"

struct showing {
	/* Whole frames, and stills with parts of two */
	unsigned int frames;
	unsigned int torn;
	/* Stills of any kind, after the first */
	unsigned int changes;
	unsigned int last;
	double fps;
	/* The same from the count of strobes, for frames that follow each other without a rest */
	double full_fps;
	/* Of the CPU, from the start to the last change: the kernel's workers, and the program */
	double worker_share;
	double own_share;
};

enum pacing { NO_WAIT, OWN_CLOCK, FBIO_WAIT, DRM_WAIT };

struct animation {
	const char *name;
	enum pacing pacing;
	/* For OWN_CLOCK */
	unsigned int fps;
	/* Every dot changes, not only the number */
	bool full;
	bool mapped;
	/* Between the top of a mapped frame and its bottom */
	unsigned int drawing_us;
};

/* The CPU time of all kernel workers so far */
double worker_us(void);
void start_film(void);
/* The stills since then whose number is not 0 */
struct showing end_film(void);
/* Frames 1 to @count, on a 128x64 fbdev of 8 bpp or more */
struct showing animate(const struct lcd *lcd, const struct animation *animation,
		       unsigned int count);
/* The same by page flips, as fast as they complete */
struct showing animate_flips(const struct lcd *lcd, unsigned int count);

#endif
