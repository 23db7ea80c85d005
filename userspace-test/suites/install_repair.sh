# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2016
# The part of the suite "install" that damages an installation, or kills the installer, and runs it again.

# Each repair would compile the same modules again. This stand-in for dkms compiles them once.
REUSE_THE_BUILD='[ $1 != build ] || { [ -d /srv/built ] || { /usr/sbin/dkms "$@" && cp -a $9 /srv/built; } && cp -a /srv/built/. $9; exit; }'

# install_with SCRIPT [ARGUMENT]: "make install", with SCRIPT before each call of dkms. It prints "failed" if it fails.
install_with() {
	with_stand_in dkms "$1; $REUSE_THE_BUILD" "$MAKE install ${2:-}"
}

# By its own means, not by the installer's: modprobe finds each module, by name and by alias, as it was built.
expect_modules() {
	inside "cd /srv/built/ks0108/*/$VERSION/*/module
		for name in ks0108-drm ks0108-backpack ks0073; do
			cmp \$name.ko* \$(modprobe -S $VERSION --show-depends \$name | awk 'END { print \$2 }')
		done
		modprobe -S $VERSION -R of:NlcdTCsamsung,ks0108 | grep -x ks0108_drm
		dkms status | grep ': installed\$'; test -x /usr/local/bin/ks0108ctl"
}

expect_repair() {
	contains "$(install_with true)" 'Done. Reboot'
	expect_modules
}

# The plain build is installed. This run has removed it, and is killed before it adds the default build.
survives_a_kill_without_modules() {
	local output

	contains "$(install_with '[ $1 != add ] || kill -KILL 0' CONFIG_DRM_KS0108_FBDEV=y)" failed
	same "$(inside "find /lib/modules/$VERSION -name 'ks0108-drm.ko*'")" ''

	output=$(install_with '[ $1 != build ] || kill -INT 0')
	contains "$output" 'Run it again before you reboot'
	[[ $output != *'still works'* ]]

	expect_repair
	inside "modinfo -k $VERSION ks0108-drm | grep fbdev_only"
}

survives_a_kill_before_depmod() {
	local output

	inside "rm $MODULES_DIR/ks0108-drm.ko*"
	output=$(install_with '[ $1 != build ] || kill -INT 0')
	contains "$output" 'the installed driver does not work'

	output=$(install_with '[ $1 != install ] || { /usr/sbin/dkms "$@" --no-depmod; kill -KILL 0; }')
	contains "$output" failed
	inside "test -e $MODULES_DIR/ks0108-drm.ko*; if modinfo -k $VERSION ks0108-drm; then false; fi"
	expect_repair
}

# repairs DAMAGE
repairs() {
	inside "$1"
	expect_repair
}

# DKMS reports success, but modprobe would find nothing.
looks_at_the_result() {
	local output

	inside "rm $MODULES_DIR/ks0108-backpack.ko*"
	output=$(install_with '[ $1 != install ] || set -- "$@" --no-depmod')
	contains "$output" "error: for $VERSION, modprobe finds no module"
	[[ $output == *failed && $output != *Done* ]]
	expect_repair
}

check_repairs() {
	MODULES_DIR=/lib/modules/$VERSION/updates/dkms
	check "a kill that leaves no modules is told truly, and repaired" survives_a_kill_without_modules
	check "so are a deleted module, and a kill before depmod" survives_a_kill_before_depmod
	check "an install that modprobe cannot find is an error" looks_at_the_result
	check "a module that differs from the built one is repaired" repairs "echo >>\$(ls $MODULES_DIR/ks0073.ko*)"
	check "so are modules that a power cut has emptied, in DKMS's tree too" repairs \
		"truncate -s 0 $MODULES_DIR/* /var/lib/dkms/ks0108/kernel-*/module/*"
	check "so is a deleted source" repairs 'rm -r /usr/src/ks0108-*'
	check "so is another copy of a module, which modprobe prefers" repairs \
		"cd $MODULES_DIR; cp ks0108-drm.ko* ..; echo >>\$(ls ../ks0108-drm.ko*)
		mv ks0108-drm.ko* /tmp; depmod $VERSION; mv /tmp/ks0108-drm.ko* ."
	check "so is a program that is no longer executable" repairs 'chmod -x /usr/local/bin/ks0108ctl'
}
