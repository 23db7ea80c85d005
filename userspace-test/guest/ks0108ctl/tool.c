// SPDX-License-Identifier: GPL-2.0
/* ks0108ctl, on the emulated Pi. */

#include <gpiod.h>

#include "../lib/rig.h"

/* A panel with no driver */
static const struct lcd bare = { .width = 128, .height = 64 };

static void expect_pattern(const struct picture *picture)
{
	struct picture *digits[2] = { blank_picture(12, 19), blank_picture(12, 19) };

	CHECK(DOT(picture, 3, 5) && !DOT(picture, 124, 5) && !DOT(picture, 3, 58));
	for (unsigned int y = 26; y < 63; y++)
		for (unsigned int x = 1; x < 127; x++)
			COMPARE(DOT(picture, x, y), ==, x % 64 == y);

	for (unsigned int chip = 0; chip < 2; chip++)
		for_each_dot(x, y, digits[chip])
			DOT(digits[chip], x, y) = DOT(picture, 64 * chip + 32 + x, 6 + y);
	/* A "1" is one stroke; a "2" has three bars and two half strokes. */
	COMPARE(count_dots(digits[0]), ==, 3 * 19);
	COMPARE(count_dots(digits[1]), ==, 3 * 36 + 2 * 15);
}

TEST(help_and_wrong_arguments)
{
	expect_exit("ks0108ctl --help", 0, "Usage: ks0108ctl");
	expect_exit("ks0108ctl help", 0, "Usage: ks0108ctl");
	expect_exit("ks0108ctl --version", 0, "ks0108ctl 1.");
	expect_exit("ks0108ctl console on --font huge", 2, "only small, normal and large");
	expect_exit("ks0108ctl", 2, "Usage: ks0108ctl");
	expect_exit("ks0108ctl bogus", 2, "there is no command \"bogus\"");
	expect_exit("ks0108ctl console", 2, "console on");
	expect_exit("ks0108ctl pattern", 3, "no working panel");
}

TEST(status_of_a_working_panel)
{
	PLUG();
	expect_exit("ks0108ctl status", 0, "ks0108: working");
	expect_exit("ks0108ctl status | tr -s ' \\n' ' '", 0,
		    "picture 128x64, 32 bpp fbdev /dev/fb0 DRM /dev/dri/card0 console off");
	expect_exit("ks0108ctl status | tr -s ' \\n' ' '", 0, "invert 0 dither 0 busy_time_ns 20000");
	expect_exit("ks0108ctl refresh other", 3, "no working panel is called \"other\"");
}

/* A kernel upgrade can leave the panel without a module. */
TEST(status_without_the_module)
{
	expect_exit("ks0108ctl status", 3, "run sudo modprobe ks0108-drm");
	expect_exit("cd /lib/modules/*; mv modules.dep hidden; ks0108ctl status; mv hidden modules.dep",
		    0, "not built for this kernel");
	/* modules.dep still lists a module that was deleted. */
	expect_exit("cd /lib/modules/*; m=$(find . -name 'ks0108-drm.ko*'); mv $m hidden; mkdir -p build; touch build/Makefile; ks0108ctl status; mv hidden $m; rm -r build",
		    0, "or was deleted: run sudo make install");
}

TEST(status_names_who_holds_a_pin)
{
	struct gpiod_request_config *request = gpiod_request_config_new();
	struct gpiod_line_config *config = gpiod_line_config_new();
	unsigned int pin = 17;

	gpiod_request_config_set_consumer(request, "fan-control");
	CHECK(!gpiod_line_config_add_line_settings(config, &pin, 1, gpiod_line_settings_new()));
	CHECK(gpiod_chip_request_lines(open_controller(), request, config));
	must_run("modprobe ks0108-drm");
	expect_text(kernel_log(), "GPIO 17 (line 0 of enable-gpios) belongs to fan-control");
	expect_exit("ks0108ctl status", 3, "GPIO 17 (E) is held by \"fan-control\"");
	expect_exit("ks0108ctl wiring", 1, "GPIO 17 (E) is held by \"fan-control\"");
}

/* The firmware drops parameters beyond column 98 without a word. */
TEST(status_warns_of_a_line_that_the_firmware_cuts)
{
	expect_exit("mkdir -p /boot/firmware; printf '#\\ndtoverlay=ks0108,d0=%080d\\n' 4 >/boot/firmware/config.txt; ks0108ctl status; rm -r /boot",
		    0, "Line 2 of config.txt is cut at 98 characters");
}

/* The font must be small, and no cursor may blink over a program's picture. */
TEST(console_on_and_off)
{
	struct lcd *lcd = PLUG();
	struct picture *picture;
	struct winsize size;
	uint64_t changes;
	int tty;

	must_run("ks0108ctl console on");
	tty = open_console();
	CHECK(!ioctl(tty, TIOCGWINSZ, &size));
	CHECK(size.ws_col == 25 && size.ws_row == 8);
	dprintf(tty, "twenty-five letters here!");
	expect_glass(lcd, text_picture(lcd, "twenty-five letters here!"));

	/* Show the cursor only now: a slow host finds no quiet moment between its blinks. */
	dprintf(tty, "\e[?25h");
	must_run("ks0108ctl console off");
	expect_glass(lcd, blank_picture(128, 64));
	picture = show_noise(lcd);
	changes = look(lcd).tally.changes;
	dprintf(tty, "\nunseen");
	sleep_ms(1000);
	COMPARE(expect_glass(lcd, picture).tally.changes, ==, changes);
}

TEST(pattern_and_wiring_draw_the_same)
{
	struct lcd *lcd = PLUG();
	struct picture *pattern;

	must_run("ks0108ctl pattern");
	EVENTUALLY(count_dots(glass(lcd)));
	settle(lcd);
	pattern = glass(lcd);
	expect_pattern(pattern);

	expect_exit("ks0108ctl wiring", 1, "the driver holds the pins");
	show_noise(lcd);
	close(lcd->fb);
	must_run("rmmod ks0108_drm; ks0108ctl wiring");
	expect_glass(&bare, pattern);

	/* With the devices hidden, it is as if no overlay were loaded. */
	must_run("modprobe ks0108-drm && rmmod ks0108_drm");
	expect_dark(&bare);
	expect_exit("d=/sys/bus/platform/devices; mount -t tmpfs none $d; ks0108ctl wiring; umount $d",
		    0, "using the default pins");
	expect_glass(&bare, pattern);
}

TEST(wiring_holds_one_line_at_a_time)
{
	static const enum pin pins[] = { PIN_DB0 + 3, PIN_RS, PIN_CS1 + 1 };
	FILE *tool = popen("ks0108ctl wiring hold db3 RS CS2 >/dev/null", "w");

	for (size_t i = 0; i < COUNT(pins); i++) {
		EVENTUALLY(look(&bare).levels == (PIN(pins[i]) | PIN(PIN_RESET) | PIN(PIN_SUPPLY)));
		CHECK(fputc('\n', tool) && !fflush(tool));
	}
	COMPARE(pclose(tool), ==, 0);

	expect_exit("ks0108ctl wiring hold R/W", 2, "R/W is never raised");
	expect_exit("ks0108ctl wiring hold CS3", 2, "no line \"CS3\" is wired");
	expect_exit("ks0108ctl wiring hold", 0, "CS2, on GPIO 6 (header pin 31), is high");
	settle(&bare);
}
