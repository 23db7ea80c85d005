# SPDX-License-Identifier: GPL-2.0

# Outside a kernel tree nobody has answered Kconfig: build what this kernel can run.
ifneq ($(KBUILD_EXTMOD),)
export CONFIG_DRM_KS0108 := m
export CONFIG_DRM_KS0108_FBDEV ?= $(CONFIG_DRM_FBDEV_EMULATION)
export CONFIG_DRM_KS0108_BACKPACK := \
	$(and $(CONFIG_I2C),$(CONFIG_SPI_MASTER),$(CONFIG_BACKLIGHT_CLASS_DEVICE),m)
export CONFIG_DRM_DFL_D108 := $(and $(CONFIG_SERIAL_DEV_BUS),$(CONFIG_BACKLIGHT_CLASS_DEVICE),m)
export CONFIG_KS0073 := $(and $(CONFIG_SPI_MASTER),m)

# "make clean" does not read the kernel's configuration.
ifdef CONFIG_MODULES
ks0108-lacks = $(strip $(foreach option,$(1),$(if $(CONFIG_$(option)),,CONFIG_$(option))))
ks0108-needed := $(call ks0108-lacks,MMU GPIOLIB DRM DRM_KMS_HELPER DRM_GEM_SHMEM_HELPER \
	$(if $(filter y,$(CONFIG_DRM_KS0108_FBDEV)),FB_CORE FB_DEFERRED_IO FB_SYSMEM_FOPS))
ks0108-wanted := $(call ks0108-lacks,DRM_FBDEV_EMULATION FB_DEVICE FRAMEBUFFER_CONSOLE)
ifneq ($(ks0108-needed),)
$(error ks0108-drm needs $(ks0108-needed), which this kernel lacks: see docs/cross-building.md)
else ifneq ($(ks0108-wanted),)
$(info note: this kernel lacks $(ks0108-wanted), so the panel gets no /dev/fbN or no console)
endif
ks0108-optional := $(call ks0108-lacks,I2C SPI_MASTER SERIAL_DEV_BUS BACKLIGHT_CLASS_DEVICE)
ifneq ($(ks0108-optional),)
$(info note: this kernel lacks $(ks0108-optional), so some modules are left out: see docs/cross-building.md)
endif
endif
endif

# The sources are written for the newest kernel.
subdir-ccflags-y += -include $(src)/drivers/compat.h -I $(src)/drivers/compat

obj-$(CONFIG_DRM_KS0108) += drivers/ks0108/
obj-$(CONFIG_DRM_KS0108_BACKPACK) += drivers/ks0108-backpack/
obj-$(CONFIG_DRM_DFL_D108) += drivers/dfl-d108/
obj-$(CONFIG_KS0073) += drivers/ks0073/
