// SPDX-License-Identifier: GPL-2.0
/* Sizes, select schemes, expanders and rotation. */

#include "../lib/kms.h"

#define CONTROL_PINS (PIN(PIN_E) | PIN(PIN_RS) | PIN(PIN_RW) | 3 * PIN(PIN_CS1))

static const struct spec panels[] = {
	{ "AGM1264F" },
	{ "AGM1264K-FL", .levels = "01 10", .active_low = true },
	{ "one select line", .levels = "0 1", .properties = "samsung,chip-selects=0,1" },
	{ "ERM19264", .width = 192, .levels = "011 101 110", .active_low = true },
	{ "JHD19264A", .width = 192, .levels = "00 01 10",
	  .properties = "samsung,chip-selects=0,2,1" },
	{ "LM19264", .width = 192, .levels = "00 10 01",
	  .properties = "samsung,chip-selects=0,1,2" },
	{ "256x64", .width = 256, .levels = "00 10 01 11",
	  .properties = "samsung,chip-selects=0,1,2,3" },
	{ "128x128", .height = 128, .levels = "00 10 01 11",
	  .properties = "samsung,chip-selects=0,1,2,3" },
	{ "240x64", .width = 240, .levels = "1000 0100 0010 0001" },
	{ "128x32", .height = 32 },
	{ "64x64 without selects", .width = 64, .levels = "-" },
	{ "64x64", .width = 64, .levels = "1" },
	{ "256x128 on eight lines", .width = 256, .height = 128,
	  .levels = "10000000 01000000 00100000 00010000 00001000 00000100 00000010 00000001" },
	{ "8x8", .width = 8, .height = 8, .levels = "-" },
	{ "on an expander", .expander_pins = { DATA_PINS | CONTROL_PINS } },
	{ "data on an expander", .expander_pins = { DATA_PINS } },
	{ "on two expanders", .expander_pins = { 0x0f | PIN(PIN_E), 0xf0 | 3 * PIN(PIN_CS1) } },
};

static void exercise(const struct spec *spec)
{
	struct lcd *lcd = plug(spec);
	struct picture *picture = show_noise(lcd);

	scroll_picture(picture, 8);
	show(lcd, picture);
	scroll_picture(picture, -3);
	show(lcd, picture);
	invert_area(picture, random_below(lcd->width), random_below(lcd->height), 30, 20);
	show(lcd, picture);
	close(lcd->fb);
}

TEST_EACH(panel, panels)
{
	exercise(row);
}

TEST(random_sizes_and_select_tables)
{
	for (unsigned int seed = 1; seed <= 6; seed++) {
		unsigned int across, down, code, step;
		struct spec spec = { .levels = "" };
		char *table = "";

		seed_random(seed);
		across = 1 + random_below(8);
		down = 1 + random_below(8 / across);
		spec.width = 64 * across - random_below(57);
		spec.height = 64 * down - random_below(57);
		code = random_below(16);
		step = 1 + 2 * random_below(8);
		for (unsigned int chip = 0; chip < across * down; chip++) {
			code = (code + step) % 16;
			spec.levels = format("%s%s%u%u%u%u", spec.levels, chip ? " " : "", code & 1,
					     code >> 1 & 1, code >> 2 & 1, code >> 3);
			table = format("%s%s%u", table, chip ? "," : "", code);
		}
		spec.properties = format("samsung,chip-selects=%s rotation=%u", table,
					 90 * random_below(4));
		note("%ux%u %s", spec.width, spec.height, spec.properties);
		exercise(&spec);
		clean_up();
	}
}

TEST(expander_gets_array_writes_and_blocks_nobody)
{
	struct lcd *lcd = PLUG(.expander_pins = { DATA_PINS | CONTROL_PINS }, .console = true,
			       .no_repair = true);
	struct picture *picture = noise_picture(128, 64);
	int tty = open_console();
	struct tally before = expect_glass(lcd, blank_picture(128, 64)).tally, after;

	/* The console and the next write go through while the flush is under way. */
	write_picture(lcd, picture);
	EVENTUALLY(look(lcd).tally.strobes > before.strobes);
	dprintf(tty, "\e[H");
	write_picture(lcd, picture);
	COMPARE(look(lcd).tally.strobes - before.strobes, <, 1000);

	after = expect_glass(lcd, picture).tally;
	COMPARE(10 * (after.gpio_writes - before.gpio_writes), <=,
		21 * (after.strobes - before.strobes));
}

/* The second never has the console, and lights all the same. */
TEST(two_panels_at_once)
{
	struct lcd *first = PLUG(.console = true);
	struct lcd *second = describe(&(struct spec){ .index = 1, .width = 192,
						      .levels = "100 010 001" });
	struct picture *picture = noise_picture(192, 64);

	open_lcd(second, true);
	CHECK(strcmp(first->fb_path, second->fb_path));
	CHECK(strcmp(first->card_path, second->card_path));
	write_picture(second, picture);
	dprintf(open_console(), "first");
	expect_glass(second, picture);
	expect_glass(first, text_picture(first, "first"));
}

static const struct spec rotations[] = {
	{ "0", .properties = "rotation=0 width-mm=66 height-mm=33", .console = true },
	{ "90", .properties = "rotation=90 width-mm=66 height-mm=33", .console = true },
	{ "180", .properties = "rotation=180 width-mm=66 height-mm=33", .console = true },
	{ "270", .properties = "rotation=270 width-mm=66 height-mm=33", .console = true },
};

TEST_EACH(rotation, rotations)
{
	struct lcd *lcd = plug(row);
	bool upright = lcd->rotation % 180;
	struct picture *picture;
	struct buffer buffer;
	struct kms kms;

	COMPARE(lcd->width, ==, upright ? 64 : 128);
	dprintf(open_console(), "Up is\nup");
	expect_glass(lcd, text_picture(lcd, "Up is\nup"));

	detach_console();
	show_noise(lcd);

	kms = open_kms(lcd);
	COMPARE(drmModeGetConnector(kms.fd, kms.connector)->mmWidth, ==, upright ? 33 : 66);
	picture = noise_picture(kms.mode.hdisplay, kms.mode.vdisplay);
	buffer = scan_out(&kms, picture);
	expect_glass(lcd, picture);

	invert_area(picture, 3, 5, 20, 9);
	draw_buffer(&buffer, picture);
	CHECK(!drmModeDirtyFB(kms.fd, buffer.id, &(drmModeClip) { 3, 5, 23, 14 }, 1));
	expect_glass(lcd, picture);
}
