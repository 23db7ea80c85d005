# SPDX-License-Identifier: GPL-2.0
# The start of the packaged Kbuild: obey the choice that "make remove" has kept.

ifneq ($(wildcard /etc/ks0108/plain-build),)
CONFIG_DRM_KS0108_FBDEV := n
endif

