# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034
# The appliance of docs/recipes.md: three boots of one Debian system on a writable disk.

make_appliance_disk() {
	need e2fsprogs
	unpacked_root appliance "$RELEASE" systemd udev kmod kbd dash bash coreutils grep sed mawk \
		hostname util-linux mount base-files libpam-runtime libpam-modules sudo fake-hwclock \
		python3-pil libdrm2 libwebpdemux2
	DISK=$WORK/disk.ext4
	rm -f "$DISK"
	truncate -s 512M "$DISK"
	mkfs.ext4 -q -d "$DEBIAN" -E lazy_itable_init=0 "$DISK"
}

# boot_appliance NAME: run the cases with that in their names. The last one ends the system.
boot_appliance() {
	APPEND=("systemd.setenv=WITH=$1" systemd.show_status=0 modprobe.blacklist=dfl_d108
		systemd.mask=serial-getty@ttyAMA0.service)
	use_virt free "$HARNESS/guest/debian/programs.dtsi"
	boot
	cp "$WORK/console.log" "$WORK/$1.log"
	check "$1: the panel is blank at the end" grep -a -q 'verdict: right' "$WORK/console.log"
	check "$1: the file system is clean" is_unmounted_cleanly
}

is_unmounted_cleanly() {
	[[ $(dumpe2fs -h "$DISK" | grep '^Filesystem features:') != *needs_recovery* ]]
	e2fsck -f -n "$DISK"
}

suite_appliance() {
	test_guest "$@" appliance
	needs_option VIRTIO_MMIO VIRTIO_BLK EXT4_FS
	make_appliance_disk
	add_kernel_modules virtio_mmio virtio_blk crc32c_generic ext4
	install -D -m 644 -t "$ROOT/home/pi/docs" "$TOP"/docs/{recipes,programming}.md
	cp -r "$TOP/docs/examples" "$ROOT/home/pi/docs"
	install -D -t "$ROOT/usr/local/lib" "$USERLAND"/lib/libgpiod.so.?
	install -D -m 644 -t "$ROOT/usr/local/lib/systemd/system" \
		"$HARNESS/guest/debian/appliance/test.service"
	install -t "$ROOT/usr/local/bin" "$HARNESS"/guest/debian/appliance/{configure-disk,last-look}

	# As on a Pi, the clock is wrong at each boot.
	QEMU_EXTRA+=(-drive "if=none,id=disk,format=raw,cache=unsafe,file=$DISK"
		-device "virtio-blk-device,drive=disk" -rtc base=2030-01-01T12:00:00 -smp 1)
	# shellcheck disable=SC2016
	job 'set -e' 'modprobe -q -a virtio_mmio virtio_blk crc32c_generic ext4' \
		'mount -t ext4 /dev/vda /mnt' \
		'for dir in dev proc sys; do mount --rbind /$dir /mnt/$dir; done' \
		'[ -e /mnt/home/pi ] || configure-disk' 'touch /boot-systemd'

	boot_appliance first_boot
	boot_appliance second_boot
	boot_appliance third_boot
}
