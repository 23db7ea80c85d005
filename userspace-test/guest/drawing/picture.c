// SPDX-License-Identifier: GPL-2.0
/* The main job: every way of drawing reaches the glass. Runs on the emulated Pi too. */

#include <linux/fb.h>
#include <sys/mman.h>

#include "../lib/kms.h"

/* It does not in the suite "plain". */
static bool has_own_fbdev(void)
{
	return exists("/sys/module/ks0108_drm/parameters/fbdev_bpp");
}

TEST(probe_logs_size_and_pins)
{
	PLUG();
	COMPARE(occurrences(kernel_log(), "DB0-7"), ==, 1);
	expect_text(kernel_log(), on_pi() ?
		    "128x64, DB0-7 20 21 22 23 24 25 26 27, E 17, RS 16, CS 5 6," :
		    "128x64, DB0-7 0 1 2 3 4 5 6 7, E 8, RS 9, CS 12 13,");
}

TEST(lines_are_claimed_and_released)
{
	uint64_t before = claimed_lines();
	struct lcd *lcd = PLUG();
	struct report report;

	COMPARE(claimed_lines() ^ before, ==, on_pi() ? 0xff30060 : 0x33ff);
	show_noise(lcd);

	close(lcd->fb);
	must_run("rmmod ks0108_drm");
	COMPARE(claimed_lines(), ==, before);
	report = expect_dark(lcd);
	COMPARE(report.levels & (PIN(PIN_RESET) - 1), ==, 0);
}

TEST(fbdev_is_xrgb8888)
{
	struct lcd *lcd = PLUG();
	struct fb_var_screeninfo var;

	CHECK(!ioctl(lcd->fb, FBIOGET_VSCREENINFO, &var));
	CHECK(var.xres == 128 && var.yres == 64 && var.bits_per_pixel == 32);
	CHECK(var.red.offset == 16 && var.green.offset == 8 && var.blue.offset == 0);
	COMPARE(lcd->pitch, ==, 512);
}

TEST(fbdev_write)
{
	struct lcd *lcd = PLUG();

	for (int i = 0; i < 3; i++)
		show_noise(lcd);
}

TEST(fbdev_writes_that_end_with_a_row)
{
	struct lcd *lcd = PLUG();
	struct picture *picture = blank_picture(128, 64);
	uint32_t white[128];

	if (!has_own_fbdev())
		skip("the kernel's fbdev takes such a write for an empty one");

	memset(white, 0xff, sizeof(white));
	CHECK(pwrite(lcd->fb, white, 512, 5 * 512) == 512);
	invert_area(picture, 0, 5, 128, 1);
	expect_glass(lcd, picture);

	CHECK(pwrite(lcd->fb, white, 4, 64 * 512 - 4) == 4);
	DOT(picture, 127, 63) = true;
	expect_glass(lcd, picture);
}

TEST(fbdev_mmap)
{
	struct lcd *lcd = PLUG();
	uint32_t *pixels = mmap(NULL, 64 * 512, PROT_READ | PROT_WRITE, MAP_SHARED, lcd->fb, 0);
	struct picture *picture = noise_picture(128, 64);

	CHECK(pixels != MAP_FAILED);
	pack_picture(picture, pixels, 512, 32, true);
	expect_glass(lcd, picture);

	pixels[63 * 128 + 127] ^= 0xffffff;
	DOT(picture, 127, 63) ^= true;
	expect_glass(lcd, picture);
}

TEST(fbdev_threshold_is_luma_128)
{
	static const struct {
		uint32_t colour;
		bool set;
	} colours[] = {
		{ 0x7f7f7f, false }, { 0x808080, true }, { 0x010101, false }, { 0xff000000, false },
		{ 0xff0000, false }, { 0x00ff00, true }, { 0x0000ff, false }, { 0xff00ff, false },
		{ 0x00d800, false }, { 0x00db00, true }, { 0xff5a00, true }, { 0x005aff, false },
	};
	struct lcd *lcd = PLUG();
	struct picture *picture = blank_picture(128, 64);

	for (unsigned int x = 0; x < COUNT(colours); x++) {
		CHECK(write(lcd->fb, &colours[x].colour, 4) == 4);
		DOT(picture, x, 0) = colours[x].set;
	}
	expect_glass(lcd, picture);
}

TEST(fbdev_blanking_keeps_the_picture)
{
	struct lcd *lcd = PLUG();
	struct picture *picture = show_noise(lcd);
	uint64_t strobes;

	blank(lcd, true);
	expect_dark(lcd);
	blank(lcd, false);
	expect_glass(lcd, picture);

	blank(lcd, true);
	strobes = expect_dark(lcd).tally.strobes;
	picture = noise_picture(128, 64);
	write_picture(lcd, picture);
	COMPARE(expect_dark(lcd).tally.strobes, ==, strobes);
	blank(lcd, false);
	expect_glass(lcd, picture);
}

TEST(idle_and_repeats_cost_nothing_without_the_repair)
{
	struct lcd *lcd = PLUG(.no_repair = true);
	struct picture *picture = show_noise(lcd);
	uint64_t writes = look(lcd).tally.gpio_writes;
	long long flushes = read_counter(lcd, "flushes");

	sleep_ms(2500);
	COMPARE(read_counter(lcd, "flushes"), ==, flushes);
	COMPARE(show(lcd, picture), ==, 0);
	COMPARE(look(lcd).tally.gpio_writes, ==, writes);
}

TEST(the_picture_returns_after_a_brown_out)
{
	struct lcd *lcd = PLUG();
	struct picture *picture = show_noise(lcd);

	brown_out(lcd);
	CHECK(!glass_shows(lcd, picture));
	sleep_ms(ROUND_MS);
	EVENTUALLY(glass_shows(lcd, picture));
	settle(lcd);
}

TEST(console_shows_and_scrolls_text)
{
	struct lcd *lcd = PLUG(.console = true);
	int tty = open_console();

	dprintf(tty, "Hello,\nKS0108!");
	expect_glass(lcd, text_picture(lcd, "Hello,\nKS0108!"));

	for (int i = 0; i < 10; i++)
		dprintf(tty, "\nline %d of ten", i);
	expect_glass(lcd, text_picture(lcd, "line 2 of ten\nline 3 of ten\nline 4 of ten\n"
					    "line 5 of ten\nline 6 of ten\nline 7 of ten\n"
					    "line 8 of ten\nline 9 of ten"));
}

TEST(dumb_buffer_with_dirtyfb)
{
	struct lcd *lcd = PLUG();
	struct kms kms = open_kms(lcd);
	struct picture *picture = noise_picture(128, 64), *drawn;
	struct buffer buffer = scan_out(&kms, picture);

	CHECK(!strcmp(drmGetVersion(kms.fd)->name, "ks0108"));
	expect_glass(lcd, picture);

	/* Only what is reported as damaged is read. */
	invert_area(picture, 60, 5, 10, 7);
	drawn = copy_picture(picture);
	invert_area(drawn, 100, 40, 5, 5);
	draw_buffer(&buffer, drawn);
	CHECK(!drmModeDirtyFB(kms.fd, buffer.id, &(drmModeClip) { 60, 5, 70, 12 }, 1));
	expect_glass(lcd, picture);

	CHECK(!drmModeDirtyFB(kms.fd, buffer.id, NULL, 0));
	expect_glass(lcd, drawn);
}

TEST(dpms_keeps_the_picture)
{
	struct lcd *lcd = PLUG();
	struct kms kms = open_kms(lcd);
	struct picture *picture = noise_picture(128, 64);

	scan_out(&kms, picture);
	expect_glass(lcd, picture);
	CHECK(!set_dpms(&kms, false));
	expect_dark(lcd);
	CHECK(!set_dpms(&kms, true));
	expect_glass(lcd, picture);
}

TEST(fbdev_returns_after_a_drm_client)
{
	struct lcd *lcd = PLUG();
	struct picture *own = show_noise(lcd), *clients = noise_picture(128, 64);

	/* The kernel's fbdev returns only when the card's last file is closed. */
	for (int bystander = 0; bystander <= has_own_fbdev(); bystander++) {
		struct kms kms = open_kms(lcd);
		struct buffer buffer = scan_out(&kms, clients);

		expect_glass(lcd, clients);
		if (bystander)
			CHECK(open(lcd->card_path, O_RDWR) >= 0);
		munmap(buffer.pixels, buffer.size);
		close(kms.fd);
		expect_glass(lcd, own);
	}
}

TEST(console_that_was_blanked_shows_after_a_rebind)
{
	struct lcd *lcd = PLUG(.console = true);
	int tty = open_console();

	blank(lcd, true);
	expect_dark(lcd);
	close(lcd->fb);
	CHECK(!unbind_lcd(lcd) && !bind_lcd(lcd));
	if (!has_own_fbdev())
		must_run("ks0108ctl screen on");
	dprintf(tty, "\e[?25lawake");
	expect_glass(lcd, text_picture(lcd, "awake"));
}
