# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Which Pi this is, and which files its firmware loads with the config.txt that read_config has read.

readonly DEVICE_TREE=${DEVICE_TREE:-/sys/firmware/devicetree/base}

# tree_text PROPERTY: print the strings in that property of the running device tree.
tree_text() {
	[[ ! -r $DEVICE_TREE/$1 ]] || tr '\0' '\n' <"$DEVICE_TREE/$1"
}

MODEL=$(tree_text model)
while read -r MODEL_TREE MODEL_FILTERS pattern; do
	[[ $MODEL_TREE == '#' || $MODEL != *Raspberry\ $pattern* ]] || break
done <"$HERE/config/models"
readonly MODEL MODEL_TREE MODEL_FILTERS

# is_model FILTER...: this Pi passes at least one of these model filters, such as pi4.
is_model() {
	local filter

	for filter; do
		[[ ,$MODEL_FILTERS, != *,"$filter",* ]] || return 0
	done
	return 1
}

# passes_filter NAME: print yes, no or maybe.
passes_filter() {
	local serial revision=$DEVICE_TREE/system/linux,revision

	serial=$(tree_text serial-number)
	if [[ $1 == @(pi|cm)[0-9]* && $MODEL_FILTERS ]]; then
		is_model "$1"
	elif [[ $1 == 0x* && $serial ]]; then
		[[ $serial == *"${1#0x}" ]]
	elif [[ $1 =~ ^board-type=(0x[0-9a-f]+|[1-9][0-9]*)$ && -r $revision ]]; then
		(((0x$(od -A n -t x1 "$revision" | tr -d ' ') >> 4 & 0xff) == ${1#*=}))
	elif [[ $1 != hdmi:* ]]; then
		[[ $1 == @(none|tryboot) ]] && echo no || echo maybe
		return
	fi && echo yes || echo no
}

# Print the kernel images that the firmware looks for, in its order.
kernel_names() {
	if [[ ${SETTINGS[kernel]:-} ]]; then
		echo "${SETTINGS[kernel]}"
	elif is_model pi5; then
		echo kernel_2712.img kernel8.img
	elif [[ ${SETTINGS[arm_64bit]:-} == 1 ]]; then
		echo kernel8.img
	elif is_model pi4; then
		[[ ${SETTINGS[arm_64bit]:-} == 0 ]] && echo kernel7l.img || echo kernel8.img kernel7l.img
	elif is_model pi2 pi3 pi02; then
		echo kernel7.img kernel8.img
	elif [[ $MODEL_FILTERS ]]; then
		echo kernel.img
	fi
}

# Print OS-PREFIX|IMAGE for the kernel that boots. The firmware ignores an os_prefix that has no kernel.
find_kernel() {
	local name image prefix wanted=${SETTINGS[os_prefix]:-}

	[[ $wanted || ${SETTINGS[upstream_kernel]:-} != 1 ]] || wanted=upstream/
	for prefix in "$wanted" ''; do
		for name in $(kernel_names); do
			[[ $name == /* ]] && image=$BOOT$name || image=$BOOT/$prefix$name
			[[ ! -f $image ]] || { echo "$prefix|$image" && return; }
		done
	done
	# On an unknown model we know no kernel's name, so trust os_prefix.
	[[ ${name:-} ]] && echo '|' || echo "$wanted|"
}

# overlay_prefix [OS-PREFIX]: print the path that the firmware puts before an overlay's name.
overlay_prefix() {
	local own=${1-$OS_PREFIX} shared=${SETTINGS[overlay_prefix]-overlays/}

	[[ $shared != /* && -f $BOOT/$own${shared}README ]] || own=''
	echo "$BOOT/$own${shared#/}"
}

# Print the overlay prefix in use, then that of each other os_prefix= with an overlay folder.
# Ubuntu boots a new kernel from the os_prefix under [tryboot], and later makes that folder current.
overlay_prefixes() {
	local prefix

	overlay_prefix
	for prefix in "${ALL_OS_PREFIXES[@]}"; do
		[[ $prefix == "$OS_PREFIX" || $(overlay_prefix "$prefix") == "$(overlay_prefix '')" ]] ||
			overlay_prefix "$prefix"
	done
}

# compatible_tree TREE...: print the .dtb file whose "compatible" best matches the running device tree.
compatible_tree() {
	local wanted tree

	for wanted in $(tree_text compatible); do
		for tree; do
			[[ " $(fdtget "$tree" / compatible 2>/dev/null) " != *" $wanted "* ]] || { echo "$tree" && return; }
		done
	done
}

# Print the .dtb file that the firmware loads. Prefer the model's file name to "compatible", because
# mainline's trees are in the same folder and have the same "compatible".
base_tree() {
	local place=$BOOT/$OS_PREFIX tree=''

	[[ -z ${SETTINGS[device_tree]:-} ]] || tree=$place${SETTINGS[device_tree]}
	[[ $tree || ${SETTINGS[upstream_kernel]:-} != 1 ]] || tree=$(compatible_tree "$place"bcm283*.dtb)
	[[ $tree || ! -f $place$MODEL_TREE.dtb ]] || tree=$place$MODEL_TREE.dtb
	echo "${tree:-$(compatible_tree "$place"bcm2*.dtb)}"
}
