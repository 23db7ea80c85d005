/* SPDX-License-Identifier: GPL-2.0 */
/* PBM, PGM and PPM. These read no further than the picture, so another may follow. */

#ifndef PNM_H
#define PNM_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

struct pnm {
	/* The digit after its P */
	unsigned int kind;
	unsigned int width;
	unsigned int height;
	unsigned int channels;
	unsigned int most;
};

static inline bool is_pbm(const struct pnm *pnm)
{
	return pnm->kind % 3 == 1;
}

bool read_pnm_header(FILE *file, struct pnm *pnm);
/* A byte for each channel, in which 255 is white */
bool read_pnm_pixels(FILE *file, const struct pnm *pnm, uint8_t *pixels);

#endif
