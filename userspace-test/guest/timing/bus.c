// SPDX-License-Identifier: GPL-2.0
/* How few operations the driver needs, and whether each keeps the data sheet's times. */

#include <termios.h>

#include "../lib/rig.h"

TEST(one_pixel_takes_three_strobes)
{
	struct lcd *lcd = PLUG(.no_repair = true);
	struct picture *picture = show_noise(lcd);

	for (int i = 0; i < 8; i++) {
		invert_area(picture, random_below(128), random_below(64), 1, 1);
		COMPARE(show(lcd, picture), <=, 3);
	}
}

TEST(one_cell_takes_twelve_strobes)
{
	struct lcd *lcd = PLUG(.no_repair = true);
	struct picture *picture = show_noise(lcd);

	for (int i = 0; i < 8; i++) {
		invert_area(picture, 8 * random_below(16), 8 * random_below(8), 8, 8);
		COMPARE(show(lcd, picture), <=, 12);
	}
}

TEST(noise_takes_a_full_frame_on_both_chips_in_turn)
{
	struct lcd *lcd = PLUG(.no_repair = true);
	struct tally before = look(lcd).tally, after;

	COMPARE(show(lcd, noise_picture(128, 64)), <=, 1056);
	after = look(lcd).tally;
	COMPARE(after.chip_switches - before.chip_switches, >, 1000);
	/* E twice, both selects, and on average half of the data lines */
	COMPARE(after.gpio_writes - before.gpio_writes, <, 1056 * 17 / 2);
}

TEST(console_scrolls_in_hardware)
{
	struct lcd *lcd = PLUG(.no_repair = true, .console = true);
	int tty = open_console();
	struct termios settings;
	char text[21][17] = { };

	/*
	 * A newline that is handed over on its own may become a frame of its own on
	 * a slow guest. Output processing would do that, and so would dprintf().
	 */
	CHECK(!tcgetattr(tty, &settings));
	settings.c_oflag &= ~OPOST;
	CHECK(!tcsetattr(tty, TCSANOW, &settings));

	for (int line = 0; line < 20; line++) {
		uint64_t before = look(lcd).tally.strobes;
		int top = line < 8 ? 0 : line - 7;
		char *output;

		for (int x = 0; x < 16; x++)
			text[line][x] = '!' + random_below(90);
		text[line][16] = '\n';
		output = format("%s%.16s", line ? "\r\n" : "", text[line]);
		COMPARE(write(tty, output, strlen(output)), ==, strlen(output));

		expect_glass(lcd, text_picture(lcd, text[top]));
		if (top)
			COMPARE(look(lcd).tally.strobes - before, <=, 150);
	}
}

static const struct {
	const char *name;
	int rows;
} scrolls[] = {
	{ "up 1", 1 }, { "down 1", -1 }, { "up 8", 8 }, { "down 8", -8 }, { "up 13", 13 },
	{ "down 21", -21 }, { "up 48", 48 },
};

TEST_EACH(scroll, scrolls)
{
	struct lcd *lcd = PLUG(.no_repair = true);
	struct picture *picture = show_noise(lcd);
	unsigned int pages = (abs(row->rows) + 7) / 8;

	scroll_picture(picture, row->rows);
	COMPARE(show(lcd, picture), <=, 2 * (1 + 66 * pages));
	COMPARE(look(lcd).start_lines[0], ==, (row->rows + 64) % 64);
	COMPARE(look(lcd).start_lines[1], ==, (row->rows + 64) % 64);
}

TEST(sequential_mode)
{
	struct lcd *lcd = PLUG(.no_repair = true, .properties = "samsung,sequential");
	struct picture *picture = show_noise(lcd);
	uint64_t switches = look(lcd).tally.chip_switches;

	scroll_picture(picture, 8);
	show(lcd, picture);
	COMPARE(look(lcd).tally.chip_switches - switches, <=, 2);
	COMPARE(look(lcd).start_lines[0] | look(lcd).start_lines[1], ==, 0);
}

TEST(the_newest_frame_wins)
{
	struct lcd *lcd = PLUG(.no_repair = true, .properties = "samsung,busy-time-ns=1000000");
	uint64_t before = look(lcd).tally.strobes, start = now_ns(), frames;
	struct picture *picture;

	for (int i = 0; i < 20; i++) {
		picture = noise_picture(128, 64);
		write_picture(lcd, picture);
		sleep_ms(2);
	}
	/* The first, the last, and one for each half second that a slow host took to draw */
	frames = 2 + (now_ns() - start) / 500000000;
	COMPARE(expect_glass(lcd, picture).tally.strobes - before, <=, frames * 1056);
}

TEST(counters_agree_with_the_model)
{
	struct lcd *lcd = PLUG(.no_repair = true);
	long long writes = read_counter(lcd, "gpio_writes") - look(lcd).tally.gpio_writes;
	struct picture *picture = show_noise(lcd);

	scroll_picture(picture, 8);
	show(lcd, picture);
	start_repair(lcd);
	await_traffic();
	stop_repair(lcd);
	COMPARE(read_counter(lcd, "strobes"), ==, look(lcd).tally.strobes);
	COMPARE(read_counter(lcd, "gpio_writes") - writes, ==, look(lcd).tally.gpio_writes);
	COMPARE(read_counter(lcd, "scrolls"), ==, 2);
	COMPARE(read_counter(lcd, "errors"), ==, 0);
}

/* With a short busy time, nothing hides a missing wait between two strobes. */
static const struct spec timings[] = {
	{ "quick chips", .properties = "samsung,busy-time-ns=1000", .health.busy_ns = 1000 },
	{ "the bare chip's limits", .bare_chip = true, .health.busy_ns = 1000,
	  .properties = "samsung,busy-time-ns=1000 samsung,enable-time-ns=450" },
	{ "a host 100 times faster", .slowness = 100, .readable = true, .health.busy_ns = 1000,
	  .properties = "samsung,enable-time-ns=70000" },
	{ "the bare chip, 100 times faster", .slowness = 100, .bare_chip = true,
	  .properties = "samsung,enable-time-ns=45000" },
	{ "late data on a host 100 times faster", .slowness = 100, .health.busy_ns = 1000,
	  .properties = "samsung,busy-time-ns=1000 samsung,enable-time-ns=70000" },
	{ "215 kHz board", .properties = "samsung,busy-time-ns=28000", .health.busy_ns = 28000 },
	{ "eight chips", .width = 512, .levels = "000 100 010 110 001 101 011 111",
	  .properties = "samsung,chip-selects=0,1,2,3,4,5,6,7" },
};

TEST_EACH(timing, timings)
{
	struct lcd *lcd = plug(row);

	show_noise(lcd);
	/* A slice of the repair keeps the times too. */
	await_traffic();
	settle(lcd);
}

TEST(timing_with_posted_writes)
{
	struct lcd *lcd = PLUG();

	set_trouble((struct sim_trouble){ .posted_writes = true });
	show_noise(lcd);

	/* Chips that wait for the bus get a data line while E is high. */
	set_health(lcd, (struct panel_health){ .busy_ns = 1000 });
	CHECK(!set_setting(lcd, "busy_time_ns", "1000"));
	show_noise(lcd);
}

/* E's high time no longer covers a data line that was held up after E rose. */
TEST(timing_with_stalled_data)
{
	struct lcd *lcd = PLUG(.slowness = 100, .health.busy_ns = 1000,
			       .properties = "samsung,busy-time-ns=1000 samsung,enable-time-ns=70000");

	set_trouble((struct sim_trouble){ .stall_one_in = 3 });
	show_noise(lcd);
}

/* Strobes that are too quick for the chips make pixels shift. */
TEST(one_setting_cures_lost_bytes)
{
	/* A slow host may leave 900 us between any two strobes, so there the chips start slower. */
	unsigned int first_busy_us = getenv("HOST_TIME") ? 2000000 : 900, lost;
	struct lcd *lcd = PLUG(.no_repair = true);
	struct picture *picture = noise_picture(128, 64);

	set_health(lcd, (struct panel_health){ .busy_ns = 1000 * first_busy_us });
	lcd->tolerated = 1 << BAD_BUSY | 1 << BAD_COLUMN_WRAP;
	write_picture(lcd, picture);
	CHECK(!fsync(lcd->fb));
	lost = settle(lcd).tally.violations[BAD_BUSY];
	CHECK(lost && !glass_shows(lcd, picture));

	set_health(lcd, (struct panel_health){ .busy_ns = 900000 });
	usleep(first_busy_us);
	CHECK(!set_setting(lcd, "busy_time_ns", "900000"));
	COMPARE(expect_glass(lcd, picture).tally.violations[BAD_BUSY], ==, lost);
}

/* A floating R/W gives garbage. The model calls a raised R/W or a data input a violation. */
TEST(rw_is_held_low)
{
	struct lcd *lcd = PLUG(.rw = true);

	show_noise(lcd);
	blank(lcd, true);
	CHECK(claimed_lines() & PIN(PIN_RW));
	COMPARE(expect_dark(lcd).tally.reads, ==, 0);
}
