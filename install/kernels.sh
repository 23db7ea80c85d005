# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Finding the installed kernels, the kernel that boots, and the packages with their headers.

is_supported() {
	dpkg --compare-versions "${1%%[+-]*}" ge 6.12
}

has_headers() {
	[[ -e /lib/modules/$1/build/Makefile ]]
}

# can_install PACKAGE: apt has it for this system's own architecture, and would remove nothing for it.
can_install() {
	apt-cache policy "$1:$(dpkg --print-architecture)" | grep 'Candidate: [0-9]' >/dev/null &&
		apt-get -s --no-remove --no-install-recommends install "$1" >/dev/null 2>&1
}

# Print the headers package of each kernel package. Metapackages count, so that later kernels get headers too.
# Skip the 64-bit kernel of the 32-bit Raspberry Pi OS: for its headers, apt would remove system packages.
header_packages() {
	local status name version architecture

	{ dpkg-query -W -f '${db:Status-Status} ${Package} ${Version} ${Architecture}\n' \
		'linux-image-*' || true; } 2>/dev/null | while read -r status name version architecture; do
		name=${name/-image-/-headers-}
		name=${name%-unsigned}
		[[ $status == installed && $architecture =~ ^(all|$(dpkg --print-architecture))$ ]] || continue
		if is_supported "${version#*:}" && can_install "$name"; then
			echo "$name"
		fi
	done
}

supported_kernels() {
	local directory

	for directory in /lib/modules/*; do
		if has_headers "${directory##*/}" && is_supported "${directory##*/}"; then
			echo "${directory##*/}"
		fi
	done
}

# Print the kernel release that the next boot will run. In a chroot that can be unknown: then print nothing.
booting_kernel() {
	local image packaged release=''

	image=$("$CONFIG_TXT_TOOL" kernel)
	if [[ $image ]]; then
		for packaged in /boot/vmlinuz-*; do
			! cmp -s "$image" "$packaged" || release=${packaged#/boot/vmlinuz-}
		done
		# rpi-update installs no package, so read the release from the image. That fails for a 32-bit image.
		[[ $release ]] || release=$({ gzip -d -c -f "$image" 2>/dev/null || true; } |
			{ grep -a -o -E 'Linux version [0-9][^ ]+' || true; } | sed -n '1s/.* //p')
	fi
	[[ $release || ! -d /lib/modules/$(uname -r) ]] || release=$(uname -r)
	echo "$release"
}

# will_have_headers RELEASE: that kernel has its headers, or will get them from header_packages.
will_have_headers() {
	local packages

	! has_headers "$1" || return 0
	mapfile -t packages < <(header_packages)
	((${#packages[@]})) || return 1

	# Armbian names its packages after a branch, not a release. So also try the name of the package that has the modules.
	apt-get -s --no-remove --no-install-recommends install "${packages[@]}" |
		grep -F -e "Inst linux-headers-$1 " -e "Inst $(dpkg-query -S "/lib/modules/$1/kernel" 2>/dev/null |
			sed -n 's/^linux-image-\([^:,]*\).*/linux-headers-\1/p') " >/dev/null
}

# missing_headers_hint RELEASE
missing_headers_hint() {
	if [[ $1 == *-v8* || $1 == *-2712* ]] && [[ $(dpkg --print-architecture) == arm[eh]* ]]; then
		echo "It is a 64-bit kernel on a 32-bit system. Use the 64-bit image; or, on a Pi 4 with Bookworm, put arm_64bit=0 in config.txt."
	elif grep -q -s ^VOLUMIO_VERSION= /etc/os-release; then
		echo "Volumio's kernel is in no package. Put its prepared source at /lib/modules/$1/build, and try again."
	elif [[ $1 == *+ ]]; then
		echo "It comes from rpi-update. Go back to the packaged kernel: sudo apt install --reinstall raspi-firmware, and the linux-image package of your model."
	else
		echo "Get a kernel that has them: sudo apt full-upgrade"
	fi
}

check_kernel() {
	local release upgrade="Try: sudo apt full-upgrade. If another board's vendor kernel stays older, switch to a mainline kernel: see docs/boards.md"

	release=$(booting_kernel)
	if [[ -z $release ]]; then
		[[ $(supported_kernels; header_packages) ]] ||
			die "the driver needs Linux 6.12 or later and its headers. $upgrade"
	elif ! is_supported "$release"; then
		die "the kernel that boots is $release, but the driver needs 6.12 or later. $upgrade"
	elif ! will_have_headers "$release"; then
		die "the kernel that boots, $release, can get no headers, and so no driver. $(missing_headers_hint "$release")"
	fi
}
