// SPDX-License-Identifier: GPL-2.0

#include <kunit/test.h>
#include <linux/module.h>
#include <linux/prandom.h>

#include "../ks0108_plan.h"

/* The planner's view of a chip, and a simulated chip that executes the plans */
struct ks0108_fixture {
	struct rnd_state rnd;
	struct ks0108_chip chip;
	bool repairing;
	unsigned int slice;

	/* The simulated chip */
	u8 ram[8][64];
	unsigned int page, column, start;
	bool on;
};

static u32 ks0108_random(struct ks0108_fixture *f, u32 limit)
{
	return prandom_u32_state(&f->rnd) % limit;
}

static void ks0108_replay(struct kunit *test, struct ks0108_fixture *f, u16 op)
{
	if (op & 0x100) {
		KUNIT_ASSERT_TRUE(test, f->page < 8 && f->column < 64);
		f->ram[f->page][f->column++] = op;
	} else if (op >= 0xc0) {
		f->start = op - 0xc0;
	} else if (op >= 0xb8) {
		f->page = op - 0xb8;
	} else if (op >> 6 == 1) {
		f->column = op - 0x40;
	} else {
		KUNIT_ASSERT_EQ(test, op, 0x3f);
		f->on = true;
	}
}

/* Send a plan, check that the chip shows the wanted picture, and count the operations. */
static unsigned int ks0108_show(struct kunit *test, bool may_scroll)
{
	struct ks0108_fixture *f = test->priv;
	u64 rows = GENMASK_ULL(f->chip.area.height - 1, 0);
	unsigned int count = 0;
	u16 op;

	for (unsigned int x = 0; x < 64; x++)
		f->chip.wanted[x] &= rows;

	ks0108_plan(&f->chip, may_scroll);
	if (f->repairing)
		ks0108_plan_add_slice(&f->chip.plan, f->slice++ % KS0108_SLICES);

	/* No plan may rely on the addresses that an earlier plan has left. */
	f->page = 8;
	f->column = 64;
	for (; ks0108_plan_next(&f->chip.plan, &op); count++)
		ks0108_replay(test, f, op);
	ks0108_plan_done(&f->chip);

	/* The picture is right only after a whole round of the repair. */
	if (f->repairing && f->slice % KS0108_SLICES)
		return count;

	KUNIT_ASSERT_TRUE(test, f->on);
	for (unsigned int x = 0; x < f->chip.area.width; x++) {
		u64 column = 0;

		for (unsigned int page = 0; page < 8; page++)
			column |= (u64)f->ram[page][x] << 8 * page;
		KUNIT_ASSERT_EQ(test, ror64(column, f->start) & rows, f->chip.wanted[x]);
	}

	return count;
}

static void ks0108_draw_noise(struct ks0108_fixture *f)
{
	prandom_bytes_state(&f->rnd, f->chip.wanted, sizeof(f->chip.wanted));
}

static void ks0108_scroll(struct ks0108_fixture *f, int rows)
{
	for (unsigned int x = 0; x < 64; x++) {
		u64 noise;

		prandom_bytes_state(&f->rnd, &noise, sizeof(noise));
		if (rows > 0)
			f->chip.wanted[x] = f->chip.wanted[x] >> rows | noise << (64 - rows);
		else
			f->chip.wanted[x] = f->chip.wanted[x] << -rows | noise >> (64 + rows);
	}
}

static void ks0108_power_on(struct kunit *test, unsigned int width, unsigned int height)
{
	struct ks0108_fixture *f = test->priv;

	prandom_bytes_state(&f->rnd, f->ram, sizeof(f->ram));
	f->start = 17;
	f->on = false;
	memset(&f->chip, 0, sizeof(f->chip));
	f->chip.area = (struct ks0108_area){ 0, 0, width, height };

	ks0108_draw_noise(f);
	KUNIT_ASSERT_EQ(test, ks0108_show(test, true), 1 + 8 * 66 + 1);
}

static int ks0108_plan_init(struct kunit *test)
{
	struct ks0108_fixture *f = kunit_kzalloc(test, sizeof(*f), GFP_KERNEL);

	if (!f)
		return -ENOMEM;

	test->priv = f;
	prandom_seed_state(&f->rnd, 1);
	ks0108_power_on(test, 64, 64);

	return 0;
}

/* The pixels of @mask flip in each of the @columns. */
static const struct ks0108_change_case {
	const char *name;
	u64 columns;
	u64 mask;
	unsigned int operations;
} ks0108_change_cases[] = {
	{ "nothing", 0, 0, 0 },
	{ "one pixel", BIT_ULL(9), BIT_ULL(20), 3 },
	{ "one cell", 0xff00, 0xff, 10 },
	{ "two runs", 0x0f0f, 0xff, 11 },
	{ "a column", BIT_ULL(63), U64_MAX, 24 },
	{ "everything", U64_MAX, U64_MAX, 528 },
};

KUNIT_ARRAY_PARAM_DESC(ks0108_change, ks0108_change_cases, name);

static void ks0108_test_change(struct kunit *test)
{
	const struct ks0108_change_case *c = test->param_value;
	struct ks0108_fixture *f = test->priv;

	for (unsigned int x = 0; x < 64; x++)
		if (c->columns & BIT_ULL(x))
			f->chip.wanted[x] ^= c->mask;
	KUNIT_EXPECT_EQ(test, ks0108_show(test, true), c->operations);
}

static void ks0108_test_column_carries_over_to_another_page(struct kunit *test)
{
	struct ks0108_fixture *f = test->priv;

	/* Page, column and data; then page and data twice, with page 5 before page 1. */
	f->chip.wanted[5] ^= 1;
	f->chip.wanted[6] ^= BIT_ULL(40);
	f->chip.wanted[7] ^= BIT_ULL(8);
	KUNIT_EXPECT_EQ(test, ks0108_show(test, true), 7);
}

static void ks0108_test_slices_repair_everything(struct kunit *test)
{
	struct ks0108_fixture *f = test->priv;
	unsigned int operations = 0;

	ks0108_scroll(f, 3);
	ks0108_show(test, true);

	prandom_bytes_state(&f->rnd, f->ram, sizeof(f->ram));
	f->start = 0;
	f->on = false;
	f->repairing = true;
	for (unsigned int slice = 0; slice < KS0108_SLICES; slice++)
		operations += ks0108_show(test, false);
	KUNIT_EXPECT_EQ(test, operations, 2 + 16 * 34);
}

static void ks0108_test_scrolls(struct kunit *test)
{
	struct ks0108_fixture *f = test->priv;

	for (int rows = -24; rows <= 24; rows += rows == -1 ? 2 : 1) {
		ks0108_power_on(test, 64, 64);
		ks0108_scroll(f, rows);
		KUNIT_EXPECT_LE(test, ks0108_show(test, true), 1 + 66 * DIV_ROUND_UP(abs(rows), 8));
		KUNIT_EXPECT_EQ(test, f->start, (64 + rows) % 64);
	}
}

static void ks0108_test_small_gain_moves_nothing(struct kunit *test)
{
	struct ks0108_fixture *f = test->priv;

	memset(f->chip.wanted, 0, sizeof(f->chip.wanted));
	for (unsigned int x = 0; x < 12; x++)
		f->chip.wanted[x] = 0x1c00;
	ks0108_show(test, false);

	for (unsigned int x = 0; x < 12; x++)
		f->chip.wanted[x] >>= 1;
	ks0108_show(test, true);
	KUNIT_EXPECT_EQ(test, f->start, 0);
}

static void ks0108_test_text_returns_to_a_page_boundary(struct kunit *test)
{
	struct ks0108_fixture *f = test->priv;

	ks0108_scroll(f, 3);
	ks0108_show(test, true);
	KUNIT_ASSERT_EQ(test, f->start, 3);

	for (unsigned int line = 0; line < 10; line++) {
		ks0108_scroll(f, 8);
		ks0108_show(test, true);
	}
	ks0108_scroll(f, 8);
	KUNIT_EXPECT_LE(test, ks0108_show(test, true), 67);
}

static void ks0108_test_a_redraw_returns_to_a_page_boundary(struct kunit *test)
{
	struct ks0108_fixture *f = test->priv;

	ks0108_scroll(f, 3);
	ks0108_show(test, true);
	ks0108_draw_noise(f);
	ks0108_show(test, true);
	KUNIT_EXPECT_EQ(test, f->start % 8, 0);

	/* The same must hold if no byte at all can be kept. */
	ks0108_scroll(f, 3);
	ks0108_show(test, true);
	memset(f->chip.wanted, 0, sizeof(f->chip.wanted));
	ks0108_show(test, false);
	KUNIT_ASSERT_NE(test, f->start % 8, 0);
	memset(f->chip.wanted, 0xff, sizeof(f->chip.wanted));
	ks0108_show(test, true);
	KUNIT_EXPECT_EQ(test, f->start % 8, 0);
}

static void ks0108_draw_something(struct ks0108_fixture *f)
{
	u64 mask = GENMASK_ULL(ks0108_random(f, 64), 0) << ks0108_random(f, 64);

	switch (ks0108_random(f, 6)) {
	case 0:
		ks0108_draw_noise(f);
		break;
	case 1:
		memset(f->chip.wanted, 0x55 * ks0108_random(f, 4), sizeof(f->chip.wanted));
		break;
	case 2:
		for (unsigned int x = ks0108_random(f, 64); x < 64; x += 1 + ks0108_random(f, 3))
			f->chip.wanted[x] ^= mask;
		break;
	default:
		ks0108_scroll(f, (1 + ks0108_random(f, 1 << ks0108_random(f, 6))) *
				 (ks0108_random(f, 2) ? 1 : -1));
	}
}

static void ks0108_test_any_frames_are_exact_and_cost_at_most_a_redraw(struct kunit *test)
{
	struct ks0108_fixture *f = test->priv;

	for (unsigned int run = 0; run < 60; run++) {
		unsigned int width = run % 3 ? 64 : 1 + ks0108_random(f, 64);
		unsigned int height = run % 2 ? 64 : 1 + ks0108_random(f, 64);
		bool may_scroll = run % 10;

		ks0108_power_on(test, width, height);
		for (unsigned int frame = 0; frame < 40; frame++) {
			ks0108_draw_something(f);
			KUNIT_ASSERT_LE_MSG(test, ks0108_show(test, may_scroll),
					    1 + DIV_ROUND_UP(height, 8) * (width + 2),
					    "run %u, frame %u", run, frame);
			KUNIT_ASSERT_TRUE(test, may_scroll || !f->start);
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
	KUNIT_CASE_SLOW(ks0108_test_any_frames_are_exact_and_cost_at_most_a_redraw),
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
