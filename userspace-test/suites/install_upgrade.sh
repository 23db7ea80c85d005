# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034
# The part of the suite "install" that starts from what earlier releases have installed.

declare -A RELEASES=([1.0]=81093af [1.1]=e498f85 [1.2]=f7d13ed [1.3]=3f07ccb [1.4]=e0ce593 [1.5]=d317abc)

# From here on the root has a real initramfs, which asks for our module.
use_initramfs() {
	local drivers=(9p 9pnet_virtio virtio_pci)

	modprobe -C /dev/null -d "$KERNEL" -S "$VERSION" -a --show-depends "${drivers[@]}" |
		awk '$1 == "insmod" { print $2 }' | while read -r module; do
		as_root install -D -m 644 "$module" "$SYSTEM/lib/modules/${module##*/lib/modules/}"
	done
	inside "dpkg --purge linux-image-arm64:arm64
		rm /usr/sbin/update-initramfs; dpkg-divert --no-rename --remove /usr/sbin/update-initramfs
		apt-get -y --no-install-recommends install --reinstall initramfs-tools
		cp $KERNEL/boot/config-$VERSION /boot; depmod $VERSION
		printf '%s\n' MODULES=list COMPRESS=gzip COMPRESSLEVEL=1 >/etc/initramfs-tools/conf.d/test
		printf '%s\n' ${drivers[*]} ks0108-drm >>/etc/initramfs-tools/modules"
	as_root install "$HARNESS/rig/report-module" "$SYSTEM/usr/local/bin"
}

modules_in_initramfs() {
	inside "lsinitramfs /boot/initrd.img-$VERSION" | grep -c 'ks0108-drm\.ko' || true
}

# Print fbdev_only as the next boot has it, and whether the module is the installed one.
next_boot() {
	local output id

	WORK=$BUILD/runs/install-initramfs
	mkdir -p "$WORK"
	need qemu-system-x86
	QEMU=(qemu-system-x86_64 -M q35 -m 1G -nodefaults -display none -no-reboot -serial stdio
		-kernel "$KERNEL/vmlinuz" -initrd "$SYSTEM/boot/initrd.img-$VERSION"
		-fsdev "local,id=root,path=$SYSTEM,security_model=none,readonly=on"
		-device "virtio-9p-pci,fsdev=root,mount_tag=root"
		-append "console=ttyS0 quiet panic=-1 cryptomgr.notests root=root rootfstype=9p
			rootflags=cache=loose,msize=512000 ro init=/usr/local/bin/report-module")
	output=$(boot)
	[[ $output != *'not ok'* ]] || die "$output"
	id=$(sed -n 's/^# build //p' <<<"$output")
	echo "$(sed -n 's/^# fbdev_only //p' <<<"$output") $(
		inside "xz -d -c -f \$(modinfo -k $VERSION -n ks0108-drm)" | od -v -A n -t x1 | tr -d ' \n' |
			grep -c -F "${id:-none}" | sed 's/1/installed/')"
}

# install_release VERSION: with parameters, settings, and the initramfs of a working panel.
install_release() {
	git -C "$TOP" archive "--prefix=srv/$1/" "${RELEASES[$1]}" | as_root tar -x -C "$SYSTEM"
	inside "make -s -C /srv/$1 install
		sed -i 's/^dtoverlay=ks0108/&,e=4/' /boot/firmware/config.txt
		printf 'dtparam=rs=7\r\n' >>/boot/firmware/config.txt
		mkdir -p /etc/ks0108; echo small >/etc/ks0108/font; echo >/etc/ks0108/no-console
		update-initramfs -c -k $VERSION
		[[ $1 > 1.1 ]] || cp /boot/initrd.img-$VERSION /srv/stale-initramfs"
	# From 1.2 on, a hook keeps the module out.
	same "$(modules_in_initramfs)" "$(dpkg --compare-versions "$1" gt 1.1 && echo 0 || echo 1)"
	# Saves building it again.
	as_root cp -a "$SYSTEM" "$SYSTEM.before"
}

# expect_uninstalled: and the parameters are kept for the next time.
expect_uninstalled() {
	inside "$MAKE uninstall"
	same "$(our_files)" ''
	same "$(modules_in_initramfs)" 0
	same "$(tail -n 2 "$SYSTEM/boot/firmware/config.txt")" $'#dtoverlay=ks0108,e=4\r\n#dtparam=rs=7\r'

	inside '/srv/ks0108-drm/install/config-txt add'
	same "$(tail -n 2 "$SYSTEM/boot/firmware/config.txt")" $'dtoverlay=ks0108,e=4\r\ndtparam=rs=7\r'
	inside "printf '$CONFIG_BEFORE' >/boot/firmware/config.txt"
}

upgrades() {
	local before option='echo options ks0108-drm fbdev_only=1 >/etc/modprobe.d/lcd.conf'

	before=$(<"$SYSTEM/boot/firmware/config.txt")
	# This shows that the test can tell.
	[[ $1 != 1.1 ]] || same "$(inside "$option"; next_boot)" 'N installed'

	contains "$(inside "rm -f /etc/modprobe.d/lcd.conf; $MAKE install; $option")" Done
	same "$(<"$SYSTEM/boot/firmware/config.txt")" "$before"
	same "$(<"$SYSTEM/etc/ks0108/font")" small
	test -e "$SYSTEM/etc/ks0108/no-console"
	same "$(inside 'dkms status | cut -d , -f 1')" "ks0108/$(inside 'ks0108ctl --version | cut -d " " -f 2')"
	same "$(next_boot)" 'Y installed'
	expect_uninstalled
}

installed_state() {
	inside "dkms status; ls /usr/src; cat /boot/firmware/config.txt
		find /usr/local /boot/firmware /etc/kernel /lib/modules/$VERSION/{updates,modules.dep} -type f -exec cksum {} + | sort"
}

# fails_to_upgrade CHANGE MESSAGE: with that change to the system, or to a copy of the checkout.
fails_to_upgrade() {
	local before output

	before=$(installed_state)
	output=$(inside "rm -rf /srv/copy; cp -a /srv/ks0108-drm /srv/copy; cd /srv/copy; $1; make install 2>&1 || echo refused")
	contains "$output" "$2"
	contains "$output" refused
	[[ $output != *make.log*information* ]]
	contains "$output" 'the release that is installed still works, at the next boot too'
	same "$(installed_state)" "$before"
}

BREAK_THE_BUILD="find drivers -name '*.c' -exec sed -i '1i #error on purpose' {} +"

check_failed_upgrades() {
	check "a failed build replaces nothing" fails_to_upgrade "$BREAK_THE_BUILD" '#error on purpose'
	check "nor does a disk that fills during the build" fails_to_upgrade \
		'mount -t tmpfs -o size=64k none /mnt; export TMPDIR=/mnt' 'No space left on device'
	check "nor one that is too full for the new files" fails_to_upgrade \
		'mount -t tmpfs -o size=8m none /mnt; cp -a /usr/local/. /mnt; mount --bind /mnt /usr/local' '/usr/local is full'
	check "and the next boot runs the old module" old_module_boots
}

old_module_boots() {
	same "$(inside 'rm -f /etc/modprobe.d/lcd.conf'; next_boot)" 'N installed'
}

# That release has recorded the choice only in its source.
keeps_the_plain_build_of_1_5() {
	inside "sed -i '1a CONFIG_DRM_KS0108_FBDEV := n' /usr/src/ks0108-1.5/Kbuild; $MAKE remove; test -e /etc/ks0108/plain-build"
}

uninstalls_release() {
	as_root rm -rf --one-file-system "$SYSTEM"
	as_root mv "$SYSTEM.before" "$SYSTEM"
	[[ $1 != 1.5 ]] || keeps_the_plain_build_of_1_5
	expect_uninstalled
}

check_upgrades() {
	local release

	as_root rm -rf --one-file-system "$SYSTEM.before"
	check "the root gets an initramfs" use_initramfs
	for release in $(printf '%s\n' "${!RELEASES[@]}" | sort -V); do
		if git -C "$TOP" cat-file -e "${RELEASES[$release]}^{commit}" 2>/dev/null; then
			check "release $release is installed" install_release "$release"
			[[ $release != 1.5 ]] || check_failed_upgrades
			check "release $release is upgraded, and the next boot runs the new module" upgrades "$release"
			check "release $release is uninstalled" uninstalls_release "$release"
		else
			echo "ok release $release is upgraded and uninstalled # SKIP this checkout lacks its commit"
		fi
	done
}
