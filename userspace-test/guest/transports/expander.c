// SPDX-License-Identifier: GPL-2.0
/* The overlay ks0108-mcp23017, through the kernel's pinctrl-mcp23s08 and a model of the chip. */

#include "../lib/buses.h"
#include "../lib/user.h"

#define MESSAGE "cannot reach the panel"

TEST(a_byte_takes_two_transfers)
{
	struct lcd *lcd = plug_expander();
	struct picture *picture;
	uint64_t before;

	stop_repair(lcd);
	before = look(lcd).tally.gpio_writes;
	picture = show_noise(lcd);
	COMPARE(look(lcd).tally.gpio_writes - before, <=, 1024 * 21 / 10);
	scroll_picture(picture, 8);
	COMPARE(show(lcd, picture), <=, 2 * 67);
	blank(lcd, true);
	expect_dark(lcd);
	blank(lcd, false);
	expect_glass(lcd, picture);
}

TEST(status_and_pattern)
{
	struct lcd *lcd = plug_expander();

	expect_text(kernel_log(), "DB0-7 8 9 10 11 12 13 14 15, E 7, RS 5, CS 2 3, R/W 6, reset /4");
	expect_exit("ks0108ctl status", 0, "ks0108: working");
	must_run("ks0108ctl pattern");
	CHECK(DOT(glass(lcd), 127, 63) && DOT(glass(lcd), 3, 5) && !DOT(glass(lcd), 124, 5));
}

TEST(setup_finds_the_selects)
{
	struct user user = { describe_expander((struct spec){ .levels = "01 10" }, true), 2 };

	must_run("mkdir -p /boot/firmware; echo dtoverlay=ks0108-mcp23017 >/boot/firmware/config.txt");
	EVENTUALLY(exists(format("%s/invert", user.lcd->path)));
	if (run_setup(&user))
		fail("%s", user.transcript);
	expect_text(read_file("/boot/firmware/config.txt"), "dtoverlay=ks0108-mcp23017,cs_low\n");
	must_run("rm -r /boot");
}

TEST(an_absent_expander_is_named_and_can_come_later)
{
	struct lcd *lcd = describe_expander((struct spec){ }, false);

	CHECK(!is_bound(lcd));
	expect_exit("ks0108ctl status", 3, "-0020 does not answer");
	set_trouble((struct sim_trouble){ });
	expect_exit("ks0108ctl refresh --now", 2, "--now");
	must_run("ks0108ctl refresh");
	CHECK(exists(format("%s/refresh", lcd->path)));
	show_noise(await_panel(lcd));
}

TEST(refresh_looks_for_the_named_panel_when_an_expander_comes_later)
{
	struct lcd *lcd = describe_expander((struct spec){ }, false);

	set_trouble((struct sim_trouble){ });
	expect_exit("ks0108ctl refresh other", 3, "no working panel is called \"other\"");
	show_noise(await_panel(lcd));
}

TEST(refresh_fails_if_the_expander_comes_but_the_driver_does_not)
{
	describe_expander((struct spec){ }, false);
	must_run("rmmod ks0108_drm");
	set_trouble((struct sim_trouble){ });
	expect_exit("ks0108ctl refresh", 3, "the panel has no driver");
	must_run("modprobe ks0108-drm");
}

static const struct {
	const char *name;
	bool loses_power;
	bool is_seen_absent;
} absences[] = {
	{ "a loose wire", false, true },
	{ "unplugged", true, true },
	{ "a brown-out between two frames", true, false },
};

TEST_EACH(the_picture_returns, absences)
{
	struct lcd *lcd = plug_expander();
	struct picture *picture = show_noise(lcd);

	/* What its lines do while the expander wakes is beyond the driver. */
	lcd->tolerated = ~(1U << BAD_CONTENTION | 1U << BAD_UNSAFE_READ);
	invert_area(picture, 60, 20, 10, 10);
	if (row->is_seen_absent) {
		set_trouble((struct sim_trouble){ .expander_absent = true });
		write_picture(lcd, picture);
		EVENTUALLY(read_counter(lcd, "errors"));
		sleep_ms(500);
		expect_exit("ks0108ctl status", 3, "-0020 does not answer");
	}

	if (row->loses_power) {
		set_health(lcd, (struct panel_health){ .brown_out_chips = 3 });
		power_expander_on(&expander_wiring);
	}
	set_trouble((struct sim_trouble){ });
	if (!row->is_seen_absent)
		write_picture(lcd, picture);

	expect_glass(lcd, picture);
	COMPARE(occurrences(kernel_log(), MESSAGE), ==, 1);
	expect_text(kernel_log(), "check the GPIO expander's power and wires");
	expect_exit("ks0108ctl status", 0, "working");
}

TEST(a_bus_that_times_out)
{
	expect_a_hang_holds_nobody_up(plug_expander(),
				      (struct sim_trouble){ .bus_times_out = true });
}

TEST(a_suspend_while_the_bus_times_out)
{
	expect_a_hang_holds_no_suspend_up(plug_expander(),
					  (struct sim_trouble){ .bus_times_out = true });
}

TEST(a_slow_bus_holds_nobody_up_either)
{
	struct lcd *lcd = plug_expander();
	uint64_t start = now_ns();

	/* A frame takes 17 s. */
	set_trouble((struct sim_trouble){ .i2c_khz = 5 });
	write_picture(lcd, noise_picture(128, 64));
	CHECK(!fsync(lcd->fb) && !unbind_lcd(lcd));
	if (!getenv("HOST_TIME"))
		COMPARE(now_ns() - start, <, 10000000000);
	expect_dark(lcd);
}

static const struct {
	const char *name;
	unsigned int khz;
	unsigned int most_frame_ms;
	unsigned int most_scroll_ms;
} clocks[] = { { "100 kHz", 100, 890, 115 }, { "400 kHz", 400, 250, 33 } };

static double update_ms(const struct lcd *lcd, const struct picture *picture)
{
	uint64_t start = now_ns();

	write_picture(lcd, picture);
	CHECK(!fsync(lcd->fb));
	CHECK(same_picture(glass(lcd), picture));

	return (settle(lcd).tally.last_strobe_ns - start) / 1e6;
}

/* make bench prints these rows. */
TEST_EACH(times, clocks)
{
	struct lcd *lcd = plug_expander();
	struct picture *picture = noise_picture(128, 64);
	double frame_ms, scroll_ms, transfers;
	uint64_t before;

	if (getenv("HOST_TIME"))
		skip("only counted time can be measured; the suite on Debian's kernel has that");

	stop_repair(lcd);
	before = look(lcd).tally.gpio_writes;
	set_trouble((struct sim_trouble){ .i2c_khz = row->khz });
	frame_ms = update_ms(lcd, picture);
	transfers = (look(lcd).tally.gpio_writes - before) / 1024.0;
	scroll_picture(picture, 8);
	scroll_ms = update_ms(lcd, picture);
	if (row == clocks)
		note("| MCP23017 | full frame, ms | scroll by a line, ms | transfers a byte |\n|---|--:|--:|--:|");
	note("| %s | %.0f | %.0f | %.3f |", row->name, frame_ms, scroll_ms, transfers);
	COMPARE(frame_ms, <=, row->most_frame_ms);
	COMPARE(scroll_ms, <=, row->most_scroll_ms);
}
