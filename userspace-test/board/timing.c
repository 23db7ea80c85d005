// SPDX-License-Identifier: GPL-2.0
/* How long a change takes, from the write() until the driver has sent it. Speed fails no test. */

#include "console.h"
#include "programs.h"
#include "tap.h"
#include "tests.h"

#define MAX_ROUNDS	7
#define BUDGET_NS	3000000000ULL
/* The driver rests after a frame for as long as the frame took. */
#define REST_US		60000

enum change { FULL_FRAME, ONE_PIXEL, SCROLL };

/* What this program measures in QEMU. The suite "check" checks these figures. */
static const struct {
	const char *setup;
	double ms[TIMING_TESTS];
} emulated[] = {
	[ON_GPIOS] = { "128x64 on GPIOs", { 11.9, 0.11, 12 } },
	[ON_I2C] = { "128x64 on I2C at 400 kHz", { 101, 0.68, 16.3 } },
	[ON_SPI] = { "128x64 on SPI at 8 MHz", { 13.7, 0.17, 12 } },
	[ON_UART] = { "128x64 on a DFL-D108", { 2150, 14.8, 300 } },
};

static struct picture picture, console;

/* These two return nanoseconds, or 0 if the change did not arrive. */

static uint64_t time_write(enum change change)
{
	uint8_t pixels[lcd.fix.line_length * lcd.height];
	uint64_t start, end;

	if (change == FULL_FRAME)
		fill_with_noise(&picture);
	else
		picture.dots[0] ^= true;
	pack_picture(&picture, pixels, lcd.fix.line_length, lcd.var.bits_per_pixel);

	/* The kernel's own fbdev overlooks a write of exactly one row. */
	start = now_ns();
	if (pwrite(lcd.fb, pixels, change == FULL_FRAME ? sizeof(pixels) : 2 * lcd.fix.line_length,
		   0) < 0)
		return 0;
	fsync(lcd.fb);
	end = now_ns();

	/* In the plain build, fsync() does not wait. */
	if (access("/sys/module/ks0108_drm/parameters/fbdev_only", F_OK))
		return wait_for_dots(&picture) ? now_ns() - start : 0;

	return wait_for_dots(&picture) ? end - start : 0;
}

static uint64_t time_scroll(int tty)
{
	static unsigned int line;
	static struct picture before;
	uint64_t start;

	before = console;
	start = now_ns();
	dprintf(tty, "\nscroll %u", line++);
	if (!read_framebuffer(&console) || same_picture(&console, &before))
		return 0;
	if (wait_for_dots(&console))
		return now_ns() - start;
	stop_if_console_changed(&console);

	return 0;
}

static int compare_times(const void *one, const void *other)
{
	return *(const uint64_t *)one > *(const uint64_t *)other ? 1 : -1;
}

static void time_change(const char *name, enum change change, int tty)
{
	uint64_t times[MAX_ROUNDS], start = now_ns();
	unsigned int rounds = 0;

	do {
		usleep(REST_US);
		times[rounds] = change == SCROLL ? time_scroll(tty) : time_write(change);
	} while (times[rounds++] && rounds < MAX_ROUNDS && now_ns() - start < BUDGET_NS);
	qsort(times, rounds, sizeof(*times), compare_times);

	if (!times[0])
		tap_result(format("timing %s", name), "the change did not arrive");
	else
		tap_result(format("timing %s: %.2f ms (emulated: %.2f ms for %s)", name,
				  times[rounds / 2] / 1e6, emulated[lcd.connection].ms[change],
				  emulated[lcd.connection].setup), NULL);
}

void test_timing(void)
{
	int tty;

	time_change("a full frame", FULL_FRAME, -1);
	time_change("one pixel", ONE_PIXEL, -1);

	tty = borrow_console("timing a console scroll");
	if (tty < 0)
		return;
	for (unsigned int line = 0; line < lcd.height / 4; line++)
		dprintf(tty, "\nline %u", line);
	time_scroll(tty);
	time_change("a console scroll", SCROLL, tty);
	return_console(tty);
}
