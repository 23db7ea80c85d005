// SPDX-License-Identifier: GPL-2.0
/* Looking at the model's glass. */

#include <linux/fb.h>
#include <termios.h>

#include "../../host/pi_protocol.h"
#include "rig.h"

/* Longer than the driver's pauses within a flush */
#define QUIET_MS 70
#define NAP_MS	 7

#define FLUSHES "flushes: "

static void receive(int fd, void *buffer, size_t size)
{
	for (ssize_t count; size; size -= count, buffer += count) {
		count = read(fd, buffer, size);
		CHECK(count > 0);
	}
}

static void ask_host(unsigned int index, struct report *report)
{
	const size_t header = offsetof(struct report, dots);
	char request = index == SIM_D108 ? ASK_FOR_D108 : ASK_FOR_PANEL;
	struct termios settings;

	CHECK(!tcgetattr(STDOUT_FILENO, &settings));
	settings.c_iflag = 0;
	settings.c_lflag = 0;
	CHECK(!tcsetattr(STDOUT_FILENO, TCSANOW, &settings));

	CHECK(write(STDOUT_FILENO, &request, 1) == 1);
	receive(STDOUT_FILENO, report, header);
	receive(STDOUT_FILENO, report->dots, report_size(report) - header);
}

struct report look(const struct lcd *lcd)
{
	struct sim_request request = { lcd->index };

	if (on_pi())
		ask_host(lcd->index, &request.report);
	else
		sim_call(SIM_GET_REPORT, &request);

	return request.report;
}

void check_violations(const struct tally *tally, uint32_t tolerated)
{
	for (enum violation kind = 0; kind < VIOLATION_KINDS; kind++)
		if (tally->violations[kind] && !(tolerated & 1U << kind))
			fail("violation, %u times: %s", tally->violations[kind],
			     violation_name(kind));

	COMPARE(tally->atomic_calls, ==, 0);
}

/*
 * The driver counts the runs of its worker, but not the repair's slices or a blanking.
 * This waits for a run that is under way. Return: 0 without a driver.
 */
static long long count_flushes(const struct lcd *lcd)
{
	int fd = open(format("/sys/kernel/debug/dri/%s/counters", lcd->name), O_RDONLY);
	char counters[512] = "";
	const char *line;

	if (fd < 0)
		fd = open(format("/sys/kernel/debug/%s/counters", lcd->name), O_RDONLY);
	line = read(fd, counters, sizeof(counters) - 1) > 0 ? strstr(counters, FLUSHES) : NULL;
	close(fd);

	return line ? atoll(line + strlen(FLUSHES)) : 0;
}

struct report settle(const struct lcd *lcd)
{
	struct report report = look(lcd);
	uint64_t limit = deadline(30);
	bool silent, only_repaired;

	do {
		long long flushes = count_flushes(lcd);
		struct tally before = report.tally;
		/* A UART's bytes count at once, but the bus is quiet only once they have left. */
		uint64_t quiet_since = now_ns();

		CHECK(quiet_since < limit);
		/* A host that holds the guest up uses up one nap, not the whole wait. */
		for (unsigned int ms = 0; ms < QUIET_MS; ms += NAP_MS)
			sleep_ms(NAP_MS);
		only_repaired = flushes && count_flushes(lcd) == flushes;
		report = look(lcd);
		only_repaired &= report.tally.changes == before.changes;
		silent = report.tally.gpio_writes == before.gpio_writes &&
			 report.tally.strobes == before.strobes &&
			 report.tally.last_strobe_ns <= quiet_since;
	} while (!silent && !only_repaired);

	check_violations(&report.tally, lcd->tolerated);

	return report;
}

/* The panel is mounted turned counter-clockwise, so that is how the user sees its glass. */
static struct picture *as_seen(const struct lcd *lcd, const struct report *report)
{
	struct picture *picture = blank_picture(report->width, report->height);

	for_each_dot(x, y, picture)
		DOT(picture, x, y) = report_dot(report, x, y);

	for (unsigned int angle = lcd->rotation; angle % 360; angle += 90) {
		struct picture *turned = turned_clockwise(picture);

		free(picture);
		picture = turned;
	}

	return picture;
}

struct picture *glass(const struct lcd *lcd)
{
	struct report report = look(lcd);

	return as_seen(lcd, &report);
}

static bool shows(const struct lcd *lcd, const struct report *report, const struct picture *picture)
{
	struct picture *actual = as_seen(lcd, report);
	bool same = same_picture(actual, picture);

	free(actual);

	return same;
}

bool glass_shows(const struct lcd *lcd, const struct picture *picture)
{
	struct report report = look(lcd);

	return shows(lcd, &report, picture);
}

static void fail_picture(const struct lcd *lcd, const struct report *report,
			 const struct picture *expected)
{
	struct picture *actual = as_seen(lcd, report), *difference = copy_picture(expected);

	for_each_dot(x, y, difference)
		if (x < actual->width && y < actual->height)
			DOT(difference, x, y) ^= DOT(actual, x, y);

	print_picture(format("%s expected", test_name), expected);
	print_picture(format("%s actual", test_name), actual);
	print_picture(format("%s difference", test_name), difference);
	check_violations(&report->tally, lcd->tolerated);
	fail("%u dots are wrong", count_dots(difference));
}

struct report expect_glass(const struct lcd *lcd, const struct picture *picture)
{
	uint64_t limit = deadline(15);
	long long flushes = count_flushes(lcd), flushes_when_wrong = 0;
	struct report report = look(lcd);

	for (unsigned int pause = 4; now_ns() < limit; pause += pause / 4) {
		if (shows(lcd, &report, picture)) {
			/* An empty glass may be the work of a blanking. */
			if (flushes_when_wrong && count_flushes(lcd) == flushes_when_wrong &&
			    count_dots(picture))
				fail("the picture was wrong until the repair rewrote it");
			report = settle(lcd);
			if (shows(lcd, &report, picture))
				return report;
		}
		flushes_when_wrong = flushes;
		sleep_ms(pause);
		flushes = count_flushes(lcd);
		report = look(lcd);
	}

	fail_picture(lcd, &report, picture);

	return report;
}

void brown_out(const struct lcd *lcd)
{
	if (on_pi())
		CHECK(write(STDOUT_FILENO, &(char){ BROWN_OUT }, 1) == 1);
	else
		upset(lcd, (struct upset){ UPSET_BROWN_OUT });
}

struct report expect_dark(const struct lcd *lcd)
{
	EVENTUALLY(!look(lcd).chips_on);

	return expect_glass(lcd, blank_picture(lcd->width, lcd->height));
}

void expect_levels(const struct lcd *lcd, uint32_t pins, uint32_t levels)
{
	uint64_t limit = deadline(15);

	while ((look(lcd).levels & pins) != levels && now_ns() < limit)
		sleep_ms(2);

	COMPARE(settle(lcd).levels & pins, ==, levels);
}

void foretell(struct sim_crash crash, const struct lcd *lcd, const struct picture *glass)
{
	struct sim_request request = { .crash = crash };

	request.crash.index = lcd->index;
	pack_picture(glass, request.crash.dots, glass->width / 8, 1, true);
	sim_call(SIM_CRASH, &request);
}

void write_picture(const struct lcd *lcd, const struct picture *picture)
{
	size_t size = lcd->pitch * lcd->height;
	void *pixels = calloc(1, size);

	pack_picture(picture, pixels, lcd->pitch, lcd->bpp, true);
	COMPARE(pwrite(lcd->fb, pixels, size, 0), ==, size);
	free(pixels);
}

unsigned int show(const struct lcd *lcd, const struct picture *picture)
{
	uint64_t before = look(lcd).tally.strobes;

	write_picture(lcd, picture);

	return expect_glass(lcd, picture).tally.strobes - before;
}

struct picture *show_noise(const struct lcd *lcd)
{
	struct picture *picture = noise_picture(lcd->width, lcd->height);

	show(lcd, picture);

	return picture;
}

void blank(const struct lcd *lcd, bool blanked)
{
	CHECK(!ioctl(lcd->fb, FBIOBLANK, blanked ? FB_BLANK_POWERDOWN : FB_BLANK_UNBLANK));
}
