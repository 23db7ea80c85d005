# SPDX-License-Identifier: GPL-2.0
"""A panel's fbdev, at whatever depth and page that has."""

from __future__ import annotations

import fcntl
import os
import stat
import struct
import warnings
from pathlib import Path

from PIL import Image

from . import PanelError

GET_VSCREENINFO, GET_FSCREENINFO, GET_CON2FBMAP, BLANK = 0x4600, 0x4602, 0x460F, 0x4611
UNBLANK, POWERDOWN = 0, 4
FB_MAJOR = 29
# Up to yoffset and bits_per_pixel
VAR_FORMAT = "7I"
# Up to line_length
FIX_FORMAT = "16sLIIIIHHHI"


def _read(path: Path) -> str:
    try:
        return path.read_text().strip("\0\n")
    except OSError:
        return ""


def number_of(node: Path) -> int | None:
    """The N of /dev/fbN, if this is such a node under any name"""
    try:
        status = node.stat()
    except OSError:
        return None
    is_fbdev = stat.S_ISCHR(status.st_mode) and os.major(status.st_rdev) == FB_MAJOR
    return os.minor(status.st_rdev) if is_fbdev else None


def find(name: str | None) -> list[Path]:
    """The directories in sysfs of the working panels, or of the one that ks0108ctl calls so."""
    panels = [fb for fb in sorted(Path("/sys/class/graphics").glob("fb[0-9]*"))
              if _read(fb / "name") == "ks0108drmfb"]
    if not name:
        return panels
    if "/" in name:
        return [fb for fb in panels if fb.name == f"fb{number_of(Path(name))}"]

    def names(fb: Path) -> tuple[str, ...]:
        device, node = (fb / "device").resolve().name, _read(fb / "device/of_node/name")
        return device, node, f"{node}-{device}"

    return ([fb for fb in panels if name == names(fb)[0]]
            or [fb for fb in panels if name in names(fb)])


def first_size(fb: Path) -> tuple[int, int]:
    """The panel's size, from the last of its modes, such as "U:128x64p-0".

    This needs no permission. xres and yres will not do, since any program can shrink those.
    """
    width, height = _read(fb / "modes").rpartition(":")[2].partition("p")[0].split("x")
    return int(width), int(height)


class Fbdev:
    def __init__(self, name: str | None) -> None:
        found = find(name)
        if not found:
            called = f' is called "{name}"' if name else ""
            raise PanelError(f"no working panel{called}: see ks0108ctl status, "
                             "or set KS0108_PANEL to a picture file such as page.png")
        if len(found) > 1:
            raise PanelError(f"there are {len(found)} panels: "
                             "set KS0108_PANEL to a name from ks0108ctl status")

        # A container may have only /dev/fb-NAME.
        number = int(found[0].name[2:])
        path = next((node for node in Path("/dev").iterdir() if number_of(node) == number), None)
        if not path:
            raise PanelError(f"/dev lacks the panel's node fb{number}; a container needs --device")
        try:
            self._file = open(path, "r+b", buffering=0)
        except PermissionError as error:
            raise PanelError(f"cannot open {path}: join the group video, or try sudo") from error
        self.size = first_size(found[0])
        if self._has_console(number):
            warnings.warn("the console will draw over it; sudo ks0108ctl console off stops that")

    def _has_console(self, number: int) -> bool:
        if not any("frame buffer" in _read(console / "name") and _read(console / "bind") == "1"
                   for console in Path("/sys/class/vtconsole").glob("vtcon*")):
            return False
        answer = fcntl.ioctl(self._file, GET_CON2FBMAP, struct.pack("2I", 1, 0))
        return bool(struct.unpack("2I", answer)[1] == number)

    def write(self, image: Image.Image) -> None:
        """Return once it is on the glass, which paces a program as an OLED's bus does."""
        var = fcntl.ioctl(self._file, GET_VSCREENINFO, bytes(160))
        *_, top, bpp = struct.unpack_from(VAR_FORMAT, var)
        fix = fcntl.ioctl(self._file, GET_FSCREENINFO, bytes(128))
        pitch = struct.unpack_from(FIX_FORMAT, fix)[-1]
        if bpp == 1:
            pixels = image.tobytes("raw", "1;R", pitch)
        else:
            # Each byte of a white pixel is 0xff.
            wide = image.resize((image.width * bpp // 8, image.height)).convert("L")
            pixels = wide.tobytes("raw", "L", pitch)

        fcntl.flock(self._file, fcntl.LOCK_EX)
        try:
            os.pwrite(self._file.fileno(), pixels, top * pitch)
        finally:
            fcntl.flock(self._file, fcntl.LOCK_UN)
        try:
            os.fsync(self._file)
        except OSError as error:
            raise PanelError("the panel cannot be reached; see ks0108ctl status") from error

    def switch(self, on: bool) -> None:
        fcntl.ioctl(self._file, BLANK, UNBLANK if on else POWERDOWN)
