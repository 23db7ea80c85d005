// SPDX-License-Identifier: GPL-2.0
/* Accents, and text that is written from right to left. */

#include <fribidi/fribidi.h>
#include <unictype.h>
#include <uninorm.h>

#include "../text.h"

#define MAX_CLUSTER	8
#define TATWEEL		0x640

static uint32_t shaped[LINE_CELLS];
static FriBidiCharType types[LINE_CELLS];
static FriBidiLevel levels[LINE_CELLS];
static FriBidiParType direction;

static bool is_accent(uint32_t character)
{
	return uc_is_general_category_withtable(character,
						UC_CATEGORY_MASK_Mn | UC_CATEGORY_MASK_Me);
}

bool add_to_cluster(struct text_line *line, uint32_t character)
{
	uint32_t cluster[MAX_CLUSTER + 1], room[4 * ARRAY_SIZE(cluster)], *composed;
	size_t first = line->count, count = 0, length = ARRAY_SIZE(room);

	while (first && line->cells[--first] & ACCENT)
		;
	if (!line->count || line->cells[first] & INVISIBLE)
		return false;
	if (!is_accent(character) && !uc_composition(line->cells[line->count - 1], character))
		return false;
	if (line->count - first == MAX_CLUSTER || first + ARRAY_SIZE(room) > LINE_CELLS)
		return true;

	for (size_t i = first; i < line->count; i++)
		cluster[count++] = CHARACTER(line->cells[i]);
	cluster[count++] = character;
	composed = u32_normalize(UNINORM_NFC, cluster, count, room, &length);
	if (composed != room || length > MAX_CLUSTER)
		return true;

	for (size_t i = 0; i < length; i++)
		line->cells[first + i] = composed[i] | (i && is_accent(composed[i]) ? ACCENT : 0);
	line->count = first + length;

	return true;
}

const uint32_t *shape_line(const struct text_line *line, bool *starts_at_right)
{
	static FriBidiBracketType brackets[LINE_CELLS];
	static FriBidiArabicProp joints[LINE_CELLS];
	FriBidiStrIndex count = line->count;

	for (size_t i = 0; i < line->count; i++)
		shaped[i] = CHARACTER(line->cells[i]);

	direction = FRIBIDI_PAR_ON;
	fribidi_get_bidi_types(shaped, count, types);
	fribidi_get_bracket_types(shaped, count, types, brackets);
	if (!fribidi_get_par_embedding_levels_ex(types, brackets, count, &direction, levels))
		errx(1, "there is no memory to order the text");
	fribidi_get_joining_types(shaped, count, joints);
	fribidi_join_arabic(types, count, levels, joints);
	fribidi_shape(FRIBIDI_FLAGS_DEFAULT | FRIBIDI_FLAGS_ARABIC, levels, count, joints, shaped);

	for (size_t i = 0; i < line->count; i++) {
		uint32_t cell = line->cells[i];

		/* Unicode has joined forms only of the more common letters. */
		if (shaped[i] == cell && cell != TATWEEL && FRIBIDI_JOIN_SHAPE(joints[i]))
			WARN_ONCE("U+%04X cannot be joined to its neighbours: %s", cell,
				  SHAPING_HINT);

		/* FriBidi replaces the first letter of a ligature with FRIBIDI_CHAR_FILL. */
		if (cell != CHARACTER(cell))
			shaped[i] = cell;
		else if (shaped[i] == FRIBIDI_CHAR_FILL)
			shaped[i] |= INVISIBLE;
	}
	*starts_at_right = FRIBIDI_IS_RTL(direction);

	return shaped;
}

const uint32_t *order_cells(const uint32_t *part, size_t count)
{
	static uint32_t ordered[LINE_CELLS];
	size_t first = part - shaped;

	memcpy(ordered + first, part, count * sizeof(*part));
	if (count && !fribidi_reorder_line(FRIBIDI_FLAGS_DEFAULT, types + first, count, 0,
					   direction, levels + first, ordered + first, NULL))
		errx(1, "there is no memory to order the text");

	return ordered + first;
}
