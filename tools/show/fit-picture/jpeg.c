// SPDX-License-Identifier: GPL-2.0

#include <stdio.h>

#include <jpeglib.h>
#include <jerror.h>

#include "picture.h"

#define EXIF_MARKER (JPEG_APP0 + 1)

static bool ended_early, broken;

static void fail(j_common_ptr jpeg)
{
	char message[JMSG_LENGTH_MAX];

	if (jpeg->err->msg_code == JERR_OUT_OF_MEMORY)
		too_large(jpeg->client_data);
	jpeg->err->format_message(jpeg, message);
	bad_file(jpeg->client_data, message);
}

/* libjpeg pads a truncated file and only warns. Fail unless just the end marker is missing. */
static void take_warning(j_common_ptr jpeg, int level)
{
	int code = jpeg->err->msg_code;

	if (level >= 0)
		return;
	if (ended_early || (code == JWRN_JPEG_EOF && ((j_decompress_ptr)jpeg)->progressive_mode))
		bad_file(jpeg->client_data, NULL);
	ended_early = code == JWRN_JPEG_EOF;
	broken |= code == JWRN_HIT_MARKER || code == JWRN_HUFF_BAD_CODE || code == JWRN_MUST_RESYNC;
}

/* Adobe stores each ink inverted. */
static void cmyk_to_rgb(struct picture *picture)
{
	for (uint8_t *pixel = picture->pixels;
	     pixel < picture->pixels + picture->height * picture->pitch; pixel += 4) {
		for (int i = 0; i < 3; i++)
			pixel[i] = pixel[i] * pixel[3] / WHITE;
		pixel[3] = WHITE;
	}
}

void read_jpeg(struct source *source)
{
	struct picture *picture = &source->picture;
	struct jpeg_error_mgr errors;
	struct jpeg_decompress_struct jpeg = {
		.err = jpeg_std_error(&errors), .client_data = source,
	};

	errors.error_exit = fail;
	errors.emit_message = take_warning;
	jpeg_create_decompress(&jpeg);
	jpeg_stdio_src(&jpeg, source->file);
	jpeg_save_markers(&jpeg, EXIF_MARKER, UINT16_MAX);
	jpeg_read_header(&jpeg, true);
	check_size(source, jpeg.image_width, jpeg.image_height);

	/* Decoding at 1/2, 1/4 or 1/8 of the size takes much less time and memory. */
	jpeg.scale_denom = 8;
	while (jpeg.scale_denom > 1 &&
	       MAX(jpeg.image_width, jpeg.image_height) / jpeg.scale_denom < 2 * source->min_size)
		jpeg.scale_denom /= 2;
	jpeg.do_fancy_upsampling = false;
	jpeg.do_block_smoothing = false;

	jpeg_start_decompress(&jpeg);
	new_picture(source, jpeg.output_width, jpeg.output_height, jpeg.output_components);
	while (jpeg.output_scanline < jpeg.output_height) {
		uint8_t *row = picture->pixels + jpeg.output_scanline * picture->pitch;

		jpeg_read_scanlines(&jpeg, &row, 1);
	}
	if (picture->channels == 4)
		cmyk_to_rgb(picture);

	for (jpeg_saved_marker_ptr marker = jpeg.marker_list; marker; marker = marker->next)
		if (marker->data_length > 4 && !memcmp(marker->data, "Exif", 4))
			parse_exif(picture, marker->data, marker->data_length);
	if (broken)
		warnx("%s is damaged, and a part of it is made up", source->name);

	ended_early = false;
	jpeg_finish_decompress(&jpeg);
	unread(source, jpeg.src->next_input_byte, jpeg.src->bytes_in_buffer);
}
