// SPDX-License-Identifier: GPL-2.0

#include <kunit/test.h>
#include <linux/module.h>
#include <linux/prandom.h>

#include "../core/ks0108_plan.h"

/* The planner, and a chip that replays its plans. */
struct ks0108_bench {
	struct rnd_state rnd;
	struct ks0108_area area;
	struct ks0108_state held;
	struct ks0108_plan plan;
	u64 wanted[64];
	bool repairing;
	unsigned int slice;

	u8 ram[8][64];
	unsigned int page, column, start;
	bool on;
};

static u32 ks0108_random(struct ks0108_bench *b, u32 limit)
{
	return prandom_u32_state(&b->rnd) % limit;
}

static void ks0108_replay(struct kunit *test, struct ks0108_bench *b, u16 op)
{
	if (op & 0x100) {
		KUNIT_ASSERT_TRUE(test, b->page < 8 && b->column < 64);
		b->ram[b->page][b->column++] = op;
	} else if (op >= 0xc0) {
		b->start = op - 0xc0;
	} else if (op >= 0xb8) {
		b->page = op - 0xb8;
	} else if (op >> 6 == 1) {
		b->column = op - 0x40;
	} else {
		KUNIT_ASSERT_EQ(test, op, 0x3f);
		b->on = true;
	}
}

/* Return: the operations that it took to show exactly what is wanted. */
static unsigned int ks0108_show(struct kunit *test, bool may_scroll)
{
	struct ks0108_bench *b = test->priv;
	u64 rows = GENMASK_ULL(b->area.height - 1, 0);
	unsigned int count = 0;
	u16 op;

	for (unsigned int x = 0; x < 64; x++)
		b->wanted[x] &= rows;

	ks0108_plan(&b->plan, &b->held, b->wanted, &b->area, may_scroll);
	if (b->repairing)
		ks0108_plan_add_slice(&b->plan, b->slice++ % KS0108_SLICES);

	/* No plan may rely on the addresses that an earlier plan has left. */
	b->page = 8;
	b->column = 64;
	for (; ks0108_plan_next(&b->plan, &op); count++)
		ks0108_replay(test, b, op);
	ks0108_plan_done(&b->plan, &b->held);

	if (b->repairing && b->slice % KS0108_SLICES)
		return count;

	KUNIT_ASSERT_TRUE(test, b->on);
	for (unsigned int x = 0; x < b->area.width; x++) {
		u64 column = 0;

		for (unsigned int page = 0; page < 8; page++)
			column |= (u64)b->ram[page][x] << 8 * page;
		KUNIT_ASSERT_EQ(test, ror64(column, b->start) & rows, b->wanted[x]);
	}

	return count;
}

static void ks0108_draw_noise(struct ks0108_bench *b)
{
	prandom_bytes_state(&b->rnd, b->wanted, sizeof(b->wanted));
}

static void ks0108_scroll(struct ks0108_bench *b, int rows)
{
	for (unsigned int x = 0; x < 64; x++) {
		u64 noise;

		prandom_bytes_state(&b->rnd, &noise, sizeof(noise));
		if (rows > 0)
			b->wanted[x] = b->wanted[x] >> rows | noise << (64 - rows);
		else
			b->wanted[x] = b->wanted[x] << -rows | noise >> (64 + rows);
	}
}

static void ks0108_power_on(struct kunit *test, unsigned int width, unsigned int height)
{
	struct ks0108_bench *b = test->priv;

	prandom_bytes_state(&b->rnd, b->ram, sizeof(b->ram));
	b->start = 17;
	b->on = false;
	b->area = (struct ks0108_area){ 0, 0, width, height };
	b->held = (struct ks0108_state){ };
	ks0108_forget(&b->held);

	ks0108_draw_noise(b);
	KUNIT_ASSERT_EQ(test, ks0108_show(test, true), 1 + 8 * 66 + 1);
}

static int ks0108_plan_init(struct kunit *test)
{
	struct ks0108_bench *b = kunit_kzalloc(test, sizeof(*b), GFP_KERNEL);

	if (!b)
		return -ENOMEM;

	test->priv = b;
	prandom_seed_state(&b->rnd, 1);
	ks0108_power_on(test, 64, 64);

	return 0;
}

/* The dots of @mask flip in each of the @columns. */
static const struct ks0108_change_case {
	const char *name;
	u64 columns;
	u64 mask;
	unsigned int operations;
} ks0108_change_cases[] = {
	{ "nothing", 0, 0, 0 },
	{ "one dot", BIT_ULL(9), BIT_ULL(20), 3 },
	{ "one cell", 0xff00, 0xff, 10 },
	{ "two runs", 0x0f0f, 0xff, 11 },
	{ "a column", BIT_ULL(63), U64_MAX, 24 },
	{ "everything", U64_MAX, U64_MAX, 528 },
};

KUNIT_ARRAY_PARAM_DESC(ks0108_change, ks0108_change_cases, name);

static void ks0108_test_change(struct kunit *test)
{
	const struct ks0108_change_case *c = test->param_value;
	struct ks0108_bench *b = test->priv;

	for (unsigned int x = 0; x < 64; x++)
		if (c->columns & BIT_ULL(x))
			b->wanted[x] ^= c->mask;
	KUNIT_EXPECT_EQ(test, ks0108_show(test, true), c->operations);
}

static void ks0108_test_column_carries_over_to_another_page(struct kunit *test)
{
	struct ks0108_bench *b = test->priv;

	/* Page, column and data; then page and data twice, with page 5 before page 1. */
	b->wanted[5] ^= 1;
	b->wanted[6] ^= BIT_ULL(40);
	b->wanted[7] ^= BIT_ULL(8);
	KUNIT_EXPECT_EQ(test, ks0108_show(test, true), 7);
}

static void ks0108_test_slices_repair_everything(struct kunit *test)
{
	struct ks0108_bench *b = test->priv;
	unsigned int operations = 0;

	ks0108_scroll(b, 3);
	ks0108_show(test, true);

	prandom_bytes_state(&b->rnd, b->ram, sizeof(b->ram));
	b->start = 0;
	b->on = false;
	b->repairing = true;
	for (unsigned int slice = 0; slice < KS0108_SLICES; slice++)
		operations += ks0108_show(test, false);
	KUNIT_EXPECT_EQ(test, operations, 2 + 16 * 34);
}

static void ks0108_test_scrolls(struct kunit *test)
{
	struct ks0108_bench *b = test->priv;

	for (int rows = -24; rows <= 24; rows += rows == -1 ? 2 : 1) {
		ks0108_power_on(test, 64, 64);
		ks0108_scroll(b, rows);
		KUNIT_EXPECT_LE(test, ks0108_show(test, true), 1 + 66 * DIV_ROUND_UP(abs(rows), 8));
		KUNIT_EXPECT_EQ(test, b->start, (64 + rows) % 64);
	}
}

static void ks0108_test_small_gain_moves_nothing(struct kunit *test)
{
	struct ks0108_bench *b = test->priv;

	memset(b->wanted, 0, sizeof(b->wanted));
	for (unsigned int x = 0; x < 12; x++)
		b->wanted[x] = 0x1c00;
	ks0108_show(test, false);

	for (unsigned int x = 0; x < 12; x++)
		b->wanted[x] >>= 1;
	ks0108_show(test, true);
	KUNIT_EXPECT_EQ(test, b->start, 0);
}

static void ks0108_test_text_returns_to_a_page_boundary(struct kunit *test)
{
	struct ks0108_bench *b = test->priv;

	ks0108_scroll(b, 3);
	ks0108_show(test, true);
	KUNIT_ASSERT_EQ(test, b->start, 3);

	for (unsigned int line = 0; line < 10; line++) {
		ks0108_scroll(b, 8);
		ks0108_show(test, true);
	}
	ks0108_scroll(b, 8);
	KUNIT_EXPECT_LE(test, ks0108_show(test, true), 67);
}

static void ks0108_test_a_redraw_returns_to_a_page_boundary(struct kunit *test)
{
	struct ks0108_bench *b = test->priv;

	ks0108_scroll(b, 3);
	ks0108_show(test, true);
	ks0108_draw_noise(b);
	ks0108_show(test, true);
	KUNIT_EXPECT_EQ(test, b->start % 8, 0);
}

static void ks0108_draw_something(struct ks0108_bench *b)
{
	u64 mask = GENMASK_ULL(ks0108_random(b, 64), 0) << ks0108_random(b, 64);

	switch (ks0108_random(b, 6)) {
	case 0:
		ks0108_draw_noise(b);
		break;
	case 1:
		memset(b->wanted, 0x55 * ks0108_random(b, 4), sizeof(b->wanted));
		break;
	case 2:
		for (unsigned int x = ks0108_random(b, 64); x < 64; x += 1 + ks0108_random(b, 3))
			b->wanted[x] ^= mask;
		break;
	default:
		ks0108_scroll(b, (1 + ks0108_random(b, 1 << ks0108_random(b, 6))) *
				 (ks0108_random(b, 2) ? 1 : -1));
	}
}

static void ks0108_test_any_frames_are_exact_and_beat_a_redraw(struct kunit *test)
{
	struct ks0108_bench *b = test->priv;

	for (unsigned int run = 0; run < 60; run++) {
		unsigned int width = run % 3 ? 64 : 1 + ks0108_random(b, 64);
		unsigned int height = run % 2 ? 64 : 1 + ks0108_random(b, 64);
		bool may_scroll = run % 10;

		ks0108_power_on(test, width, height);
		for (unsigned int frame = 0; frame < 40; frame++) {
			ks0108_draw_something(b);
			KUNIT_ASSERT_LE_MSG(test, ks0108_show(test, may_scroll),
					    DIV_ROUND_UP(height, 8) * (width + 2),
					    "run %u, frame %u", run, frame);
			KUNIT_ASSERT_TRUE(test, may_scroll || !b->start);
		}
	}
}

static struct kunit_case ks0108_plan_cases[] = {
	KUNIT_CASE_PARAM(ks0108_test_change, ks0108_change_gen_params),
	KUNIT_CASE(ks0108_test_column_carries_over_to_another_page),
	KUNIT_CASE(ks0108_test_slices_repair_everything),
	KUNIT_CASE(ks0108_test_scrolls),
	KUNIT_CASE(ks0108_test_small_gain_moves_nothing),
	KUNIT_CASE(ks0108_test_text_returns_to_a_page_boundary),
	KUNIT_CASE(ks0108_test_a_redraw_returns_to_a_page_boundary),
	KUNIT_CASE_SLOW(ks0108_test_any_frames_are_exact_and_beat_a_redraw),
	{ }
};

static struct kunit_suite ks0108_plan_suite = {
	.name = "ks0108_plan",
	.init = ks0108_plan_init,
	.test_cases = ks0108_plan_cases,
};

kunit_test_suite(ks0108_plan_suite);

MODULE_DESCRIPTION("KUnit tests for the KS0108 driver");
MODULE_LICENSE("GPL");
