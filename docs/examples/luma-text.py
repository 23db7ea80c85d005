#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Draw with luma.core, which takes the framebuffer's number from the real node's name."""

import os

from luma.core.device import linux_framebuffer
from luma.core.render import canvas

panel = linux_framebuffer(os.path.realpath("/dev/fb-ks0108"))
panel.persist = True

with canvas(panel) as draw:
    draw.rectangle(panel.bounding_box, outline="white")
    draw.text((10, 10), "Hello from luma", fill="white")
