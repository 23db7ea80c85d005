// SPDX-License-Identifier: GPL-2.0
/* A WebP's first frame. */

#include <webp/decode.h>
#include <webp/demux.h>

#include "picture.h"

/* "RIFF", and the size of the rest */
#define HEADER 8

static WebPData read_all(struct source *source)
{
	uint8_t header[HEADER], *bytes;
	uint64_t size;

	read_bytes(source, header, HEADER);
	size = number_at(header + 4, 4, false);
	bytes = size < INT32_MAX - HEADER ? malloc(HEADER + size) : NULL;
	if (!bytes)
		too_large(source);

	memcpy(bytes, header, HEADER);
	read_bytes(source, bytes + HEADER, size);

	return (WebPData){ bytes, HEADER + size };
}

/* Decode at 1/@scale of the size. Return: false if there is not enough memory for that. */
static bool decode(struct source *source, WebPDemuxer *parts, const WebPIterator *frame, int scale)
{
	struct picture *picture = &source->picture;
	WebPDecoderConfig config = {
		.output = { .colorspace = MODE_RGBA, .is_external_memory = true },
		.options = { .use_scaling = scale > 1, .scaled_width = frame->width / scale ?: 1,
			     .scaled_height = frame->height / scale ?: 1 },
	};
	size_t start;

	new_picture(source, WebPDemuxGetI(parts, WEBP_FF_CANVAS_WIDTH) / scale ?: 1,
		    WebPDemuxGetI(parts, WEBP_FF_CANVAS_HEIGHT) / scale ?: 1, 4);
	start = frame->y_offset / scale * picture->pitch + frame->x_offset / scale * 4;
	config.output.u.RGBA.rgba = picture->pixels + start;
	config.output.u.RGBA.stride = picture->pitch;
	config.output.u.RGBA.size = picture->height * picture->pitch - start;

	/* libwebp reports a lack of memory for the alpha plane as damage. */
	errno = 0;
	if (WebPDecode(frame->fragment.bytes, frame->fragment.size, &config) == VP8_STATUS_OK)
		return true;
	if (errno != ENOMEM)
		bad_file(source, NULL);
	free(picture->pixels);

	return false;
}

void read_webp(struct source *source)
{
	WebPData file = read_all(source);
	WebPDemuxer *parts = WebPDemux(&file);
	WebPChunkIterator exif;
	WebPIterator frame;

	if (!parts || !WebPDemuxGetFrame(parts, 1, &frame))
		bad_file(source, NULL);
	check_size(source, frame.width, frame.height);
	/* libwebp may need four bytes a pixel for itself, beside our four. */
	if ((file.size + 4ULL * frame.width * frame.height > 160 << 20 ||
	     !decode(source, parts, &frame, 1)) && !decode(source, parts, &frame, 4))
		too_large(source);

	if (WebPDemuxGetChunk(parts, "EXIF", 1, &exif))
		parse_exif(&source->picture, exif.chunk.bytes, exif.chunk.size);
	/* Debian's ffmpeg reads neither an animated WebP, nor a GIF from a pipe. */
	if (frame.num_frames > 1)
		warn_of_more_pictures(source, "convert FILE -coalesce pgm:- | ffmpeg -re -i -");
}
