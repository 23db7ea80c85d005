// SPDX-License-Identifier: GPL-2.0
/* Screens from a shell script: boxes, fonts, lines that scroll, and switching the screen off. */

#include <linux/fb.h>
#include <linux/tiocl.h>
#include <png.h>
#include <signal.h>
#include <sys/file.h>
#include <sys/wait.h>

#include "../lib/font.h"
#include "../lib/rig.h"

#define SANS		"/usr/share/fonts/DejaVuSans-Bold.ttf"
#define JAPANESE	"/usr/share/fonts/18x18ja.pcf.gz"

static const struct {
	const char *name;
	unsigned int bpp;
} depths[] = { { "32 bpp", 32 }, { "1 bpp", 1 } };

TEST_EACH(only_the_box_changes, depths)
{
	struct lcd *lcd = PLUG();
	struct picture *picture, *word = printed_picture("normal", 15, 8, "abc");

	CHECK(!set_layout(lcd, row->bpp, 64));
	picture = show_noise(lcd);
	must_run("ks0108ctl print --box 22x9+3+5 'too long' unseen; ks0108ctl print --box 41x8+27+5 --align center abc");
	must_run("ks0108ctl print --box 40x17+88+47 --align right --invert abc abc");

	paste_picture(picture, 3, 5, printed_picture("normal", 22, 9, "too "));
	paste_picture(picture, 27, 5, blank_picture(41, 8));
	paste_picture(picture, 40, 5, word);
	paste_picture(picture, 88, 47, printed_picture("normal", 40, 17, "     abc\n     abc"));
	invert_area(picture, 88, 47, 40, 17);
	expect_glass(lcd, picture);
}

/* The two boxes share their rows, and at 1 bpp a byte in each. */
TEST_EACH(two_scripts_never_undo_each_other, depths)
{
	struct lcd *lcd = PLUG();
	struct picture *picture = blank_picture(128, 64);
	FILE *slow;

	CHECK(!set_layout(lcd, row->bpp, 64));
	slow = popen("ks0108ctl print --at 0,0", "w");
	CHECK(fputs("one\n", slow) >= 0 && !fflush(slow));
	expect_glass(lcd, printed_picture("normal", 128, 64, "one"));
	must_run("ks0108ctl print --box 15x16+20+0 two two");
	CHECK(fputs("one\n", slow) >= 0 && !pclose(slow));
	expect_glass(lcd, printed_picture("normal", 128, 64, "one two\none two"));

	must_run("for x in 0 1 2 3 4 5 6 7 8 9; do ks0108ctl print --box 5x64+$((5 * x))+0 $x & done; wait");
	paste_picture(picture, 0, 0, printed_picture("normal", 50, 8, "0123456789"));
	expect_glass(lcd, picture);
}

TEST(a_command_waits_for_one_that_is_between_reading_and_writing)
{
	struct lcd *lcd = PLUG();
	struct picture *picture = noise_picture(128, 64);
	FILE *tool;

	CHECK(!flock(lcd->fb, LOCK_EX));
	tool = popen("ks0108ctl print --box 5x8+0+0 x", "r");
	EVENTUALLY(strstr(read_file("/proc/locks"), "->"));
	write_picture(lcd, picture);
	CHECK(!flock(lcd->fb, LOCK_UN) && !pclose(tool));
	paste_picture(picture, 0, 0, glyph_picture("normal", "x"));
	expect_glass(lcd, picture);
}

TEST(an_icon_is_placed_dot_for_dot)
{
	struct lcd *lcd = PLUG();
	struct picture *picture = show_noise(lcd), *icon = noise_picture(16, 16);
	png_image image = { NULL, PNG_IMAGE_VERSION, 16, 16, PNG_FORMAT_GRAY };
	uint8_t greys[16 * 16];

	/* Two dark greys that the eye can tell apart are line art. */
	for (size_t i = 0; i < COUNT(greys); i++)
		greys[i] = 40 * icon->dots[i];
	CHECK(png_image_write_to_file(&image, "/tmp/icon.png", 0, greys, 0, NULL));
	must_run("ks0108ctl show --box 16x16+5+3 /tmp/icon.png; ks0108ctl show - --invert --align right --box 40x36+80+20 </tmp/icon.png");

	paste_picture(picture, 5, 3, icon);
	paste_picture(picture, 80, 20, blank_picture(40, 36));
	paste_picture(picture, 104, 30, icon);
	invert_area(picture, 80, 20, 40, 36);
	expect_glass(lcd, picture);
}

/* Return: how far @line has moved to the left in the box 50x8+10+8, or -1. */
static int travelled(const struct lcd *lcd, const struct picture *around,
		     const struct picture *line)
{
	struct picture *shown = glass(lcd), *expected = copy_picture(around);

	for (unsigned int by = 0; by + 50 <= line->width; by++) {
		for (unsigned int y = 0; y < 8; y++)
			memcpy(&DOT(expected, 10, 8 + y), &DOT(line, by, y), 50);
		if (same_picture(shown, expected))
			return by;
	}

	return -1;
}

TEST(a_long_line_scrolls_until_it_is_stopped)
{
	const char *title = "A title, far too long for its box";
	struct lcd *lcd = PLUG();
	struct picture *around = show_noise(lcd), *line = printed_picture("normal", 165, 8, title);
	uint64_t start;
	int from, status;
	pid_t tool;

	/* One that fits stands still, and the command ends. */
	must_run("ks0108ctl print --scroll --box 50x8+10+8 'A title, f'");
	COMPARE(travelled(lcd, around, line), ==, 0);

	tool = fork();
	if (!tool)
		execlp("ks0108ctl", "ks0108ctl", "print", "--scroll", "--box", "50x8+10+8", title,
		       NULL);
	EVENTUALLY((from = travelled(lcd, around, line)) > 0);
	start = now_ns();
	EVENTUALLY(travelled(lcd, around, line) >= (from < 50 ? from + 40 : 90));
	if (!getenv("HOST_TIME"))
		COMPARE(llabs((long long)(now_ns() - start) / 1000000 - 2000), <, 200);
	EVENTUALLY(travelled(lcd, around, line) == 0);

	CHECK(!kill(tool, SIGTERM) && waitpid(tool, &status, 0) == tool && WIFSIGNALED(status));
	settle(lcd);
}

TEST(a_new_title_takes_the_place_of_one_that_scrolls)
{
	const char *title = "A title, far too long for its box";
	struct lcd *lcd = PLUG();
	struct picture *around = show_noise(lcd), *line = printed_picture("normal", 165, 8, title);
	FILE *tool = popen("ks0108ctl print --follow --scroll --box 50x8+10+8", "w");

	CHECK(fprintf(tool, "%s\n", title) > 0 && !fflush(tool));
	EVENTUALLY(travelled(lcd, around, line) > 0);
	CHECK(fputs("Short\n", tool) >= 0 && !pclose(tool));
	paste_picture(around, 10, 8, printed_picture("normal", 50, 8, "Short"));
	expect_glass(lcd, around);
}

struct ink {
	unsigned int left, top, right, bottom;
};

static struct ink ink_of(const struct lcd *lcd, const char *arguments)
{
	struct ink ink = { 128, 64 };
	struct picture *shown;

	must_run(format("ks0108ctl print ''; ks0108ctl print %s", arguments));
	shown = glass(lcd);
	for_each_dot(x, y, shown) {
		if (!DOT(shown, x, y))
			continue;
		ink.left = x < ink.left ? x : ink.left;
		ink.top = y < ink.top ? y : ink.top;
		ink.right = x >= ink.right ? x + 1 : ink.right;
		ink.bottom = y + 1;
	}

	return ink;
}

TEST(fonts_from_files)
{
	struct lcd *lcd = PLUG();
	struct ink ink = ink_of(lcd, "--font " SANS ":36 --align center --box 128x32+0+16 10:08");

	/* Its digits are 0.76 of the size. The line is higher than the box, so they are centred. */
	COMPARE(abs((int)(ink.bottom - ink.top) - 27), <=, 1);
	COMPARE(abs((int)(ink.top + ink.bottom) - 64), <=, 1);
	COMPARE(abs((int)(ink.left + ink.right) - 128), <=, 4);

	COMPARE(2 * ink_of(lcd, "--font " SANS ":12 iiii").right, <,
		ink_of(lcd, "--font " SANS ":12 WWWW").right);
	COMPARE(ink_of(lcd, "--font " SANS ":12 --wrap 'Some words that need two lines'").bottom,
		>, 20);

	ink = ink_of(lcd, "--font " JAPANESE ":18 日本語");
	CHECK(ink.right > 48 && ink.right <= 54 && ink.bottom - ink.top >= 15);
}

TEST(what_is_wrong_is_named_and_the_glass_stays)
{
	struct lcd *lcd = PLUG();
	struct picture *picture = show_noise(lcd);

	expect_exit("ks0108ctl print --font huge x", 2,
		    "give small, normal, large, or a font's FILE:SIZE");
	expect_exit("ks0108ctl print --font " SANS " x", 2, "give the font's size");
	expect_exit("ks0108ctl print --font " SANS ":12pt x", 2, "not \"12pt\"");
	expect_exit("ks0108ctl print --font " JAPANESE ":40 x", 2, "has only the size 18");
	expect_exit("ks0108ctl print --font /no.ttf:12 x", 1, "cannot read the font /no.ttf");
	expect_exit("head -c 9000 " SANS " >/tmp/cut.ttf; ks0108ctl print --font /tmp/cut.ttf:12 x",
		    1, "/tmp/cut.ttf is damaged");
	expect_exit("ks0108ctl print --box 64x8+65+0 x", 2, "is off the panel, which has 128x64 dots");
	expect_exit("ks0108ctl show --box 0,0,16,16 x", 2, "--box takes WIDTHxHEIGHT+LEFT+TOP");
	expect_exit("ks0108ctl print --align middle x", 2, "left, center or right");
	expect_exit("ks0108ctl print --at 0,0 --box 8x8+0+0 x", 2, "not both");
	expect_exit("ks0108ctl print --wrap --scroll x", 2, "not both");
	expect_glass(lcd, picture);
}

static const struct spec screens[] = {
	{ "a backpack", .bus = SIM_SPI, .hz = 8000000 },
	{ "without a card", .bus = SIM_SPI, .hz = 8000000, .module_options = "fbdev_only=1" },
};

TEST_EACH(the_group_video_switches_the_screen_and_its_backlight, screens)
{
	const char *cure = "switched off: ks0108ctl screen on lights it";
	struct lcd *lcd = plug(row);

	must_run(format("chgrp 44 %s; chmod 660 %s", lcd->fb_path, lcd->fb_path));
	close(lcd->fb);
	CHECK(!setgid(44) && !setuid(1000));

	must_run("ks0108ctl screen off");
	expect_text(must_run("ks0108ctl print night"), cure);
	expect_text(must_run("ks0108ctl status"), "working, but dark");
	expect_text(must_run("ks0108ctl status"), cure);
	expect_dark(lcd);
	expect_levels(lcd, PIN(PIN_BACKLIGHT), 0);

	CHECK(!*must_run("ks0108ctl screen on; ks0108ctl print --at 1,0 day"));
	expect_glass(lcd, printed_picture("normal", 128, 64, "night\nday"));
	expect_levels(lcd, PIN(PIN_BACKLIGHT), PIN(PIN_BACKLIGHT));
}

TEST(a_screen_that_the_console_has_blanked_is_explained)
{
	struct lcd *lcd = PLUG(.console = true);

	/* As its timer would */
	CHECK(!ioctl(open_console(), TIOCLINUX, &(char){ TIOCL_BLANKSCREEN }));
	expect_dark(lcd);
	expect_text(must_run("ks0108ctl refresh"), "perhaps by the console's blanking");
	CHECK(!*must_run("ks0108ctl screen on; ks0108ctl console off; ks0108ctl print hi"));
	expect_glass(lcd, printed_picture("normal", 128, 64, "hi"));
}

static const struct {
	const char *name;
	const char *command;
} removals[] = {
	{ "off", "ks0108ctl console off" },
	{ "never", "ks0108ctl console never" },
	{ "auto", "touch /etc/ks0108/no-console; ks0108ctl console auto" },
};

TEST_EACH(taking_the_console_away_leaves_the_screen_off, removals)
{
	struct lcd *lcd = PLUG(.console = true);
	int tty = open_console();
	uint64_t strobes;

	must_run("ks0108ctl console on; ks0108ctl screen off");
	strobes = expect_dark(lcd).tally.strobes;
	/* The second time, the console is already gone, as when a unit restarts. */
	must_run(format("%s && %s && rm -rf /etc/ks0108 /run/ks0108-console", row->command,
			row->command));
	expect_text(must_run("ks0108ctl status | tr -s ' '"), "console off");
	expect_text(must_run("ks0108ctl print hi"), "switched off");
	CHECK(!*must_run("JOURNAL_STREAM=8:1 ks0108ctl print hi"));
	COMPARE(expect_dark(lcd).tally.strobes, ==, strobes);
	/* Another display would show the console at once. */
	COMPARE(ioctl(tty, TIOCLINUX, &(char){ TIOCL_BLANKEDSCREEN }), ==, 0);

	must_run("ks0108ctl screen on");
	expect_glass(lcd, printed_picture("normal", 128, 64, "hi"));
}

TEST(the_size_is_the_panels_whatever_mode_a_program_has_left)
{
	struct lcd *lcd = PLUG();
	struct picture *picture = printed_picture("normal", 128, 64, "a");
	struct fb_var_screeninfo var;

	show_noise(lcd);
	CHECK(!ioctl(lcd->fb, FBIOGET_VSCREENINFO, &var));
	var.xres = 64;
	var.yres = 32;
	var.yres_virtual = 128;
	CHECK(!ioctl(lcd->fb, FBIOPUT_VSCREENINFO, &var) && var.xres == 64 && var.yres == 32);

	must_run("ks0108ctl print a && ks0108ctl print --at 7,24 z");
	paste_picture(picture, 120, 56, glyph_picture("normal", "z"));
	expect_glass(lcd, picture);
	expect_text(must_run("ks0108ctl status"), " 128x64, 32 bpp");
}
