// SPDX-License-Identifier: GPL-2.0
/* Recognising a picture's format from its contents, not from its name. */

#include "../../common/pnm.h"
#include "picture.h"

#define CONVERT "convert FILE png:-"

static const struct format {
	size_t offset;
	const char *magic;
	void (*read)(struct source *source);
	/* For a format that we cannot read: its name, and a command that converts it */
	const char *name, *converter;
} formats[] = {
	{ 0, "\x89PNG", .read = read_png },
	{ 0, "\xff\xd8", .read = read_jpeg },
	{ 0, "BM", .read = read_bmp },
	{ 0, "GIF8", .read = read_gif },
	{ 8, "WEBP", .read = read_webp },
	{ 0, "II*", NULL, "a TIFF", CONVERT },
	{ 0, "MM", NULL, "a TIFF", CONVERT },
	{ 0, "P7", NULL, "a PAM", CONVERT },
	{ 0, "/* XPM", NULL, "an XPM", CONVERT },
	{ 0, "%PDF", NULL, "a PDF", "pdftoppm -singlefile FILE" },
	{ 0, "<svg", NULL, "an SVG", "rsvg-convert FILE" },
	{ 0, "<?xml", NULL, "an SVG", "rsvg-convert FILE" },
	{ 4, "ftypavi", NULL, "an AVIF", CONVERT },
	{ 4, "ftyphei", NULL, "a HEIC", CONVERT },
};

static void read_pnm(struct source *source)
{
	struct pnm pnm;

	if (!read_pnm_header(source->file, &pnm))
		bad_file(source, NULL);
	new_picture(source, pnm.width, pnm.height, pnm.channels);
	if (!read_pnm_pixels(source->file, &pnm, source->picture.pixels))
		bad_file(source, NULL);
}

bool read_picture(struct source *source)
{
	uint8_t start[16] = { };
	size_t count = fread(start, 1, 2, source->file);
	bool is_pnm = start[0] == 'P' && start[1] >= '1' && start[1] <= '6';

	/* Do not read ahead in a PNM stream: a tiny picture may be all that has come. */
	if (!is_pnm)
		count += fread(start + count, 1, sizeof(start) - count, source->file);
	if (ferror(source->file))
		bad_file(source, NULL);
	if (!count)
		errx(EXIT_FAILURE, "%s is empty", source->name);
	unread(source, start, count);
	if (is_pnm) {
		read_pnm(source);
		return true;
	}

	for (const struct format *format = formats; format < formats + ARRAY_SIZE(formats);
	     format++) {
		if (memcmp(start + format->offset, format->magic, strlen(format->magic)))
			continue;
		if (!format->read)
			errx(EXIT_FAILURE, "%s seems to be %s picture, which must be converted: %s | ks0108ctl show -",
			     source->name, format->name, format->converter);
		format->read(source);
		return false;
	}

	if (!read_xbm(source))
		errx(EXIT_FAILURE, "%s is not a PNG, JPEG, WebP, BMP, GIF, PBM, PGM, PPM or XBM picture. ImageMagick may convert it: %s | ks0108ctl show -",
		     source->name, CONVERT);

	return false;
}
