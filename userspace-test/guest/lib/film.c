// SPDX-License-Identifier: GPL-2.0

#include <glob.h>
#include <linux/fb.h>
#include <sys/mman.h>
#include <time.h>

#include "film.h"

#define DOTS (128 * 64)

static const struct lcd first_panel;
static uint64_t started_ns, started_strobes;
static double started_worker_us;
static clock_t started_clock;

double worker_us(void)
{
	double total = 0;
	glob_t tasks;

	if (!exists("/proc/self/schedstat"))
		skip("this kernel lacks CONFIG_SCHED_INFO");

	CHECK(!glob("/proc/[0-9]*", 0, NULL, &tasks));
	for (size_t i = 0; i < tasks.gl_pathc; i++)
		if (strstr(read_file(format("%s/comm", tasks.gl_pathv[i])), "kworker"))
			total += atof(read_file(format("%s/schedstat", tasks.gl_pathv[i])));

	return total / 1000;
}

void start_film(void)
{
	sim_call(SIM_TAKE_FILM, &(struct sim_request){ });
	started_strobes = look(&first_panel).tally.strobes;
	started_worker_us = worker_us();
	started_clock = clock();
	started_ns = now_ns();
}

struct showing end_film(void)
{
	uint64_t ended_ns = now_ns();
	double own_us = clock() - started_clock, us;
	struct sim_request request = { };
	uint32_t first_us = 0, last_us = 0;
	struct showing showing = { };
	struct tally tally;

	/* Looking would disturb the last frame. */
	sleep_ms(200);
	tally = look(&first_panel).tally;
	if (tally.last_change_ns > ended_ns)
		ended_ns = tally.last_change_ns;
	us = (ended_ns - started_ns) / 1e3;
	showing.worker_share = (worker_us() - started_worker_us) / us;
	showing.own_share = own_us / us;
	showing.full_fps = (tally.strobes - started_strobes) / 1056.0 * 1e6 / us;
	sim_call(SIM_TAKE_FILM, &request);
	showing.changes = request.film.count - 1;

	for (unsigned int i = 0; i < request.film.count; i++) {
		const struct sim_still *still = &request.film.stills[i];

		showing.torn += still->top != still->bottom;
		if (still->top != still->bottom || !still->top || still->top == showing.last)
			continue;

		showing.last = still->top;
		last_us = still->us;
		if (!showing.frames++)
			first_us = last_us;
	}
	if (showing.frames > 1)
		showing.fps = (showing.frames - 1) * 1e6 / (last_us - first_us);

	return showing;
}

static void wait_for_turn(const struct lcd *lcd, const struct animation *animation, int card,
			  unsigned int frame)
{
	uint64_t due = started_ns + frame * 1000000000ULL / (animation->fps ?: 1);
	struct timespec until = { due / 1000000000, due % 1000000000 };

	if (animation->pacing == OWN_CLOCK)
		clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &until, NULL);
	else if (animation->pacing == FBIO_WAIT)
		CHECK(!ioctl(lcd->fb, FBIO_WAITFORVSYNC, &(uint32_t){ 0 }));
	else if (animation->pacing == DRM_WAIT)
		CHECK(!wait_for_vblank(card, 0, 1));
}

static void number_row(uint8_t *pixels, unsigned int cpp, unsigned int number)
{
	for (unsigned int x = 0; x < 16; x++)
		memset(pixels + x * cpp, number >> x & 1 ? 0xff : 0, cpp);
}

struct showing animate(const struct lcd *lcd, const struct animation *animation,
		       unsigned int count)
{
	static uint8_t noise[4 * (DOTS + 64 * 131)], own[4 * DOTS];
	unsigned int cpp = lcd->bpp / 8;
	uint8_t *pixels = animation->mapped ? map_screens(lcd, 1) : own;
	int card = open(lcd->card_path ?: "", O_RDWR | O_CLOEXEC);
	struct showing showing;

	for (size_t i = 0; i < sizeof(noise); i += cpp)
		memset(noise + i, random_below(2) ? 0xff : 0, cpp);
	memset(own, 0, sizeof(own));

	start_film();
	for (unsigned int frame = 1; frame <= count; frame++) {
		uint64_t drawn;

		wait_for_turn(lcd, animation, card, frame);
		drawn = now_ns() + 1000 * animation->drawing_us;
		/* Each is another cut of the noise, and no scroll of the one before. */
		if (animation->full)
			memcpy(pixels + 16 * cpp, noise + frame % 64 * 131 * cpp,
			       (DOTS - 32) * cpp);
		number_row(pixels, cpp, frame);
		while (now_ns() < drawn)
			;
		number_row(pixels + (DOTS - 16) * cpp, cpp, frame);
		if (!animation->mapped)
			CHECK(pwrite(lcd->fb, own, DOTS * cpp, 0) == DOTS * cpp);
	}
	showing = end_film();

	if (animation->mapped)
		munmap(pixels, DOTS * cpp);
	close(card);

	return showing;
}

struct showing animate_flips(const struct lcd *lcd, unsigned int count)
{
	struct picture *black = blank_picture(128, 64);
	struct kms kms = open_kms(lcd);
	struct buffer buffers[2] = { scan_out(&kms, black), scan_out(&kms, black) };
	struct showing showing;

	start_film();
	for (unsigned int frame = 1; frame <= count; frame++) {
		uint8_t *pixels = buffers[frame % 2].pixels;

		number_row(pixels, 4, frame);
		number_row(pixels + (DOTS - 16) * 4, 4, frame);
		flip(&kms, &buffers[frame % 2]);
	}
	showing = end_film();

	for (int i = 0; i < 2; i++)
		munmap(buffers[i].pixels, buffers[i].size);
	close(kms.fd);

	return showing;
}
