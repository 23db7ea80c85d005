# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034
# The test for real boards, userspace-test/board, run in guests.

# check_guest KERNEL NAME [PROGRAM]
check_guest() {
	test_guest "$@"
	needs_option EVENT_TRACING
	HASTE=''
	job 'mount -t tracefs trace /sys/kernel/tracing'
}

# add_example NAME: an overlay of docs/examples.
add_example() {
	dtc -q -@ -o "$WORK/example.dtbo" "$TOP/docs/examples/$1.dts"
	fdtoverlay -i "$WORK/machine.dtb" -o "$WORK/machine.dtb" "$WORK/example.dtbo"
}

# use_check_machine: every kind of panel. The I2C backpack is the one that docs/boards.md shows.
use_check_machine() {
	echo 'i2c0: &i2c_arm { };' >"$WORK/label.dtsi"
	use_virt counted "$HARNESS"/guest/{check/check,transports/{backpack,d108}}.dtsi "$WORK/label.dtsi"
	add_example orangepi-pc-i2c
	pi_overlay ks0108-spi
}

suite_check() {
	check_guest "$@" check
	[[ $1 != stock ]] || job 'export REFERENCE=1'
	job check
	APPEND+=(console=tty0)
	use_check_machine
	boot
}

suite_check_systemd() {
	check_guest stock "$2" check-systemd
	unpacked_root check "$RELEASE" systemd udev sudo kmod kbd dash bash coreutils grep sed mawk \
		hostname util-linux mount base-files libpam-modules libdrm2
	install -t "$ROOT/usr/local/bin" "$TOP/docs/examples/ks0108-status.sh" \
		"$HARNESS/guest/check/configure-systemd"
	install -D -m 644 -t "$ROOT/usr/local/share/units" "$TOP"/docs/examples/*.service
	QEMU_EXTRA+=(-smp 1)
	boot_systemd "$DEBIAN" check-systemd free 'configure-systemd || exit'

	check "make check builds the test, and fails for a wrong name" make_check_refuses
}

make_check_refuses() {
	contains "$(make -s -C "$TOP" check PANEL=nonsense 2>&1 || echo failed)" \
		'no working panel is called "nonsense"'
}

# Here the other judge is outside the guest, and reads QEMU's trace of the GPIO registers.
suite_check_pi() {
	ONLY='agrees: GPIOs' check_guest "$@" check
	pi_tree
	pi_overlay ks0108
	boot_pi check
}

# catches TEXT SED-SCRIPT VERDICT: the check fails a driver in which the script has changed the one
# file that has the text.
catches() {
	local file output

	file=$(cd "$TOP" && grep -r -l -F --include '*.c' --exclude '*_test.c' "$1" drivers/ks0108) ||
		die "no file of the driver has $1"
	[[ -f $TOP/$file ]] || die "several files have $1: $file"
	sed -i "$2" "$MODULES/$file"
	! cmp -s "$MODULES/$file" "$TOP/$file" || die "the mutation no longer applies to $file"
	kbuild "$MODULES" W=1
	cp "$TOP/$file" "$MODULES/$file"
	add_built_modules "$MODULES/drivers"
	use_virt counted "$HARNESS/guest/check/check.dtsi"
	output=$(boot)
	grep -E "^# FAIL +$3" <<<"$output" || die "no failure is \"$3\" in: $output"
	contains "$output" '# verdict   FAILED'
}

# both_catch ...: the same, and the simulator's own model fails that driver too.
both_catch() {
	catches "$@"
	grep -a -B 3 'not ok 1 fbdev_write' "$WORK/console.log" | grep -E '^# ([0-9]+ dots are wrong|violation)'
}

suite_check_faults() {
	ONLY='fbdev_write' check_guest stock "$2" picture
	job 'modprobe ks0108-drm; ks0108ctl check usual </dev/null; rmmod ks0108-drm' \
		'echo none | tee /sys/bus/platform/devices/*usual/driver_override >/dev/null; picture'
	rm -rf "$WORK/modules"
	locked cp -a "$MODULES" "$WORK/modules"
	MODULES=$WORK/modules

	check "it catches swapped selects" both_catch 'selects[i] = BIT(i);' \
		's/selects\[i\] = BIT(i);/selects[i] = BIT(i ^ 1);/' 'write\(\): .* dots are wrong at the pins'
	check "it catches a page off by one" both_catch 'KS0108_SET_PAGE | page;' \
		's/KS0108_SET_PAGE | page;/KS0108_SET_PAGE | ((page + 1) % 8);/' \
		'write\(\): .* dots are wrong at the pins'
	check "it catches a dropped busy wait" both_catch 'int ks0108_lower_enable(' \
		'/int ks0108_lower_enable(/,/^}/s/ + bus->busy_ns//' \
		'write\(\): the pins break the data sheet: access while busy'
	check "it catches a repair without the start line" catches 'void ks0108_plan_add_slice(' \
		'/void ks0108_plan_add_slice(/,/^}/{/set_start/d}' 'repairing an upset panel: .* dots are wrong'
}

# As docs/testing.md says, in a copy of as much of the kernel's tree as that needs
suite_kselftest() {
	local tree selftests

	need rsync
	check_guest stock "$2"
	tree=$WORK/linux selftests=$WORK/linux/tools/testing/selftests
	rm -rf "$tree"
	mkdir -p "$selftests/drivers/ks0108"
	(cd "$SOURCE" && cp -r --parents scripts/subarch.include tools/scripts \
		tools/testing/selftests/{Makefile,*.mk,*.h,*.sh,kselftest} "$tree")
	cp -r "$HARNESS"/{board,model} "$selftests/drivers/ks0108"
	quietly make -C "$selftests" ARCH=arm64 "CROSS_COMPILE=$CROSS" TARGETS=drivers/ks0108/board \
		"USERCFLAGS=-Werror -isystem $USERLAND/include" FORCE_TARGETS=1 install "INSTALL_PATH=$ROOT/kselftest"
	test -s "$ROOT/kselftest/drivers/ks0108/board/settings"

	job 'modprobe ks0108-drm' 'sh /kselftest/run_kselftest.sh </dev/null'
	use_virt counted "$HARNESS/guest/check/check.dtsi"
	boot
	check "run_kselftest.sh passes it, without a skip" \
		grep -q -x 'ok 1 selftests: drivers/ks0108/board: ks0108_check' "$WORK/console.log"
}

# The figures in docs/boards.md. The kernel's own GPIO drivers serve these, so "check" can judge them.
suite_other_expanders() {
	check_guest stock "$2"
	add_omitted drivers/gpio gpio-74x164
	add_omitted drivers/gpio gpio-pcf857x
	job 'set -e; modprobe -a gpio-74x164 gpio-pcf857x ks0108-drm' \
		'ks0108ctl check on-74hc595 </dev/null' 'ks0108ctl check on-pcf8574 </dev/null'
	use_virt counted "$HARNESS"/guest/{transports/backpack,check/other-expanders}.dtsi
	boot
	sed -n 's/^ok .* \(timing a full frame: [^(]*\).*/# note: \1/p' "$WORK/console.log"
}
