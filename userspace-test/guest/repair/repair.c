// SPDX-License-Identifier: GPL-2.0
/* The repair's pace, its share of the bus, and its silence. In counted time. */

#include "../lib/buses.h"

#define GRACE_MS 2000
#define TRACING	 "/sys/kernel/tracing"

struct connection {
	const char *name;
	struct spec spec;
	/* The limit for a round that the bus's speed stretches, or 0 */
	unsigned int stretched_s;
	/* The clock of a shared expander, or 0 */
	unsigned int shared_khz;
	bool d108;
};

#define I2C(clock) .bus = SIM_I2C, .hz = (clock)
#define SPI(clock) .bus = SIM_SPI, .hz = (clock)

static struct lcd *plug_connection(const struct connection *connection)
{
	struct lcd *lcd;

	if (connection->shared_khz) {
		lcd = plug_expander();
		set_trouble((struct sim_trouble){ .i2c_khz = connection->shared_khz });
		return lcd;
	}

	/* Or the shared expander's panel would drive the same model. */
	must_run("rmmod pinctrl_mcp23s08_i2c 2>/dev/null; true");

	return connection->d108 ? plug_bridge("dfl-d108", 128, false) : plug(&connection->spec);
}

static unsigned int round_seconds(const struct connection *connection)
{
	return connection->stretched_s ?: ROUND_MS / 1000;
}

static void sleep_s(unsigned int seconds)
{
	while (seconds--) {
		sleep_ms(1000);
		progress();
	}
}

/* A readable panel would report a reset, and be redrawn without the repair. */
static void spoil_every_chip(struct lcd *lcd, const struct connection *connection)
{
	struct report report = look(lcd);
	unsigned int chips = (report.width + 63) / 64 * ((report.height + 63) / 64);

	for (unsigned int chip = 0; chip < chips; chip++) {
		if (connection->spec.readable)
			upset(lcd, (struct upset){ UPSET_FLIPPED_BITS, chip, .bits = 2000 });
		else
			upset(lcd, (struct upset){ UPSET_BROWN_OUT, chip });
	}
	/* It may happen in the middle of a slice. */
	lcd->tolerated |= 1 << BAD_COLUMN_WRAP;
}

/* Return: the seconds until the glass shows @picture, which must be at most @limit_ms. */
static double await_repair(const struct lcd *lcd, const struct picture *picture,
			   unsigned int limit_ms)
{
	uint64_t start = now_ns();

	CHECK(!glass_shows(lcd, picture));
	do {
		sleep_ms(limit_ms / 50);
		progress();
		if (now_ns() - start > limit_ms * 1000000ULL)
			fail("the picture is still wrong after %u ms", limit_ms);
	} while (!glass_shows(lcd, picture));

	return (now_ns() - start) / 1e9;
}

static uint64_t bus_time_ns(const struct connection *connection, struct tally tally)
{
	return connection->d108 ? tally.strobes * D108_BYTE_NS : tally.transfer_ns ?: tally.bus_ns;
}

static const struct connection connections[] = {
	{ "GPIOs" },
	{ "readable GPIOs", { .readable = true } },
	{ "sequential", { .properties = "samsung,sequential" } },
	{ "64x64", { .width = 64, .levels = "-" } },
	{ "100x33, turned", { .width = 100, .height = 33, .properties = "rotation=90" } },
	{ "192x64", { .width = 192, .levels = "100 010 001" } },
	{ "128x128", { .height = 128, .levels = "1000 0100 0010 0001" } },
	{ "512x64", { .width = 512, .levels = "000 100 010 110 001 101 011 111",
		      .properties = "samsung,chip-selects=0,1,2,3,4,5,6,7" } },
	{ "SPI at 8 MHz", { SPI(8000000) } },
	{ "SPI at 400 kHz", { SPI(400000) } },
	{ "I2C at 400 kHz", { I2C(400000) } },
	{ "I2C at 400 kHz on a Pi 5", { I2C(400000), .pi_5 = true } },
	{ "I2C at 400 kHz on an idle Pi 4", { I2C(400000), IDLE_PI_4 }, 15 },
	{ "I2C at 100 kHz", { I2C(100000) }, 27 },
	{ "a shared expander at 400 kHz", .stretched_s = 15, .shared_khz = 400 },
	{ "a shared expander at 100 kHz", .stretched_s = 50, .shared_khz = 100 },
	{ "a DFL-D108", .stretched_s = 142, .d108 = true },
};

TEST_EACH(a_round_is_invisible_cheap_and_complete, connections)
{
	unsigned int round_s = round_seconds(row);
	struct lcd *lcd = plug_connection(row);
	struct picture *picture = show_noise(lcd);
	struct tally before, after;
	double percent, seconds;

	/* The start line is not 0 any more, and part of the picture is empty. */
	scroll_picture(picture, 13);
	show(lcd, picture);
	for_each_dot(x, y, picture)
		DOT(picture, x, y) &= x < 70;
	show(lcd, picture);

	before = look(lcd).tally;
	sleep_s(3 * round_s);
	after = look(lcd).tally;
	COMPARE(after.changes, ==, before.changes);
	check_violations(&after, 0);
	percent = (bus_time_ns(row, after) - bus_time_ns(row, before)) / (3e7 * round_s);

	spoil_every_chip(lcd, row);
	seconds = await_repair(lcd, picture, 1000 * round_s + GRACE_MS);
	note("%.2f%% of the bus's time; repaired in %.1f s", percent, seconds);
	CHECK(percent <= 2);
	settle(lcd);
	COMPARE(read_counter(lcd, "errors"), ==, 0);
}

TEST(a_dfl_d108_that_has_lost_power_is_set_up_again)
{
	struct lcd *lcd = plug_bridge("wide", 192, false);
	struct picture *picture = show_noise(lcd);

	/* Until the next round begins, the driver does not know which chip is selected. */
	lcd->tolerated = 1 << BAD_SEVERAL_CHIPS | 1 << BAD_BUSY;
	sim_call(SIM_POWER_ON, &(struct sim_request){ SIM_D108, .config.width = 192 });
	note("repaired in %.0f s", await_repair(lcd, picture, 2 * 240000));
	COMPARE(settle(lcd).levels, ==, D108_OUT2);
}

/* The bridge's quickest way to an empty slice would be to clear the whole chip. */
TEST(a_dfl_d108_is_not_cleared_to_repair_a_sparse_picture)
{
	struct lcd *lcd = plug_bridge("dfl-d108", 128, false);
	struct picture *picture = blank_picture(128, 64);
	uint64_t changes;

	invert_area(picture, 63, 0, 2, 1);
	show(lcd, picture);
	changes = look(lcd).tally.changes;
	sleep_s(142);
	COMPARE(settle(lcd).tally.changes, ==, changes);
}

static const struct connection kinds[] = {
	{ "GPIOs" },
	{ "readable GPIOs", { .readable = true } },
	{ "an I2C backpack", { I2C(400000) } },
	{ "an SPI backpack", { SPI(8000000) } },
	{ "a shared expander", .stretched_s = 15, .shared_khz = 400 },
	{ "a DFL-D108", .stretched_s = 142, .d108 = true },
};

/* Whether, in 30 s, the driver uses the bus and one of its timers or work items runs */
static void expect_activity(const struct lcd *lcd, bool active)
{
	struct tally before = look(lcd).tally, after;
	const char *trace;

	must_run("cd " TRACING "; echo >trace; echo workqueue_execute_start timer_expire_entry hrtimer_expire_entry >set_event");
	sleep_s(30);
	must_run("echo >" TRACING "/set_event");
	trace = read_file(TRACING "/trace");
	after = look(lcd).tally;

	COMPARE(after.gpio_writes > before.gpio_writes || after.strobes > before.strobes, ==,
		active);
	/* The trace names a function's module in brackets. */
	COMPARE(strstr(trace, "[ks0108_") || strstr(trace, "[dfl_d108]"), ==, active);
}

static void expect_that_the_repair_runs(struct lcd *lcd, const struct connection *connection,
					const struct picture *picture)
{
	spoil_every_chip(lcd, connection);
	await_repair(lcd, picture, 1000 * round_seconds(connection) + GRACE_MS);
}

TEST_EACH(a_dark_screen_has_no_traffic_and_no_timer, kinds)
{
	struct lcd *lcd = plug_connection(row);
	struct picture *picture = show_noise(lcd);

	expect_activity(lcd, true);
	/* In the middle of a slice, where the bus lets a program run meanwhile */
	if (!row->d108)
		await_traffic();
	blank(lcd, true);
	expect_dark(lcd);
	start_repair(lcd);
	expect_activity(lcd, false);

	blank(lcd, false);
	expect_glass(lcd, picture);
	expect_that_the_repair_runs(lcd, row, picture);
}

static const struct connection described_kinds[] = {
	{ "GPIOs" },
	{ "readable GPIOs", { .readable = true } },
	{ "an I2C backpack", { I2C(400000) } },
	{ "an SPI backpack", { SPI(8000000) } },
};

TEST_EACH(a_suspended_panel_has_no_traffic_and_no_timer, described_kinds)
{
	struct lcd *lcd = plug_connection(row);
	struct picture *picture = show_noise(lcd);

	await_traffic();
	sim_call(SIM_SUSPEND_DEVICE, &(struct sim_request){ });
	expect_dark(lcd);
	expect_activity(lcd, false);

	sim_call(SIM_RESUME_DEVICE, &(struct sim_request){ });
	expect_glass(lcd, picture);
	expect_that_the_repair_runs(lcd, row, picture);
}

TEST_EACH(an_interval_of_0_switches_it_off, kinds)
{
	struct lcd *lcd = plug_connection(row);
	struct picture *picture = show_noise(lcd);
	uint64_t changes;

	stop_repair(lcd);
	spoil_every_chip(lcd, row);
	changes = look(lcd).tally.changes;
	/* These two are still asked once a second how they are. */
	expect_activity(lcd, row->spec.readable || row->spec.bus);
	COMPARE(look(lcd).tally.changes, ==, changes);

	start_repair(lcd);
	expect_that_the_repair_runs(lcd, row, picture);
}

TEST(a_new_interval_applies_immediately)
{
	struct lcd *lcd = plug_connection(kinds);
	struct picture *picture = show_noise(lcd);

	CHECK(!set_setting(lcd, "refresh_interval_ms", "86400000"));
	expect_activity(lcd, false);

	CHECK(!set_setting(lcd, "refresh_interval_ms", "60000"));
	spoil_every_chip(lcd, kinds);
	CHECK(await_repair(lcd, picture, 60000 + GRACE_MS) > 50);

	CHECK(!set_setting(lcd, "refresh_interval_ms", "1000"));
	spoil_every_chip(lcd, kinds);
	await_repair(lcd, picture, 1200);
}

TEST_EACH(a_stray_strobe_misplaces_no_later_frame, described_kinds)
{
	static const uint8_t commands[] = { 0x40 + 50, 0xb8 + 6 };
	struct lcd *lcd = plug_connection(row);
	struct picture *picture = blank_picture(128, 64);

	stop_repair(lcd);
	/* Each dot is where the chip's address counter stood after the dot before it. */
	for (unsigned int x = 10; x < 14; x++) {
		DOT(picture, x, 20) = true;
		show(lcd, picture);
		upset(lcd, (struct upset){ UPSET_STRAY_STROBE, .byte = commands[x % 2] });
	}
}

/* The round's "display on" must not hide the reset from the driver. */
TEST(a_readable_panel_is_redrawn_after_a_reset_before_any_slice)
{
	struct lcd *lcd = plug_connection(&kinds[1]);
	struct picture *picture = show_noise(lcd);

	/* A third slice comes after the reset, so that the resets move through the round. */
	for (int resets = 0; resets < 16; resets++) {
		for (int slice = 0; slice < 2; slice++) {
			await_traffic();
			sleep_ms(20);
		}
		brown_out(lcd);
		await_repair(lcd, picture, 1300);
		settle(lcd);
	}
	COMPARE(read_counter(lcd, "errors"), ==, 16);
}

static const struct {
	const char *name;
	struct connection connection;
	/* Spinning is costly to emulate, so the round on GPIOs is shorter. */
	unsigned int round_ms;
} floods[] = {
	{ "GPIOs", { }, 2000 },
	{ "an I2C backpack", { .spec = { I2C(400000) } }, ROUND_MS },
};

TEST_EACH(it_goes_on_while_a_program_draws_without_pause, floods)
{
	struct lcd *lcd = plug_connection(&row->connection);
	struct picture *still = show_noise(lcd), *frames[13];
	unsigned int frame = 0;
	uint64_t due;

	/* No frame rewrites two columns of every eight. */
	for (size_t i = 0; i < COUNT(frames); i++) {
		frames[i] = noise_picture(128, 64);
		for_each_dot(x, y, still)
			if (x % 8 < 2)
				DOT(frames[i], x, y) = DOT(still, x, y);
	}

	CHECK(!set_setting(lcd, "refresh_interval_ms", format("%u", row->round_ms)));
	spoil_every_chip(lcd, &row->connection);
	/* A round and a tenth */
	due = now_ns() + row->round_ms * 1100000ULL;
	while (now_ns() < due) {
		write_picture(lcd, frames[++frame % COUNT(frames)]);
		sleep_ms(row->round_ms / 250);
		progress();
	}

	CHECK(!set_setting(lcd, "refresh_interval_ms", "0"));
	expect_glass(lcd, frames[frame % COUNT(frames)]);
}
