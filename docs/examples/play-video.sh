#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# play-video.sh FILE: at its own speed, without sound.

# Not -re, with which ffmpeg 6.1 and later rush through the first half second.
ffmpeg -loglevel error -i "$1" -an -vf scale=128:64,realtime -pix_fmt bgra -f fbdev /dev/fb-ks0108
