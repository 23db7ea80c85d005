# SPDX-License-Identifier: GPL-2.0

obj-$(CONFIG_DRM_KS0108) += ks0108-drm.o
ks0108-drm-y := ks0108_bus.o ks0108_convert.o ks0108_device.o ks0108_drm.o ks0108_drv.o \
	ks0108_flush.o ks0108_gpio.o ks0108_plan.o ks0108_properties.o ks0108_repair.o \
	ks0108_vblank.o ks0108_wiring.o
include $(src)/addons/Makefile

obj-$(CONFIG_DRM_KS0108_KUNIT_TEST) += tests/
