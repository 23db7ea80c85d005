// SPDX-License-Identifier: GPL-2.0

#include <png.h>

#include "picture.h"

static void fail(png_struct *png, const char *message)
{
	/* read_png() clears the pointer once it has all pixels. A later error is harmless. */
	if (!png_get_error_ptr(png))
		png_longjmp(png, 1);
	if (strstr(message, "memory"))
		too_large(png_get_error_ptr(png));
	bad_file(png_get_error_ptr(png), message);
}

static void ignore(png_struct *png, const char *message)
{
}

static int note_chunk(png_struct *png, png_unknown_chunk *chunk)
{
	if (!strcmp((char *)chunk->name, "acTL"))
		warn_of_more_pictures(png_get_user_chunk_ptr(png), FFMPEG_INPUT);

	return true;
}

void read_png(struct source *source)
{
	png_struct *png = png_create_read_struct(PNG_LIBPNG_VER_STRING, source, fail, ignore);
	png_info *info = png_create_info_struct(png);
	struct picture *picture = &source->picture;
	png_fixed_point gamma;
	png_uint_32 exif_size;
	png_byte *exif;
	int passes;

	if (!info)
		too_large(source);

	png_init_io(png, source->file);
	png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
	png_set_read_user_chunk_fn(png, source, note_chunk);
	png_read_info(png, info);
	check_size(source, png_get_image_width(png, info), png_get_image_height(png, info));

	png_set_expand(png);
	png_set_strip_16(png);
	png_set_gray_to_rgb(png);
	passes = png_set_interlace_handling(png);
	png_read_update_info(png, info);
	new_picture(source, png_get_image_width(png, info), png_get_image_height(png, info),
		    png_get_channels(png, info));
	while (passes--)
		for (size_t y = 0; y < picture->height; y++)
			png_read_row(png, picture->pixels + y * picture->pitch, NULL);
	png_set_error_fn(png, NULL, fail, ignore);
	if (!setjmp(png_jmpbuf(png)))
		png_read_end(png, info);

	/* With an sRGB chunk, libpng reports the usual gamma, which is our default too. */
	if (png_get_gAMA_fixed(png, info, &gamma) && gamma &&
	    !png_get_valid(png, info, PNG_INFO_sRGB))
		picture->gamma = (double)PNG_FP_1 / gamma;
	if (png_get_eXIf_1(png, info, &exif_size, &exif))
		parse_exif(picture, exif, exif_size);
}
