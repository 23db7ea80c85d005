# SPDX-License-Identifier: GPL-2.0
"""Programs for "ks0108ctl oled" to run: oled_client.py FUNCTION [ARGUMENT...]"""

import ctypes
import errno
import fcntl
import os
import signal
import socket
import struct
import subprocess
import sys
import threading
import time

I2C_SLAVE = 0x0703
SETUP = bytes([0x00, 0xa1, 0xc8, 0x20, 0, 0xaf])


def open_oled(address=0x3c):
    bus = os.open("/dev/i2c-999", os.O_RDWR)
    fcntl.ioctl(bus, I2C_SLAVE, address)
    return bus


def luma(controller, picture, height="64", rotate="0"):
    """Debian's luma.oled shows that picture."""
    from luma.core.interface.serial import i2c
    from luma.oled import device
    from PIL import Image

    oled = getattr(device, controller)(i2c(port=999), height=int(height), rotate=int(rotate))
    oled.persist = "PERSIST" in os.environ
    oled.display(Image.open(picture))


def threads_and_a_fork():
    """Each of the three lights 128 dots, in a page of its own."""
    def light_page(page):
        for column in range(128):
            os.write(bus, bytes([0x80, 0xb0 + page, 0x80, column % 16, 0x80, 0x10 + column // 16,
                                 0x40, 1]))

    bus = os.dup(open_oled(0x3d))
    os.write(bus, bytes([0x00, 0xa1, 0xc8, 0xaf]))
    if not os.fork():
        light_page(0)
        os._exit(0)
    threads = [threading.Thread(target=light_page, args=(page,)) for page in (1, 2)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    os.wait()


def other_calls():
    """Node's i2c-bus uses pwrite() and pread()."""
    bus = open_oled()
    assert os.pwrite(bus, SETUP, 0) == len(SETUP)
    assert os.writev(bus, [b"\x40\xff", b"\x40\x0f"]) == 4
    assert os.pread(bus, 1, 0) == os.read(bus, 1) != b""


def nobody_else_answers():
    assert os.path.exists("/dev/i2c-999")
    assert len(os.read(open_oled(), 1)) == 1
    try:
        os.write(open_oled(0x48), b"\0")
    except OSError as error:
        print(errno.errorcode[error.errno])


def bus_time():
    """Print how many milliseconds ten frames take."""
    bus = open_oled()
    os.write(bus, SETUP)
    start = time.monotonic()
    for _ in range(10 * 64):
        os.write(bus, b"\x40" + bytes(16))
    print(int(1000 * (time.monotonic() - start)))


def light_and_wait(word=None):
    bus = open_oled()
    os.write(bus, SETUP)
    os.write(bus, b"\x40\xff")
    if word == "daemon":
        if os.fork():
            return
        while not os.path.exists("go-on"):
            time.sleep(0.05)
        os.write(bus, b"\x40\xff")
    else:
        time.sleep(1000)


def inheritance():
    """Print what a program could notice of the process that has started it."""
    try:
        os.wait()
    except ChildProcessError:
        print("no child")
    print(os.listdir("/proc/self/fd"), signal.pthread_sigmask(signal.SIG_BLOCK, []))


def leave_a_child(script):
    """Popen closes all other descriptors."""
    print(os.environ["KS0108_OLED"])
    subprocess.Popen(script, shell=True, stdout=subprocess.DEVNULL, start_new_session=True)


def datagram_with_secret(error):
    """Light every dot without the library, with a secret that is off by that much."""
    secret, name = os.environ["KS0108_OLED"].split(",")[:2]
    header = struct.pack("QQ", int(secret, 16) ^ int(error), 0x3c)
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as sender:
        sender.sendto(header + b"\0\xa5\xaf", f"\0ks0108-oled-{name}".ljust(108, "\0"))


def libc_by_name():
    """.NET's DllImport("libc") finds its functions in the same way."""
    libc = ctypes.CDLL("libc.so.6")
    bus = libc.open(b"/dev/i2c-999", os.O_RDWR)
    assert libc.ioctl(bus, I2C_SLAVE, 0x3c) == 0
    assert libc.write(bus, b"\0\xa5\xaf", 3) == 3
    assert libc.getpid() == os.getpid()


globals()[sys.argv[1]](*sys.argv[2:])
