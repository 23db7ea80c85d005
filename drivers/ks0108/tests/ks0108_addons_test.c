// SPDX-License-Identifier: GPL-2.0

#include <kunit/test.h>

#include "../addons/ks0108_addons.h"

static void ks0108_test_dither_keeps_each_grey(struct kunit *test)
{
	struct ks0108_geometry geometry = { 8, 8 };
	struct ks0108_area area = { 0, 0, 8, 8 };
	u64 dithered[8], inverted[8];
	u8 luma[64];

	for (unsigned int grey = 0; grey <= 255; grey++) {
		unsigned int pixels_on = 0;

		memset(luma, grey, sizeof(luma));
		ks0108_dither_columns(dithered, luma, &geometry, &area, false);
		ks0108_dither_columns(inverted, luma, &geometry, &area, true);

		for (unsigned int x = 0; x < 8; x++) {
			KUNIT_ASSERT_EQ(test, dithered[x] ^ inverted[x], 0xff);
			pixels_on += hweight64(dithered[x]);
		}
		KUNIT_ASSERT_EQ(test, pixels_on, DIV_ROUND_CLOSEST(grey, 4));
	}
}

static struct kunit_case ks0108_dither_cases[] = {
	KUNIT_CASE(ks0108_test_dither_keeps_each_grey),
	{ }
};

static struct kunit_suite ks0108_dither_suite = {
	.name = "ks0108_dither",
	.test_cases = ks0108_dither_cases,
};

kunit_test_suite(ks0108_dither_suite);
