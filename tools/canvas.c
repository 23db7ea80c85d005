// SPDX-License-Identifier: GPL-2.0
/* One frame for a panel's fbdev, at whatever depth and page that has. */

#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/fb.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "ks0108ctl.h"

struct canvas open_canvas(const struct panel *panel)
{
	const char *path = format("/dev/fb%d", panel->fb);
	struct canvas canvas = { .panel = panel, .fd = open(path, O_RDWR | O_CLOEXEC) };
	struct fb_fix_screeninfo fix;
	struct fb_var_screeninfo var;

	if (canvas.fd < 0 || ioctl(canvas.fd, FBIOGET_FSCREENINFO, &fix) ||
	    ioctl(canvas.fd, FBIOGET_VSCREENINFO, &var))
		err(EXIT_FAILURE, "cannot open %s%s", path, errno == EACCES ? VIDEO_HINT : "");

	canvas.width = var.xres;
	canvas.height = var.yres;
	canvas.bpp = var.bits_per_pixel;
	canvas.pitch = fix.line_length;
	canvas.offset = var.yoffset * fix.line_length;
	canvas.first_changed = canvas.height;
	canvas.pixels = calloc(canvas.height, canvas.pitch);
	if (!canvas.pixels)
		err(EXIT_FAILURE, NULL);

	return canvas;
}

/* Start from what the panel shows, so that only the rows that are drawn in will be written. */
void read_canvas(struct canvas *canvas)
{
	if (pread(canvas->fd, canvas->pixels, canvas->height * canvas->pitch, canvas->offset) < 0)
		err(EXIT_FAILURE, "cannot read /dev/fb%d", canvas->panel->fb);
}

static uint8_t *find_pixel(const struct canvas *canvas, unsigned int x, unsigned int y)
{
	return canvas->pixels + y * canvas->pitch + x * canvas->bpp / 8;
}

/* Only for pixels that are black or white */
bool get_pixel(const struct canvas *canvas, unsigned int x, unsigned int y)
{
	return *find_pixel(canvas, x, y) & (canvas->bpp == 1 ? 1 << x % 8 : 0x80);
}

/* One that is out of sight is left out. */
void put_pixel(struct canvas *canvas, unsigned int x, unsigned int y, bool white)
{
	uint8_t *pixel;

	if (x >= canvas->width || y >= canvas->height)
		return;

	pixel = find_pixel(canvas, x, y);
	if (canvas->bpp == 1)
		*pixel = (*pixel & ~(1 << x % 8)) | white << x % 8;
	else
		memset(pixel, white ? 0xff : 0, canvas->bpp / 8);

	if (y < canvas->first_changed)
		canvas->first_changed = y;
	if (y >= canvas->end_changed)
		canvas->end_changed = y + 1;
}

void fill_canvas(struct canvas *canvas, bool white)
{
	memset(canvas->pixels, white ? 0xff : 0, canvas->height * canvas->pitch);
	canvas->first_changed = 0;
	canvas->end_changed = canvas->height;
}

/* Send the rows that have changed on their way. After the first call this allocates nothing. */
void write_canvas(struct canvas *canvas)
{
	size_t start = canvas->first_changed * canvas->pitch;
	size_t end = canvas->end_changed * canvas->pitch;

	if (start >= end)
		return;

	if (pwrite(canvas->fd, canvas->pixels + start, end - start, canvas->offset + start) < 0)
		err(EXIT_FAILURE, "cannot write /dev/fb%d", canvas->panel->fb);
	canvas->first_changed = canvas->height;
	canvas->end_changed = 0;

	if (!canvas->written && console_is_on(canvas->panel))
		warnx("the console will draw over it; sudo ks0108ctl console off stops that");
	canvas->written = true;
}

/* Return once it is all on the glass. */
void show_canvas(struct canvas *canvas)
{
	write_canvas(canvas);
	if (fsync(canvas->fd) || is_cut_off(canvas->panel))
		errx(EXIT_FAILURE, "the panel cannot be reached; see ks0108ctl status");
}
