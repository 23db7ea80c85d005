// SPDX-License-Identifier: GPL-2.0
/* A canvas on a panel's fbdev, at the fbdev's current depth and on its visible page. */

#include <sys/file.h>
#include <sys/ioctl.h>

#include "canvas.h"

uint8_t *read_rows(const struct canvas *canvas, struct fb_layout *layout, unsigned int top,
		   unsigned int count)
{
	size_t pitch;
	uint8_t *rows;

	if (ioctl(canvas->fd, FBIOGET_FSCREENINFO, &layout->fix) ||
	    ioctl(canvas->fd, FBIOGET_VSCREENINFO, &layout->var))
		err(EXIT_FAILURE, "cannot use /dev/fb%d", canvas->panel.fb);

	pitch = layout->fix.line_length;
	rows = allocate(count * pitch);
	if (pread(canvas->fd, rows, count * pitch, (layout->var.yoffset + top) * pitch) < 0)
		err(EXIT_FAILURE, "cannot read /dev/fb%d", canvas->panel.fb);

	return rows;
}

void paint_box(const struct canvas *canvas, uint8_t *rows, size_t pitch, unsigned int bpp)
{
	unsigned int left = canvas->box.left, right = left + canvas->box.width;
	const uint8_t *dot = canvas->dots;

	for (unsigned int y = 0; y < canvas->box.height; y++, rows += pitch) {
		for (unsigned int x = left; x < right; x++, dot++) {
			if (*dot == DOT_UNTOUCHED)
				continue;
			if (bpp == 32)
				memset(rows + 4 * x, -*dot, 4);
			else if (bpp == 1)
				rows[x / 8] = (rows[x / 8] & ~(1 << x % 8)) | *dot << x % 8;
			else
				memset(rows + x * bpp / 8, -*dot, bpp / 8);
		}
	}
}

/* This rewrites whole rows. The lock stops it from undoing another command's box in those rows. */
static void write_to_fbdev(struct canvas *canvas)
{
	/* Write at least two rows: DRM's fbdev emulation misses a write of exactly one row. */
	unsigned int count = MIN(MAX(canvas->box.height, 2), canvas->panel_height);
	unsigned int top = MIN(canvas->box.top, canvas->panel_height - count);
	struct fb_layout layout;
	uint8_t *rows;
	size_t pitch;

	if (flock(canvas->fd, LOCK_EX))
		err(EXIT_FAILURE, "cannot lock /dev/fb%d", canvas->panel.fb);
	rows = read_rows(canvas, &layout, top, count);
	pitch = layout.fix.line_length;
	paint_box(canvas, rows + (canvas->box.top - top) * pitch, pitch, layout.var.bits_per_pixel);
	if (pwrite(canvas->fd, rows, count * pitch, (layout.var.yoffset + top) * pitch) < 0)
		err(EXIT_FAILURE, "cannot write /dev/fb%d", canvas->panel.fb);
	flock(canvas->fd, LOCK_UN);
	free(rows);

	if (canvas->written)
		return;
	warn_if_blanked(&canvas->panel);
	if (console_is_on(&canvas->panel))
		warnx("the console will draw over it; sudo ks0108ctl console off stops that");
}

void use_fbdev(struct canvas *canvas)
{
	canvas->fd = open_fb(canvas->panel.fb);
	read_panel_size(&canvas->panel, &canvas->panel_width, &canvas->panel_height);
	canvas->write = write_to_fbdev;
}
