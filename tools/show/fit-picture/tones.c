// SPDX-License-Identifier: GPL-2.0
/* Converting colours to greys, choosing the background, and recognising line art. */

#include <math.h>

#include "picture.h"

#define SCREEN_GAMMA 2.2
/* The eye can hardly tell two colours apart whose channels differ by no more than this. */
#define SAME_COLOUR 16

/* Gamma tables: file value to linear light, light to screen grey, and file value to screen grey */
static uint8_t light_of[WHITE + 1], grey_of[WHITE + 1], shown_as[WHITE + 1];

static void make_table(uint8_t *table, double power)
{
	/* As in libpng, a power that is nearly 1 changes nothing. */
	if (fabs(power - 1) < 0.05)
		power = 1;
	for (unsigned int i = 0; i <= WHITE; i++)
		table[i] = lround(WHITE * pow((double)i / WHITE, power));
}

struct pixel {
	/* ARGB, but 0 for every fully transparent pixel */
	uint32_t colour;
	unsigned int grey;
	unsigned int alpha;
};

static inline struct pixel pixel_at(const struct picture *picture, size_t x, size_t y)
{
	const uint8_t *rgb = picture->pixels + y * picture->pitch + x * picture->channels;
	unsigned int alpha = picture->channels == 4 ? rgb[3] : WHITE, light;
	bool is_grey;

	if (picture->channels == 1)
		return (struct pixel){ *rgb, shown_as[*rgb], WHITE };

	/* BT.709, in parts of 32768 */
	light = (6968 * light_of[rgb[0]] + 23434 * light_of[rgb[1]] + 2366 * light_of[rgb[2]] +
		 16384) >> 15;
	is_grey = rgb[0] == rgb[1] && rgb[1] == rgb[2];

	return (struct pixel){ alpha ? alpha << 24 | rgb[0] << 16 | rgb[1] << 8 | rgb[2] : 0,
			       is_grey ? shown_as[rgb[0]] : grey_of[light], alpha };
}

static unsigned int common_divisor(unsigned int a, unsigned int b)
{
	return b ? common_divisor(b, a % b) : a;
}

/* Return: the side of the squares of a picture that has at most two colours, or else 0. */
static unsigned int find_grid(const struct picture *picture, struct pixel *two)
{
	unsigned int grid = common_divisor(picture->width, picture->height);

	two[0] = pixel_at(picture, 0, 0);
	two[1] = two[0];
	for (unsigned int y = 0; y < picture->height; y++) {
		for (unsigned int x = 0; x < picture->width; x++) {
			struct pixel pixel = pixel_at(picture, x, y);

			if (two[1].colour == two[0].colour)
				two[1] = pixel;
			if (pixel.colour != two[0].colour && pixel.colour != two[1].colour)
				return 0;

			if (grid > 1 && x && pixel.colour != pixel_at(picture, x - 1, y).colour)
				grid = common_divisor(grid, x);
			if (grid > 1 && y && pixel.colour != pixel_at(picture, x, y - 1).colour)
				grid = common_divisor(grid, y);
		}
	}

	return grid;
}

/* Choose the background on which a transparent picture stands out. */
static void choose_background(struct tones *tones)
{
	const struct picture *picture = tones->picture;
	uint64_t light = 0, opacity = 0;
	unsigned int lightest = 0;

	for (unsigned int y = 0; y < picture->height && picture->channels == 4; y++) {
		for (unsigned int x = 0; x < picture->width; x++) {
			struct pixel pixel = pixel_at(picture, x, y);

			light += pixel.grey * pixel.alpha;
			opacity += pixel.alpha;
			if (pixel.grey * pixel.alpha > lightest * WHITE)
				lightest = pixel.grey * pixel.alpha / WHITE;
			tones->transparent |= pixel.alpha < WHITE;
		}
	}

	/* A dark picture goes on white. A medium one goes on black, and is made lighter. */
	if (tones->transparent && light < opacity * WHITE / 4)
		tones->background = WHITE;
	else if (tones->transparent && lightest && lightest < WHITE * 3 / 4)
		tones->lightest = lightest;
}

static inline unsigned int blend(const struct tones *tones, struct pixel pixel)
{
	return pixel.grey * pixel.alpha + tones->background * (WHITE - pixel.alpha);
}

static bool look_different(const struct tones *tones, struct pixel one, struct pixel other)
{
	for (int shift = 0; shift < 24; shift += 8) {
		one.grey = one.colour >> shift & 0xff;
		other.grey = other.colour >> shift & 0xff;
		if (abs((int)(blend(tones, one) - blend(tones, other))) >
		    SAME_COLOUR * WHITE)
			return true;
	}

	return false;
}

struct tones analyse_tones(const struct picture *picture)
{
	struct tones tones = { .picture = picture, .lightest = WHITE };
	double gamma = picture->gamma ?: SCREEN_GAMMA;
	static double tables_for;
	struct pixel two[2];

	if (gamma != tables_for) {
		make_table(light_of, gamma);
		make_table(grey_of, 1 / SCREEN_GAMMA);
		make_table(shown_as, gamma / SCREEN_GAMMA);
		tables_for = gamma;
	}
	choose_background(&tones);
	tones.grid = find_grid(picture, two);
	if (!look_different(&tones, two[0], two[1]))
		tones.grid = 0;
	tones.light_colour = two[blend(&tones, two[1]) > blend(&tones, two[0])].colour;

	return tones;
}

/* The range of pixels, across or down, that make one dot. It is never empty. */
struct span {
	unsigned int first;
	unsigned int end;
};

static struct span span_of(uint64_t dot, unsigned int dots, unsigned int pixels)
{
	unsigned int first = dot * pixels / dots;

	return (struct span){ first, MAX(first + 1, (dot + 1) * pixels / dots) };
}

static inline void sample_dot(const struct tones *tones, struct span columns, struct span rows,
			      uint8_t *grey, uint8_t *alphas)
{
	unsigned int count = (columns.end - columns.first) * (rows.end - rows.first);
	uint64_t sum = 0, alpha = 0;

	for (unsigned int y = rows.first; y < rows.end; y++) {
		for (unsigned int x = columns.first; x < columns.end; x++) {
			struct pixel pixel = pixel_at(tones->picture, x, y);

			alpha += pixel.alpha;
			if (!tones->grid)
				sum += blend(tones, pixel);
			else if (pixel.colour == tones->light_colour)
				sum += WHITE * tones->lightest;
		}
	}

	/* Avoid the 64-bit division where possible: a Pi Zero does it in software. */
	*grey = MIN((unsigned int)(count > 1 ? sum / count : sum) / tones->lightest, WHITE);
	if (alphas)
		*alphas = alpha / count;
}

void sample_greys(const struct tones *tones, struct greys *greys, uint8_t *alphas)
{
	struct span columns[greys->width];
	const struct picture *picture = tones->picture;
	size_t i = 0;

	/* A fast path for a stream's frames, which are usually opaque and of the right size */
	if (greys->width == picture->width && greys->height == picture->height && !tones->grid &&
	    !tones->transparent) {
		for (unsigned int y = 0; y < greys->height; y++)
			for (unsigned int x = 0; x < greys->width; x++)
				greys->values[i++] = pixel_at(picture, x, y).grey;
		return;
	}

	for (unsigned int x = 0; x < greys->width; x++)
		columns[x] = span_of(x, greys->width, picture->width);

	for (unsigned int y = 0; y < greys->height; y++) {
		struct span rows = span_of(y, greys->height, picture->height);

		for (unsigned int x = 0; x < greys->width; x++, i++)
			sample_dot(tones, columns[x], rows, greys->values + i,
				   alphas ? alphas + i : NULL);
	}
}
