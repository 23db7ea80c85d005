// SPDX-License-Identifier: GPL-2.0

#include <kunit/test.h>
#include <linux/module.h>
#include <linux/prandom.h>

/* The functions are pure, and the driver has no reason to export them. */
#include "backpack_stream.c"

/* The stream, and a panel that gets its bytes without a gap, which is the worst case. */
struct backpack_fixture {
	struct rnd_state rnd;
	struct backpack_stream stream;
	struct ks0108_chip chips[8];
	unsigned int chip_count;
	u32 byte_ns, enable_ns, busy_ns;

	u8 port_a, port_b;
	s64 now, rose, fell, control_changed, last_strobe[8];
	u8 ram[8][8][64], page[8], column[8], start[8];
};

static u32 backpack_random(struct backpack_fixture *f, u32 limit)
{
	return prandom_u32_state(&f->rnd) % limit;
}

/* The earlier pin may have been as late as the data sheet allows, and this one on time. */
static void backpack_expect_time(struct kunit *test, s64 since, s64 least)
{
	struct backpack_fixture *f = test->priv;

	if (f->now - since - 500 < least)
		KUNIT_ASSERT_GE(test, f->now - since - 500, least);
}

static unsigned int backpack_selected(struct kunit *test)
{
	struct backpack_fixture *f = test->priv;
	unsigned int chip = 0;

	while (f->stream.pins.selects[chip] != (f->port_a & f->stream.pins.cs))
		KUNIT_ASSERT_LT(test, ++chip, f->chip_count);

	return chip;
}

static void backpack_latch(struct backpack_fixture *f, unsigned int chip, u8 byte)
{
	if (f->port_a & f->stream.pins.rs)
		f->ram[chip][f->page[chip]][f->column[chip]++ % 64] = byte;
	else if (byte >= 0xc0)
		f->start[chip] = byte - 0xc0;
	else if (byte >= 0xb8)
		f->page[chip] = byte - 0xb8;
	else if (byte >> 6 == 1)
		f->column[chip] = byte - 0x40;
}

static void backpack_replay(struct kunit *test, u8 data, u8 control)
{
	struct backpack_fixture *f = test->priv;
	u8 enable = f->stream.pins.enable, moved = control ^ f->port_a;

	f->now += f->byte_ns;
	if (data != f->port_b) {
		KUNIT_ASSERT_FALSE(test, f->port_a & enable);
		backpack_expect_time(test, f->fell, f->enable_ns / 47);
	}
	f->port_b = data;

	f->now += f->byte_ns;
	f->port_a = control;
	if (moved & ~enable) {
		KUNIT_ASSERT_FALSE(test, (control | moved) & (enable | f->stream.pins.rw));
		f->control_changed = f->now;
	} else if (moved & control) {
		backpack_expect_time(test, f->control_changed, f->enable_ns * 3 / 10);
		backpack_expect_time(test, f->fell, f->enable_ns);
		backpack_expect_time(test, f->rose, f->enable_ns * 15 / 7);
		backpack_expect_time(test, f->last_strobe[backpack_selected(test)], f->busy_ns);
		f->rose = f->now;
	} else if (moved) {
		backpack_expect_time(test, f->rose, f->enable_ns);
		backpack_latch(f, backpack_selected(test), data);
		f->fell = f->now;
		f->last_strobe[backpack_selected(test)] = f->now;
	}
}

/* Empty the stream in transfers of random sizes. Return the number of bytes. */
static size_t backpack_drain(struct kunit *test)
{
	struct backpack_fixture *f = test->priv;
	size_t count, total = 0;
	u8 bytes[300];

	do {
		size_t size = f->stream.sequential ? 4 : 2 + backpack_random(f, sizeof(bytes) - 1);

		count = backpack_stream_fill(&f->stream, bytes, size);
		KUNIT_ASSERT_TRUE(test, count <= size && count % 2 == 0);
		for (size_t i = 0; i < count; i += 2)
			backpack_replay(test, bytes[i], bytes[i + 1]);
		if (f->stream.sequential)
			KUNIT_ASSERT_FALSE(test, f->port_a & f->stream.pins.enable);
		total += count;
	} while (count);

	KUNIT_ASSERT_FALSE(test, f->port_a & f->stream.pins.enable);

	return total;
}

/* With @uneven, a random amount of each chip changes, possibly nothing. */
static size_t backpack_show_noise(struct kunit *test, bool uneven)
{
	struct backpack_fixture *f = test->priv;
	struct ks0108_chip *chip;
	size_t bytes;

	for (chip = f->chips; chip < f->chips + f->chip_count; chip++) {
		prandom_bytes_state(&f->rnd, chip->wanted,
				    uneven ? backpack_random(f, 4) * backpack_random(f, 20) : 512);
		ks0108_plan(chip, true);
	}
	f->stream.pending = GENMASK(f->chip_count - 1, 0);
	bytes = backpack_drain(test);

	for (unsigned int i = 0; i < f->chip_count; i++) {
		ks0108_plan_done(&f->chips[i]);
		for (unsigned int x = 0; x < 64; x++) {
			u64 column = 0;

			for (unsigned int page = 0; page < 8; page++)
				column |= (u64)f->ram[i][page][x] << 8 * page;
			KUNIT_ASSERT_EQ(test, ror64(column, f->start[i]), f->chips[i].wanted[x]);
		}
	}

	return bytes;
}

static void backpack_wire_up(struct backpack_fixture *f, unsigned int chips, u32 byte_ns,
			     u32 enable_ns, u32 busy_ns)
{
	unsigned int turn = backpack_random(f, 8);
	struct rnd_state rnd = f->rnd;

	memset(f, 0, sizeof(*f));
	f->rnd = rnd;
	f->chip_count = chips;
	f->byte_ns = byte_ns;
	f->enable_ns = enable_ns;
	f->busy_ns = busy_ns;
	f->now = NSEC_PER_SEC;

	f->stream.chips = f->chips;
	f->stream.pins = (struct backpack_pins){
		.enable = rol8(0x80, turn), .rs = rol8(0x40, turn), .rw = rol8(0x20, turn),
		.backlight = rol8(0x10, turn), .cs = rol8(7, turn),
	};
	for (unsigned int i = 0; i < chips; i++) {
		f->stream.pins.selects[i] = rol8(i, turn);
		f->chips[i].area = (struct ks0108_area){ 0, 0, 64, 64 };
	}
	backpack_stream_set_times(&f->stream, byte_ns, enable_ns, busy_ns);
	backpack_stream_restart(&f->stream);
}

static void ks0108_test_stream_keeps_every_time(struct kunit *test)
{
	struct backpack_fixture *f = test->priv;

	for (unsigned int round = 0; round < 24; round++) {
		/* From 10 MHz on SPI to 100 kHz on I2C */
		u32 byte_ns = round % 3 ? 800 + backpack_random(f, 90000 >> round % 8) : 800;

		backpack_wire_up(f, 1 + round % 8, byte_ns,
				 round % 4 ? 450 + backpack_random(f, 1000) :
					     450 + backpack_random(f, 20000),
				 1000 + backpack_random(f, 40000));
		backpack_show_noise(test, false);
		for (unsigned int frame = 0; frame < 6; frame++) {
			backpack_show_noise(test, true);
			if (backpack_random(f, 2))
				continue;

			backpack_stream_set_control(&f->stream,
						    f->port_a ^ f->stream.pins.backlight);
			backpack_drain(test);
		}
	}
}

static void ks0108_test_stream_wastes_nothing(struct kunit *test)
{
	struct backpack_fixture *f = test->priv;

	/* At 400 kHz a strobe is four bytes, and two more for each change of RS or chip. */
	backpack_wire_up(f, 2, 22500, 700, 20000);
	KUNIT_EXPECT_LE(test, backpack_show_noise(test, false), 2 * (4 * 530 + 2 * 17));

	/* At 10 MHz a busy time and E high are 14 ticks, which four chips share. */
	backpack_wire_up(f, 4, 800, 700, 20000);
	KUNIT_EXPECT_LE(test, backpack_show_noise(test, false), 2 * 14 * 531);

	backpack_wire_up(f, 8, 800, 700, 20000);
	KUNIT_EXPECT_LE(test, backpack_show_noise(test, false), 6 * 8 * 531);
}

static void ks0108_test_stream_sequential_strobes_are_whole(struct kunit *test)
{
	struct backpack_fixture *f = test->priv;

	backpack_wire_up(f, 3, 800, 700, 0);
	f->stream.sequential = true;
	backpack_show_noise(test, false);
	backpack_show_noise(test, true);
}

static int backpack_test_init(struct kunit *test)
{
	struct backpack_fixture *f = kunit_kzalloc(test, sizeof(*f), GFP_KERNEL);

	if (!f)
		return -ENOMEM;

	prandom_seed_state(&f->rnd, 23017);
	test->priv = f;

	return 0;
}

static struct kunit_case backpack_test_cases[] = {
	KUNIT_CASE_SLOW(ks0108_test_stream_keeps_every_time),
	KUNIT_CASE(ks0108_test_stream_wastes_nothing),
	KUNIT_CASE(ks0108_test_stream_sequential_strobes_are_whole),
	{ }
};

static struct kunit_suite backpack_test_suite = {
	.name = "ks0108_backpack",
	.init = backpack_test_init,
	.test_cases = backpack_test_cases,
};

kunit_test_suite(backpack_test_suite);

MODULE_DESCRIPTION("KUnit tests for the KS0108 backpack's stream");
MODULE_LICENSE("GPL");
