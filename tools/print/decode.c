// SPDX-License-Identifier: GPL-2.0
/* Decoding bytes into characters, and dropping escape sequences and control characters. */

#include "text.h"

#define ESCAPE			0x1b
#define CONTROL_SEQUENCE	0x9b
#define STRING_TERMINATOR	0x9c

static const struct {
	uint32_t first;
	uint32_t last;
	/* The character to show instead, or 0 to drop these */
	uint32_t shown;
} substitutes[] = {
	/* Sorted: control characters, thin spaces, break points, emoji selectors, tags, invalid */
	{ 0x01, 0x08, 0 }, { 0x0b, 0x0b, 0 }, { 0x0e, 0x1f, 0 }, { 0x7f, 0x9f, 0 },
	{ 0x2000, 0x200a, ' ' }, { 0x200b, 0x200b, 0 }, { 0x202f, 0x202f, ' ' },
	{ 0x205f, 0x205f, ' ' }, { 0x2060, 0x2065, 0 }, { 0xfe00, 0xfe0f, 0 },
	{ 0xfeff, 0xfeff, 0 }, { 0xe0000, 0xe01ef, 0 }, { 0x110000, UINT32_MAX, REPLACEMENT },
};

/* Return: whether the escape sequence continues after @last. @code is its start, without ESC. */
static bool sequence_goes_on(const char *code, size_t length, uint32_t last)
{
	if (length == 1)
		return last < '0' || strchr("[]PX^_k", last);
	if (*code == '[' || *code < '0')
		return last < (*code == '[' ? '@' : '0');
	/* The Linux console's two sequences for its palette have no terminator. */
	if (*code == ']' && (code[1] == 'R' || code[1] == 'P'))
		return code[1] == 'P' && length < sizeof("]Pnrrggbb") - 1;

	/* The sequence is a string, such as a window title or a link. */
	return last != '\a' && last != STRING_TERMINATOR;
}

static bool clears_the_screen(const char *code)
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
	/* A broken sequence must not swallow the text. Only a sixel picture may span lines. */
	if (in_string ? character == '\n' && *code != 'P' : character < ' ' || character > '~')
		decoder->in_sequence = false;
	if (!decoder->in_sequence)
		return false;

	if (decoder->code_length < sizeof(decoder->code) - 1)
		code[decoder->code_length++] = character;
	code[decoder->code_length] = '\0';
	decoder->in_sequence = sequence_goes_on(code, decoder->code_length, character);
	if (!decoder->in_sequence && decoder->text->follow && clears_the_screen(code))
		add_character(decoder->text, CLEAR_SCREEN);

	return true;
}

static void take_character(struct decoder *decoder, uint32_t character)
{
	if (take_sequence(decoder, character))
		return;

	for (size_t i = 0; i < ARRAY_SIZE(substitutes) && character >= substitutes[i].first; i++)
		if (character <= substitutes[i].last)
			character = substitutes[i].shown;
	if (character && (character != '\f' || decoder->text->follow))
		add_character(decoder->text, character);
}

/* Advance @next past valid text. Return: 0, or iconv()'s reason for stopping. */
static int take_valid_text(struct decoder *decoder, char **next, size_t *left)
{
	uint32_t characters[256], *end = characters;
	size_t room = sizeof(characters);
	int error;

	decoder->converter = decoder->converter ?: open_converter("WCHAR_T", decoder->encoding);
	error = iconv(decoder->converter, next, left, (char **)&end, &room) ? errno : 0;
	for (const uint32_t *character = characters; character < end; character++)
		take_character(decoder, *character);

	return error == E2BIG ? 0 : error;
}

/* An unfinished character stays in the buffer, unless the text is @at_end. */
static void take_bytes(struct decoder *decoder, bool at_end)
{
	size_t left = decoder->byte_count;
	char *next = decoder->bytes;
	bool utf_16;

	if (!decoder->encoding && !at_end && left == 1 && (uint8_t)*next >= 0xfe)
		return;
	if (!decoder->encoding)
		decoder->encoding = left > 1 && !memcmp(next, "\xff\xfe", 2) ? "UTF-16LE" :
				    left > 1 && !memcmp(next, "\xfe\xff", 2) ? "UTF-16BE" : "UTF-8";
	utf_16 = strcmp(decoder->encoding, "UTF-8");

	/* Plain ASCII avoids the cost of opening a converter. */
	for (; left && !utf_16 && !(*next & 0x80); left--)
		take_character(decoder, *next++);

	while (left) {
		int error = take_valid_text(decoder, &next, &left);
		size_t invalid = MIN(left, utf_16 ? 2 : 1);

		if (error == EINVAL && !at_end)
			break;
		if (!error)
			continue;
		take_character(decoder,
			       utf_16 ? REPLACEMENT : character_of_byte(decoder->face, *next));
		next += invalid;
		left -= invalid;
	}
	memmove(decoder->bytes, next, left);
	decoder->byte_count = left;
}

void decode(struct decoder *decoder, const char *bytes, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		decoder->bytes[decoder->byte_count++] = bytes[i];
		if (i == count - 1 || decoder->byte_count == sizeof(decoder->bytes))
			take_bytes(decoder, false);
	}
}

void end_decoding(struct decoder *decoder)
{
	take_bytes(decoder, true);
	if (decoder->converter)
		iconv_close(decoder->converter);
	*decoder = (struct decoder){ .text = decoder->text, .face = decoder->face };
}
