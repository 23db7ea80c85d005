// SPDX-License-Identifier: GPL-2.0
/* Pictures, on their way into the framebuffer and back from the driver. */

#include "programs.h"

bool same_picture(const struct picture *one, const struct picture *other)
{
	return !memcmp(one, other, lcd.width * lcd.height);
}

void fill_with_noise(struct picture *picture)
{
	static __u32 state = 1;

	for (unsigned int i = 0; i < lcd.width * lcd.height; i++)
		picture->dots[i] = next_random(&state) >> 16 & 1;
}

/* At every depth, all bits of a white pixel are set. */
void pack_picture(const struct picture *picture, uint8_t *pixels, size_t pitch, unsigned int bpp)
{
	const bool *dot = picture->dots;

	memset(pixels, 0, pitch * lcd.height);
	for (unsigned int y = 0; y < lcd.height; y++, pixels += pitch) {
		for (unsigned int x = 0; x < lcd.width; x++, dot++) {
			if (bpp == 1)
				pixels[x / 8] |= *dot << x % 8;
			else if (*dot)
				memset(pixels + x * bpp / 8, 0xff, bpp / 8);
		}
	}
}

bool write_picture(const struct picture *picture)
{
	uint8_t pixels[lcd.fix.line_length * lcd.height];

	pack_picture(picture, pixels, lcd.fix.line_length, lcd.var.bits_per_pixel);

	return pwrite(lcd.fb, pixels, sizeof(pixels), 0) == (ssize_t)sizeof(pixels);
}

bool read_framebuffer(struct picture *picture)
{
	uint8_t rows[lcd.height][lcd.fix.line_length];
	unsigned int bpp = lcd.var.bits_per_pixel;
	bool *dot = picture->dots;

	if (pread(lcd.fb, rows, sizeof(rows), 0) != (ssize_t)sizeof(rows))
		return false;

	for (unsigned int y = 0; y < lcd.height; y++)
		for (unsigned int x = 0; x < lcd.width; x++)
			*dot++ = bpp == 1 ? rows[y][x / 8] >> x % 8 & 1 : rows[y][x * bpp / 8];

	return true;
}

/* The file is a raw PBM. */
bool read_dots(struct picture *picture)
{
	size_t pitch = (lcd.width + 7) / 8, size;
	char *file = read_file(lcd_file("dots"), &size);
	bool *dot = picture->dots;

	if (!file || size < pitch * lcd.height)
		return false;

	for (const char *row = file + size - pitch * lcd.height; row < file + size; row += pitch)
		for (unsigned int x = 0; x < lcd.width; x++)
			*dot++ = row[x / 8] << x % 8 & 0x80;
	free(file);

	return true;
}

bool wait_for_dots(const struct picture *picture)
{
	/* After one timeout the check has failed, and should still end within its two minutes. */
	static unsigned int seconds = 30;
	uint64_t start = now_ns();
	static struct picture dots;

	for (unsigned int waited = 0; !read_dots(&dots) || !same_picture(&dots, picture);) {
		if (now_ns() - start > (waited + 1) * 1000000000ULL) {
			stop_if_disturbed();
			waited++;
		}
		if (waited >= seconds) {
			seconds = 2;
			return false;
		}
		usleep(1000);
	}

	return true;
}
