/* SPDX-License-Identifier: GPL-2.0 */
/* fit-picture, which turns a picture's file into dots for ks0108ctl show */

#ifndef PICTURE_H
#define PICTURE_H

#include "../../common/util.h"

#define WHITE 255

/* source.c */

struct picture {
	unsigned int width;
	unsigned int height;
	/* 1 for grey, 3 for RGB, or 4 for RGBA */
	unsigned int channels;
	size_t pitch;
	uint8_t *pixels;
	/* As in EXIF: 1 is upright, and 5 to 8 swap rows and columns */
	unsigned int orientation;
	/* The exponent from values to linear light, or 0 for the usual 2.2 */
	double gamma;
};

struct source {
	/* For messages */
	const char *name;
	FILE *file;
	/* A large JPEG is decoded at a reduced size, but no smaller than this. */
	unsigned int min_size;
	struct picture picture;
};

/* All of these exit with a message at an error. @why may be NULL. */
void bad_file(const struct source *source, const char *why) __attribute__((noreturn));
void too_large(const struct source *source) __attribute__((noreturn));
void check_size(const struct source *source, uint64_t width, uint64_t height);
/* Give the source's picture this size, and zeroed pixels. */
void new_picture(struct source *source, uint64_t width, uint64_t height, unsigned int channels);
void read_bytes(struct source *source, void *bytes, size_t count);
/* Read a little-endian number of @size bytes. */
uint32_t next_number(struct source *source, unsigned int size);
void unread(struct source *source, const uint8_t *bytes, size_t count);
/* @ffmpeg_input starts a command that can play the file; it is NULL if there is none. */
void warn_of_more_pictures(const struct source *source, const char *ffmpeg_input);
#define FFMPEG_INPUT "ffmpeg -re -i FILE"
uint32_t number_at(const uint8_t *bytes, unsigned int size, bool big_endian);
void parse_exif(struct picture *picture, const uint8_t *exif, size_t size);

/* read.c, and the files of the formats */

/* Return: whether the picture was a PBM, PGM or PPM. Only those can form a stream. */
bool read_picture(struct source *source);
void read_bmp(struct source *source);
void read_gif(struct source *source);
void read_jpeg(struct source *source);
void read_png(struct source *source);
void read_webp(struct source *source);
/* Return: false if the file is not an XBM. */
bool read_xbm(struct source *source);

/* tones.c */

struct tones {
	const struct picture *picture;
	/* 0 or WHITE: the grey behind transparent parts, and around the picture */
	unsigned int background;
	/* The grey that becomes white */
	unsigned int lightest;
	bool transparent;
	/* For a picture of two colours, the side of the squares that it is made of; or else 0 */
	unsigned int grid;
	uint32_t light_colour;
};

struct greys {
	unsigned int width;
	unsigned int height;
	uint8_t *values;
};

struct tones analyse_tones(const struct picture *picture);
/* Scale the picture to @greys by averaging. @alphas, unless NULL, gets the average alphas. */
void sample_greys(const struct tones *tones, struct greys *greys, uint8_t *alphas);

/* art.c */

/* Give the opposite colour to the parts of a logo that are invisible on the background. */
void recolour_faint_parts(struct greys *greys, const uint8_t *alphas, unsigned int background);
/* Make nearly black or white areas solid and soft edges sharp, so that they are not dithered. */
void clean_art(struct greys *greys);

/* fit.c */

struct fit {
	unsigned int width;
	unsigned int height;
	/* 0 for left, 1 for centre, 2 for right */
	unsigned int align;
	bool enlarge;
	bool dither;
};

/* Write a PGM of that size, with values of 0 and 1. */
void write_fitted(const struct picture *picture, const struct fit *fit);

#endif
