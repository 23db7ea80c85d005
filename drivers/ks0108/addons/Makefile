# SPDX-License-Identifier: GPL-2.0
# The driver's Makefile includes this file, so paths are relative to the driver's folder.

ks0108-drm-y += $(addprefix addons/ks0108_,addons.o debugfs.o dither.o frames.o sysfs.o)
ks0108-drm-$(CONFIG_FONT_SUPPORT) += addons/ks0108_panic.o
ks0108-drm-y += $(addprefix addons/gpio/ks0108_,busy_time.o expander.o gpio_addons.o owner.o \
	panic_bus.o read.o readback.o selftest.o)

ifeq ($(CONFIG_DRM_KS0108_FBDEV),y)
ks0108-drm-y := $(filter-out ks0108_drv.o,$(ks0108-drm-y))
ks0108-drm-y += $(addprefix addons/fbdev/ks0108_,client.o console.o defio.o fbdev.o fbdev_drv.o \
	palette.o submit.o)
else
ks0108-drm-y += addons/ks0108_plain.o
endif

# These switch on parts of compat.h whose headers would slow down the other files' builds.
CFLAGS_ks0108_drm.o := -DCOMPAT_DRM
CFLAGS_addons/fbdev/ks0108_client.o := -DCOMPAT_DRM
CFLAGS_ks0108_drv.o := -DCOMPAT_FBDEV_EMULATION
