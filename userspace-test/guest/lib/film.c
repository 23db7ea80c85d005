// SPDX-License-Identifier: GPL-2.0

#include <linux/fb.h>
#include <sys/mman.h>
#include <time.h>

#include "film.h"

#define DOTS (128 * 64)

static const struct lcd first_panel;
static uint64_t started_ns, started_bus_ns;
static clock_t started_clock;

void number_picture(struct picture *picture, unsigned int number)
{
	for (unsigned int x = 0; x < 16; x++) {
		DOT(picture, x, 0) = number >> x & 1;
		DOT(picture, picture->width - 16 + x, picture->height - 1) = number >> x & 1;
	}
}

void start_film(void)
{
	sim_call(SIM_TAKE_FILM, &(struct sim_request){ });
	started_bus_ns = look(&first_panel).tally.bus_ns;
	started_clock = clock();
	started_ns = now_ns();
}

struct showing end_film(void)
{
	double seconds = (now_ns() - started_ns) / 1e9;
	struct showing showing = { .own_share = (clock() - started_clock) / 1e6 / seconds };
	struct sim_request request = { };
	uint32_t first_us = 0, last_us = 0;
	struct tally tally = settle(&first_panel).tally;

	showing.bus_share = (double)(tally.bus_ns - started_bus_ns) /
			    (tally.last_strobe_ns - started_ns);
	sim_call(SIM_TAKE_FILM, &request);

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
		CHECK(!drmWaitVBlank(card, &(drmVBlank){ { DRM_VBLANK_RELATIVE, 1 } }));
}

static void number_row(uint32_t *pixels, unsigned int number)
{
	for (unsigned int x = 0; x < 16; x++)
		pixels[x] = number >> x & 1 ? 0xffffff : 0;
}

struct showing animate(const struct lcd *lcd, const struct animation *animation, unsigned int count)
{
	static uint32_t noise[DOTS + 64 * 131], own[DOTS];
	uint32_t *pixels = animation->mapped ? map_screens(lcd, 1) : own;
	int card = open(lcd->card_path ?: "", O_RDWR | O_CLOEXEC);
	struct showing showing;

	for (size_t i = 0; i < COUNT(noise); i++)
		noise[i] = random_below(2) ? 0xffffff : 0;

	start_film();
	for (unsigned int frame = 1; frame <= count; frame++) {
		uint64_t drawn;

		wait_for_turn(lcd, animation, card, frame);
		drawn = now_ns() + 1000 * animation->drawing_us;
		/* Each is another cut of the noise, and no scroll of the one before. */
		if (animation->full)
			memcpy(pixels + 16, noise + frame % 64 * 131, (DOTS - 32) * 4);
		number_row(pixels, frame);
		while (now_ns() < drawn)
			;
		number_row(pixels + DOTS - 16, frame);
		if (!animation->mapped)
			CHECK(pwrite(lcd->fb, own, sizeof(own), 0) == sizeof(own));
	}
	showing = end_film();

	if (animation->mapped)
		munmap(pixels, sizeof(own));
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
		uint32_t *pixels = (uint32_t *)buffers[frame % 2].pixels;

		number_row(pixels, frame);
		number_row(pixels + DOTS - 16, frame);
		flip(&kms, &buffers[frame % 2]);
	}
	showing = end_film();

	for (int i = 0; i < 2; i++)
		munmap(buffers[i].pixels, buffers[i].size);
	close(kms.fd);

	return showing;
}
