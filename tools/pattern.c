// SPDX-License-Identifier: GPL-2.0
/* The test picture, and ks0108ctl pattern */

#include <err.h>
#include <fcntl.h>
#include <linux/fb.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "ks0108ctl.h"

/* The digits 1 to 8 as seven segments: top, middle, bottom, then left and right of each half */
static bool digit_dot(unsigned int digit, unsigned int x, unsigned int y)
{
	static const uint8_t segments[MAX_CHIPS] = {
		0x50, 0x37, 0x57, 0x5a, 0x4f, 0x6f, 0x51, 0x7f,
	};
	unsigned int lit = segments[digit - 1];
	unsigned int side = x < 3 ? 0x08 : x >= 9 ? 0x10 : 0;

	if (x >= 12 || y >= 19)
		return false;

	return (y % 8 < 3 && lit >> (y / 8) & 1) || (y < 11 && lit & side) ||
	       (y >= 8 && lit & side << 2);
}

/* Turn a dot of the glass into a pixel of the picture that users see. */
static void to_picture(const struct wiring *wiring, unsigned int *x, unsigned int *y)
{
	unsigned int width = wiring->width, height = wiring->height, swap;

	for (unsigned int turned = 0; turned < wiring->rotation % 360; turned += 90) {
		swap = *x;
		*x = *y;
		*y = width - 1 - swap;
		swap = width;
		width = height;
		height = swap;
	}
}

/*
 * A frame; each chip's number; a diagonal, which swapped data lines break; and
 * a wedge in the corner that should be at the top left. @x and @y are on the glass.
 */
bool pattern_dot(const struct wiring *wiring, unsigned int x, unsigned int y)
{
	unsigned int chip = y / 64 * ((wiring->width + 63) / 64) + x / 64;

	if (!x || !y || x == wiring->width - 1 || y == wiring->height - 1 || x % 64 == y % 64 ||
	    digit_dot(chip % MAX_CHIPS + 1, x % 64 - 32, y % 64 - 6))
		return true;

	to_picture(wiring, &x, &y);

	return x + y < 14;
}

int pattern_command(int argc, char **argv)
{
	struct panel panel = choose_panel(argc, argv);
	const char *path = format("/dev/fb%d", panel.fb);
	struct wiring wiring = { .rotation = read_cell(&panel, "rotation", 0) };
	int fd = open(path, O_RDWR | O_CLOEXEC);
	struct fb_fix_screeninfo fix;
	struct fb_var_screeninfo var;
	uint8_t *frame;

	if (fd < 0 || ioctl(fd, FBIOGET_FSCREENINFO, &fix) || ioctl(fd, FBIOGET_VSCREENINFO, &var))
		err(EXIT_FAILURE, "cannot open %s", path);

	wiring.width = wiring.rotation % 180 ? var.yres : var.xres;
	wiring.height = wiring.rotation % 180 ? var.xres : var.yres;
	frame = calloc(var.yres, fix.line_length);
	if (!frame)
		err(EXIT_FAILURE, NULL);

	for (unsigned int dot = 0; dot < wiring.width * wiring.height; dot++) {
		unsigned int x = dot % wiring.width, y = dot / wiring.width;
		uint8_t *pixel;

		if (!pattern_dot(&wiring, x, y))
			continue;

		to_picture(&wiring, &x, &y);
		pixel = frame + y * fix.line_length + x * var.bits_per_pixel / 8;
		if (var.bits_per_pixel == 1)
			*pixel |= 1 << x % 8;
		else
			memset(pixel, 0xff, var.bits_per_pixel / 8);
	}

	if (write(fd, frame, var.yres * fix.line_length) < 0)
		err(EXIT_FAILURE, "cannot write %s", path);

	if (console_is_on(&panel))
		warnx("the console will draw over it; ks0108ctl console off stops that");

	return EXIT_SUCCESS;
}
