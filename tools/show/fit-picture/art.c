// SPDX-License-Identifier: GPL-2.0
/*
 * What logos and icons need before they are dithered. A photograph passes unchanged.
 *
 * recolour_faint_parts() is for pictures with transparency. It finds each connected part that is
 * too faint to see against the background. If the part has one plain colour and lies mostly on
 * the background, it gets the opposite colour.
 *
 * clean_art() turns a large area of one nearly black or nearly white grey into pure black or
 * white. It then classifies each mid-grey dot by its neighbours. If edges far outnumber texture,
 * the picture is line art, and the dots on its edges become black or white.
 */

#include "picture.h"

/* Less alpha than this is transparent. */
#define CLEAR		32
/* Less contrast than this is invisible against the background. */
#define FAINT		96
/* A plain part's dots differ from their mean by no more than this, on average. */
#define PLAIN_SPREAD	12
/* A grey this close to black or white is "extreme". */
#define NEARLY		24
/* The range of greys in a dot's 3x3 neighbourhood is at most this in a flat area. */
#define FLAT_RANGE	6
/* An edge needs EDGE_RANGE if one side is nearly black or white, and STEEP_RANGE otherwise. */
#define EDGE_RANGE	64
#define STEEP_RANGE	160

struct logo {
	struct greys *greys;
	const uint8_t *alphas;
	unsigned int background;
	bool *seen;
	/* The dots of one part */
	unsigned int *part, count;
};

/* Return: how far the dot's colour, ignoring its alpha, is from the background. */
static unsigned int contrast(const struct logo *logo, unsigned int dot)
{
	return (logo->greys->values[dot] ^ logo->background) * WHITE / logo->alphas[dot];
}

/* Collect the connected faint dots. Return: whether their neighbours are mostly transparent. */
static bool gather_part(struct logo *logo, unsigned int first)
{
	unsigned int width = logo->greys->width, height = logo->greys->height, clear = 0, bold = 0;

	logo->part[0] = first;
	logo->count = 1;
	logo->seen[first] = true;
	for (unsigned int i = 0; i < logo->count; i++) {
		for (int side = 0; side < 4; side++) {
			unsigned int x = logo->part[i] % width + (side == 0) - (side == 1);
			unsigned int y = logo->part[i] / width + (side == 2) - (side == 3);
			unsigned int dot = y * width + x;

			if (x >= width || y >= height)
				continue;
			if (logo->alphas[dot] < CLEAR) {
				clear++;
			} else if (contrast(logo, dot) >= FAINT) {
				bold++;
			} else if (!logo->seen[dot]) {
				logo->seen[dot] = true;
				logo->part[logo->count++] = dot;
			}
		}
	}

	/* An outline or a backdrop has about as many visible neighbours as transparent ones. */
	return clear > 3 * bold;
}

/* Return: whether the part has one colour, unlike the hair in a cut-out portrait. */
static bool is_plain(const struct logo *logo)
{
	unsigned long mean = 0, spread = 0;

	for (unsigned int i = 0; i < logo->count; i++)
		mean += contrast(logo, logo->part[i]);
	mean /= logo->count;
	for (unsigned int i = 0; i < logo->count; i++)
		spread += labs((long)contrast(logo, logo->part[i]) - (long)mean);

	return spread <= PLAIN_SPREAD * logo->count;
}

void recolour_faint_parts(struct greys *greys, const uint8_t *alphas, unsigned int background)
{
	size_t count = greys->width * greys->height;
	struct logo logo = {
		greys, alphas, background, allocate(count), allocate(count * sizeof(int)), 0,
	};

	for (size_t dot = 0; dot < count; dot++) {
		if (logo.seen[dot] || alphas[dot] < WHITE / 4 || contrast(&logo, dot) >= FAINT ||
		    !gather_part(&logo, dot) || !is_plain(&logo))
			continue;

		for (unsigned int i = 0; i < logo.count; i++)
			greys->values[logo.part[i]] = alphas[logo.part[i]] ^ background;
	}
	free(logo.seen);
	free(logo.part);
}

static bool is_extreme(unsigned int grey)
{
	return grey <= NEARLY || grey >= WHITE - NEARLY;
}

/*
 * Return: how far a large area of one grey is from black or white, or 0 if there is none.
 * @dots points to that end of the histogram, and @step leads away from the end.
 */
static unsigned int find_flat_area(const size_t *dots, int step, size_t count, size_t *extreme)
{
	size_t near = 0, most = 0, distance = 0;

	for (int grey = 0; grey <= NEARLY; grey++) {
		near += dots[grey * step];
		distance = dots[grey * step] > most ? (size_t)grey : distance;
		most = MAX(most, dots[grey * step]);
	}
	*extreme += near;

	/* A dark photograph has many other greys beside its most common one. */
	return 5 * most >= count && 4 * most >= 3 * near ? distance : 0;
}

/* Return: how many dots are extreme. */
static size_t flatten_areas(struct greys *greys)
{
	size_t count = greys->width * greys->height, dots[WHITE + 1] = { }, extreme = 0;
	uint8_t *values = greys->values;
	unsigned int dark, light;

	for (size_t i = 0; i < count; i++)
		dots[values[i]]++;
	dark = find_flat_area(dots, 1, count, &extreme);
	light = WHITE - find_flat_area(dots + WHITE, -1, count, &extreme);
	for (size_t i = 0; i < count && (dark || light < WHITE); i++)
		values[i] = values[i] <= dark ? 0 : values[i] >= light ? WHITE : values[i];

	return extreme;
}

enum role { EXTREME, FLAT, DARK_EDGE, LIGHT_EDGE, TEXTURE, ROLES };

static enum role role_of(const struct greys *greys, unsigned int x, unsigned int y)
{
	const uint8_t *dot = greys->values + y * greys->width + x;
	ptrdiff_t left = -!!x, right = x + 1 < greys->width;
	ptrdiff_t rows[] = { y ? -(ptrdiff_t)greys->width : 0, 0,
			     y + 1 < greys->height ? greys->width : 0 };
	unsigned int low = *dot, high = *dot;

	for (int i = 0; i < 3; i++) {
		const uint8_t *row = dot + rows[i];

		low = MIN(MIN(low, *row), MIN(row[left], row[right]));
		high = MAX(MAX(high, *row), MAX(row[left], row[right]));
	}

	if (high - low <= FLAT_RANGE)
		return FLAT;
	if (high - low < (is_extreme(low) || is_extreme(high) ? EDGE_RANGE : STEEP_RANGE))
		return TEXTURE;

	/* Keep the middle of a thin line, however faint it is. */
	if (*dot == low || *dot == high)
		return *dot == high ? LIGHT_EDGE : DARK_EDGE;

	return 4 * *dot > low + high + WHITE ? LIGHT_EDGE : DARK_EDGE;
}

static bool touches_flat_grey(const struct greys *greys, const uint8_t *roles, size_t dot)
{
	int x = dot % greys->width, y = dot / greys->width, left = MAX(x - 2, 0);

	for (int row = MAX(y - 2, 0); row <= y + 2 && row < (int)greys->height; row++)
		if (memchr(roles + row * greys->width + left, FLAT,
			   MIN(x + 3, (int)greys->width) - left))
			return true;

	return false;
}

void clean_art(struct greys *greys)
{
	size_t count = greys->width * greys->height, dots[ROLES] = { }, edges, i = 0;
	uint8_t *roles;

	if (flatten_areas(greys) < count / 4)
		return;

	roles = allocate(count);
	for (unsigned int y = 0; y < greys->height; y++) {
		for (unsigned int x = 0; x < greys->width; x++, i++) {
			if (!is_extreme(greys->values[i]))
				roles[i] = role_of(greys, x, y);
			dots[roles[i]]++;
		}
	}

	/* In art, nearly all greys are flat, or lie on an edge. */
	edges = dots[DARK_EDGE] + dots[LIGHT_EDGE];
	for (i = 0; i < count && edges > 3 * dots[TEXTURE]; i++) {
		if (roles[i] == EXTREME)
			greys->values[i] = greys->values[i] > NEARLY ? WHITE : 0;
		else if ((roles[i] == DARK_EDGE || roles[i] == LIGHT_EDGE) &&
			 !(dots[FLAT] && touches_flat_grey(greys, roles, i)))
			greys->values[i] = roles[i] == LIGHT_EDGE ? WHITE : 0;
	}
	free(roles);
}
