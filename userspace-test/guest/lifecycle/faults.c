// SPDX-License-Identifier: GPL-2.0
/* Faults of the bus and of the panel, and the way back to the right picture. */

#include <linux/version.h>
#include <sys/utsname.h>

#include "../lib/rig.h"

static void need_failing_writes(void)
{
	unsigned int major, minor;
	struct utsname system;

	uname(&system);
	CHECK(sscanf(system.release, "%u.%u", &major, &minor) == 2);
	if (KERNEL_VERSION(major, minor, 0) < KERNEL_VERSION(6, 17, 0))
		skip("this kernel cannot report a failed GPIO write; make test-kernels has some that can");
}

static const struct spec buses[] = {
	{ "write-only" },
	{ "readable", .readable = true },
	{ "on an expander", .expander_pins = { DATA_PINS | PIN(PIN_RS) } },
};

TEST_EACH(a_failed_gpio_write_is_repaired, buses)
{
	struct lcd *lcd;

	need_failing_writes();
	lcd = plug(row);
	for (unsigned int write = 1; write <= 20; write++) {
		set_trouble((struct sim_trouble){ .set_countdown = 500 + write });
		show_noise(lcd);
		COMPARE(get_trouble().set_countdown, ==, 0);
	}
	COMPARE(read_counter(lcd, "errors"), ==, 20);
	COMPARE(occurrences(kernel_log(), "cannot reach the panel"), ==, 10);
}

TEST(a_failed_turn_of_the_bus_is_repaired)
{
	struct lcd *lcd = PLUG(.readable = true);
	struct picture *picture = show_noise(lcd);

	/* Eight lines become inputs, then eight become outputs. */
	for (unsigned int call = 1; call <= 16; call++) {
		uint64_t strobes = look(lcd).tally.strobes;

		set_trouble((struct sim_trouble){ .direction_countdown = call });
		invert_area(picture, 8 * call - 8, 0, 8, 8);
		write_picture(lcd, picture);
		/* This file can be read again once the retry has succeeded. */
		EVENTUALLY(read_counter(lcd, "errors") == call &&
			   !shell(format("cat %s/dots", lcd->path), NULL));
		COMPARE(expect_glass(lcd, picture).tally.strobes - strobes, >, 1056);
		COMPARE(read_counter(lcd, "errors"), ==, call);
	}
	COMPARE(occurrences(kernel_log(), "cannot reach the panel"), ==, 10);
}

/* The kernel's console is on the panel, so each message causes another flush. */
TEST(a_lasting_fault_is_logged_once)
{
	struct lcd *lcd = PLUG(.readable = true, .console = true);
	int tty = open_console();

	CHECK(!write_file("/proc/sys/kernel/printk", "4"));
	set_trouble((struct sim_trouble){ .direction_countdown = 1, .more_failures = 1000000 });
	dprintf(tty, "text");
	EVENTUALLY(get_trouble().more_failures < 1000000 - 10);
	CHECK(!write_file("/proc/sys/kernel/printk", "1"));
	COMPARE(occurrences(kernel_log(), "cannot reach the panel"), ==, 1);

	set_trouble((struct sim_trouble){ });
	dprintf(open_console(), "healed");
	expect_glass(lcd, text_picture(lcd, "healed"));
}

TEST_EACH(a_pause_between_any_two_edges_is_harmless, buses)
{
	struct lcd *lcd = plug(row);

	set_trouble((struct sim_trouble){ .stall_one_in = 3 });
	show_noise(lcd);
}

static const struct {
	const char *name;
	struct panel_health health;
} accidents[] = {
	{ "brown-out", { .brown_out_chips = 1 } },
	{ "discharge", { .scramble_chips = 3 } },
};

static struct picture *scrolled_noise(const struct lcd *lcd)
{
	struct picture *picture = show_noise(lcd);

	scroll_picture(picture, 8);
	show(lcd, picture);

	return picture;
}

static void suffer(const struct lcd *lcd, struct panel_health health, const struct picture *picture)
{
	set_health(lcd, health);
	CHECK(!same_picture(glass(lcd), picture));
}

TEST_EACH(healed_on_demand_and_on_unblank, accidents)
{
	struct lcd *lcd = PLUG();
	struct picture *picture = scrolled_noise(lcd);

	/* Otherwise a slice could switch the chip on first, and show its garbage. */
	stop_repair(lcd);
	suffer(lcd, row->health, picture);
	must_run("ks0108ctl refresh");
	expect_glass(lcd, picture);

	suffer(lcd, row->health, picture);
	blank(lcd, true);
	blank(lcd, false);
	expect_glass(lcd, picture);
}

TEST_EACH(healed_at_an_interval_without_flicker, accidents)
{
	struct lcd *lcd = PLUG();
	struct picture *picture = scrolled_noise(lcd);
	struct tally before = look(lcd).tally;

	CHECK(!set_setting(lcd, "refresh_interval_ms", "1000"));
	EVENTUALLY(look(lcd).tally.strobes > before.strobes + 2 * 1056);
	COMPARE(settle(lcd).tally.changes, ==, before.changes);

	/* After a brown-out, the repair may switch a chip on before it has rewritten the chip. */
	lcd->tolerated = 1 << BAD_GARBAGE_SHOWN;
	suffer(lcd, row->health, picture);
	EVENTUALLY(glass_shows(lcd, picture));

	stop_repair(lcd);
	before = look(lcd).tally;
	sleep_ms(1500);
	COMPARE(look(lcd).tally.strobes, ==, before.strobes);
}

TEST(a_readable_panel_heals_itself)
{
	struct lcd *lcd = PLUG(.readable = true);
	struct picture *picture = scrolled_noise(lcd);

	/* Without the repair, only polling can detect the reset. */
	stop_repair(lcd);
	set_health(lcd, (struct panel_health){ .brown_out_chips = 2 });
	expect_glass(lcd, picture);
	COMPARE(occurrences(kernel_log(), "chip 2 was reset"), ==, 1);
}

TEST(a_readable_panel_follows_a_slowing_clock)
{
	struct lcd *lcd = PLUG(.readable = true);
	struct picture *picture = noise_picture(128, 64);

	lcd->tolerated = 1 << BAD_BUSY | 1 << BAD_COLUMN_WRAP;
	set_health(lcd, (struct panel_health){ .busy_ns = 900000 });
	write_picture(lcd, picture);
	/* A host that is slower than these chips loses no byte, and has nothing to follow. */
	if (expect_glass(lcd, picture).tally.violations[BAD_BUSY] || !getenv("HOST_TIME"))
		COMPARE(get_setting(lcd, "busy_time_ns"), >=, 900000);
}

TEST(a_chip_stuck_busy_leaves_the_other_working)
{
	struct lcd *lcd = PLUG(.readable = true);
	struct picture *old = show_noise(lcd), *picture;
	unsigned int lost;

	/* A slice of the repair may reach the chip before the driver has noticed; nothing later. */
	lcd->tolerated = 1 << BAD_BUSY;
	set_health(lcd, (struct panel_health){ .stuck_busy_chips = 1 });
	EVENTUALLY(strstr(kernel_log(), "chip 1 is stuck busy"));
	lost = settle(lcd).tally.violations[BAD_BUSY];

	for (int i = 0; i < 3; i++) {
		struct picture *half;

		picture = noise_picture(128, 64);
		half = copy_picture(picture);
		for_each_dot(x, y, half)
			if (x < 64)
				DOT(half, x, y) = DOT(old, x, y);
		write_picture(lcd, picture);
		expect_glass(lcd, half);
	}
	sleep_ms(1000);
	expect_text(read_debugfs(lcd, "status"), "chip 1: 0x80 on busy");

	set_health(lcd, (struct panel_health){ });
	COMPARE(expect_glass(lcd, picture).tally.violations[BAD_BUSY], ==, lost);
	COMPARE(read_counter(lcd, "errors"), ==, 1);
}
