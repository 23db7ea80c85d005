// SPDX-License-Identifier: GPL-2.0
/* Upsets at random moments, in counted time. $SEED picks them, and $LOAD multiplies them. */

#include "../lib/rig.h"

/* The picture must be exact this long after the round that follows a fault. */
#define GRACE_MS	2000
/* Enough for any frame, on the slowest bus here */
#define LAST_FRAME_MS	600

static const struct connection {
	const char *name;
	struct spec spec;
	unsigned int round_ms;
} connections[] = {
	{ "write-only GPIOs", { }, ROUND_MS },
	{ "readable GPIOs", { .readable = true }, ROUND_MS },
	{ "an I2C backpack", { .bus = SIM_I2C, .hz = 400000 }, ROUND_MS },
	{ "an SPI backpack", { .bus = SIM_SPI, .hz = 8000000 }, ROUND_MS },
	{ "an I2C backpack at 100 kHz", { .bus = SIM_I2C, .hz = 100000 }, 27000 },
};

static const char *const upset_names[UPSET_KINDS] = {
	[UPSET_FLIPPED_BITS] = "flipped bits",
	[UPSET_RESET] = "a reset",
	[UPSET_BROWN_OUT] = "a brown-out",
	[UPSET_LOST_STROBE] = "a lost strobe",
	[UPSET_STRAY_STROBE] = "a stray strobe",
};

static struct lcd *lcd;
/* What the glass should show */
static struct picture *picture;
static int tty;
static unsigned int faults, visible_faults;

static void scroll_the_console(void)
{
	static char lines[8][16];

	memmove(lines[0], lines[1], 7 * sizeof(*lines));
	lines[6][15] = '\n';
	for (int x = 0; x < 15; x++)
		lines[7][x] = '!' + random_below(90);
	dprintf(tty, "\n%s", lines[7]);

	free(picture);
	picture = text_picture(lcd, lines[0]);
}

/* Small changes, since a large one would itself rewrite most of what a fault has spoilt. */
static void draw(void)
{
	if (random_below(40))
		invert_area(picture, random_below(128), random_below(64), 1 + random_below(24),
			    1 + random_below(16));
	else
		scroll_picture(picture, (int)random_below(17) - 8);
	write_picture(lcd, picture);
	CHECK(!fsync(lcd->fb));
}

static void stay_idle(void)
{
}

static void step(void (*activity)(void))
{
	activity();
	sleep_ms(150 + random_below(300));
	progress();
}

/* Return: the time of the fault, which comes between two frames or at some strobe. */
static uint64_t suffer(enum upset_kind kind, void (*activity)(void))
{
	uint64_t earlier = look(lcd).tally.upsets, limit = deadline(60);
	struct upset fault = { kind };
	struct tally tally;

	for (unsigned int steps = random_below(8); steps; steps--)
		step(activity);

	fault.chip = random_below(2);
	fault.bits = 1 << random_below(10);
	fault.is_data = random_below(2);
	fault.byte = random_below(256);
	if (kind == UPSET_LOST_STROBE || random_below(2))
		fault.countdown = 1 + random_below(200);
	upset(lcd, fault);

	while ((tally = look(lcd).tally).upsets == earlier) {
		CHECK(now_ns() < limit);
		step(activity);
	}

	return tally.last_upset_ns;
}

static void expect_recovery(const struct connection *connection, enum upset_kind kind,
			    void (*activity)(void))
{
	uint64_t due;
	bool visible;

	/* Some faults come while the repair is still at work on another. */
	if (!random_below(4))
		suffer(random_below(UPSET_KINDS), activity);
	due = suffer(kind, activity) + (connection->round_ms + GRACE_MS) * 1000000ULL;
	visible = !glass_shows(lcd, picture);

	while (now_ns() + LAST_FRAME_MS * 1000000ULL < due)
		step(activity);
	if (now_ns() < due)
		usleep((due - now_ns()) / 1000);

	faults++;
	visible_faults += visible;
	if (!glass_shows(lcd, picture)) {
		print_picture(format("%s expected", test_name), picture);
		print_picture(format("%s actual", test_name), glass(lcd));
		fail("the picture is still wrong after fault %u, %s", faults, upset_names[kind]);
	}
}

static void soak(const struct connection *connection, void (*activity)(void))
{
	for (unsigned int i = 0; i < UPSET_KINDS * load_factor(); i++)
		expect_recovery(connection, i % UPSET_KINDS, activity);
}

TEST_EACH(the_picture_is_exact_after_each_fault, connections)
{
	unsigned int seed = atoi(getenv("SEED") ?: "1");
	struct spec spec = row->spec;
	uint64_t start = now_ns();

	seed_random(seed * COUNT(connections) + (row - connections));
	spec.console = true;
	lcd = plug(&spec);
	/* A lost or stray strobe moves the column under the driver. */
	lcd->tolerated = 1 << BAD_COLUMN_WRAP;

	tty = open_console();
	for (int line = 0; line < 8; line++)
		scroll_the_console();
	expect_glass(lcd, picture);
	soak(row, scroll_the_console);

	detach_console();
	picture = show_noise(lcd);
	soak(row, draw);
	soak(row, stay_idle);

	note("seed %u: %llu upsets in %llu s; %u checks, %u of them after visible damage", seed,
	     (unsigned long long)settle(lcd).tally.upsets,
	     (unsigned long long)(now_ns() - start) / 1000000000, faults, visible_faults);
	COMPARE(visible_faults, >=, faults / 4);
}
