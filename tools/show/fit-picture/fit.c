// SPDX-License-Identifier: GPL-2.0
/* Scaling, rotating and dithering a picture into the dots of a box. */

#include "picture.h"

static struct greys new_greys(unsigned int width, unsigned int height)
{
	return (struct greys){ width, height, allocate(width * height) };
}

/* Line art that fits is scaled so that each square of its grid becomes a whole number of dots. */
static struct greys choose_size(const struct tones *tones, const struct greys *box, bool enlarge)
{
	const struct picture *picture = tones->picture;
	bool turned = picture->orientation >= 5;
	uint64_t width = turned ? picture->height : picture->width;
	uint64_t height = turned ? picture->width : picture->height;
	uint64_t grid = tones->grid;
	unsigned int times = MIN(box->width * grid / width, box->height * grid / height);

	if (!enlarge && width <= box->width && height <= box->height)
		return new_greys(width, height);
	if (times)
		return new_greys(width / tones->grid * times, height / tones->grid * times);
	if (box->width * height / width <= box->height)
		return new_greys(box->width, box->width * height / width ?: 1);

	return new_greys(box->height * width / height ?: 1, box->height);
}

/* Return: the picture's greys, not yet rotated, and reduced if it is larger than @wanted. */
static struct greys sample(const struct tones *tones, const struct greys *wanted)
{
	const struct picture *picture = tones->picture;
	bool turned = picture->orientation >= 5;
	unsigned int width = MIN(turned ? wanted->height : wanted->width, picture->width);
	unsigned int height = MIN(turned ? wanted->width : wanted->height, picture->height);
	struct greys greys = new_greys(width, height);
	uint8_t *alphas = tones->transparent && !tones->grid ? allocate(width * height) : NULL;

	sample_greys(tones, &greys, alphas);
	if (alphas)
		recolour_faint_parts(&greys, alphas, tones->background);
	if (!tones->grid)
		clean_art(&greys);
	free(alphas);

	return greys;
}

/* Return: for each of @count output positions, the index among @stored inputs, times @step. */
static unsigned int *map_positions(unsigned int count, unsigned int stored, bool backwards,
				   unsigned int step)
{
	unsigned int *places = allocate(count * sizeof(*places));

	for (unsigned int i = 0; i < count; i++)
		places[i] = (backwards ? count - 1 - i : i) * stored / count * step;

	return places;
}

static void turn_upright(struct greys *greys, const struct greys *stored, unsigned int orientation)
{
	/* For each orientation, whether the stored rows and columns run backwards */
	static const bool from_right[] = { 0, 0, 1, 1, 0, 0, 0, 1, 1 };
	static const bool from_bottom[] = { 0, 0, 0, 1, 1, 0, 1, 1, 0 };
	bool turned = orientation >= 5;
	unsigned int *columns = map_positions(turned ? greys->height : greys->width, stored->width,
					from_right[orientation], 1);
	unsigned int *rows = map_positions(turned ? greys->width : greys->height, stored->height,
				     from_bottom[orientation], stored->width);
	const unsigned int *across = turned ? rows : columns, *down = turned ? columns : rows;
	uint8_t *value = greys->values;

	for (unsigned int y = 0; y < greys->height; y++)
		for (unsigned int x = 0; x < greys->width; x++)
			*value++ = stored->values[across[x] + down[y]];
	free(columns);
	free(rows);
}

/* Split half way between the darkest and the lightest grey; or at 50% if those are close. */
static void threshold(struct greys *greys)
{
	size_t count = greys->width * greys->height;
	unsigned int low = WHITE, high = 0, middle;

	for (size_t i = 0; i < count; i++) {
		low = MIN(low, greys->values[i]);
		high = MAX(high, greys->values[i]);
	}
	middle = (high - low < WHITE / 8 ? WHITE : low + high) / 2;
	for (size_t i = 0; i < count; i++)
		greys->values[i] = greys->values[i] > middle;
}

/* Floyd-Steinberg error diffusion */
static void dither(struct greys *greys)
{
	int (*errors)[greys->width + 2] = allocate((greys->height + 1) * sizeof(*errors));
	uint8_t *value = greys->values;

	for (unsigned int y = 0; y < greys->height; y++) {
		for (unsigned int x = 0; x < greys->width; x++, value++) {
			int grey = *value + errors[y][x + 1] / 16;
			int error = grey > WHITE / 2 ? grey - WHITE : grey;

			*value = grey > WHITE / 2;
			errors[y][x + 2] += 7 * error;
			errors[y + 1][x] += 3 * error;
			errors[y + 1][x + 1] += 5 * error;
			errors[y + 1][x + 2] += error;
		}
	}
	free(errors);
}

/*
 * Thin lines must survive when line art shrinks, so a dot becomes ink at 25% coverage. If no dot
 * reaches 50%, the threshold is half of the highest coverage instead.
 * Return: false, with nothing changed, for a halftone: most of its dots have become grey.
 */
static bool threshold_line_art(struct greys *greys)
{
	size_t count = greys->width * greys->height, light = 0, mixed = 0;
	unsigned int most_ink = 0, paper, enough;

	for (size_t i = 0; i < count; i++) {
		light += greys->values[i];
		mixed += greys->values[i] > WHITE / 8 && greys->values[i] < WHITE * 7 / 8;
	}
	if (2 * mixed > count)
		return false;

	paper = 2 * light > count * WHITE ? WHITE : 0;
	for (size_t i = 0; i < count; i++)
		most_ink = MAX(most_ink, greys->values[i] ^ paper);
	enough = most_ink < WHITE / 2 ? most_ink / 2 + 1 : WHITE / 4;
	for (size_t i = 0; i < count; i++)
		greys->values[i] = ((greys->values[i] ^ paper) >= enough) != !!paper;

	return true;
}

void write_fitted(const struct picture *picture, const struct fit *fit)
{
	struct greys box = new_greys(fit->width, fit->height);
	struct tones tones = analyse_tones(picture);
	struct greys greys = choose_size(&tones, &box, fit->enlarge);
	struct greys stored = sample(&tones, &greys);
	unsigned int left, top;

	turn_upright(&greys, &stored, picture->orientation);
	if (!tones.grid || !threshold_line_art(&greys))
		(fit->dither ? dither : threshold)(&greys);

	left = (box.width - greys.width) * fit->align / 2;
	top = (box.height - greys.height) / 2;
	memset(box.values, !!tones.background, box.width * box.height);
	for (unsigned int y = 0; y < greys.height; y++)
		memcpy(box.values + (top + y) * box.width + left, greys.values + y * greys.width,
		       greys.width);

	printf("P5\n%u %u\n1\n", box.width, box.height);
	if (!fwrite(box.values, box.width * box.height, 1, stdout) || fflush(stdout))
		err(EXIT_FAILURE, "cannot write the dots");
	free(box.values);
	free(greys.values);
	free(stored.values);
}
