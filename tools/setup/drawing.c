// SPDX-License-Identifier: GPL-2.0
/* The letters and arrows that several steps of setup draw. */

#include "../common/font/font.h"
#include "setup.h"

bool letter_dot(char letter, unsigned int x, unsigned int y)
{
	static struct font *font;

	font = font ?: load_font("normal");

	return glyph_dot(find_glyph(font, toupper(letter), false), x, y);
}

void letter_columns(char letter, uint8_t *columns)
{
	for (unsigned int dot = 0; dot < LETTER_COLUMNS * CELL; dot++)
		columns[dot / CELL] |= letter_dot(letter, dot / CELL, dot % CELL) << dot % CELL;
}

void draw_letter(struct ram *ram, unsigned int rotation, unsigned int column, unsigned int page,
		 char letter)
{
	const struct panel_config cell = { .width = CELL, .height = CELL, .rotation = rotation };

	for (unsigned int dot = 0; dot < CELL * CELL; dot++) {
		unsigned int x = dot % CELL, y = dot / CELL;

		rotate_to_picture(&cell, &x, &y);
		ram->bytes[page][column * CELL + dot % CELL] |=
			letter_dot(letter, x - 1, y) << dot / CELL;
	}
}

/*
 * Crossed data lines make an arrow only a little ragged, which a user would accept. So first draw
 * the arrow with many random bytes, and then overwrite each random byte by its address. Crossed
 * lines send those writes to wrong addresses, so random dots remain.
 */
static void draw_arrow(uint32_t select)
{
	struct ram arrow = { }, noisy;

	for (unsigned int y = 2; y < 30; y++)
		for (unsigned int x = 2; x < 31; x++)
			if (abs((int)x - 16) <= (y < 16 ? (int)y - 2 : 3))
				arrow.bytes[y / 8][x] |= 1 << y % 8;

	noisy = arrow;
	srand(1);
	for (unsigned int i = 0; i < CHIP_PAGES / 2 * CHIP_DOTS; i++)
		if (rand() & 0x100)
			noisy.bytes[i / CHIP_DOTS][i % CHIP_DOTS] = rand() >> 8;
	draw_chip(select, &noisy);

	for (unsigned int page = 0; page < CHIP_PAGES; page++)
		for (unsigned int x = 0; x < CHIP_DOTS; x++)
			if (noisy.bytes[page][x] != arrow.bytes[page][x])
				write_bytes(select, page, x, &arrow.bytes[page][x], 1);
}

void draw_arrows(const struct findings *found)
{
	reset_chips();
	for (uint32_t select = 0; select < 1U << found->select_lines; select++)
		draw_arrow(select);
}
