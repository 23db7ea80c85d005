// SPDX-License-Identifier: GPL-2.0
/* Pixel formats, invert, dither, and colours on the console. */

#include <linux/fb.h>

#include "../lib/kms.h"

static const struct {
	const char *name;
	struct buffer buffer;
} layouts[] = {
	{ "XRGB8888", { DRM_FORMAT_XRGB8888, 32, 128, 64 } },
	{ "XRGB8888, odd pitch and offset", { DRM_FORMAT_XRGB8888, 32, 128, 64, 515, 4099 } },
	{ "ARGB8888", { DRM_FORMAT_ARGB8888, 32, 128, 64 } },
	{ "RGB565", { DRM_FORMAT_RGB565, 16, 128, 64 } },
	{ "RGB565, odd pitch and offset", { DRM_FORMAT_RGB565, 16, 128, 64, 301, 7 } },
	{ "R8", { DRM_FORMAT_R8, 8, 128, 64 } },
	{ "R8, odd pitch and offset", { DRM_FORMAT_R8, 8, 128, 64, 129, 1 } },
	{ "R1", { DRM_FORMAT_R1, 1, 128, 64 } },
	{ "R1, odd pitch and offset", { DRM_FORMAT_R1, 1, 128, 64, 19, 3 } },
	{ "XRGB8888, panned", { DRM_FORMAT_XRGB8888, 32, 200, 100 } },
	{ "R1, panned within a byte", { DRM_FORMAT_R1, 1, 133, 67 } },
};

TEST_EACH(drm_format, layouts)
{
	struct lcd *lcd = PLUG();
	struct kms kms = open_kms(lcd);
	struct buffer buffer = row->buffer;
	struct picture *whole = noise_picture(buffer.width, buffer.height);
	struct picture *shown = blank_picture(128, 64);
	unsigned int left = buffer.width - 128, top = buffer.height - 64;

	CHECK(!add_buffer(&kms, &buffer));
	draw_buffer(&buffer, whole);
	CHECK(!set_mode(&kms, &buffer, left, top));
	for_each_dot(x, y, shown)
		DOT(shown, x, y) = DOT(whole, left + x, top + y);
	expect_glass(lcd, shown);

	invert_area(whole, left + 11, top + 3, 70, 9);
	invert_area(shown, 11, 3, 70, 9);
	draw_buffer(&buffer, whole);
	CHECK(!drmModeDirtyFB(kms.fd, buffer.id,
			      &(drmModeClip) { left + 11, top + 3, left + 81, top + 12 }, 1));
	expect_glass(lcd, shown);
}

TEST(fbdev_at_16_bpp)
{
	static const uint16_t colours[] = { 0xf800, 0x07e0, 0x001f, 0x7bef, 0x8410 };
	struct lcd *lcd = PLUG(.module_options = "fbdev_bpp=16");
	struct picture *picture = blank_picture(128, 64);

	COMPARE(lcd->bpp, ==, 16);
	CHECK(write(lcd->fb, colours, sizeof(colours)) > 0);
	DOT(picture, 1, 0) = true;
	DOT(picture, 4, 0) = true;
	expect_glass(lcd, picture);
	show_noise(lcd);
}

TEST(fbdev_at_1_bpp_is_like_cfag12864b)
{
	struct lcd *lcd = PLUG(.module_options = "fbdev_bpp=1");
	struct picture *picture = blank_picture(128, 64);
	uint8_t frame[1024] = { [0] = 0x01, [17] = 0x80 };
	struct fb_fix_screeninfo fix;
	struct buffer buffer = { DRM_FORMAT_C1, 1, 128, 64 };
	struct kms kms;

	CHECK(!ioctl(lcd->fb, FBIOGET_FSCREENINFO, &fix));
	CHECK(fix.smem_len == 1024 && fix.line_length == 16 && fix.visual == FB_VISUAL_MONO10);
	CHECK(write(lcd->fb, frame, sizeof(frame)) == sizeof(frame));
	DOT(picture, 0, 0) = true;
	DOT(picture, 15, 1) = true;
	expect_glass(lcd, picture);
	picture = show_noise(lcd);

	/* A DRM client's bits keep DRM's order. */
	kms = open_kms(lcd);
	CHECK(!add_buffer(&kms, &buffer));
	scroll_picture(picture, 1);
	draw_buffer(&buffer, picture);
	CHECK(!set_mode(&kms, &buffer, 0, 0));
	expect_glass(lcd, picture);
}

TEST(other_depths_are_refused)
{
	CHECK(shell("modprobe ks0108-drm fbdev_bpp=4", NULL));
	expect_text(kernel_log(), "fbdev_bpp must be 32, 24, 16, 8 or 1");
}

TEST(invert)
{
	struct lcd *lcd = describe(&(struct spec){ .properties = "samsung,invert" });
	struct picture *picture = noise_picture(128, 64), *negative = copy_picture(picture);

	open_lcd(lcd, false);
	invert_area(negative, 0, 0, 128, 64);
	write_picture(lcd, picture);
	expect_glass(lcd, negative);
	COMPARE(get_setting(lcd, "invert"), ==, 1);

	CHECK(!set_setting(lcd, "invert", "0\n"));
	expect_glass(lcd, picture);
}

TEST(dither)
{
	struct lcd *lcd = PLUG();
	struct picture *threshold = blank_picture(128, 64), *dithered;
	uint32_t pixels[64][128];

	/* 128 tiles of 8x8, from black to white */
	for_each_dot(x, y, threshold) {
		unsigned int grey = (y / 8 * 16 + x / 8) * 255 / 127;

		pixels[y][x] = 0x010101 * grey;
		DOT(threshold, x, y) = grey >= 128;
	}
	CHECK(pwrite(lcd->fb, pixels, sizeof(pixels), 0) > 0);
	expect_glass(lcd, threshold);

	CHECK(!set_setting(lcd, "dither", "1"));
	COMPARE(get_setting(lcd, "dither"), ==, 1);
	EVENTUALLY(!same_picture(glass(lcd), threshold));
	settle(lcd);
	dithered = glass(lcd);
	for (unsigned int tile = 0; tile < 128; tile++) {
		int dots = 0;

		for (unsigned int i = 0; i < 64; i++)
			dots += DOT(dithered, tile % 16 * 8 + i % 8, tile / 16 * 8 + i / 8);
		COMPARE(abs(dots * 127 - (int)tile * 64), <=, 127);
	}

	/* Rewriting a part changes nothing around it, or in it. */
	pixels[21][40] = DOT(dithered, 40, 21) ? 0 : 0xffffff;
	DOT(dithered, 40, 21) ^= true;
	CHECK(pwrite(lcd->fb, &pixels[21][3], 400, 4 * (21 * 128 + 3)) > 0);
	expect_glass(lcd, dithered);

	show_noise(lcd);
}

static const struct spec depths[] = {
	{ "32 bpp", .console = true },
	{ "16 bpp", .console = true, .module_options = "fbdev_bpp=16" },
	{ "24 bpp", .console = true, .module_options = "fbdev_bpp=24" },
	{ "8 bpp", .console = true, .module_options = "fbdev_bpp=8" },
	{ "1 bpp", .console = true, .module_options = "fbdev_bpp=1" },
};

TEST_EACH(coloured_and_reverse_text, depths)
{
	struct lcd *lcd = plug(row);
	struct picture *picture = text_picture(lcd, "red blue\nreverse\nplain");
	int tty = open_console();

	CHECK(!set_setting(lcd, "dither", "1"));
	dprintf(tty, "\e[31mred \e[34mblue\e[m\n\e[7mreverse\e[m\nplain");
	invert_area(picture, 0, 8, 7 * 8, 8);
	expect_glass(lcd, picture);

	/* Makes fbcon move cells. */
	dprintf(tty, "\r\e[2@");
	picture = text_picture(lcd, "red blue\nreverse\n  plain");
	invert_area(picture, 0, 8, 7 * 8, 8);
	expect_glass(lcd, picture);
}

/* ls --color has such pairs as blue on green. */
TEST(every_pair_of_colours_is_readable)
{
	struct lcd *lcd = PLUG(.console = true);
	struct picture *letter = text_picture(lcd, "R"), *shown;
	int tty = open_console();

	for (int cell = 0; cell < 128; cell++)
		dprintf(tty, "\e[%d;%d;%dmR", cell / 8 % 2, 30 + cell % 8, 40 + cell / 16);
	EVENTUALLY(count_dots(glass(lcd)) > 1000);
	settle(lcd);
	shown = glass(lcd);

	for_each_dot(x, y, shown) {
		bool ground = DOT(shown, x | 7, y | 7), hidden = x / 8 == y / 8;

		COMPARE(DOT(shown, x, y) ^ ground, ==, DOT(letter, x % 8, y % 8) && !hidden);
	}
}

TEST(kernel_messages_are_readable)
{
	struct lcd *lcd = PLUG(.console = true);
	int tty = open_console();

	CHECK(!write_file("/sys/module/printk/parameters/time", "N"));
	CHECK(!write_file("/dev/kmsg", "<0>disk on fire\n"));
	/* Whoever holds the console lock prints the message, perhaps later. */
	expect_glass(lcd, text_picture(lcd, "disk on fire"));
	CHECK(!write_file("/sys/module/printk/parameters/time", "Y"));
	close(tty);
}

TEST(bad_settings_change_nothing)
{
	static const char *const bad[][2] = {
		{ "invert", "2" }, { "invert", "10" }, { "invert", "nonsense" }, { "dither", "-1" },
		{ "dither", "\n" }, { "refresh", "0" }, { "busy_time_ns", "999" },
		{ "busy_time_ns", "1000001" }, { "busy_time_ns", "20us" },
		{ "busy_time_ns", "4294987296" }, { "refresh_interval_ms", "99" },
		{ "refresh_interval_ms", "86400001" }, { "refresh_interval_ms", "-1" },
	};
	struct lcd *lcd = PLUG();
	long long flushes = read_counter(lcd, "flushes");

	for (size_t i = 0; i < COUNT(bad); i++)
		CHECK_ERRNO(set_setting(lcd, bad[i][0], bad[i][1]), EINVAL);

	CHECK(!get_setting(lcd, "invert") && !get_setting(lcd, "dither"));
	COMPARE(get_setting(lcd, "busy_time_ns"), ==, 20000);
	COMPARE(get_setting(lcd, "refresh_interval_ms"), ==, 10000);
	settle(lcd);
	COMPARE(read_counter(lcd, "flushes"), ==, flushes);
}
