// SPDX-License-Identifier: GPL-2.0
/* XBM, also as part of a C header. A set bit is black. */

#include "picture.h"

/* Give up after this many words without a pixel, because the input may never end. */
#define MAX_WORDS	10000
#define MAX_WORD	256
/* A raw PBM has the same layout as these arrays. */
#define OTHER_ORDER_HINT "If each byte is a column of 8 dots, as in a KS0108's RAM, " \
	"show cannot read it: use the picture that the array was made from. If each byte is " \
	"a row of 8 dots with the left dot in its highest bit, as for Adafruit GFX, run: " \
	"perl -0ne 'print \"P4 %s\\n\", map { chr oct } /\\b0[xb]\\w+/g' FILE | ks0108ctl show -"

/* Call this after reading a slash. Return: whether the slash began a comment. */
static bool skip_comment(FILE *file)
{
	int kind = getc(file), byte = 0, last;

	if (kind != '/' && kind != '*') {
		ungetc(kind, file);
		return false;
	}

	do {
		last = byte;
		byte = getc(file);
	} while (byte > 0 && (kind == '/' ? !strchr("\r\n", byte) : last != '*' || byte != '/'));

	return true;
}

/* Read a name, a number or one other character. Return: false at the end of the text. */
static bool next_word(FILE *file, char *word)
{
	size_t length = 0;
	int byte;

	do {
		byte = getc_unlocked(file);
	} while (isspace(byte) || byte == ',' || byte == '=' ||
		 (byte == '/' && skip_comment(file)));

	for (; (isalnum(byte) || byte == '_') && length < MAX_WORD - 1; byte = getc_unlocked(file))
		word[length++] = tolower(byte);
	if (length)
		ungetc(byte, file);
	else if (byte > 0)
		word[length++] = byte;
	word[length] = '\0';

	return length;
}

static bool ends_in(const char *word, const char *end)
{
	return strlen(word) >= strlen(end) && !strcmp(word + strlen(word) - strlen(end), end);
}

/* If the array's name does not end in "bits", the file may be other C source, not a damaged XBM. */
static void lacks_pixels(const struct source *source, bool named_as_xbm)
{
	if (named_as_xbm)
		bad_file(source, "it has fewer bytes than its size needs");
	errx(EXIT_FAILURE, "%s defines a width and a height, but has no array of numbers for that many pixels. Of C source, show reads only XBM: save the picture as a PNG instead",
	     source->name);
}

static unsigned long next_value(struct source *source, bool named_as_xbm)
{
	char word[MAX_WORD] = "";

	for (unsigned int words = 0; !isdigit(*word); words++)
		if (words == MAX_WORDS || !next_word(source->file, word) || *word == '}')
			lacks_pixels(source, named_as_xbm);

	return word[1] == 'b' ? strtoul(word + 2, NULL, 2) : strtoul(word, NULL, 0);
}

bool read_xbm(struct source *source)
{
	char word[MAX_WORD] = "", name[MAX_WORD];
	uint32_t width = 0, height = 0, value = 0;
	bool has_array = false, named_as_xbm = false;
	unsigned int bits = 8;
	uint8_t *pixel;

	for (unsigned int words = 0; !(width && height && has_array && *word == '{'); words++) {
		strcpy(name, word);
		if (words == MAX_WORDS || !next_word(source->file, word)) {
			if (width && height)
				lacks_pixels(source, named_as_xbm);
			return false;
		}

		if (*name == '{' && (!strncmp(word, "0x", 2) || !strncmp(word, "0b", 2)))
			errx(EXIT_FAILURE, "%s is a C array that does not define its width and height. "
			     OTHER_ORDER_HINT, source->name, "WIDTH HEIGHT");
		has_array |= *word == '[';
		if (*word == '[')
			named_as_xbm = ends_in(name, "bits");
		if (isdigit(*word) && ends_in(name, "width"))
			width = strtoul(word, NULL, 0);
		if (isdigit(*word) && ends_in(name, "height"))
			height = strtoul(word, NULL, 0);
		if (width && height)
			check_size(source, width, height);
		if (!strcmp(word, "short") || !strcmp(word, "char") || !strcmp(word, "uint8_t"))
			bits = *word == 's' ? 16 : 8;
	}

	new_picture(source, width, height, 1);
	pixel = source->picture.pixels;
	for (unsigned int y = 0; y < height; y++) {
		for (unsigned int x = 0; x < width; x++) {
			value = x % bits ? value >> 1 : next_value(source, named_as_xbm);
			*pixel++ = value & 1 ? 0 : WHITE;
		}
	}

	if (!named_as_xbm)
		warnx("%s is read as an XBM, whose lowest bit is the left dot, and may come out mirrored. "
		      OTHER_ORDER_HINT, source->name, format("%u %u", width, height));
	for (unsigned int words = 0; words < MAX_WORDS && next_word(source->file, word); words++) {
		if (!words && isdigit(*word))
			warnx("%s has more bytes than its size needs", source->name);
		if (*word == '{') {
			warn_of_more_pictures(source, NULL);
			break;
		}
	}

	return true;
}
