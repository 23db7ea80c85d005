# SPDX-License-Identifier: GPL-2.0

obj-$(CONFIG_DRM_KS0108_BACKPACK) += ks0108-backpack.o
ks0108-backpack-y := backpack_bus.o backpack_panel.o backpack_stream.o backpack_wiring.o

obj-$(CONFIG_DRM_KS0108_KUNIT_TEST) += backpack_stream_test.o
