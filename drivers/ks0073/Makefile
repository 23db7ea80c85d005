# SPDX-License-Identifier: GPL-2.0

obj-$(CONFIG_KS0073) += ks0073.o
