# SPDX-License-Identifier: GPL-2.0

obj-$(CONFIG_DRM_DFL_D108) += dfl-d108.o
