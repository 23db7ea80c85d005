// SPDX-License-Identifier: GPL-2.0
/* The vertical blank, and frame rates. In counted time, so the host's speed plays no part. */

#include <linux/fb.h>
#include <sys/mman.h>

#include "../lib/film.h"

#define TICK_NS 16666666

static void expect_ticks(uint64_t since, unsigned int ticks)
{
	COMPARE(now_ns() - since, >, (ticks - 1) * (uint64_t)TICK_NS);
	COMPARE(now_ns() - since, <, (ticks + 1) * (uint64_t)TICK_NS);
}

TEST(page_flips_come_sixty_a_second)
{
	struct showing showing = animate_flips(PLUG(), 120);

	COMPARE(showing.frames, ==, 120);
	CHECK(showing.fps > 59.5 && showing.fps < 60.5);
	COMPARE(100 * showing.own_share, <, 10);
}

TEST(a_blocking_flip_waits_and_a_report_of_damage_does_not)
{
	struct kms kms = open_kms(PLUG());
	struct picture *black = blank_picture(128, 64);
	struct buffer buffers[2] = { scan_out(&kms, black), scan_out(&kms, black) };
	uint64_t start = now_ns();

	for (int i = 0; i < 30; i++)
		CHECK(!commit(&kms, &buffers[i % 2]));
	expect_ticks(start, 30);

	start = now_ns();
	for (int i = 0; i < 10; i++)
		CHECK(!drmModeDirtyFB(kms.fd, buffers[1].id, NULL, 0));
	COMPARE(now_ns() - start, <, TICK_NS);
}

TEST(the_mode_says_sixty_and_another_changes_nothing)
{
	struct kms kms = open_kms(PLUG(.width = 100, .height = 33));
	struct buffer buffer;
	uint64_t start;

	COMPARE(kms.mode.clock * 1000, ==, 60 * kms.mode.htotal * kms.mode.vtotal);
	kms.mode.clock *= 10;
	buffer = scan_out(&kms, blank_picture(100, 33));
	start = now_ns();
	for (int i = 0; i < 30; i++)
		flip(&kms, &buffer);
	expect_ticks(start, 30);
}

TEST(every_vertical_wait_ends_at_the_same_ticks)
{
	struct lcd *lcd = PLUG();
	struct kms kms = open_kms(lcd);
	uint64_t sequence, later, ns, later_ns;

	for (int i = 0; i < 10; i++) {
		drmVBlank wait = { { DRM_VBLANK_RELATIVE, 1 } };

		sleep_ms(3);
		CHECK(!drmCrtcGetSequence(kms.fd, kms.crtc, &sequence, &ns));
		CHECK(!drmWaitVBlank(kms.fd, &wait));
		COMPARE(wait.reply.sequence, ==, sequence + 1);
		COMPARE(now_ns() - ns - TICK_NS, <, 1000000);

		CHECK(!ioctl(lcd->fb, FBIO_WAITFORVSYNC, &(uint32_t){ 0 }));
		COMPARE(now_ns() - ns - 2 * TICK_NS, <, 1000000);
	}

	/* The count goes on while the timer is off. */
	sleep_ms(1000);
	CHECK(!drmCrtcGetSequence(kms.fd, kms.crtc, &later, &later_ns));
	COMPARE(later - sequence, ==, 62);
	COMPARE(later_ns - ns, ==, 62 * TICK_NS);
}

TEST(a_dark_panel_paces_its_programs_too)
{
	struct lcd *lcd = PLUG();
	uint64_t start;

	blank(lcd, true);
	expect_dark(lcd);
	start = now_ns();
	for (int i = 0; i < 10; i++)
		CHECK(!ioctl(lcd->fb, FBIO_WAITFORVSYNC, &(uint32_t){ 0 }));
	expect_ticks(start, 10);
}

static bool vblank_timer_runs(void)
{
	return strstr(read_file("/proc/timer_list"), "ks0108");
}

TEST(idle_means_no_vblank_timer_even_with_a_mapping_and_a_client)
{
	struct lcd *lcd = PLUG();
	struct kms kms = open_kms(lcd);
	long long frames, flushes;

	memset(map_screens(lcd, 1), 0xff, 4096);
	CHECK(!wait_for_vblank(kms.fd, DRM_VBLANK_EVENT, 6));
	CHECK(vblank_timer_runs());
	sleep_ms(200);
	CHECK(!vblank_timer_runs());

	frames = read_counter(lcd, "frames");
	flushes = read_counter(lcd, "flushes");
	sleep_ms(2000);
	COMPARE(read_counter(lcd, "frames"), ==, frames);
	COMPARE(read_counter(lcd, "flushes"), ==, flushes);
}

static const struct animation animations[] = {
	{ "mapped, FBIO_WAITFORVSYNC", FBIO_WAIT, 60, .mapped = true, .drawing_us = 5000 },
	{ "mapped, drmWaitVBlank", DRM_WAIT, 60, .mapped = true, .drawing_us = 5000 },
	{ "mapped, its own clock", OWN_CLOCK, 60, .mapped = true, .drawing_us = 5000 },
	{ "written", OWN_CLOCK, 60 },
	{ "video, mapped", OWN_CLOCK, 30, .full = true, .mapped = true },
	{ "video, written", OWN_CLOCK, 30, .full = true },
};

TEST_EACH(every_frame_is_shown_whole, animations)
{
	struct lcd *lcd = PLUG();
	struct showing showing = animate(lcd, row, 60);

	settle(lcd);
	COMPARE(showing.frames, ==, 60);
	COMPARE(showing.torn, ==, 0);
	COMPARE(100 * showing.fps, >=, 95 * row->fps);
}

/* The callback that a write() has scheduled comes in the middle of the next frame. */
TEST(a_mapping_keeps_its_drawing_time_after_a_write)
{
	struct lcd *lcd = PLUG();
	uint32_t *pixels = map_screens(lcd, 1);
	long long frames = read_counter(lcd, "frames");

	for (int x = 0; x < 10; x++) {
		CHECK(pwrite(lcd->fb, &(uint32_t){ 0xffffff }, 4, 4 * x) == 4);
		sleep_ms(42 + x);
		pixels[128 + x] = 0xffffff;
		sleep_ms(9);
		pixels[256 + x] = 0xffffff;
		sleep_ms(101);
	}
	COMPARE(read_counter(lcd, "frames") - frames, ==, 20);
	CHECK(DOT(glass(lcd), 9, 2));
}

static const uint8_t *watched;

static void read_the_screen(void)
{
	for (unsigned int i = 0; i < 64 * 512; i += 512)
		__atomic_load_n(watched + i, __ATOMIC_RELAXED);
	sleep_ms(13);
}

TEST(reading_a_mapping_is_not_drawing)
{
	static const struct animation slow = { "", OWN_CLOCK, 30, false, true, 5000 };
	struct lcd *lcd = PLUG();
	long long frames = read_counter(lcd, "frames");
	struct showing showing;

	watched = map_screens(lcd, 1);
	start_worker(read_the_screen);
	sleep_ms(200);
	COMPARE(read_counter(lcd, "frames"), ==, frames);
	showing = animate(lcd, &slow, 60);
	stop_workers();
	COMPARE(showing.frames, ==, 60);
	COMPARE(showing.torn, ==, 0);
}

TEST(three_thousand_mappings)
{
	struct lcd *lcd = PLUG();
	uint32_t *pixels;
	uint64_t start;

	for (int i = 0; i < 3000; i++)
		pixels = map_screens(lcd, 1);
	start = now_ns();
	pixels[0] = 0xffffff;
	CHECK(!fsync(lcd->fb));
	COMPARE(now_ns() - start, <, 100000000);
	CHECK(DOT(glass(lcd), 0, 0));
}

static const struct {
	const char *name;
	bool closes;
	bool last;
	bool after_a_write;
} endings[] = {
	{ "msync()" }, { "close()", true }, { "the last close()", true, true },
	{ "msync(), with a write() before it", .after_a_write = true },
};

TEST_EACH(a_mapped_pixel_goes_at_once_after, endings)
{
	struct lcd *lcd = PLUG(.no_repair = true), own = *lcd;
	uint32_t *pixels;
	uint64_t start;

	if (!row->last)
		own.fb = open(lcd->fb_path, O_RDWR);
	pixels = map_screens(&own, 1);
	if (row->after_a_write)
		CHECK(pwrite(own.fb, &(uint32_t){ 0 }, 4, 4) == 4);
	start = now_ns();
	pixels[0] = 0xffffff;
	CHECK(row->closes ? !munmap(pixels, 64 * 512) && !close(own.fb) :
			    !msync(pixels, 4, MS_SYNC));
	COMPARE(now_ns() - start, <, 1000000);
	sleep_ms(20);
	COMPARE(look(lcd).tally.last_strobe_ns - start, <, 1000000);
	CHECK(DOT(glass(lcd), 0, 0));
}

static const struct animation floods[] = {
	{ "written without a pause", NO_WAIT, .full = true },
	{ "written sixty times a second", OWN_CLOCK, 60, .full = true },
	{ "mapped, at each vertical blank", FBIO_WAIT, .full = true, .mapped = true },
};

TEST_EACH(the_bus_rests_half_of_the_time, floods)
{
	unsigned int count = row->pacing == NO_WAIT ? 6000 : 120;
	struct lcd *lcd = PLUG();
	struct showing showing = animate(lcd, row, count);
	uint64_t start;
	uint32_t pixel;

	note("%.1f frames a second; the bus spins %.1f%%", showing.full_fps,
	     100 * showing.worker_share);
	COMPARE(1000 * showing.worker_share, <=, 500);
	COMPARE(showing.last, ==, count);
	settle(lcd);
	COMPARE(showing.full_fps, >=, 30);

	/* After a pause there is no rest to wait for. */
	stop_repair(lcd);
	pixel = DOT(glass(lcd), 0, 0) ? 0 : 0xffffff;
	start = now_ns();
	CHECK(pwrite(lcd->fb, &pixel, 4, 0) == 4);
	sleep_ms(20);
	COMPARE(look(lcd).tally.last_strobe_ns - start, <, 1000000);
}
