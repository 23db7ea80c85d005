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
	canvas.pixels = calloc(canvas.height, canvas.pitch);
	if (!canvas.pixels)
		err(EXIT_FAILURE, NULL);

	return canvas;
}

/* One that is out of sight is left out. */
void set_pixel(struct canvas *canvas, unsigned int x, unsigned int y)
{
	uint8_t *pixel;

	if (x >= canvas->width || y >= canvas->height)
		return;

	pixel = canvas->pixels + y * canvas->pitch + x * canvas->bpp / 8;
	if (canvas->bpp == 1)
		*pixel |= 1 << x % 8;
	else
		memset(pixel, 0xff, canvas->bpp / 8);
}

void show_canvas(const struct canvas *canvas)
{
	size_t size = canvas->height * canvas->pitch;

	/* The first collects any error that is left from an earlier program. */
	fsync(canvas->fd);
	if (pwrite(canvas->fd, canvas->pixels, size, canvas->offset) < 0 ||
	    fsync(canvas->fd) || is_cut_off(canvas->panel))
		errx(EXIT_FAILURE, "the panel cannot be reached; see ks0108ctl status");

	if (console_is_on(canvas->panel))
		warnx("the console will draw over it; ks0108ctl console off stops that");
}
