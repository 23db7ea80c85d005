// SPDX-License-Identifier: GPL-2.0
/* The end of the kernel. Each case needs a boot of its own, and lcd-sim.ko gives the verdict. */

#include "../lib/kms.h"

#define REASON		"disk on fire\nand the cat has gone"
#define LAST_WORDS	"Kernel panic\ndisk on fire\nand the cat has\ngone"
#define SYSRQ_WORDS	"Kernel panic\nsysrq triggered\ncrash"
#define QUICK		.properties = "samsung,busy-time-ns=1000", .health.busy_ns = 1000

enum state { CONSOLE, CLIENT, BLANKED, FLUSHING, REPAIRING };

static const struct {
	const char *name;
	enum state state;
	struct sim_crash crash;
	struct spec spec;
} endings[] = {
	{ "from a process, on the console", CONSOLE },
	{ "from a process, under a DRM client", CLIENT, .spec = { .properties = "rotation=180" } },
	{ "blanked and in reset", BLANKED, .spec = { .reset = true } },
	{ "from an interrupt, in a flush", FLUSHING, { SIM_PANIC_IN_INTERRUPT, .delay_us = 6000 } },
	{ "as E has risen", FLUSHING, { SIM_PANIC_AT_EDGE, PIN_E, true, 133 }, { QUICK } },
	{ "as E has fallen", FLUSHING, { SIM_PANIC_AT_EDGE, PIN_E, false, 300 } },
	{ "between two selects", FLUSHING, { SIM_PANIC_AT_EDGE, PIN_CS1, true, 50 } },
	{ "amid the data lines", FLUSHING, { SIM_PANIC_AT_EDGE, PIN_DB0, true, 40 }, { QUICK } },
	{ "in a slice of the repair", REPAIRING, { SIM_PANIC_AT_EDGE, PIN_E, true, 21 } },
};

static void crash_by_sysrq(void)
{
	write_file("/proc/sysrq-trigger", "c");
	fail("the kernel lives");
}

TEST_EACH(last_words, endings)
{
	struct sim_crash crash = row->crash;
	struct spec spec = row->spec;
	struct picture *words, *noise = noise_picture(128, 64);
	struct lcd *lcd;

	spec.console = true;
	lcd = plug(&spec);
	close(open_console());
	words = text_picture(lcd, row->crash.how ? LAST_WORDS : SYSRQ_WORDS);
	if (lcd->rotation)
		words = turned_clockwise(turned_clockwise(words));

	/* The start line is not 0 any more. */
	show(lcd, noise);
	scroll_picture(noise, 13);
	show(lcd, noise);

	if (row->state == CLIENT) {
		struct kms kms = open_kms(lcd);

		scan_out(&kms, noise_picture(128, 64));
		settle(lcd);
	} else if (row->state == BLANKED) {
		blank(lcd, true);
		expect_dark(lcd);
	}

	noise = noise_picture(128, 64);
	strcpy(crash.reason, REASON);
	foretell(crash, lcd, words);
	if (!crash.how)
		crash_by_sysrq();

	if (row->state == FLUSHING)
		write_picture(lcd, noise);
	sleep_ms(2000);
	fail("the kernel lives");
}

TEST(a_bus_that_sleeps_is_left_alone)
{
	struct lcd *lcd = PLUG(.expander_pins = { DATA_PINS });

	foretell((struct sim_crash){ }, lcd, show_noise(lcd));
	crash_by_sysrq();
}

/* A whole frame would take half a second, so the chips are never switched on. */
TEST(slow_chips_do_not_hold_up_the_reboot)
{
	struct lcd *lcd = PLUG(.properties = "samsung,busy-time-ns=1000000");

	blank(lcd, true);
	expect_dark(lcd);
	foretell((struct sim_crash){ }, lcd, blank_picture(128, 64));
	crash_by_sysrq();
}
