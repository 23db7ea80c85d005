# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034
# The suites whose guest has a Debian root.

# unpacked_root NAME RELEASE PACKAGE...: set DEBIAN to a directory with these, not configured.
unpacked_root() {
	DEBIAN=$CACHE/$RELEASE/root-$1
	cached "$DEBIAN" "${*:2}" unpack "$2/$ARCH" "$DEBIAN" "${@:3}"
}

# chroot_job PROGRAM: run it in $DEBIAN, with udev, and with a monitor once virtio_gpu is loaded.
chroot_job() {
	needs_option VIRTIO_MMIO NET_9P_VIRTIO 9P_FS OVERLAY_FS DRM_VIRTIO_GPU
	add_kernel_modules virtio_gpu
	install -t "$ROOT/usr/local/bin" "$HARNESS/rig/configure-root"
	install -D -t "$ROOT/usr/local/lib" "$USERLAND"/lib/libgpiod.so.?

	share "$DEBIAN"
	QEMU_EXTRA+=(-global virtio-mmio.force-legacy=false -device virtio-gpu-device)
	job 'export SYSTEMD_IGNORE_CHROOT=1' 'chroot /mnt /bin/sh -e /usr/local/bin/configure-root' \
		"PATH=/usr/local/bin:/usr/sbin:/usr/bin /busybox/chroot /mnt $1"
}

# programs_guest KERNEL NAME PROGRAM
programs_guest() {
	test_guest "$@"
	unpacked_root programs "$RELEASE" dash coreutils grep sed mawk base-files util-linux login \
		libpam-runtime libpam-modules kmod udev kbd gzip fonts-spleen bash fbset fbi fbcat ffmpeg \
		libdrm-tests python3-pil fonts-dejavu-core systemd mpd mpc qrencode libwebpdemux2 \
		python3-luma.core hostname \
		fonts-unifont fonts-urw-base35

	"${CROSS}gcc" -Wall -Werror -o "$ROOT/usr/local/bin/draw" "$TOP/docs/examples/draw.c"
	# shellcheck disable=SC2016
	sed -n '/^```c$/,/^```$/{s/```c/int main(void) {/; s/```/}/; p}' "$TOP/docs/programming.md" |
		"${CROSS}gcc" -Wall -Werror -include{fcntl,stdint,unistd}.h -o "$ROOT/usr/local/bin/one-pixel" -x c -
	install -t "$ROOT/usr/local/bin" "$TOP"/docs/examples/*.{sh,py}
	install -D -m 644 -t "$ROOT/usr/local/share" "$TOP/docs/recipes.md"
	chroot_job "$3"
}

suite_cost() {
	programs_guest "$@" cost
	use_virt counted
	boot
}

suite_programs() {
	programs_guest "$@" programs
	use_virt free "$HARNESS"/guest/{debian/programs,transports/backpack}.dtsi
	pi_overlay ks0108-spi
	boot
}

# Debian 13's Plymouth honours no udev tag, so it is harder to keep away than Debian 12's.
suite_plymouth() {
	test_guest "$@" splash
	unpacked_root plymouth trixie plymouth plymouth-themes udev kmod kbd dash coreutils base-files \
		libpam-runtime
	chroot_job splash
	# A small monitor is quicker to draw on.
	QEMU_EXTRA+=(-global virtio-gpu-device.xres=320 -global virtio-gpu-device.yres=200)
	use_virt free "$HARNESS/guest/debian/programs.dtsi"
	boot
}

# Debian 13 has only an imitation of SDL 1.2, without the fbdev back end.
suite_sdl() {
	local files

	test_guest stock "$2" sdl
	unpacked_root sdl bookworm dash coreutils fbset libsdl1.2debian
	files=$CACHE/$RELEASE/sdl-headers
	cached "$files" 1.2 download_sdl_headers "$files"
	"${CROSS}gcc" -Wall -Werror -isystem "$files/usr/include" -o "$ROOT/usr/local/bin/sdl-rectangle" \
		"$HARNESS/guest/debian/clients/sdl.c" "$DEBIAN"/usr/lib/*/libSDL-1.2.so.0 -Wl,--allow-shlib-undefined
	share "$DEBIAN"
	job sdl
	use_virt counted
	boot
}

download_sdl_headers() {
	download "bookworm/$ARCH" "$1" libsdl1.2-dev
	extract "$1"
}

# Debian 12 and 13 package IGT without its tests, so they come from the next release.
suite_igt() {
	test_guest amd64 "$2" igt
	unpacked_root igt forky igt-gpu-tools-tests coreutils
	share "$DEBIAN"
	job igt
	use_virt free
	boot
	awk '$2 == "igt" { n[$3]++ } END {
		printf "# note: IGT subtests: %d pass, %d skip, %d fail\n", n["SUCCESS"], n["SKIP"], n["FAIL"]
	}' "$WORK/console.log"
}
