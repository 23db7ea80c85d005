#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# show-image.sh FILE: scaled to fit. It stays when the program has gone.

ffmpeg -loglevel error -i "$1" -frames:v 1 \
	-vf 'scale=128:64:force_original_aspect_ratio=decrease,pad=128:64:-1:-1' \
	-pix_fmt bgra -f fbdev /dev/fb-ks0108
