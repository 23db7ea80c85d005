// SPDX-License-Identifier: GPL-2.0
/* ks0108ctl print and screenshot, and the fonts on the console. */

#include <linux/fb.h>
#include <png.h>

#include "../lib/font.h"
#include "../lib/kms.h"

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
	  "abcd    e" },
	{ "a missing character", "printf '日x' | ks0108ctl print", "normal", MARK "x" },
	{ "thin spaces and joiners", "ks0108ctl print '9:41\u202fPM\u2009x\u200by\ufe0fz'", "normal",
	  "9:41 PM xyz" },
	{ "a minus", "ks0108ctl print -5°C", "normal", "-5°C" },
	{ "dashes", "ks0108ctl print --font small '--- news' --wrap", "small", "--- news\n--wrap" },
	{ "after two dashes", "ks0108ctl print --font=small -- --wrap", "small", "--wrap" },
	{ "other alphabets", "ks0108ctl print Zażółć Příliš İğş Ωμέγα Привет", "normal",
	  "Zażółć\nPříliš\nİğş\nΩμέγα\nПривет" },
	{ "small Cyrillic", "ks0108ctl print --font small Щёлк", "small", "Щёлк" },
	{ "large Greek", "ks0108ctl print --font large ώρα", "large", "ώρα" },
	{ "combining accents", "printf 'e\\314\\201 Z\\314\\214' | ks0108ctl print", "normal",
	  "é Ž" },
	{ "colours", "printf '\\033[0m\\033[01;34mdir\\033[m\\033[K\\033(B\\tx' | ks0108ctl print", "normal",
	  "dir     x" },
	{ "wrapped", "ks0108ctl print --font large --wrap 'two words and  a-very-long-one-indeed'", "large",
	  "two words and\na-very-long-on\ne-indeed" },
	{ "followed", "ks0108ctl print --font large --follow 1 2 3 4 5 6", "large", "3\n4\n5\n6" },
	{ "a progress line", "printf 'a\\r\\n\\r100%%\\r50%%\\r\\nb' | ks0108ctl print --follow", "normal",
	  "a\n50%\nb" },
	{ "xterm's clear", "printf 'old\\n\\033[H\\033[2J\\033[3Jnew\\n' | ks0108ctl print --follow",
	  "normal", "new" },
	{ "the console's clear", "printf 'old\\033[H\\033[Jnew' | ks0108ctl print --follow",
	  "normal", "new" },
	{ "a bitmap font's file", "ks0108ctl print --font /usr/share/fonts/9x15.pcf.gz Hi ώ", "large",
	  "Hi\nώ" },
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

/* The guest has no gconv modules. The suite "letters" tests the encodings that need them. */
TEST(a_missing_converter_is_named)
{
	PLUG();
	expect_exit("printf '\\377\\376a\\0' | ks0108ctl print", 1, "cannot convert UTF-16LE");
}

TEST(a_full_stop_is_a_dot)
{
	struct picture *dot = blank_picture(5, 8);

	invert_area(dot, 1, 5, 2, 2);
	CHECK(same_picture(glyph_picture("normal", "."), dot));
}

TEST(a_percent_sign_has_two_rings_and_a_stroke)
{
	struct picture *sign = glyph_picture("normal", "%");

	CHECK(DOT(sign, 0, 1) && DOT(sign, 1, 2) && DOT(sign, 2, 5) && DOT(sign, 3, 6));
	for (unsigned int x = 0; x < 4; x++)
		CHECK(DOT(sign, x, 5 - x));
}

TEST(an_option_after_the_text_is_text_and_is_warned_of)
{
	struct lcd *lcd = PLUG();

	expect_text(must_run("ks0108ctl print Hi --font large"), "\"--font\" is shown as text: options come first");
	expect_glass(lcd, printed_picture("normal", 128, 64, "Hi\n--font\nlarge"));
	CHECK(!*must_run("ks0108ctl print -- Hi --font; ks0108ctl print Hi --fonts"));
}

static void expect_after(const struct lcd *lcd, FILE *tool, const char *input, const char *shown)
{
	CHECK(fputs(input, tool) >= 0 && !fflush(tool));
	expect_glass(lcd, printed_picture("large", 128, 64, shown));
}

TEST(lines_show_as_they_come)
{
	struct lcd *lcd = PLUG();
	FILE *tool = popen("ks0108ctl print --font large 2>/tmp/said", "w");

	expect_after(lcd, tool, "one\r", "one");
	expect_after(lcd, tool, "\ntwo\n3\n4\n5\n", "one\ntwo\n3\n4");
	EVENTUALLY(strstr(read_file("/tmp/said"), "--follow scrolls"));
	COMPARE(pclose(tool), ==, 0);
}

static int resident_kib(void)
{
	return atoi(must_run("awk '/^VmRSS/ { print $2 }' /proc/$(pidof ks0108ctl)/status"));
}

TEST(follow_scrolls_in_constant_memory)
{
	struct lcd *lcd = PLUG();
	FILE *tool = popen("ks0108ctl print --font large --follow", "w");
	int before;

	expect_after(lcd, tool, "Waiting...", "Waiting...");
	expect_after(lcd, tool, "\r10%\xc3", "10%");
	expect_after(lcd, tool, "\xa9\n", "10%é");
	fprintf(tool, "%40000d\n", 0);
	expect_after(lcd, tool, "1\n2\n3\n4\n5\n", "2\n3\n4\n5");
	expect_after(lcd, tool, "\f\nnew\n", "new");
	before = resident_kib();
	for (int line = 0; line < 500; line++)
		fprintf(tool, "%-2000d\n", line);
	expect_after(lcd, tool, "end\fonly\n", "only");
	COMPARE(resident_kib() - before, <, 100);
	COMPARE(pclose(tool), ==, 0);
}

TEST(at_keeps_the_rest_and_invert_swaps)
{
	struct lcd *lcd = PLUG();
	struct picture *picture = show_noise(lcd);

	must_run("ks0108ctl print --at 0,2 --font large 12:45; ks0108ctl print --at 5,3 --invert ab cd");
	paste_picture(picture, 18, 0, printed_picture("large", 45, 15, "12:45"));
	paste_picture(picture, 15, 40, printed_picture("normal", 10, 16, "ab\ncd"));
	invert_area(picture, 15, 40, 10, 16);
	expect_glass(lcd, picture);

	expect_exit("ks0108ctl print --at 8,0 x", 2, "has 8 lines of 25 characters");
	expect_exit("ks0108ctl print --at 3 x", 2, "--at takes LINE,COLUMN");
	expect_exit("ks0108ctl print --warp x", 2, "--warp");
	must_run("ks0108ctl print --invert x");
	picture = printed_picture("normal", 128, 64, "x");
	invert_area(picture, 0, 0, 128, 64);
	expect_glass(lcd, picture);
}

static void show_png(unsigned int width, unsigned int height, unsigned int type, const void *pixels)
{
	png_image image = { NULL, PNG_IMAGE_VERSION, width, height, type };

	CHECK(png_image_write_to_file(&image, "/tmp/show.png", 0, pixels, 0, NULL));
	must_run("ks0108ctl show /tmp/show.png");
}

TEST(show_fits_a_png_and_diffuses_the_error)
{
	struct lcd *lcd = PLUG();
	struct picture *square = noise_picture(64, 64), *picture = blank_picture(128, 64);
	static uint8_t pixels[256 * 128][2];

	/* Twice the size; then black on nothing, which needs a white ground */
	for (unsigned int i = 0; i < 128 * 128; i++)
		((uint8_t *)pixels)[i] = 255 * DOT(square, i % 128 / 2, i / 256);
	show_png(128, 128, PNG_FORMAT_GRAY, pixels);
	paste_picture(picture, 32, 0, square);
	CHECK(same_picture(glass(lcd), picture));

	for (unsigned int i = 0; i < 64 * 64; i++)
		memcpy(pixels[i], square->dots[i] ? "\0\xff" : "\0\0", 2);
	show_png(64, 64, PNG_FORMAT_GA, pixels);
	invert_area(picture, 0, 0, 128, 64);
	CHECK(same_picture(glass(lcd), picture));

	memset(pixels, 64, sizeof(pixels));
	show_png(2, 1, PNG_FORMAT_RGB, pixels);
	COMPARE(abs((int)count_dots(glass(lcd)) - 128 * 64 / 4), <, 60);
	show_png(30000, 1, PNG_FORMAT_GRAY, pixels);
	COMPARE(count_dots(glass(lcd)), <, 128);
}

TEST(show_refuses_what_it_cannot_read)
{
	static const char huge[] =
		"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\x01\x86\xa0\0\x01\x86\xa0\x08\0\0\0\0"
		"\x8d\x39\x54\x14\0\0\0\0IDAT";
	struct lcd *lcd = PLUG();
	struct picture *picture = show_noise(lcd);
	FILE *file = fopen("/tmp/huge.png", "w");

	CHECK(fwrite(huge, sizeof(huge), 1, file) && !fclose(file));
	expect_exit("ks0108ctl show /tmp/huge.png", 1, "has 100000x100000 pixels");
	expect_exit("ks0108ctl show /dev/zero", 1, "is not a PNG");
	expect_exit("ks0108ctl show /nowhere.png", 1, "cannot open /nowhere.png");
	expect_exit("ks0108ctl screenshot /tmp/whole.png; head -c 500 /tmp/whole.png | ks0108ctl show -",
		    1, "damaged or cut short");
	expect_exit("ks0108ctl show", 2, "name the file");
	expect_exit("ks0108ctl show --dither /tmp/whole.png", 2, "unrecognized option '--dither'");
	expect_exit("ks0108ctl pattern --dither", 2, "has no option \"--dither\"");
	expect_glass(lcd, picture);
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
