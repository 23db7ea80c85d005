// SPDX-License-Identifier: GPL-2.0
/* From bytes, as scripts and programs write them, to the characters that they mean. */

#include <string.h>

#include "text.h"

#define ESCAPE			0x1b
#define CONTROL_SEQUENCE	0x9b
#define STRING_TERMINATOR	0x9c

/* What Windows has from 0x80 to 0x9f; the rest of its code page 1252 is Latin-1. */
static const uint16_t windows_1252[] = {
	0x20ac, 0x81, 0x201a, 0x192, 0x201e, 0x2026, 0x2020, 0x2021,
	0x2c6, 0x2030, 0x160, 0x2039, 0x152, 0x8d, 0x17d, 0x8f,
	0x90, 0x2018, 0x2019, 0x201c, 0x201d, 0x2022, 0x2013, 0x2014,
	0x2dc, 0x2122, 0x161, 0x203a, 0x153, 0x9d, 0x17e, 0x178,
};

static const struct {
	uint32_t first;
	uint32_t last;
	/* 0 if it takes no room */
	uint32_t shown;
} blanks[] = {
	/* In order: control characters, thin spaces, break points, emoji selectors and tags */
	{ 0x01, 0x08, 0 }, { 0x0b, 0x0b, 0 }, { 0x0e, 0x1f, 0 }, { 0x7f, 0x9f, 0 },
	{ 0x2000, 0x200a, ' ' }, { 0x200b, 0x200b, 0 }, { 0x202f, 0x202f, ' ' },
	{ 0x205f, 0x205f, ' ' }, { 0x2060, 0x2065, 0 }, { 0xfe00, 0xfe0f, 0 },
	{ 0xfeff, 0xfeff, 0 }, { 0xe0000, 0xe01ef, 0 },
};

static size_t utf_8_length(uint8_t first)
{
	return first >= 0xf8 ? 1 : 1 + (first >= 0xc0) + (first >= 0xe0) + (first >= 0xf0);
}

uint32_t next_character(const uint8_t **text, const uint8_t *end)
{
	static const uint32_t least[] = { 0, 0x80, 0x800, 0x10000 };
	uint32_t first = *(*text)++;
	ptrdiff_t more = utf_8_length(first) - 1, found = 0;
	uint32_t character = first & 0x3f >> more;

	for (; found < more && *text + found < end && ((*text)[found] & 0xc0) == 0x80; found++)
		character = character << 6 | ((*text)[found] & 0x3f);
	if (!more || found < more || character < least[more] || character >= CLEAR_SCREEN)
		return first >> 5 == 4 ? windows_1252[first - 0x80] : first;

	*text += more;

	return character;
}

/* Return: whether an escape sequence goes on. @code has its first characters after the ESC. */
static bool sequence_goes_on(const char *code, size_t length, uint32_t last)
{
	if (length == 1)
		return last < '0' || strchr("[]PX^_k", last);
	if (*code == '[' || *code < '0')
		return last < (*code == '[' ? '@' : '0');
	/* The Linux console's two sequences for its palette have no terminator. */
	if (*code == ']' && (code[1] == 'R' || code[1] == 'P'))
		return code[1] == 'P' && length < sizeof("]Pnrrggbb") - 1;

	/* A string, such as a title or a link. */
	return last != '\a' && last != STRING_TERMINATOR;
}

static bool starts_a_screen(const char *code)
{
	static const char *const codes[] = { "c", "[H", "[;H", "[1;1H", "[2J", "[3J" };

	for (size_t i = 0; i < ARRAY_SIZE(codes); i++)
		if (!strcmp(code, codes[i]))
			return true;

	return false;
}

/* Return: whether @character belongs to an escape sequence, as ECMA-48 defines those. */
static bool take_sequence(struct decoder *decoder, uint32_t character)
{
	char *code = decoder->code;
	bool in_string = decoder->code_length && strchr("]PX^_k", *code);

	if (character == ESCAPE || character == CONTROL_SEQUENCE) {
		decoder->in_sequence = true;
		decoder->code_length = 0;
		return character == ESCAPE || take_sequence(decoder, '[');
	}
	/* Only a sixel picture has several lines. Any other sequence that ends here is broken. */
	if (in_string ? character == '\n' && *code != 'P' : character < ' ' || character > '~')
		decoder->in_sequence = false;
	if (!decoder->in_sequence)
		return false;

	if (decoder->code_length < sizeof(decoder->code) - 1)
		code[decoder->code_length++] = character;
	code[decoder->code_length] = '\0';
	decoder->in_sequence = sequence_goes_on(code, decoder->code_length, character);
	if (!decoder->in_sequence && decoder->obeys_clear && starts_a_screen(code))
		decoder->take(decoder->data, CLEAR_SCREEN);

	return true;
}

static void take_character(struct decoder *decoder, uint32_t character)
{
	if (take_sequence(decoder, character))
		return;

	for (size_t i = 0; i < ARRAY_SIZE(blanks) && character >= blanks[i].first; i++)
		if (character <= blanks[i].last)
			character = blanks[i].shown;
	if (character && (character != '\f' || decoder->obeys_clear))
		decoder->take(decoder->data, character);
}

/* These two return how many bytes they have used: none if more must come, unless @at_end. */

static size_t take_utf_8(struct decoder *decoder, bool at_end)
{
	const uint8_t *next = decoder->bytes;
	size_t count = decoder->byte_count;
	uint32_t character;

	if (!at_end && count < utf_8_length(*next) && (count == 1 || next[count - 1] >> 6 == 2))
		return 0;
	character = next_character(&next, next + count);
	if (character >= 0x80 && next == decoder->bytes + 1)
		character = character_of_byte(decoder->face, *decoder->bytes) ?: character;
	take_character(decoder, character);

	return next - decoder->bytes;
}

static size_t take_utf_16(struct decoder *decoder, bool at_end)
{
	const uint8_t *bytes = decoder->bytes;
	bool low = decoder->encoding == UTF_16_BE;
	uint32_t first = bytes[!low] << 8 | bytes[low];
	uint32_t second = bytes[2 + !low] << 8 | bytes[2 + low];
	size_t length = decoder->byte_count > 1 && first >> 10 == 0x36 ? 4 : 2;

	if (decoder->byte_count < length) {
		if (at_end)
			take_character(decoder, REPLACEMENT);
		return at_end ? decoder->byte_count : 0;
	}
	if (length == 4 && second >> 10 == 0x37) {
		take_character(decoder, 0x10000 + (first % 0x400 << 10 | second % 0x400));
		return 4;
	}
	take_character(decoder, first);

	return 2;
}

static void take_bytes(struct decoder *decoder, bool at_end)
{
	uint8_t *bytes = decoder->bytes;

	if (decoder->encoding == UNDECIDED) {
		if (!at_end && decoder->byte_count == 1 && *bytes >= 0xfe)
			return;
		decoder->encoding = decoder->byte_count < 2 ? UTF_8 :
				    !memcmp(bytes, "\xff\xfe", 2) ? UTF_16_LE :
				    !memcmp(bytes, "\xfe\xff", 2) ? UTF_16_BE : UTF_8;
	}

	while (decoder->byte_count) {
		size_t used = decoder->encoding == UTF_8 ? take_utf_8(decoder, at_end) :
							   take_utf_16(decoder, at_end);

		if (!used)
			return;
		decoder->byte_count -= used;
		memmove(bytes, bytes + used, decoder->byte_count);
	}
}

void decode(struct decoder *decoder, const void *bytes, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		decoder->bytes[decoder->byte_count++] = ((const uint8_t *)bytes)[i];
		take_bytes(decoder, false);
	}
}

void end_decoding(struct decoder *decoder)
{
	take_bytes(decoder, true);
	decoder->in_sequence = false;
	decoder->encoding = UNDECIDED;
}
