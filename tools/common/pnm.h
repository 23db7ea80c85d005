/* SPDX-License-Identifier: GPL-2.0 */
/* Reading PBM, PGM and PPM. Nothing after the picture is read, so another picture may follow. */

#ifndef PNM_H
#define PNM_H

#include "util.h"

struct pnm {
	/* The digit after the P that starts the file */
	unsigned int kind;
	unsigned int width;
	unsigned int height;
	unsigned int channels;
	unsigned int maxval;
};

static inline bool is_pbm(const struct pnm *pnm)
{
	return pnm->kind % 3 == 1;
}

bool read_pnm_header(FILE *file, struct pnm *pnm);
/* @pixels gets one byte for each channel of each pixel. 255 is white. */
bool read_pnm_pixels(FILE *file, const struct pnm *pnm, uint8_t *pixels);

#endif
