// SPDX-License-Identifier: GPL-2.0
/* Everything at once. $LOAD multiplies the length of the run. */

#include <linux/fb.h>
#include <linux/vt.h>
#include <sys/mman.h>

#include "../lib/kms.h"

#define RUN_MS		6000
#define MAX_GROWTH	100

static struct lcd *lcd;

static void write_frames(void)
{
	struct picture *picture = noise_picture(128, 64);
	static uint32_t pixels[128 * 64];

	/* At a smaller depth the write is cut short. */
	pack_picture(picture, pixels, 512, 32, true);
	CHECK(pwrite(lcd->fb, pixels, sizeof(pixels), 0) > 0);
	if (!random_below(8))
		CHECK(!fsync(lcd->fb));
	free(picture);
}

static void draw_in_mapping(void)
{
	static uint32_t *pixels;

	pixels = pixels ?: mmap(NULL, 128 * 64 * 4, PROT_READ | PROT_WRITE, MAP_SHARED, lcd->fb, 0);
	pixels[random_below(128 * 64)] ^= 0xffffff;
	if (random_below(8))
		sleep_ms(1);
	else
		CHECK(!ioctl(lcd->fb, FBIO_WAITFORVSYNC, &(uint32_t){ 0 }));
}

static void change_layout(void)
{
	struct fb_var_screeninfo var = { 128, 64, 128, 128, 0, random_below(65) };

	var.bits_per_pixel = 8 * random_below(5) ?: 1;
	CHECK(!ioctl(lcd->fb, FBIOPUT_VSCREENINFO, &var));
	sleep_ms(random_below(200));
}

static void set_modes(void)
{
	struct kms kms = open_kms(lcd);
	struct buffer buffer = { DRM_FORMAT_R8, 8, 128, 64 };

	CHECK(!add_buffer(&kms, &buffer) && !set_mode(&kms, &buffer, 0, 0));
	flip(&kms, &buffer);
	CHECK(!set_dpms(&kms, random_below(2)));
	sleep_ms(random_below(50));
	munmap(buffer.pixels, buffer.size);
	close(kms.fd);
	sleep_ms(random_below(200));
}

static void blank_and_switch(void)
{
	int tty = open("/dev/tty0", O_RDWR | O_NOCTTY);

	blank(lcd, !random_below(4));
	CHECK(!ioctl(tty, VT_ACTIVATE, 1 + random_below(3)));
	CHECK(dprintf(tty, "\e[3%umcolour\n", random_below(8)) > 0);
	close(tty);
	sleep_ms(random_below(100));
}

static void change_settings(void)
{
	static const char *const intervals[] = { "0", "100", "100", "10000" };

	CHECK(!set_setting(lcd, random_below(2) ? "invert" : "dither",
			   random_below(2) ? "1" : "0"));
	CHECK(!set_setting(lcd, "busy_time_ns", format("%u", 19000 + random_below(9000))));
	CHECK(!set_setting(lcd, "refresh_interval_ms", intervals[random_below(COUNT(intervals))]));
	CHECK(read_counter(lcd, "flushes") > 0);
	sleep_ms(random_below(100));
}

static void flood_the_log(void)
{
	for (int i = 0; i < 10; i++)
		write_file("/dev/kmsg", "<0>flood line\n");
	sleep_ms(10);
}

static void storm(unsigned int ms)
{
	start_worker(write_frames);
	start_worker(write_frames);
	start_worker(draw_in_mapping);
	start_worker(change_layout);
	start_worker(set_modes);
	start_worker(blank_and_switch);
	start_worker(change_settings);
	start_worker(flood_the_log);
	for (unsigned int second = 0; second < ms / 1000; second++) {
		sleep_ms(1000);
		progress();
	}
	stop_workers();
}

/* Live objects in the kernel's general caches, once KASAN has let go of those it holds back */
static long kernel_objects(void)
{
	sleep_ms(1000);
	must_run("for cache in /sys/kernel/slab/kmalloc-*; do echo 1 >$cache/shrink; done");

	return atol(must_run("awk '/^kmalloc-/ { n += $2 } END { print n }' /proc/slabinfo"));
}

static const struct spec panels[] = {
	{ "write-only", .console = true },
	{ "readable", .console = true, .readable = true },
	{ "I2C backpack", .console = true, .bus = SIM_I2C, .hz = 1000000 },
	{ "SPI backpack", .console = true, .bus = SIM_SPI, .hz = 4000000 },
};

TEST_EACH(storm_ends_with_the_last_frame, panels)
{
	long long frames;
	long before, growth;

	lcd = plug(row);
	storm(RUN_MS / 3);
	before = kernel_objects();
	frames = read_counter(lcd, "frames");
	storm(RUN_MS * load_factor());
	frames = read_counter(lcd, "frames") - frames;

	/* The kernel puts some frees off for seconds; a leak stays. */
	for (int attempt = 0; attempt < 10; attempt++) {
		growth = kernel_objects() - before;
		if (growth < MAX_GROWTH)
			break;
	}
	note("%lld frames; the kernel has %+ld objects", frames, growth);
	COMPARE(growth, <, MAX_GROWTH);

	CHECK(!ioctl(open_console(), VT_ACTIVATE, 1));
	CHECK(!set_setting(lcd, "invert", "0"));
	start_repair(lcd);
	detach_console();
	CHECK(!set_layout(lcd, 32, 64));
	blank(lcd, false);
	show_noise(lcd);
	COMPARE(read_counter(lcd, "errors"), ==, 0);
}
