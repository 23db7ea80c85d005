# SPDX-License-Identifier: GPL-2.0

obj-$(CONFIG_DRM_KS0108) += ks0108-drm.o

# The core, which other transports use too
ks0108-drm-y := ks0108_convert.o ks0108_core.o ks0108_drm.o ks0108_flush.o \
		ks0108_plan.o ks0108_sysfs.o ks0108_vblank.o
ks0108-drm-$(CONFIG_DRM_FBDEV_EMULATION) += fbdev/ks0108_client.o fbdev/ks0108_console.o \
					    fbdev/ks0108_defio.o fbdev/ks0108_fbdev.o
ks0108-drm-$(CONFIG_FONT_SUPPORT) += ks0108_panic.o
# The GPIO transport
ks0108-drm-y += gpio/ks0108_bus.o gpio/ks0108_gpio.o gpio/ks0108_owner.o \
		gpio/ks0108_readback.o gpio/ks0108_selftest.o gpio/ks0108_wiring.o

obj-$(CONFIG_DRM_KS0108_KUNIT_TEST) += tests/
