# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034
# Installing into a clean Debian root, from a clone and from the packages, and booting the result.

CONFIG_BEFORE='dtparam=audio=on\r\n[pi4]\r\narm_boost=1'

inside() {
	in_root "$SYSTEM" env -i HOME=/root PATH=/usr/local/bin:/usr/sbin:/usr/bin \
		DEBIAN_FRONTEND=noninteractive bash -e -o pipefail -c "$1"
}

# The root has a kernel and nothing else that the driver needs, like a Pi's.
make_system() {
	local clean=$CACHE/$RELEASE/root-clean image

	cached "$clean" "$(date +%F)" bootstrap "$RELEASE" "$clean" git make systemd udev kmod
	SYSTEM=$BUILD/system
	as_root rm -rf --one-file-system "$SYSTEM"
	as_root cp -a "$clean" "$SYSTEM"
	quietly inside "echo force-unsafe-io >/etc/dpkg/dpkg.cfg.d/quick
		# Until use_initramfs, nothing boots from one.
		dpkg-divert --no-rename /usr/sbin/update-initramfs
		ln -s /bin/true /usr/sbin/update-initramfs
		mkdir -p /boot/firmware/overlays
		printf '$CONFIG_BEFORE' >/boot/firmware/config.txt
		echo 'The file you are looking for has moved' >/boot/config.txt
		mkdir -p /lib/modules/$VERSION /sys/firmware/devicetree/base
		printf 'Raspberry Pi 4 Model B Rev 1.4\0' >/sys/firmware/devicetree/base/model
		echo $VERSION | tee /boot/vmlinuz-$VERSION >/boot/firmware/kernel8.img
		# DKMS runs depmod a dozen times, which would read thousands of modules.
		echo 'path-exclude=*/lib/modules/*/kernel/*' >>/etc/dpkg/dpkg.cfg.d/quick
		cd $KERNEL/lib/modules/$VERSION
		cp -a --parents modules.* kernel/drivers/gpu/drm/drm{,_kms_helper,_shmem_helper}.ko* \
			/lib/modules/$VERSION"
	# The headers need the mirror's image in its place, and the signed one reaches it later.
	image=$(package_names "$RELEASE/$ARCH" "linux-image-${VERSION//+/\\+}(-unsigned)?" | tail -n 1)
	quietly add_kernel_package "${image#linux-image-}" "${VERSION%%+*}" all
}

# add_kernel_package NAME VERSION ARCHITECTURE: an empty one, which runs the hooks as real ones do.
add_kernel_package() {
	inside "mkdir -p /tmp/kernel/DEBIAN; cd /tmp/kernel/DEBIAN
		printf '%s\n' 'Package: linux-image-$1' 'Version: $2' 'Architecture: $3' >control
		printf '%s\n' '#!/bin/sh -e' 'mkdir -p /etc/kernel/postinst.d' \
			'run-parts --exit-on-error --arg=${1%-unsigned} /etc/kernel/postinst.d' >postinst
		chmod 755 postinst
		dpkg-deb -b /tmp/kernel /tmp/kernel.deb; dpkg -i /tmp/kernel.deb"
}

# With what is not committed yet, so that a change can be tested before it is.
clone_project() {
	inside "mkdir /srv/origin; cd /srv/origin
		tar -c -C $TOP --exclude=./.git --exclude=./build . | tar -x --no-same-owner
		git init -q; git add .; git -c user.name=test -c user.email=test commit -q -m test
		git clone -q file:///srv/origin /srv/ks0108-drm"
}

our_files() {
	inside "cd /; mkdir -p usr/lib/{dracut,python3}; find boot usr/local usr/src usr/bin usr/lib/{dracut,modules,udev,systemd,python3} var/lib etc \
		\( -name '*ks0108*' -o -name '*ks0073*' -o -name '*dfl-d108*' \) \
		! -name '*.before-ks0108*' ! -path '*/dpkg/*' ! -path 'usr/src/linux-*' \
		! -path '*/kernel/drivers/*'"
}

installs_from_a_clone() {
	local output

	# Like the 32-bit Raspberry Pi OS, it has a kernel of another architecture, which apt has headers for.
	inside 'dpkg --add-architecture arm64'
	add_kernel_package arm64 "${VERSION%%+*}" arm64
	output=$(inside 'make -C /srv/ks0108-drm install')
	[[ $output =~ fetching\ [0-9]{2,}\ packages,\ about\ [0-9]{2,}\ MB.*10\ so\ far ]]
	echo "# note: ${BASH_REMATCH[0]%%;*}" >"$BUILD/install-note"
	contains "$output" "building the modules for $VERSION"
	contains "$output" 'installed /boot/firmware/overlays/ks0108.dtbo'
	test -s "$SYSTEM/usr/lib/python3/dist-packages/ks0108/luma.py"
	contains "$output" 'added "dtoverlay=ks0108" to /boot/firmware/config.txt'
	same "$(tail -n 1 "$SYSTEM/boot/firmware/config.txt")" $'dtoverlay=ks0108\r'
	same "$(inside 'git -C /srv/ks0108-drm status --short --ignored')" ''
	contains "$output" 'Done. Reboot'
	same "$(inside "dpkg-query -W -f '\${db:Status-Status}' linux-image-arm64:arm64")" installed
	same "$(inside "dpkg-query -W 'linux-headers*:arm64' 2>/dev/null | awk '\$2' || true")" ''
	[[ $RELEASE == bookworm ]] || return 0
	contains "$output" 'without libgpiod 2'
	contains "$(inside 'ks0108ctl setup 2>&1 || true')" 'it needs libgpiod 2'
}

installs_twice() {
	local output

	output=$(inside 'make -C /srv/ks0108-drm install')
	contains "$output" 'Nothing to change.'
	[[ $output != *'installed /'* && $output != *'building the modules'* ]]
}

speed_up_installs() {
	# The headers have brought the real kernel image. Not knowing which kernel boots, each install would read apt's lists.
	inside "cp /boot/vmlinuz-$VERSION /boot/firmware/kernel8.img"
	# Each install would also compile the tool again. Those from this checkout share their objects instead.
	# shellcheck disable=SC2016
	inside 'printf "%s\n" "#!/bin/sh" "case \$* in *-C\ /srv/ks0108-drm/tools\ *) set -- \"\$@\" O=/srv/objects; esac" \
		"exec /usr/bin/make \"\$@\"" >/usr/sbin/make; chmod +x /usr/sbin/make'
}

# with_stand_in PROGRAM SCRIPT COMMAND: SCRIPT runs before each call of PROGRAM; "kill -INT 0" is Ctrl-C.
with_stand_in() {
	inside "mkdir -p /tmp/bin; rm -f /tmp/bin/*
		printf '%s\n' '#!/bin/sh' '$2' 'exec '\$(type -p $1)' \"\$@\"' >/tmp/bin/$1; chmod +x /tmp/bin/$1
		PATH=/tmp/bin:\$PATH setsid -w env --default-signal $3 2>&1 || echo failed"
}

# The plain build is another source of the same version. check_repairs goes back to the default build.
a_changed_source_is_built_once() {
	local output loaded="/lib/modules/$VERSION/updates/dkms/ks0108-drm.ko*"

	inside "rm -f /tmp/builds"
	output=$(with_stand_in make "case \$* in *M=*clean*) ;; *M=*) ls $loaded >>/tmp/builds 2>&1; esac" \
		"$MAKE install CONFIG_DRM_KS0108_FBDEV=n")
	contains "$output" 'installed the modules'
	same "$(inside 'grep -c ^/lib /tmp/builds; wc -l </tmp/builds')" $'1\n1'
	contains "$(inside 'dkms status')" ': installed'
	[[ $(inside "modinfo $loaded") != *fbdev_only* ]]

	output=$(inside "$MAKE install")
	contains "$output" 'keeping the plain build'
	contains "$output" 'Nothing to change.'
}

# shellcheck disable=SC2016
interruptions_are_told_truly() {
	local output

	output=$(with_stand_in dkms '[ $1 != build ] || kill -INT 0' "$MAKE install CONFIG_DRM_KS0108_FBDEV=n")
	contains "$output" $'error: interrupted\nNothing was replaced'

	inside 'dpkg --force-depends --remove bdf2psf'
	output=$(with_stand_in apt-get 'case $* in *-q\ install*) kill -INT 0; esac' "$MAKE install")
	contains "$output" 'interrupted while apt was installing'
	[[ $output != *'apt failed'* ]]

	inside 'echo old | tee /usr/local/bin/ks0108ctl >/usr/local/lib/ks0108/fit-picture'
	contains "$(with_stand_in sync 'exit 1' "$MAKE install")" 'old and new files may be mixed'
	contains "$(with_stand_in sync 'kill -INT 0' "$MAKE install")" 'installed /usr/local/lib/ks0108/fit-picture'
	inside 'ks0108ctl --version'
}

no_config_txt_is_told() {
	local output

	output=$(inside "mount -t tmpfs none /boot; $MAKE install OVERLAY=ks0108-i2c")
	contains "$output" 'OVERLAY=ks0108-i2c was not applied'
	contains "$output" docs/boards.md
}

# The README's command for that overlay, over the install before it
installs_for_a_backpack() {
	local command output

	command=$(grep -m 1 "^sudo make install OVERLAY=$1" "$TOP/README.md")
	output=$(inside "cd /srv/ks0108-drm; ${command#sudo }")
	contains "$output" 'removed "dtoverlay=ks0108'
	contains "$output" 'Done. Reboot'
	same "$(grep 'dtoverlay=ks0108' "$SYSTEM/boot/firmware/config.txt")" "dtoverlay=${command#*=}"$'\r'
	test -s "$SYSTEM/boot/firmware/overlays/$1.dtbo"
	contains "$(inside "cd /srv/ks0108-drm; ${command#sudo }")" 'Nothing to change.'
}

# The later checks start from the first install.
goes_back_to_gpios() {
	inside 'make -C /srv/ks0108-drm install OVERLAY=ks0108'
	same "$(grep 'dtoverlay=ks0108' "$SYSTEM/boot/firmware/config.txt")" $'dtoverlay=ks0108\r'
	inside "cd /boot/firmware; printf '$CONFIG_BEFORE' >config.txt; /usr/local/lib/ks0108/config-txt add"
}

installs_to_an_older_boot() {
	inside 'mv /boot/firmware /boot/hidden; make -C /srv/ks0108-drm install
		mv /boot/hidden /boot/firmware'
	test -s "$SYSTEM/boot/overlays/ks0108.dtbo"
	same "$(tail -n 1 "$SYSTEM/boot/config.txt")" dtoverlay=ks0108
}

leaves_a_commented_line() {
	local config=$SYSTEM/boot/firmware/config.txt before output change

	inside "cp -a /boot/firmware /tmp; sed -i 's/^dtoverlay=ks0108/#&,e=4/' /boot/firmware/config.txt"
	before=$(<"$config")
	# As an upgrade, and as after "make remove", which leaves no record but keeps the overlays
	for change in 'rm /boot/firmware/overlays/*' 'rm /var/lib/ks0108/installed-files'; do
		output=$(inside "$change; $MAKE install")
		contains "$output" 'Line 6 of config.txt is switched off, and was left alone'
		[[ $output != *Done* ]]
		same "$(<"$config")" "$before"
	done

	# As after "make uninstall"
	inside "/usr/local/lib/ks0108/config-txt remove; rm /boot/firmware/overlays/* /var/lib/ks0108/installed-files; $MAKE install"
	same "$(tail -n 1 "$config")" $'dtoverlay=ks0108,e=4\r'
	inside 'rm -r /boot/firmware; mv /tmp/firmware /boot'
}

# An initramfs from before our file was there holds the module, until the installer rebuilds it.
dracut_omits_our_modules() {
	local image=/boot/initrd.img-$VERSION count="lsinitrd /boot/initrd.img-$VERSION | grep -c updates/dkms/ || true"

	inside "apt-get -y --no-install-recommends install dracut-core
		# This asks for the modules as dracut's own part for displays does, on a board with a panel.
		mkdir -p /usr/lib/dracut/modules.d/99panel
		echo 'installkernel() { instmods ks0108-drm ks0108-backpack dfl-d108 ks0073; }' >/usr/lib/dracut/modules.d/99panel/module-setup.sh
		printf '%s\n' kernel_only=yes dracutmodules=panel compress=cat >/etc/dracut.conf.d/test.conf
		rm /usr/lib/dracut/dracut.conf.d/50-ks0108.conf; dracut $image $VERSION"
	same "$(inside "$count")" "$(inside "ls /lib/modules/$VERSION/updates/dkms | wc -l")"
	inside "mv /usr/sbin/update-initramfs /tmp; $MAKE install; mv /tmp/update-initramfs /usr/sbin"
	same "$(inside "$count")" 0
	inside "rm -r $image /etc/dracut.conf.d/test.conf /usr/lib/dracut/modules.d/99panel; dpkg --purge dracut-core"
}

# A kernel upgrade can leave the panel without a module.
survives_a_kernel_upgrade() {
	local ours

	ours="-m ks0108 -v $(sed -n 's/^PACKAGE_VERSION=//p' "$TOP/dkms.conf")"
	# Debian removes a kernel's headers before DKMS removes its modules.
	inside "cd /lib/modules/$VERSION; mv build /tmp; dkms remove $ours -k $VERSION --no-depmod; mv /tmp/build .
		test -z \"\$(find . -path '*updates*.ko*')\"; dkms add $ours || true
		/etc/kernel/header_postinst.d/dkms $VERSION
		test -e /lib/modules/$VERSION/updates/dkms/ks0108-drm.ko*"
}

# shellcheck disable=SC2016
uninstalls() {
	inside 'mkdir -p /etc/ks0108; cd /etc/ks0108; touch font no-console seat0 plain-build logo.png
		make -C /srv/ks0108-drm uninstall | grep "left your own files"; test "$(ls)" = logo.png; rm logo.png
		make -C /srv/ks0108-drm uninstall'
	same "$(our_files)" ''
	cmp "$SYSTEM/boot/firmware/config.txt" <(printf %b "$CONFIG_BEFORE")
}

builds_packages() {
	inside 'make -C /srv/ks0108-drm deb'
	# shellcheck disable=SC2016
	inside 'cd /srv/ks0108-drm; for package in build/deb/ks0108-{dkms,tools}_*.deb; do dpkg-deb -x $package /tmp/unpacked; done
		listing() { cd $1; find . -type f \( -perm /111 -printf "%p executable\n" -o -print \) | sort; }
		diff <(listing docs/examples) <(listing /tmp/unpacked/usr/share/doc/ks0108-tools/docs/examples)
		test -s /tmp/unpacked/usr/lib/dracut/dracut.conf.d/50-ks0108.conf
		test "$(echo $(ls /tmp/unpacked/usr/src/*))" = "Kbuild dkms.conf drivers"'
	need lintian
	PATH=/usr/bin:$PATH lintian --allow-root --fail-on error "$SYSTEM"/srv/ks0108-drm/build/deb/*.changes
}

# In a copy of the root, since the later checks start from "make install".
changes_to_the_packages() {
	local output config install='apt-get -y install /srv/ks0108-drm/build/deb/ks0108-{dkms,tools}_*.deb'

	as_root rm -rf --one-file-system "$SYSTEM.before"
	as_root cp -a "$SYSTEM" "$SYSTEM.before"
	SYSTEM=$SYSTEM.before
	config=$(<"$SYSTEM/boot/firmware/config.txt")
	output=$(inside "mkdir -p /etc/ks0108; echo small >/etc/ks0108/font; systemctl enable ks0108-console
		$install 2>&1 || echo refused")
	contains "$output" '"sudo make remove"'
	contains "$output" refused

	inside "sed -i '1a CONFIG_DRM_KS0108_FBDEV := n' /usr/src/ks0108-*/Kbuild; $MAKE remove; $install"
	[[ $(inside "modinfo -k $VERSION ks0108-drm") != *fbdev_only* ]]
	same "$(inside 'type -p ks0108ctl; find /usr/local -name "*ks0108*"; cat /etc/ks0108/font')" $'/usr/bin/ks0108ctl\nsmall'
	same "$(<"$SYSTEM/boot/firmware/config.txt")" "$config"
	inside "test -e /etc/systemd/system/*ks0108.device.wants/ks0108-console.service"
	contains "$(inside 'dkms status')" ': installed'

	contains "$(inside "$MAKE uninstall 2>&1 || true")" 'use apt'

	# And back. The postrm of release 1.4 deletes the settings without looking.
	inside "apt-get -y remove ks0108-{dkms,tools}; sed -i 's/ && .*installed-files ]//' /var/lib/dpkg/info/ks0108-tools.postrm
		$MAKE install; apt-get -y purge 'ks0108-*' || true
		test -s /etc/ks0108/font; test -e /etc/systemd/system/*ks0108.device.wants/ks0108-console.service
		xargs ls </var/lib/ks0108/installed-files"
	[[ $(inside "modinfo -k $VERSION ks0108-drm") != *fbdev_only* ]]
}

installs_packages() {
	add_old_kernel
	inside "[ ! -f /srv/stale-initramfs ] || cp /srv/stale-initramfs /boot/initrd.img-$VERSION"
	contains "$(inside 'apt-get -y install /srv/ks0108-drm/build/deb/ks0108-{dkms,tools}_*.deb')" \
		'/boot/firmware/config.txt has no line for it: put dtoverlay=ks0108 under [all]'
	test -s "$SYSTEM/boot/firmware/overlays/ks0108.dtbo"
	inside "test -e /lib/modules/$VERSION/updates/dkms/ks0108-drm.ko*"
	test -s "$SYSTEM/usr/lib/python3/dist-packages/ks0108/luma.py"
	same "$(modules_in_initramfs)" 0
	old_kernel_stays_healthy
	cmp "$SYSTEM/boot/firmware/config.txt" <(printf %b "$CONFIG_BEFORE")
}

purges_packages() {
	inside 'mkdir -p /etc/ks0108; touch /etc/ks0108/{font,no-console,seat0,plain-build,logo.png}
		systemctl enable ks0108-console; apt-get -y purge ks0108-dkms ks0108-tools
		rm /etc/ks0108/logo.png; rmdir /etc/ks0108'
	same "$(our_files)" ''
}

# The guest's own copies of the drivers and the tool are left out.
boot_system() {
	test_guest amd64 "$1" installed
	rm -r "$ROOT"/usr/local/{bin/ks0108ctl,lib,share} "$ROOT/lib/modules/$VERSION"/extra/*.ko \
		"$ROOT/usr/lib/python3/"*
	sed -n '/^## On a Pi/,/^```$/p' "$TOP/README.md" | sed -n 's/^\(sudo \)\?ks0108ctl/ks0108ctl/p' \
		>"$ROOT/usr/local/readme-commands"
	install -D -m 644 -t "$ROOT/usr/local/lib/systemd/system" "$TOP/docs/examples/ks0108-logo.service"
	boot_systemd "$SYSTEM" installed free \
		"cp /lower/lib/modules/$VERSION/modules.* /mnt/lib/modules/$VERSION"
}

suite_install() {
	if [[ $HOST_ARCH != amd64 ]]; then
		echo "ok # SKIP the clean root needs an amd64 host"
		return
	fi

	use_kernel amd64
	VERSION=$(basename "$KERNEL"/lib/modules/*)
	make_system
	clone_project
	check_refusals
	check "make install, from a clone, beside a foreign kernel" installs_from_a_clone
	cat "$BUILD/install-note"
	check "a second run changes nothing" installs_twice
	speed_up_installs
	check "a failed build of the same version replaces nothing" fails_to_upgrade \
		"$BREAK_THE_BUILD" '#error on purpose'
	check "a changed source of the same version is built once, and the plain build is kept" a_changed_source_is_built_once
	check_repairs
	check "interruptions are told truly" interruptions_are_told_truly
	check "without config.txt, it says that OVERLAY was not applied" no_config_txt_is_told
	check "the README's command switches to an I2C backpack" installs_for_a_backpack ks0108-i2c
	check "and to an SPI backpack" installs_for_a_backpack ks0108-spi
	check "and back" goes_back_to_gpios
	check "without /boot/firmware it uses /boot" installs_to_an_older_boot
	check "an upgrade leaves a commented-out line alone" leaves_a_commented_line
	check "dracut leaves our modules out" dracut_omits_our_modules
	check "DKMS builds when a kernel's headers arrive" survives_a_kernel_upgrade
	boot_system install-clone
	check_pi_systems
	check "make deb: the examples are executable, and lintian finds no error" builds_packages
	check "the packages do not go over it, and their cure keeps the settings" changes_to_the_packages
	check "make uninstall leaves nothing" uninstalls
	check_upgrades
	check "the packages install beside an old kernel, and print the line" installs_packages
	boot_system install-packages
	check "the packages purge cleanly" purges_packages
	as_root rm -rf --one-file-system "$SYSTEM"
}
