// SPDX-License-Identifier: GPL-2.0

#include <kunit/test.h>
#include <linux/prandom.h>

#include <drm/drm_rect.h>

#include "../ks0108_convert.h"

static const struct ks0108_format_case {
	const char *name;
	unsigned int bpp;
	u8 pixels[12];
	u8 luma[3];
} ks0108_format_cases[] = {
	{ "XRGB8888 primaries", 32,
	  { 0, 0, 255, 0, 0, 255, 0, 0, 255, 0, 0, 0 }, { 76, 150, 29 } },
	{ "XRGB8888 greys", 32,
	  { 0, 0, 0, 255, 128, 128, 128, 0, 255, 255, 255, 0 }, { 0, 128, 255 } },
	{ "ARGB8888 over black", 32,
	  { 0, 0, 0, 0, 100, 100, 100, 100, 255, 255, 255, 255 }, { 0, 100, 255 } },
	{ "RGB888", 24,
	  { 0, 0, 255, 0, 255, 0, 255, 0, 0 }, { 76, 150, 29 } },
	{ "RGB565", 16,
	  { 0, 0xf8, 0xe0, 0x07, 0xff, 0xff }, { 76, 150, 255 } },
	{ "R8", 8, { 1, 127, 254 }, { 1, 127, 254 } },
	{ "R1", 1, { 0x82 }, { 255, 0, 0 } },
};

KUNIT_ARRAY_PARAM_DESC(ks0108_format, ks0108_format_cases, name);

static void ks0108_test_format(struct kunit *test)
{
	const struct ks0108_format_case *c = test->param_value;
	struct ks0108_source source = { c->pixels, 12, c->bpp };
	u8 luma[3];

	ks0108_convert_luma(luma, &(struct ks0108_geometry){ 3, 1 }, &source,
			    &DRM_RECT_INIT(0, 0, 3, 1));
	KUNIT_EXPECT_MEMEQ(test, luma, c->luma, sizeof(luma));
}

/* The pixels 1 to 6, row by row, on a 3x2 panel. The luma buffer goes column by column. */
static const struct ks0108_rotation_case {
	const char *name;
	u32 rotation;
	u8 luma[6];
} ks0108_rotation_cases[] = {
	{ "0", 0, { 1, 4, 2, 5, 3, 6 } },
	{ "90", 90, { 5, 6, 3, 4, 1, 2 } },
	{ "180", 180, { 6, 3, 5, 2, 4, 1 } },
	{ "270", 270, { 2, 1, 4, 3, 6, 5 } },
};

KUNIT_ARRAY_PARAM_DESC(ks0108_rotation, ks0108_rotation_cases, name);

static void ks0108_test_rotation(struct kunit *test)
{
	static const u8 pixels[] = { 1, 2, 3, 4, 5, 6 };
	const struct ks0108_rotation_case *c = test->param_value;
	unsigned int width = c->rotation % 180 ? 2 : 3;
	struct ks0108_source source = { pixels, width, 8 };
	u8 luma[6];

	ks0108_convert_luma(luma, &(struct ks0108_geometry){ 3, 2, c->rotation }, &source,
			    &DRM_RECT_INIT(0, 0, width, 6 / width));
	KUNIT_EXPECT_MEMEQ(test, luma, c->luma, sizeof(luma));
}

static void ks0108_test_areas(struct kunit *test)
{
	struct ks0108_geometry geometry = { 240, 100 };
	struct ks0108_area last = ks0108_chip_area(&geometry, 7), expected = { 192, 64, 48, 36 };

	KUNIT_EXPECT_MEMEQ(test, &last, &expected, sizeof(last));
}

static void ks0108_test_threshold(struct kunit *test)
{
	static const u8 luma[] = { 0, 127, 128, 255, 255, 0, 0, 0 };
	struct ks0108_geometry geometry = { 2, 4 };
	struct ks0108_area area = { 0, 0, 2, 4 };
	u64 columns[2];

	ks0108_convert_columns(columns, luma, &geometry, &area, false);
	KUNIT_EXPECT_EQ(test, columns[0], 0xc);
	KUNIT_EXPECT_EQ(test, columns[1], 0x1);

	ks0108_convert_columns(columns, luma, &geometry, &area, true);
	KUNIT_EXPECT_EQ(test, columns[0], 0x3);
	KUNIT_EXPECT_EQ(test, columns[1], 0xe);
}

static void ks0108_test_damage_in_parts_equals_the_whole(struct kunit *test)
{
	u8 *pixels = kunit_kmalloc(test, 3 * 1024, GFP_KERNEL);
	u8 *whole = pixels + 1024, *parts = whole + 1024;
	struct rnd_state rnd;

	KUNIT_ASSERT_NOT_NULL(test, pixels);
	prandom_seed_state(&rnd, 1);

	for (unsigned int round = 0; round < 200; round++) {
		const struct ks0108_format_case *c =
			&ks0108_format_cases[round % ARRAY_SIZE(ks0108_format_cases)];
		struct ks0108_geometry geometry = { 12, 12, prandom_u32_state(&rnd) % 4 * 90 };
		struct ks0108_source source = { pixels, 61, c->bpp, 3, 2 };
		int x = prandom_u32_state(&rnd) % 12, y = prandom_u32_state(&rnd) % 12;
		struct drm_rect quarters[] = {
			{ 0, 0, x, y }, { x, 0, 12, y }, { 0, y, x, 12 }, { x, y, 12, 12 },
		};

		prandom_bytes_state(&rnd, pixels, 3 * 1024);
		ks0108_convert_luma(whole, &geometry, &source, &DRM_RECT_INIT(0, 0, 12, 12));
		for (unsigned int i = 0; i < ARRAY_SIZE(quarters); i++)
			ks0108_convert_luma(parts, &geometry, &source, &quarters[i]);
		KUNIT_ASSERT_EQ(test, memcmp(whole, parts, 12 * 12), 0);
	}
}

static struct kunit_case ks0108_convert_cases[] = {
	KUNIT_CASE_PARAM(ks0108_test_format, ks0108_format_gen_params),
	KUNIT_CASE_PARAM(ks0108_test_rotation, ks0108_rotation_gen_params),
	KUNIT_CASE(ks0108_test_areas),
	KUNIT_CASE(ks0108_test_threshold),
	KUNIT_CASE(ks0108_test_damage_in_parts_equals_the_whole),
	{ }
};

static struct kunit_suite ks0108_convert_suite = {
	.name = "ks0108_convert",
	.test_cases = ks0108_convert_cases,
};

kunit_test_suite(ks0108_convert_suite);
