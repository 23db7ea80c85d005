# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034
# The constants, helpers and checks that install, uninstall and build-packages share.

set -euo pipefail
export LC_ALL=C
PATH=$PATH:/usr/sbin:/sbin
unset MAKEFLAGS MFLAGS MAKELEVEL

TOP=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
VERSION=$(sed -n 's/^PACKAGE_VERSION=//p' "$TOP/dkms.conf")
# Lists every file that "make install" has installed, one on each line
MANIFEST=/var/lib/ks0108/installed-files
# Exists while "make install" replaces files, so that a later run can tell that it was killed
UNFINISHED=/var/lib/ks0108/unfinished
CONFIG_TXT_TOOL=$TOP/install/config-txt
INITRAMFS_HOOK=$TOP/install/system/initramfs-hook

die() {
	echo "error: $*" >&2
	exit 1
}

# Without this trap, Ctrl-C would be reported as a failure of the program that was running.
SIGNALS=(INT TERM HUP QUIT)
trap 'die "interrupted${apt_is_running:+ while apt was installing. If apt asks for it, run: sudo dpkg --configure -a}"' "${SIGNALS[@]}"

is_installed() {
	[[ $(dpkg-query -W -f '${db:Status-Status}' "$1" 2>/dev/null) == installed* ]]
}

# apt_install PACKAGE...: install those that are missing, through sudo unless we are root.
apt_install() {
	local package missing=() sudo=() apt=(apt-get -y --no-install-recommends --no-remove -o DPkg::Lock::Timeout=300)

	for package; do
		is_installed "$package" || missing+=("$package")
	done
	((${#missing[@]})) || return 0

	((EUID == 0)) || sudo=(sudo)
	echo "installing the packages ${missing[*]}${sudo:+ through sudo}"
	"${sudo[@]}" apt-get -qq update || echo "apt-get update failed; using the old package lists"
	{ "${apt[@]}" -qq --print-uris install "${missing[@]}" 2>/dev/null || true; } |
		awk '{ size += $3 } END { printf "fetching %d packages, about %d MB; that can take some minutes\n", NR, size / 1e6 + 1 }'
	local apt_is_running=yes
	"${sudo[@]}" env DEBIAN_FRONTEND=noninteractive "${apt[@]}" -q install "${missing[@]}" |
		sed -u -n -E 's/^Get:([0-9]*0) .*/  \1 so far/p; s/^Fetched .*/unpacking them/p; s/^Setting up (linux-|dkms|gcc )/  setting up \1/p' ||
		die "apt failed, and its message above says why. It was not allowed to remove any package"
}

# Print the packages needed to build ks0108ctl, the overlays and the fonts. libgpiod 1 is of no use.
tool_packages() {
	echo gcc make libc6-dev pkgconf device-tree-compiler lib{png,jpeg,webp,drm}-dev \
		lib{freetype,fribidi,unistring}-dev xfonts-base pcf2bdf bdf2psf
	apt-cache policy libgpiod-dev | sed -n 's/^ *Candidate: [2-9].*/libgpiod-dev/p'
}

# copy_from_checkout DIRECTORY PATH...: copy these paths, without what a build has left in them.
copy_from_checkout() {
	mkdir -p "$1"
	tar -c -C "$TOP" --exclude-vcs --exclude=./build --exclude='.*.'{cmd,d} --exclude='*.'{o,ko,mod,mod.c} \
		--exclude=modules.order --mode=a+rX,go-w "${@:2}" | tar -x -C "$1" --no-same-owner
}

# Remove the files whose names are on standard input.
remove_files() {
	local file

	while read -r file; do
		[[ ! -e $file ]] || { rm "$file"; echo "removed $file"; }
	done
}

# Print a line "STATUS PACKAGE" for each of our Debian packages that dpkg knows.
our_packages() {
	dpkg-query -W -f '${db:Status-Status} ${Package}\n' ks0108-{dkms,tools} 2>/dev/null || true
}

reload_services() {
	[[ -d /run/systemd/system ]] || return 0
	udevadm control --reload || true
	systemctl daemon-reload
}

# Refuse an overlayfs root whose upper layer is in RAM (Raspberry Pi OS), not on the card (Volumio).
check_overlay_root() {
	local mount upper

	mount=$(grep -E '^([^ ]+ ){4}/ .* - overlay ' /proc/self/mountinfo) || return 0
	upper=$(stat -f -c %T "$(grep -o -P 'upperdir=\K[^,]*' <<<"$mount")" 2>/dev/null) || true
	if [[ $upper == tmpfs || (-z $upper && "$mount $(</proc/cmdline) " =~ \ (overlayroot|boot=overlay)\ ) ]]; then
		die "the root file system is an overlay, which forgets everything at the reboot. Switch it off (sudo raspi-config, Performance Options), reboot and try again"
	fi
}

# Stop unless we may change this system, and the changes will survive a reboot.
check_system() {
	local config directory

	((EUID == 0)) || die "this needs root: run it with sudo"
	command -v apt-get >/dev/null || die "this needs Raspberry Pi OS or another system with apt"
	[[ $TOP != /usr/src/ks0108-[0-9]* ]] || die "$TOP is where DKMS keeps its copy, which gets deleted. Move the checkout elsewhere"
	! our_packages | grep -v -E '^(not-installed|config-files) ' >/dev/null ||
		die "the packages ks0108-dkms and ks0108-tools own these files; use apt"
	check_overlay_root
	[[ -e /boot/firmware/config.txt ]] || ! grep -q -s -E '^[^#[:blank:]]+[[:blank:]]+/boot/firmware[[:blank:]]' /etc/fstab ||
		die "the boot partition is not mounted. Try: sudo mount /boot/firmware"

	config=$("$CONFIG_TXT_TOOL" file)
	for directory in /usr/local /var/lib /etc ${config:+"${config%/*}"}; do
		[[ -w $directory ]] ||
			die "$directory is read-only. Try: sudo mount -o remount,rw $(stat -c %m "$directory")"
	done
}
