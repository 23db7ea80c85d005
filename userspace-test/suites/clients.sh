# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034
# "make test-clients": Debian 13's programs under systemd and logind, in counted time.

CLIENTS=(systemd udev dbus libpam-systemd kmod kbd console-setup procps iproute2 hostname fbset
	libpng16-16t64 python3-pygame python3-pil python3-luma.core python3-pyqt6 qt6-qpa-plugins mpv
	ffmpeg gstreamer1.0-tools gstreamer1.0-plugins-{base,good,bad} xserver-xorg-core
	xserver-xorg-video-fbdev xinit x11-xserver-utils cage weston swaybg lcdproc lcd4linux plymouth
	plymouth-themes)
