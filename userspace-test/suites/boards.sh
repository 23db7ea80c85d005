# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034
# docs/boards.md, on Debian's device trees. The commands come from the page itself.

# boards_commands TEXT: the page's block of commands that contains the text, for root.
boards_commands() {
	awk -v text="$1" '
		/^ *```$/ { if (index(block, text)) { printf "%s", block; found = 1 } inside = 0 }
		inside { gsub(/sudo /, ""); block = block $0 "\n" }
		/^ *```sh$/ { inside = 1; block = "" }
		END { exit !found }' "$TOP/docs/boards.md" || die "docs/boards.md has no commands with $1"
}

# merge_as_the_page_says BOARD LABELS: ks0108.dts into that tree of $KERNEL, giving merged.dtb.
merge_as_the_page_says() {
	local commands

	cp "$(find "$KERNEL/usr" -name "$1.dtb")" board.dtb
	same "$(fdtget -l board.dtb / | sed -n /__symbols__/p)" ''
	cp "$TOP/docs/examples/labels-$2.dts" labels.dts
	commands=$(boards_commands fdtoverlay)
	bash -e -o pipefail -c "$commands"
}

# tree_lines DTB: without the labels and phandles, which merging adds.
tree_lines() {
	dtc -q -O dts "$1" | sed '/^\t__symbols__ {/,/^\t};/d; /\tphandle = /d; /^$/d'
}

# merges_into_board BOARD LABELS LABEL: and the panel's RS is then on the controller with that label.
merges_into_board() {
	local dts label

	merge_as_the_page_says "$1" "$2"
	same "$(fdtget merged.dtb /ks0108 rs-gpios | cut -d ' ' -f 1)" \
		"$(fdtget merged.dtb "$(fdtget merged.dtb /__symbols__ "$3")" phandle)"
	same "$({ diff <(tree_lines board.dtb) <(tree_lines merged.dtb) || true; } | sed -n '/^</p')" ''

	# Each label names the node that has it in the kernel's source.
	dts=$(find "$SOURCE"/arch/arm{,64}/boot/dts -name "$1.dts")
	cpp -nostdinc -undef -x assembler-with-cpp -P -I "$SOURCE/include" \
		-I "$SOURCE/scripts/dtc/include-prefixes" "$dts" | dtc -q -@ -i "${dts%/*}" -o source.dtb
	for label in $(fdtget -p labelled.dtb /__symbols__); do
		same "$(fdtget labelled.dtb /__symbols__ "$label")" "$(fdtget source.dtb /__symbols__ "$label")"
	done
}

# Each pin of the pinctrl node must be the one that the board's gpio-ranges give for a GPIO.
beaglebone_muxes_its_pins() {
	local bank line ranges i expected=()

	while read -r bank line; do
		read -r -a ranges < <(fdtget merged.dtb "$(fdtget merged.dtb /__symbols__ "$bank")" gpio-ranges)
		for ((i = 0; i < ${#ranges[@]}; i += 4)); do
			((line < ranges[i + 1] || line >= ranges[i + 1] + ranges[i + 3])) ||
				expected+=("$((4 * (ranges[i + 2] + line - ranges[i + 1]))) 0 7")
		done
	done < <(sed -n -E 's/^\t.*<&(gpio[0-3]) ([0-9]+) 0>.*/\1 \2/p' ks0108.dts)
	same ${#expected[@]} 12
	same "$(fdtget merged.dtb "$(fdtget merged.dtb /__symbols__ ks0108_pins)" pinctrl-single,pins)" \
		"${expected[*]}"
}

enables_the_i2c_bus() {
	local bus

	merge_as_the_page_says "$@"
	bus=$(fdtget merged.dtb /__symbols__ i2c0)
	same "$(fdtget merged.dtb "$bus" status "$bus/ks0108@20" compatible)" $'okay\nsamsung,ks0108-mcp23017'
}

download_u_boot_menu() {
	download "$1/$HOST_ARCH" "$2" u-boot-menu
	extract "$2"
}

# u_boot_finds RELEASE same|separate FILE: after the page's commands, U-Boot's menu names the file
# by its path in the file system that /boot is on.
u_boot_finds() {
	local package=$CACHE/u-boot-menu-$1 system=$PWD/system commands path=/boot/$3

	cached "$package" u-boot-menu download_u_boot_menu "$1" "$package"
	commands=$(boards_commands "grep ${3##*/}")
	[[ $2 == same ]] || path=/$3
	mkdir -p "$system"
	# shellcheck disable=SC2016
	as_root unshare --mount bash -e -c '
		mount -t tmpfs root "$1"
		cp -a "$2/." ks0108.dts merged.dtb "$1"
		cd "$1"
		mkdir -p boot dev proc host
		mount -t overlay -o "lowerdir=usr:/usr" usr usr
		mount --rbind /dev dev
		mount --rbind /proc proc
		ln -s /usr/lib/os-release etc
		touch etc/fstab
		[[ $3 == same ]] || mount -t tmpfs boot boot
		printf "#!/bin/sh\n[ \$1 = list ] && echo 6.12 /boot/vmlinuz-6.12 || cat\n" >host/linux-version
		chmod +x host/linux-version
		PATH=/host:$PATH chroot . bash -e -c "$4"
		cp boot/extlinux/extlinux.conf "$1.conf"' - "$system" "$package" "$2" "$commands"
	grep -x -E "\s*fdt(overlays)? +$path" "$system.conf"
}

suite_boards() {
	local examples=$TOP/docs/examples release boot

	need device-tree-compiler cpp
	use_source
	rm -rf "$BUILD/runs/$2"
	mkdir -p "$BUILD/runs/$2"
	cd "$BUILD/runs/$2" || return

	use_kernel armv7
	cp "$examples/beaglebone-black-gpio.dts" ks0108.dts
	check "a BeagleBone Black takes its example" merges_into_board am335x-boneblack am335x gpio1
	check "whose pinctrl node has the panel's pins" beaglebone_muxes_its_pins

	use_kernel stock
	sed -E 's/&pio 6/\&pio 3/; s/&pio ([0-3]) /\&gpio\1 /' "$examples/orangepi-pc-gpio.dts" >ks0108.dts
	check "a Rock64 takes a panel on GPIOs" merges_into_board rk3328-rock64 rk3328 gpio3
	cp "$examples/orangepi-pc-gpio.dts" ks0108.dts
	check "so does a Pine A64" merges_into_board sun50i-a64-pine64-plus a64 pio
	check "and a tree with strings that dtc 1.6 would damage" \
		merges_into_board sun50i-a64-pinephone-1.1 a64 pio
	cp "$examples/orangepi-pc-i2c.dts" ks0108.dts
	check "a Rock64 takes a backpack" enables_the_i2c_bus rk3328-rock64 rk3328

	for release in bookworm trixie; do
		for boot in same separate; do
			check "u-boot-menu of $release, /boot on the $boot file system: the overlay" \
				u_boot_finds $release $boot dtbo/ks0108.dtbo
			check "u-boot-menu of $release, /boot on the $boot file system: the merged tree" \
				u_boot_finds $release $boot merged.dtb
		done
	done
}

# boot_board MACHINE: with $WORK/machine.dtb. The test for real boards judges the pins.
boot_board() {
	# With the Orange Pi's four emulated CPUs, the boot never reaches init.
	APPEND+=(nosmp)
	qemu_command ttyS0 -M "$1" -accel "tcg,thread=single" -dtb "$WORK/machine.dtb" -serial stdio
	# These emulated boards cannot switch themselves off.
	# shellcheck disable=SC2016
	QEMU=(bash -c 'setpriv --pdeathsig KILL "${@:2}" &
		until grep -a -q "^# guest done" "$1" || ! kill -0 $!; do sleep 0.2; done
		kill $!' - "$WORK/console.log" "${QEMU[@]}")
	boot
	check "the check has traced the pins" grep -a -q '^# evidence .*gpio:gpio_value' "$WORK/console.log"
	check "and has passed" grep -a -q '^# verdict *passed' "$WORK/console.log"
}

suite_orange_pi() {
	local tree

	check_guest armv7 "$2"
	tree=$(find "$KERNEL/usr" -name sun8i-h3-orangepi-pc.dtb)
	cp "$tree" "$WORK/machine.dtb"
	check "the I2C example applies" add_example orangepi-pc-i2c
	cp "$tree" "$WORK/machine.dtb"
	add_example orangepi-pc-gpio

	job 'set -e; modprobe ks0108-drm' 'ks0108ctl check </dev/null' 'rmmod ks0108-drm' \
		'ks0108ctl wiring hold DB1 </dev/null' 'ks0108ctl setup </dev/null || true'
	boot_board orangepi-pc
	check "wiring knows the pins" grep -q -F 'DB1, on GPIO 199 (<&pio 6 7>), is high' "$WORK/console.log"
	check "and so does setup" grep -q -F 'CS2 belongs on GPIO 8 (<&pio 0 8>)' "$WORK/console.log"
}

# Its tree has no labels. Its Ethernet has the pins of bank A, so those of the example move to D.
suite_cubieboard() {
	check_guest armv7 "$2"
	cd "$WORK" || return
	sed 's/&pio 0/\&pio 3/' "$TOP/docs/examples/orangepi-pc-gpio.dts" >ks0108.dts
	merge_as_the_page_says sun4i-a10-cubieboard a64
	cp merged.dtb machine.dtb

	job 'set -e; modprobe ks0108-drm' 'ks0108ctl check </dev/null'
	boot_board cubieboard
}
