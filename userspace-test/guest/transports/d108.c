// SPDX-License-Identifier: GPL-2.0
/* The DFL-D108 driver. For this model a strobe is a byte on the wire. */

#include <sys/mman.h>

#include "../lib/buses.h"
#include "../lib/kms.h"

TEST(frames_on_any_uart)
{
	struct lcd *lcd = plug_bridge("dfl-d108", 128, false);
	struct picture *picture = noise_picture(128, 64);

	stop_repair(lcd);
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
	uint64_t before, during, in_all;
	int tty;

	stop_repair(lcd);
	before = look(lcd).tally.strobes;
	write_picture(lcd, noise_picture(128, 64));
	EVENTUALLY(look(lcd).tally.strobes > before + 500);
	for (int i = 0; i < 5; i++)
		write_picture(lcd, noise_picture(128, 64));
	blank(lcd, true);
	blank(lcd, false);
	tty = open_console();
	dprintf(tty, "newest");

	during = look(lcd).tally.strobes - before;
	in_all = expect_glass(lcd, text_picture(lcd, "newest")).tally.strobes - before;

	/* All that went through during the first frame, and only the last was sent after it. */
	if (!getenv("HOST_TIME")) {
		COMPARE(during, <=, 1040);
		COMPARE(in_all, <, 1200);
	}
}

TEST(wide_panel_with_a_backlight)
{
	struct lcd *lcd = plug_bridge("wide", 192, false);
	const char *brightness = format("/sys/class/backlight/%s/brightness", lcd->name);
	struct picture *picture = blank_picture(192, 64);

	invert_area(picture, 50, 3, 100, 20);
	show(lcd, picture);
	expect_levels(lcd, ALL_PINS, D108_OUT2);

	CHECK(!write_file(brightness, "0"));
	expect_levels(lcd, ALL_PINS, 0);
	CHECK(!write_file(brightness, "1"));
	expect_levels(lcd, ALL_PINS, D108_OUT2);

	blank(lcd, true);
	expect_dark(lcd);
	expect_levels(lcd, ALL_PINS, 0);
	blank(lcd, false);
	expect_glass(lcd, picture);
	expect_levels(lcd, ALL_PINS, D108_OUT2);
}

/* The model shows a burst while it is still on the wire, and OUT2 comes only after that. */
TEST(settling_waits_for_the_backlight_whenever_it_starts)
{
	struct lcd *lcd = plug_bridge("wide", 192, false);
	struct picture *picture = blank_picture(192, 64);

	if (getenv("HOST_TIME"))
		skip("only counted time can hit each millisecond; the quick suite has that");

	invert_area(picture, 0, 0, 192, 8);
	show(lcd, picture);
	for (unsigned int ms = 0; ms < 80; ms++) {
		blank(lcd, true);
		expect_dark(lcd);
		blank(lcd, false);
		EVENTUALLY(same_picture(glass(lcd), picture));
		sleep_ms(ms);
		COMPARE(settle(lcd).levels, ==, D108_OUT2);
	}
}

TEST(another_display_leaves_out2_alone)
{
	struct lcd *lcd = plug_bridge("wide", 192, false), *other = PLUG();

	blank(other, false);
	blank(other, true);
	expect_dark(other);
	CHECK(!set_setting(lcd, "refresh", "1"));
	settle(lcd);
	expect_levels(lcd, ALL_PINS, D108_OUT2);
}

TEST(fsync_waits_for_the_wire_and_drawing_does_not)
{
	struct lcd *lcd = plug_bridge("dfl-d108", 128, false);
	struct picture *picture = noise_picture(128, 64);
	void *pixels = map_screens(lcd, 1);
	uint64_t before;

	stop_repair(lcd);
	before = look(lcd).tally.strobes;
	write_picture(lcd, picture);
	EVENTUALLY(look(lcd).tally.strobes > before + 100);
	picture = noise_picture(128, 64);
	pack_picture(picture, pixels, lcd->pitch, 32, true);
	if (!getenv("HOST_TIME"))
		COMPARE(look(lcd).tally.strobes - before, <=, 1040);

	CHECK(!fsync(lcd->fb));
	CHECK(same_picture(glass(lcd), picture));
}

TEST(fsync_fails_while_the_wire_does)
{
	struct lcd *lcd = plug_bridge("dfl-d108", 128, false);
	struct picture *picture = blank_picture(128, 64);

	invert_area(picture, 60, 0, 8, 8);
	set_trouble((struct sim_trouble){ .uart_fails = true });
	write_picture(lcd, picture);
	/* The kernel cannot fail the fsync() during which a fault begins, but it must end. */
	fsync(lcd->fb);
	write_picture(lcd, picture);
	CHECK_ERRNO(fsync(lcd->fb), EIO);

	set_trouble((struct sim_trouble){ });
	expect_glass(lcd, picture);
	write_picture(lcd, picture);
	CHECK(!fsync(lcd->fb));
}

TEST(nobody_inherits_an_error)
{
	struct lcd *lcd = plug_bridge("dfl-d108", 128, false), other = *lcd;
	struct picture *picture = blank_picture(128, 64);
	uint32_t *pixels = map_screens(lcd, 1);

	other.fb = open(lcd->fb_path, O_RDWR);
	invert_area(picture, 60, 0, 8, 8);
	set_trouble((struct sim_trouble){ .uart_fails = true });
	write_picture(&other, picture);
	EVENTUALLY(read_counter(lcd, "errors"));
	must_run(format("head -c 4 /dev/zero >%s", lcd->fb_path));
	set_trouble((struct sim_trouble){ });
	expect_glass(lcd, picture);

	/* A new file, even if it draws nothing; and files that were open all along */
	must_run(format("dd if=/dev/null of=%s conv=fsync", lcd->fb_path));
	pixels[0] = 0xffffff;
	CHECK(!msync(pixels, 4, MS_SYNC));
	write_picture(&other, picture);
	CHECK(!fsync(other.fb));
	must_run(format("dd if=/dev/zero of=%s bs=32768 count=1 conv=fsync", lcd->fb_path));
	COMPARE(count_dots(glass(lcd)), ==, 0);
}

TEST(a_uart_that_hangs)
{
	expect_a_hang_holds_nobody_up(plug_bridge("dfl-d108", 128, false),
				      (struct sim_trouble){ .uart_hangs = true });
}

TEST(a_suspend_while_the_uart_hangs)
{
	expect_a_hang_holds_no_suspend_up(plug_bridge("dfl-d108", 128, false),
					  (struct sim_trouble){ .uart_hangs = true });
}

/* A serial device has no DMA mask of its own, and the kernel would warn of that. */
TEST(an_imported_buffer_is_shown_without_a_warning)
{
	struct lcd *lcd = plug_bridge("dfl-d108", 128, false);
	struct picture *picture = blank_picture(128, 64);
	struct kms kms = open_kms(lcd);
	struct buffer buffer;
	uint32_t handle;

	invert_area(picture, 60, 0, 8, 8);
	import_buffer(&kms, &buffer, &handle);
	draw_buffer(&buffer, picture);
	CHECK(!set_mode(&kms, &buffer, 0, 0));
	expect_glass(lcd, picture);
	CHECK(!strstr(kernel_log(), "needs updating"));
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

	/* Until the refresh, a slice would go to the wrong chip, or come too early. */
	stop_repair(lcd);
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
