/* SPDX-License-Identifier: GPL-2.0 */
/* fit-picture, which turns a picture's file into dots for ks0108ctl show */

#ifndef PICTURE_H
#define PICTURE_H

#include <stdio.h>

#include "../../common/util.h"

#define WHITE 255

/* source.c */

struct picture {
	unsigned int width;
	unsigned int height;
	/* Grey; or red, green, blue, and perhaps alpha */
	unsigned int channels;
	size_t pitch;
	uint8_t *pixels;
	/* As in EXIF: 1 is upright, and from 5 on rows are columns */
	unsigned int orientation;
	/* The power that makes light of its values, or 0 for the usual one */
	double gamma;
};

struct source {
	/* For messages */
	const char *name;
	FILE *file;
	/* A large JPEG may come smaller, but not below this. */
	unsigned int least;
	struct picture picture;
};

/* These exit with a message if they must. @why may be NULL. */
void bad_file(const struct source *source, const char *why) __attribute__((noreturn));
void too_large(const struct source *source) __attribute__((noreturn));
void check_size(const struct source *source, uint64_t width, uint64_t height);
/* Give the picture that size, and pixels of 0. */
void make_room(struct source *source, uint64_t width, uint64_t height, unsigned int channels);
void read_bytes(struct source *source, void *bytes, size_t count);
/* In little-endian order */
uint32_t next_number(struct source *source, unsigned int size);
void put_back(struct source *source, const uint8_t *bytes, size_t count);
/* @ffmpeg_input starts a command that can play the file; it is NULL if there is none. */
void warn_of_more(const struct source *source, const char *ffmpeg_input);
#define FFMPEG_INPUT "ffmpeg -re -i FILE"
uint32_t number_at(const uint8_t *bytes, unsigned int size, bool big_endian);
void take_exif(struct picture *picture, const uint8_t *exif, size_t size);

/* read.c, and the files of the formats */

/* Return: whether it was a PBM, PGM or PPM, of which more may follow. */
bool read_picture(struct source *source);
void read_bmp(struct source *source);
void read_gif(struct source *source);
void read_jpeg(struct source *source);
void read_png(struct source *source);
void read_webp(struct source *source);
/* Return: false if it is no XBM. */
bool read_xbm(struct source *source);

/* tones.c */

struct tones {
	const struct picture *picture;
	/* What shows through it, and is around it */
	unsigned int ground;
	/* The grey that becomes white */
	unsigned int lightest;
	bool transparent;
	/* It has two colours, in squares of so many pixels; or else 0 */
	unsigned int grid;
	uint32_t light_colour;
};

struct greys {
	unsigned int width;
	unsigned int height;
	uint8_t *values;
};

struct tones study_tones(const struct picture *picture);
/* Each value is the mean of the pixels that fall on it. @cover, unless NULL, gets their alpha. */
void sample_greys(const struct tones *tones, struct greys *greys, uint8_t *cover);

/* art.c */

/* Give the other colour to the parts of a logo that would vanish into the ground. */
void lift_from_ground(struct greys *greys, const uint8_t *cover, unsigned int ground);
/* Take the specks out of what is nearly black or white, and the teeth off soft edges. */
void clean_art(struct greys *greys);

/* fit.c */

struct fit {
	unsigned int width;
	unsigned int height;
	/* In halves of the room that is left over */
	unsigned int align;
	bool enlarge;
	bool dither;
};

/* Write a PGM of that size, with values of 0 and 1. */
void write_fitted(const struct picture *picture, const struct fit *fit);

#endif
