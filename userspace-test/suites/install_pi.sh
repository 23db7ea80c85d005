# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# The part of the suite "install" that turns its clean root into each kind of Pi system.

MAKE='make -s -C /srv/ks0108-drm'
OLD_KERNEL=6.6.51+rpt-rpi-v8

fingerprint() {
	inside 'dpkg-query -W; cat /boot/firmware/config.txt; find /boot -type f | sort'
	our_files
}

# refuses "CHANGE" "UNDO" MESSAGE: with that change to the system, it fails and touches nothing.
refuses() {
	local before output

	before=$(fingerprint)
	output=$(inside "$1; $MAKE install 2>&1 && echo succeeded; ${2:-true}")
	contains "$output" "$3"
	[[ $output != *succeeded* && $output != *Done* ]]
	same "$(fingerprint)" "$before"
}

# refuses_kernel RELEASE MESSAGE: an image that no package has, as rpi-update leaves it.
refuses_kernel() {
	refuses "cd /boot/firmware; mv kernel8.img /tmp; echo 'Linux version $1 (x)' | gzip >kernel8.img" \
		'mv /tmp/kernel8.img .' "$2"
}

refuses_config() {
	refuses "cp -p /boot/firmware/config.txt /tmp; printf '$1' >/boot/firmware/config.txt" \
		'mv /tmp/config.txt /boot/firmware' "$2"
}

# Only dpkg's answer is made up.
refuses_a_foreign_boot_kernel() {
	refuses "printf '%s\n' '#!/bin/sh' '[ \"\$1\" = --print-architecture ] && echo armhf || exec /usr/bin/dpkg \"\$@\"' \
			>/usr/local/bin/dpkg; chmod +x /usr/local/bin/dpkg
		cd /boot; cp firmware/kernel8.img /tmp; echo v8 | tee vmlinuz-6.12.47+rpt-rpi-v8 >firmware/kernel8.img" \
		'rm /usr/local/bin/dpkg vmlinuz-6.12.47+rpt-rpi-v8; mv /tmp/kernel8.img firmware' \
		'can get no headers, and so no driver. It is a 64-bit kernel on a 32-bit system. Use the 64-bit image'
}

# on_overlay_root SOURCE CHANGE MESSAGE: as after a boot, its upper layer is out of sight.
on_overlay_root() {
	local output

	output=$(inside "mount -t tmpfs none /mnt; mkdir /mnt/{upper,work,root}
		mount -t overlay -o lowerdir=/,upperdir=/mnt/upper,workdir=/mnt/work $1 /mnt/root
		mount --rbind /proc /mnt/root/proc; mount --rbind /dev /mnt/root/dev
		cd /mnt/root; $2; chroot . $MAKE install 2>&1 || true")
	contains "$output" "$3"
}

check_refusals() {
	check "a kernel from rpi-update is refused" refuses_kernel 6.12.58-v8+ 'It comes from rpi-update'
	check "so is an old one" refuses_kernel $OLD_KERNEL 'needs 6.12 or later'
	check "so is a 64-bit one on a 32-bit system" refuses_a_foreign_boot_kernel
	check "so is a read-only boot partition" refuses \
		'mount --bind -o ro /boot/firmware /boot/firmware' '' '/boot/firmware is read-only'
	check "so is one that is not mounted" refuses \
		'echo "x /boot/firmware vfat defaults" >>/etc/fstab; mount -t tmpfs none /boot/firmware' \
		"sed -i '\$d' /etc/fstab" 'the boot partition is not mounted'
	check "so is a line for another model" refuses_config '[pi5]\ndtoverlay=ks0108\n' 'under [pi5]'
	check "so is a checkout in DKMS's folder" refuses \
		'mkdir /usr/src/ks0108-1.0; mount --bind /srv/ks0108-drm /usr/src/ks0108-1.0; make() { command make -C /usr/src/ks0108-1.0 install; }' \
		'umount /usr/src/ks0108-1.0; rmdir /usr/src/ks0108-1.0' 'Move the checkout elsewhere'
	check "so are two lines" refuses_config 'dtoverlay=ks0108\ndtoverlay=ks0108\n' 'one mixed panel'
	if grep -q -w overlay /proc/filesystems; then
		check "so is an overlay root" on_overlay_root overlayroot true 'the root file system is an overlay'
		check "Volumio's lasts, and its kernel is the true reason" on_overlay_root overlay \
			"echo VOLUMIO_VERSION=4 >>usr/lib/os-release; echo 'Linux version 6.12.47-v7l+ (x)' | gzip >boot/firmware/kernel8.img" \
			"Volumio's kernel is in no package"
	else
		echo "ok so is an overlay root # SKIP the host's kernel has no overlayfs"
	fi
}

# on_boot_partition CONFIG SCRIPT: run it in a new boot partition, which has the usual kernel.
# The record of the installed files is hidden, so an install there is a first install.
on_boot_partition() {
	inside "mount -t tmpfs none /var/lib/ks0108
		cp /boot/firmware/kernel8.img /tmp; mount -t tmpfs none /boot/firmware; cd /boot/firmware
		mv /tmp/kernel8.img .; printf '$1' >config.txt; cp config.txt /tmp/config.before
		$2"
}

follows_the_prefixes() {
	on_boot_partition 'os_prefix=current/\nkernel=vmlinuz\n[tryboot]\nos_prefix=new/\n[all]\n' "
		mkdir -p current/overlays; touch current/overlays/README; mv kernel8.img current/vmlinuz
		$MAKE install | grep Done
		test -s current/overlays/ks0108.dtbo; test ! -e overlays
		# flash-kernel prepares the next boot from a trigger.
		mkdir -p new/overlays; touch new/overlays/README
		apt-get -qq -y install --reinstall hostname
		test -s new/overlays/ks0108.dtbo"
	on_boot_partition 'overlay_prefix=dt/\n' "$MAKE install | grep Done; test -s dt/ks0108.dtbo"
}

# Its hook rewrites config.txt from a header, its own settings and the custom file.
outlasts_raspi_firmware() {
	local header='# See /etc/default/raspi-firmware-custom\n'

	on_boot_partition "$header#dtoverlay=ks0108,e=4\n" "
		$MAKE install | grep Done
		{ printf '$header'; cat /etc/default/raspi-firmware-custom; } >config.txt
		grep -x dtoverlay=ks0108,e=4 config.txt
		$MAKE install | grep 'Nothing to change'
		sed -i 's/^dtoverlay/#&/' /etc/default/raspi-firmware-custom
		$MAKE install | grep 'of /etc/default/raspi-firmware-custom is switched off'
		sed -i 's/^#dtoverlay/dtoverlay/' /etc/default/raspi-firmware-custom
		/srv/ks0108-drm/install/config-txt remove
		if grep ^dtoverlay config.txt /etc/default/raspi-firmware-custom; then false; fi
		rm /etc/default/raspi-firmware-custom*"
}

outlasts_armbian() {
	on_boot_partition '' "
		$MAKE install | grep Done
		for hooks in /etc/kernel/post{inst,rm}.d; do
			printf '#!/bin/sh\nrm -r /boot/firmware/overlays\n' >\$hooks/zzz-copy-new-files
			chmod +x \$hooks/zzz-copy-new-files
			run-parts --arg=$VERSION \$hooks
			rm \$hooks/zzz-copy-new-files
			test -s overlays/ks0108.dtbo
		done"
}

# leaves_config CONFIG MAKE-ARGUMENT MESSAGE
leaves_config() {
	local output

	output=$(on_boot_partition "$1" "$MAKE install $2; cmp config.txt /tmp/config.before")
	contains "$output" "$3"
}

warns_of_an_audio_hat() {
	local output stand_ins=/srv/ks0108-drm/userspace-test/host/stand-ins

	output=$(on_boot_partition 'dtparam=i2s=on\n' "$MAKE install")
	contains "$output" 'warning: The pins were not checked, since dtmerge is not installed'

	output=$(on_boot_partition 'dtparam=i2s=on\ndevice_tree=pi.dtb\n' "dtc -q -@ -o pi.dtb $stand_ins/pi.dts
		PATH=\$PATH:$stand_ins $MAKE install")
	contains "$output" 'warning: Line 4 of config.txt has GPIO 20 (d0), GPIO 21 (d1), which i2s'
	[[ $output != *Done* ]]
}

takes_no_prose() {
	on_boot_partition '# dtoverlay=ks0108 is for the LCD\n' \
		"$MAKE install | grep Done; tail -n 1 config.txt | grep -x dtoverlay=ks0108"
}

add_old_kernel() {
	inside "mkdir -p /lib/modules/$OLD_KERNEL/build/include; touch /lib/modules/$OLD_KERNEL/build/Makefile
		touch /boot/vmlinuz-$OLD_KERNEL; echo CONFIG_RD_GZIP=y >/boot/config-$OLD_KERNEL
		mkdir -p /etc/dkms/framework.conf.d
		echo autoinstall_all_kernels=yes >/etc/dkms/framework.conf.d/all.conf"
	add_kernel_package $OLD_KERNEL 6.6.51 all
}

old_kernel_stays_healthy() {
	add_kernel_package $OLD_KERNEL 6.6.51 all
	same "$(inside 'dpkg --audit | grep -i -E "half|not yet" || true')" ''
}

check_pi_systems() {
	check "os_prefix and overlay_prefix are followed" follows_the_prefixes
	check "our line outlasts Debian's raspi-firmware" outlasts_raspi_firmware
	check "our overlays outlast Armbian's kernel hooks" outlasts_armbian
	check "a KS0073 alone gets no GPIO panel" leaves_config 'dtoverlay=ks0073\n' '' Done
	check "nor does a DFL-D108" leaves_config 'dtoverlay=disable-bt\ndtoverlay=dfl-d108,selects=01020304\n' '' Done
	check "CONFIG_TXT=no" leaves_config 'a=1\n' CONFIG_TXT=no 'config.txt was left alone'
	check "a stray parameter is only a warning" leaves_config 'dtoverlay=ks0108,e=04,speed=1\n' '' \
		'warning: Line 1 of config.txt has "speed"'
	check "Volumio's config.txt is left alone" leaves_config 'include userconfig.txt\n' '' \
		'added "dtoverlay=ks0108" to /boot/firmware/userconfig.txt'
	check "an audio HAT is warned of" warns_of_an_audio_hat
	check "prose does not become the line" takes_no_prose
}
