// SPDX-License-Identifier: GPL-2.0
/* ks0108ctl print and screenshot, and the fonts on the console. */

#include <linux/fb.h>
#include <png.h>

#include "lib/font.h"
#include "lib/kms.h"

#define MARK "\xef\xbf\xbd"

static const struct {
	const char *name;
	const char *command;
	const char *font;
	const char *shown;
} prints[] = {
	{ "arguments", "ks0108ctl print 'é 21°C µ £' '' -5", "normal", "é 21°C µ £\n\n-5" },
	{ "standard input", "printf '\\357\\273\\277one\\r\\ntwo\\rthree' | ks0108ctl print",
	  "normal", "one\ntwo\nthree" },
	{ "small", "ks0108ctl print --font small '┌─┐ ← █'",
	  "small", "┌─┐ ← █" },
	{ "large", "ks0108ctl print --font large 12:45 'fourteen letters'", "large",
	  "12:45\nfourteen lette" },
	{ "too much", "seq -w 1000000000 1000000020 | sed 's/.*/&&&/' | cut -c 10- | ks0108ctl print --font large",
	  "large", "01000000000100\n11000000001100\n21000000002100\n31000000003100" },
	{ "control codes", "printf 'a\\033[2Jb\\0c\\bd\\te\\302\\233' | ks0108ctl print", "normal",
	  "a" MARK "[2Jb" MARK "c" MARK "d      e" MARK },
	{ "missing and broken characters", "printf '日\\351x\\300\\257y\\342\\202' | ks0108ctl print",
	  "normal", MARK MARK "x" MARK "y" MARK },
	{ "nothing", "ks0108ctl print", "normal", "" },
};

TEST_EACH(print, prints)
{
	struct lcd *lcd = PLUG();
	struct picture *expected = printed_picture(row->font, 128, 64, row->shown);
	long long frames;

	show_noise(lcd);
	frames = read_counter(lcd, "frames");
	must_run(row->command);
	CHECK(same_picture(glass(lcd), expected));
	COMPARE(read_counter(lcd, "frames") - frames, ==, 1);
}

TEST(print_at_any_depth_and_page_without_root)
{
	struct lcd *lcd = PLUG(.properties = "rotation=90");

	CHECK(!set_layout(lcd, 1, 256));
	CHECK(!ioctl(lcd->fb, FBIOPAN_DISPLAY, &(struct fb_var_screeninfo){ .yoffset = 128 }));
	must_run(format("chgrp 44 %s; chmod 660 %s", lcd->fb_path, lcd->fb_path));
	CHECK(!setgid(44) && !setuid(1000));
	must_run("ks0108ctl print 'twelve wide here'");
	expect_glass(lcd, printed_picture("normal", 64, 128, "twelve wide "));
	expect_exit("printf '\\377\\376a\\0' | ks0108ctl print", 2, "UTF-16");
	expect_exit("ks0108ctl screenshot -", 1, "join the group video");
}

static void expect_screenshot(const struct lcd *lcd)
{
	png_image image = { .version = PNG_IMAGE_VERSION };
	struct picture *shown;
	static uint8_t grey[MAX_DOTS];

	settle(lcd);
	shown = glass(lcd);
	must_run("ks0108ctl screenshot /tmp/shot.png");
	CHECK(png_image_begin_read_from_file(&image, "/tmp/shot.png"));
	CHECK(image.width == shown->width && image.height == shown->height);
	image.format = PNG_FORMAT_GRAY;
	CHECK(png_image_finish_read(&image, NULL, grey, 0, NULL));
	for_each_dot(x, y, shown)
		COMPARE(grey[y * image.width + x], ==, 255 * DOT(shown, x, y));
}

static const struct spec panels[] = {
	{ "128x64" },
	{ "101x30, turned", .width = 101, .height = 30, .properties = "rotation=270" },
	{ "eight chips", .width = 256, .height = 128, .levels = "000 100 010 110 001 101 011 111",
	  .properties = "samsung,chip-selects=0,1,2,3,4,5,6,7" },
};

TEST_EACH(a_screenshot_has_the_dots, panels)
{
	struct lcd *lcd = plug(row);
	struct picture *picture = show_noise(lcd);
	struct kms kms = open_kms(lcd);

	scroll_picture(picture, 5);
	show(lcd, picture);
	expect_screenshot(lcd);

	picture = noise_picture(lcd->width, lcd->height);
	scan_out(&kms, picture);
	expect_glass(lcd, picture);
	CHECK(!set_setting(lcd, "invert", "1"));
	EVENTUALLY(!same_picture(glass(lcd), picture));
	expect_screenshot(lcd);

	CHECK(!set_dpms(&kms, false));
	expect_dark(lcd);
	expect_screenshot(lcd);
	expect_exit("ks0108ctl screenshot /nowhere/shot.png", 1, "cannot write /nowhere/shot.png");
}

static const struct {
	const char *name;
	unsigned int columns;
	unsigned int lines;
} fonts[] = { { "normal", 25, 8 }, { "small", 32, 10 }, { "large", 14, 4 } };

static char *encoded(unsigned int code)
{
	if (code < 0x800)
		return format("%c%c", 0xc0 | code >> 6, 0x80 | code % 64);

	return format("%c%c%c", 0xe0 | code >> 12, 0x80 | code / 64 % 64, 0x80 | code % 64);
}

/* Many characters share these glyphs, and none of the others may lend its own. */
TEST_EACH(box_lines_are_thin_and_blocks_full, fonts)
{
	struct picture *block = glyph_picture(row->name, "█");
	unsigned int width = block->width, height = block->height;

	COMPARE(count_dots(block), ==, width * height);
	COMPARE(count_dots(glyph_picture(row->name, "─")), ==, width);
	COMPARE(count_dots(glyph_picture(row->name, "│")), ==, height);
	COMPARE(count_dots(glyph_picture(row->name, "┼")), ==, width + height - 1);
}

TEST_EACH(a_console_font, fonts)
{
	static const unsigned int ranges[][2] = {
		{ 0xa1, 0xff }, { 0x2190, 0x2195 }, { 0x2500, 0x2570 }, { 0x2580, 0x2593 },
	};
	const char *text =
		"é 21°C µ £\n┌─┬─┐ ←↑→↓\n└─┴─┘ ▁▄█▒";
	struct lcd *lcd = PLUG();
	struct winsize size;
	int tty;

	for (size_t i = 0; i < COUNT(ranges); i++)
		for (unsigned int code = ranges[i][0]; code <= ranges[i][1]; code++)
			CHECK(count_dots(glyph_picture(row->name, encoded(code))));

	/* It is remembered, and comes back after something else has set a font. */
	must_run(format("ks0108ctl console on --font %s && ks0108ctl console off", row->name));
	must_run("ks0108ctl console on");
	must_run(format("setfont -C /dev/tty1 /usr/local/lib/ks0108/fonts/%s.psf",
			row == fonts ? "large" : "normal"));
	must_run("ks0108ctl console auto");

	tty = open_console();
	CHECK(!ioctl(tty, TIOCGWINSZ, &size));
	CHECK(size.ws_col == row->columns && size.ws_row == row->lines);
	dprintf(tty, "%s", text);
	expect_glass(lcd, printed_picture(row->name, 128, 64, text));
	print_picture(format("font %s", row->name), glass(lcd));
	must_run("ks0108ctl console off; rm -r /etc/ks0108");
}
