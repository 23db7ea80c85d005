# SPDX-License-Identifier: GPL-2.0

obj-$(CONFIG_DRM_KS0108_KUNIT_TEST) += ks0108_kunit.o
ks0108_kunit-y := ks0108_convert_test.o ks0108_plan_test.o
ks0108_kunit-y += ks0108_addons_test.o
