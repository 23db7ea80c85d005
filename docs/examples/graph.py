#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Draw a graph of the load average, with one column for each second."""

import os
import time

from PIL import Image, ImageDraw

loads: list[float] = []
while True:
    loads = loads[-127:] + [os.getloadavg()[0]]
    top = max(1, *loads)
    picture = Image.new("1", (128, 64))
    draw = ImageDraw.Draw(picture)
    draw.text((0, 0), f"Load {loads[-1]:.2f}  max {max(loads):.2f}", fill=1)
    for x, load in enumerate(loads, 128 - len(loads)):
        draw.line((x, 63, x, 63 - round(48 * load / top)), fill=1)
    with open("/dev/fb-ks0108", "r+b") as panel:
        panel.write(picture.convert("RGB").tobytes("raw", "BGRX"))
    time.sleep(1)
