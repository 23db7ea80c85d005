#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# play-video.sh FILE: at its own speed, without sound.

ffmpeg -loglevel error -re -i "$1" -an -vf scale=128:64 -pix_fmt bgra -f fbdev /dev/fb-ks0108
