// SPDX-License-Identifier: GPL-2.0

#include "pnm.h"

#define MAX_NUMBER 99999999

static int skip_blanks(FILE *file)
{
	int byte;

	do {
		byte = getc_unlocked(file);
		if (byte == '#')
			while (byte != '\n' && byte != '\r' && byte != EOF)
				byte = getc_unlocked(file);
	} while (isspace(byte));

	return byte;
}

/* Return: the next number, or -1. This also reads the one blank after the number. */
static int read_number(FILE *file)
{
	int byte = skip_blanks(file), number = 0;

	if (!isdigit(byte))
		return -1;
	for (; isdigit(byte) && number <= MAX_NUMBER; byte = getc_unlocked(file))
		number = 10 * number + byte - '0';
	if (!isspace(byte))
		ungetc(byte, file);

	return number;
}

bool read_pnm_header(FILE *file, struct pnm *pnm)
{
	int width, height, maxval;

	if (getc(file) != 'P')
		return false;
	pnm->kind = getc(file) - '0';
	if (pnm->kind < 1 || pnm->kind > 6)
		return false;

	width = read_number(file);
	height = read_number(file);
	maxval = is_pbm(pnm) ? 1 : read_number(file);
	*pnm = (struct pnm){ pnm->kind, width, height, pnm->kind % 3 ? 1 : 3, maxval };

	return width > 0 && height > 0 && maxval > 0 && maxval <= UINT16_MAX;
}

static bool read_bits(FILE *file, const struct pnm *pnm, uint8_t *pixels)
{
	int byte = 0;

	for (unsigned int y = 0; y < pnm->height; y++) {
		for (unsigned int x = 0; x < pnm->width; x++) {
			if (pnm->kind == 1)
				byte = skip_blanks(file);
			else if (!(x % 8))
				byte = getc_unlocked(file);
			if (byte == EOF || (pnm->kind == 1 && byte != '0' && byte != '1'))
				return false;
			*pixels++ = (pnm->kind == 1 ? byte == '1' : byte >> (7 - x % 8) & 1) - 1;
		}
	}

	return true;
}

static int read_sample(FILE *file, const struct pnm *pnm)
{
	int high, low;

	if (pnm->kind <= 3)
		return read_number(file);

	high = pnm->maxval > UINT8_MAX ? getc_unlocked(file) : 0;
	low = getc_unlocked(file);

	return low == EOF ? -1 : high << 8 | low;
}

bool read_pnm_pixels(FILE *file, const struct pnm *pnm, uint8_t *pixels)
{
	size_t count = (size_t)pnm->width * pnm->height * pnm->channels;

	if (is_pbm(pnm))
		return read_bits(file, pnm, pixels);
	if (pnm->kind > 3 && pnm->maxval == UINT8_MAX)
		return fread(pixels, count, 1, file);

	while (count--) {
		int sample = read_sample(file, pnm);

		if (sample < 0)
			return false;
		if (pnm->kind > 3 && pnm->maxval == UINT16_MAX)
			*pixels++ = sample >> 8;
		else
			*pixels++ = sample > (int)pnm->maxval ? 255 : 255 * sample / pnm->maxval;
	}

	return true;
}
