# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034
# "make test-clients": Debian 13's programs under systemd and logind, in counted time.

CLIENTS=(systemd udev dbus libpam-systemd kmod kbd console-setup procps iproute2 hostname fbset
	libpng16-16t64 python3-pygame python3-pil python3-luma.core python3-pyqt6 qt6-qpa-plugins mpv
	ffmpeg gstreamer1.0-tools gstreamer1.0-plugins-{base,good,bad} xserver-xorg-core
	xserver-xorg-video-fbdev xinit x11-xserver-utils cage weston swaybg lcdproc lcd4linux)

suite_clients() {
	local system=$CACHE/root-clients

	if [[ $HOST_ARCH != amd64 ]]; then
		echo "ok # SKIP the clients' root needs an amd64 host"
		return
	fi

	cached "$system" "${CLIENTS[*]}" bootstrap trixie "$system" "${CLIENTS[@]}"
	test_guest amd64 "$2" clients
	add_kernel_modules virtio_gpu dummy
	install -t "$ROOT/usr/local/bin" "$TOP"/docs/examples/*.{sh,py}
	install -D -m 644 -t "$ROOT/usr/local/lib/systemd/system" "$TOP"/docs/examples/*.service
	install -D -m 644 -t "$ROOT/usr/local/share" "$TOP/docs/programming.md" \
		"$TOP"/docs/examples/*.conf "$HARNESS"/guest/debian/clients/*
	# Without AVX2, whose gathers QEMU 7.2 gets wrong in Mesa.
	QEMU_EXTRA+=(-device virtio-gpu-pci -cpu Nehalem)
	APPEND=(modprobe.blacklist=virtio_gpu)
	boot_systemd "$system" clients counted
}
