// SPDX-License-Identifier: GPL-2.0
/* The DFL-D108 driver. For this model a strobe is a byte on the wire. */

#include "lib/rig.h"

static struct lcd *describe_bridge(const char *node, unsigned int width)
{
	struct lcd *lcd = device_by_node("serial", "dfl-d108", node);

	lcd->index = SIM_D108;
	must_run("modprobe dfl-d108");
	if (!on_pi())
		sim_call(SIM_POWER_ON, &(struct sim_request){ SIM_D108, .config.width = width });
	bind_lcd(lcd);

	return lcd;
}

static struct lcd *plug_bridge(const char *node, unsigned int width, bool console)
{
	struct lcd *lcd = describe_bridge(node, width);

	open_lcd(lcd, console);
	if (console)
		open_console();
	expect_glass(lcd, blank_picture(width, 64));

	return lcd;
}

TEST(frames_on_any_uart)
{
	struct lcd *lcd = plug_bridge("dfl-d108", 128, false);
	struct picture *picture = noise_picture(128, 64);

	COMPARE(show(lcd, picture), <=, 1040);
	COMPARE(show(lcd, picture), ==, 0);
	for (unsigned int x = 8; x < 128; x += 56) {
		invert_area(picture, x, 16, 8, 8);
		COMPARE(show(lcd, picture), <=, 20);
	}
	COMPARE(read_counter(lcd, "bytes"), ==, look(lcd).tally.strobes);

	/* A sparse picture is quickest after a clear; a gap of three is not worth a header. */
	picture = blank_picture(128, 64);
	invert_area(picture, 10, 0, 1, 1);
	invert_area(picture, 14, 0, 1, 1);
	invert_area(picture, 19, 0, 1, 1);
	COMPARE(show(lcd, picture), <=, 2 * 3 + 2 + 8 + 4);
}

TEST(console_is_never_held_up)
{
	struct lcd *lcd = plug_bridge("dfl-d108", 128, true);
	uint64_t before = look(lcd).tally.strobes;
	int tty;

	write_picture(lcd, noise_picture(128, 64));
	EVENTUALLY(look(lcd).tally.strobes > before + 500);
	for (int i = 0; i < 5; i++)
		write_picture(lcd, noise_picture(128, 64));
	blank(lcd, true);
	blank(lcd, false);
	tty = open_console();
	dprintf(tty, "newest");

	/* All that went through during the first frame, and only the last was sent after it. */
	COMPARE(look(lcd).tally.strobes - before, <=, 1040);
	COMPARE(expect_glass(lcd, text_picture(lcd, "newest")).tally.strobes - before, <, 1200);
}

TEST(wide_panel_with_a_backlight)
{
	struct lcd *lcd = plug_bridge("wide", 192, false);
	const char *brightness = format("/sys/class/backlight/%s/brightness", lcd->name);
	struct picture *picture = blank_picture(192, 64);

	invert_area(picture, 50, 3, 100, 20);
	show(lcd, picture);
	COMPARE(look(lcd).levels, ==, D108_OUT2);

	CHECK(!write_file(brightness, "0"));
	EVENTUALLY(!look(lcd).levels);
	CHECK(!write_file(brightness, "1"));
	EVENTUALLY(look(lcd).levels);

	blank(lcd, true);
	COMPARE(expect_dark(lcd).levels, ==, 0);
	blank(lcd, false);
	COMPARE(expect_glass(lcd, picture).levels, ==, D108_OUT2);
}

TEST(faults_are_repaired)
{
	struct lcd *lcd = plug_bridge("dfl-d108", 128, false);
	struct picture *picture = blank_picture(128, 64);

	invert_area(picture, 60, 0, 8, 8);
	set_trouble((struct sim_trouble){ .uart_fails = true });
	write_picture(lcd, picture);
	EVENTUALLY(read_counter(lcd, "errors"));
	set_trouble((struct sim_trouble){ });
	expect_glass(lcd, picture);

	sim_call(SIM_POWER_ON, &(struct sim_request){ SIM_D108, .config.width = 128 });
	sleep_ms(100);
	must_run("ks0108ctl refresh");
	expect_glass(lcd, picture);
}

TEST(unbinding_during_a_transfer)
{
	struct lcd *lcd = plug_bridge("dfl-d108", 128, false);
	uint64_t before = look(lcd).tally.strobes;

	write_picture(lcd, noise_picture(128, 64));
	EVENTUALLY(look(lcd).tally.strobes > before + 500);
	CHECK(!unbind_lcd(lcd));
	CHECK_ERRNO(write(lcd->fb, "x", 1), ENODEV);
	expect_dark(lcd);
}

static const struct {
	const char *name;
	const char *message;
} refusals[] = {
	{ "no-selects", "dafulai,select-bytes is required: 4 bytes" },
	{ "bad-select", "dafulai,select-bytes has 0x33, which already means something else" },
	{ "bad-width", "samsung,width must be 128 or 192" },
};

TEST_EACH(refuses, refusals)
{
	struct lcd *lcd = describe_bridge(row->name, 128);

	CHECK(!is_bound(lcd));
	expect_text(kernel_log(), row->message);
	COMPARE(look(lcd).tally.strobes, ==, 0);
}
