# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2153
# Finding mistakes in the config.txt that read_config has read. Each is printed as a line: the cause, and the fix.

# The DFL-D108 needs the UART on GPIO 14 for itself.
dfl_d108_problems() {
	local cmdline=$BOOT/$OS_PREFIX${SETTINGS[cmdline]:-cmdline.txt}

	if is_model pi0w pi3 pi4 && ! is_model cm3 cm4s && [[ ! ${STEPS[*]} =~ =(pi3-)?(disable|miniuart)-bt ]]; then
		echo "puts the bridge on Bluetooth's UART, not on GPIO 14: add dtoverlay=disable-bt"
	fi
	if grep -q -s -E "console=(ttyAMA0$(is_model pi5 || echo '|serial0'))\b" "$cmdline"; then
		echo "shares its UART with the serial console: take that console= out of ${cmdline##*/}"
	fi
}

# panel_problems INDEX: each problem continues a sentence that begins "Line N of config.txt".
panel_problems() {
	local overlay=${PANEL_OVERLAY[$1]} name value other
	local -A values=()

	while IFS='=' read -r name value; do
		values[$name]=$value
		value_problem "$overlay" "$name" "$value"
	done < <(panel_values "$1")
	[[ ${values[dim]:-off} =~ $OFF|^0$ || ! ${values[backlight]:-off} =~ $OFF ]] ||
		echo "has dim without backlight: add it"
	[[ $overlay/${values[height]:-} != ks0073/4 ]] || in_range "${values[width]:-24}" 1-20 ||
		echo "has four lines, which need a width of at most 20"
	[[ $overlay != dfl-d108 || ${values[selects]:-} ]] || echo "lacks selects=: copy the bytes from the bridge's data sheet"
	[[ $overlay != dfl-d108 ]] || dfl_d108_problems

	for other in "${!PANEL_OVERLAY[@]}"; do
		((other >= $1)) || [[ $(panel_name "$other") != "$(panel_name "$1")" ||
			${PANEL_CONDITION[other]:-}${PANEL_CONDITION[$1]:-} ]] || report_same_name "$other" "$1"
	done
}

# report_same_name EARLIER LATER: report two panels, by their indexes, that would get the same name.
report_same_name() {
	local suspect=$1

	if ! is_backpack "$1" && ! is_backpack "$2"; then
		echo "and line ${PANEL_PLACE[$1]##*:} merge into one mixed panel: remove one$(
			[[ ${PANEL_OVERLAY[$2]} != ks0108* ]] || echo ', or give one "second" and pins of its own')"
		return
	fi

	# Suggest deleting the GPIO line: "make install" adds it by default, but a backpack's line was asked for.
	[[ ${PANEL_OVERLAY[$2]} != ks0108 && -z ${PANEL_MARKED[$2]:-} ]] || suspect=$2
	[[ ${PANEL_OVERLAY[$1]} != ks0108 ]] || suspect=$1
	echo "and $(line_name "${PANEL_PLACE[$1]}" line) both load a panel. If you have only one, delete line ${PANEL_PLACE[suspect]##*:}, dtoverlay=${PANEL_OVERLAY[suspect]}${PANEL_MARKED[suspect]:+, which \"make install\" added}. If you have two, give one \"second\""
}

# problems [all]: print the lines that keep a panel from working. With "all", lines under [none] count too.
problems() {
	local entry index place line

	[[ ${SETTINGS[device_tree]-default} ]] ||
		echo 'An empty "device_tree=" in config.txt switches all overlays off: remove that line.'
	[[ ${SETTINGS[boot_ramdisk]:-} != 1 || ! -f $BOOT/boot.img ]] ||
		echo "With boot_ramdisk=1 the firmware reads boot.img, not these files: put the overlay and its line in there."
	! sed '/^\[tryboot\]/,/^\[all\]/d' "$BOOT/autoboot.txt" 2>/dev/null | grep -q -E '^boot_partition=([2-9]|1[0-9])' ||
		echo "autoboot.txt makes the firmware read another partition: mount that one on $BOOT."

	# A line under [none] was switched off on purpose. Under any other filter, it was meant to work.
	for entry in "${FILTERED[@]}"; do
		[[ ${PANEL_OVERLAY[*]} || ($entry == *'[none]'* && ${1:-} != all) ]] ||
			echo "$(line_name "${entry#* }") is under ${entry%% *}, which this ${MODEL:-Pi} skips: move it under [all]."
	done
	for place in "${!MISREAD[@]}"; do
		echo "$(line_name "$place") ${MISREAD[$place]}."
	done
	for index in "${!PANEL_OVERLAY[@]}"; do
		panel_problems "$index" | while read -r line; do
			echo "$(line_name "${PANEL_PLACE[index]}") $line."
		done
	done
}

missing_overlays() {
	local overlay

	for overlay in "${PANEL_OVERLAY[@]/#/"$(overlay_prefix)"}"; do
		[[ -f $overlay.dtbo ]] || echo "The firmware cannot find $overlay.dtbo: install ks0108-drm again."
	done
}

# Print what is probably a mistake, but does not keep the panel from working.
print_warnings() {
	local index name value

	for index in "${!PANEL_OVERLAY[@]}"; do
		{
			[[ -z ${PANEL_CONDITION[index]:-} ]] || echo "counts only where ${PANEL_CONDITION[index]} holds."
			panel_values "$index" | while IFS='=' read -r name value; do
				has_parameter "${PANEL_OVERLAY[index]}" "$name" ||
					echo "has \"$name\", which is no parameter of this overlay: see $OVERLAYS/README."
				[[ ${PANEL_OVERLAY[index]}/$name=$value != ks0108/@(rw|reset|backlight|cs[34])=1 ]] ||
					echo "has $name=1, which means GPIO 1; the default pin is $name=on."
			done
		} | sed "s|^|$(line_name "${PANEL_PLACE[index]}") |"
	done
	misspelt_overlays
}

# Print the lines that misspell an overlay's name: with quotes, a folder, a suffix, capitals or wrong punctuation.
misspelt_overlays() {
	local entry text name prefix

	prefix=$(overlay_prefix)
	for entry in "${OVERLAY_LINES[@]}"; do
		text=${entry#*$'\t'}
		if [[ $text =~ ^[a-z_]+overlay[[:blank:]]*=[[:blank:]]*([^,:[:blank:]]*) ]]; then
			! { is_ours "${BASH_REMATCH[1]}" || [[ -f $prefix${BASH_REMATCH[1]}.dtbo ]]; } || continue
		fi
		name=$(sed -E 's/^[a-z_]+[^a-z0-9]*//; s/[^-a-z0-9_./].*//; s|.*/||; s/(-overlay)?(\.dt[a-z]+)?$//' <<<"${text,,}")
		[[ -f $prefix$name.dtbo ]] || name=${name//_/-}
		! is_ours "$name" && [[ ! -f $prefix$name.dtbo ]] ||
			echo "$(line_name "${entry%%$'\t'*}") nearly names the overlay $name. The firmware may load it or skip it, and its pins were not checked: write it as dtoverlay=$name, or delete it."
	done
}

# Print why the running system has no panel, or that it has one.
absence() {
	if { problems all; missing_overlays; conflicts; } | grep .; then
		return
	elif find "$DEVICE_TREE/" -name compatible -exec cat {} + 2>/dev/null | grep -a -E 'ks0108|dfl-d108' >/dev/null; then
		echo "The panel is set up already. A driver that is loaded stays in use until you reboot."
	elif ((${#PANEL_OVERLAY[@]} == 0)); then
		echo "$USER_CONFIG has no line for it: put dtoverlay=ks0108 under [all], and reboot."
	elif [[ ${PANEL_OVERLAY[*]} != ks0073 ]]; then
		echo "$(line_name "${PANEL_PLACE[0]}") is right, but this boot did not have it: reboot. If you have, sudo vclog -m shows the firmware's log."
	else
		echo "$(line_name "${PANEL_PLACE[0]}") loads only a character LCD, which is /dev/lcd."
	fi
}
