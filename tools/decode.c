// SPDX-License-Identifier: GPL-2.0
/* From a line's bytes, as scripts and programs write them, to the characters that it shows. */

#include <string.h>

#include "ks0108ctl.h"

#define ESCAPE		0x1b
#define FIRST_ACCENT	0x300
#define LAST_ACCENT	0x36f

/* For each combining accent, pairs of a letter without it and with it */
static const struct {
	uint32_t accent;
	const char *pairs;
} accents[] = {
	{ 0x300, "AÀEÈIÌOÒUÙaàeèiìoòuùЕЀИЍеѐиѝ" },
	{ 0x301, "AÁEÉIÍOÓUÚYÝaáeéiíoóuúyýCĆcćLĹlĺ" },
	{ 0x301, "NŃnńRŔrŕSŚsśZŹzźΑΆΕΈΗΉΙΊΟΌΥΎΩΏϊΐ" },
	{ 0x301, "αάεέηήιίϋΰοόυύωώГЃКЌгѓкќ" },
	{ 0x302, "AÂEÊIÎOÔUÛaâeêiîoôuûCĈcĉGĜgĝHĤhĥ" },
	{ 0x302, "JĴjĵSŜsŝWŴwŵYŶyŷ" },
	{ 0x303, "AÃNÑOÕaãnñoõIĨiĩUŨuũ" },
	{ 0x304, "AĀaāEĒeēIĪiīOŌoōUŪuū" },
	{ 0x306, "AĂaăEĔeĕGĞgğIĬiĭOŎoŏUŬuŭУЎИЙийуў" },
	{ 0x307, "CĊcċEĖeėGĠgġIİZŻzż" },
	{ 0x308, "AÄEËIÏOÖUÜaäeëiïoöuüyÿYŸΙΪΥΫιϊυϋ" },
	{ 0x308, "ЕЁІЇеёії" },
	{ 0x30a, "AÅaåUŮuů" },
	{ 0x30b, "OŐoőUŰuű" },
	{ 0x30c, "CČcčDĎdďEĚeěLĽlľNŇnňRŘrřSŠsšTŤtť" },
	{ 0x30c, "ZŽzž" },
	{ 0x326, "SȘsșTȚtț" },
	{ 0x327, "CÇcçGĢgģKĶkķLĻlļNŅnņRŖrŗSŞsşTŢtţ" },
	{ 0x328, "AĄaąEĘeęIĮiįUŲuų" },
};

/* Return: the letter with that accent, or the bare letter if no single character is both. */
static uint32_t combine(uint32_t letter, uint32_t accent)
{
	for (size_t i = 0; i < ARRAY_SIZE(accents); i++) {
		const uint8_t *pair = (const uint8_t *)accents[i].pairs;
		const uint8_t *end = pair + strlen(accents[i].pairs);

		while (accents[i].accent == accent && pair < end) {
			uint32_t bare = next_character(&pair, end);
			uint32_t both = next_character(&pair, end);

			if (bare == letter)
				return both;
		}
	}

	return letter;
}

/* The length of what ls, grep and tput send to change colours, if @text starts with that */
static size_t colour_code(const uint8_t *text, const uint8_t *end)
{
	const uint8_t *last = text + 2;

	if (end - text < 3 || text[0] != ESCAPE)
		return 0;
	if (!memcmp(text + 1, "(B", 2))
		return 3;

	while (last < end && *last >= '0' && *last <= ';')
		last++;

	return text[1] == '[' && last < end && (*last == 'm' || *last == 'K') ? last + 1 - text : 0;
}

/* Return: how many characters @cells has got. It needs room for MAX_CELLS(@size). */
size_t decode_line(const uint8_t *text, size_t size, uint32_t *cells)
{
	const uint8_t *end = text + size;
	size_t count = 0;

	while (text < end) {
		size_t code = colour_code(text, end);
		uint32_t character;

		if (code) {
			text += code;
			continue;
		}

		character = next_character(&text, end);
		if (character == '\t') {
			do {
				cells[count++] = ' ';
			} while (count % TAB_COLUMNS);
		} else if (character >= FIRST_ACCENT && character <= LAST_ACCENT && count) {
			cells[count - 1] = combine(cells[count - 1], character);
		} else {
			cells[count++] = character;
		}
	}

	return count;
}
