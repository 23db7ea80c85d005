# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Who else has our pins, in the device tree that dtmerge makes of the config.txt that was read.

# The firmware has a tree for each model. One for the same chip has the same header.
base_tree() {
	local wanted tree

	[[ -z ${SETTINGS[device_tree]:-} ]] || { echo "$BOOT/$OS_PREFIX${SETTINGS[device_tree]}" && return; }
	for wanted in $(tree_text compatible); do
		for tree in "$BOOT/$OS_PREFIX"bcm2*.dtb; do
			[[ " $(fdtget "$tree" / compatible) " != *" $wanted "* ]] || { echo "$tree" && return; }
		done
	done
}

# Why the pins cannot be checked, if so
unchecked() {
	local cause=''

	find_kernel
	[[ -f $(base_tree 2>/dev/null) ]] || cause="this Pi's device tree is not in $BOOT"
	command -v dtc >/dev/null || cause='dtc is not installed (device-tree-compiler)'
	command -v dtmerge >/dev/null || cause='dtmerge is not installed (raspi-utils)'
	[[ -z $cause ]] || echo "The pins were not checked, since $cause. The driver checks them too."
}

# Leave the tree after each step in $work/STEP. Like the firmware, skip what does not apply.
merge_steps() {
	local index step overlay=- before=$1 arguments=() new

	merged=$1
	for index in "${!STEPS[@]}"; do
		step=${STEPS[index]#*$'\t'} new=("${step#*=}")
		if [[ $step == dtoverlay=* ]]; then
			overlay=$(overlay_prefix "$OS_PREFIX")${step#*=}.dtbo before=$merged arguments=() new=()
		fi
		if dtmerge "$before" "$work/$index" "$overlay" "${arguments[@]}" "${new[@]}" &>/dev/null; then
			merged=$work/$index arguments+=("${new[@]}")
		elif [[ $step == dtoverlay=* ]]; then
			overlay=-
		fi
	done
}

claims() {
	local list=$work/${1##*/}.claims

	[[ -f $list ]] || dtc -q -O dts "$1" 2>/dev/null | awk -f "$CLAIMS" | sort -u | sort -V >"$list"
	cat "$list"
}

# What the firmware sets up besides. A HAT's own overlay is in no file, only in the running tree.
other_claims() {
	local entry range pin

	is_model pi5 || [[ ${SETTINGS[enable_uart]:-} != 1 ]] || printf 'GPIO %s\tenable_uart=1\t\n' 14 15
	for entry in "${GPIO_LINES[@]}"; do
		cut -d = -f 2 <<<"$entry" | grep -o -E '[0-9]+(-[0-9]+)?' | while read -r range; do
			for pin in $(seq "${range%-*}" "${range#*-}"); do
				printf 'GPIO %s\t%s\t\n' "$pin" "$entry"
			done
		done || true
	done
	[[ ! -d $DEVICE_TREE/hat ]] || claims "$DEVICE_TREE" | { grep -v -x -F -f <(claims "$merged") || true; } |
		sed -n 's/\t$/, perhaps of the HAT,\t/p'
}

# first_step CLAIM: the place and the text of the step that brings it.
first_step() {
	local index

	for index in "${!STEPS[@]}"; do
		[[ ! -f $work/$index || $(claims "$work/$index") != *"$1"* ]] || { echo "${STEPS[index]}" && return; }
	done
}

conflicts() (
	local -A shared=() cures=()
	local all what node role other other_role step owner key

	[[ -z $(unchecked) ]] || return 0
	work=$(mktemp -d)
	trap 'rm -r "$work"' EXIT
	find_kernel
	merge_steps "$(base_tree)"
	all=$(claims "$merged" && other_claims)

	while IFS=$'\t' read -r what node role; do
		while IFS=$'\t' read -r _ other other_role; do
			# Name a pair of ours once. R/W may well be held low before the driver loads.
			[[ -z $other_role || "$other $other_role" < "$node $role" ]] || continue
			[[ $role != rw || $other != gpio=*dl* ]] || continue
			step=$(first_step "$what"$'\t'"$other"$'\t'"$other_role")
			owner=${other_role:+$other_role of }${other##*/}${step:+ ($(at "${step%$'\t'*}" | sed s/^L/l/))}
			key="$(at "$(first_step "$what"$'\t'"$node"$'\t'"$role" | cut -f 1)")|$owner"
			shared[$key]+="${shared[$key]:+, }$what ($role)"
			[[ $step != *dtparam=i2s* || $all == *'a sound card'* ]] ||
				cures[$key]='no sound card uses it, so delete that dtparam=i2s; or '
		done < <(grep -F "$what"$'\t' <<<"$all")
	done < <(grep -v $'\t$' <<<"$all")

	for key in "${!shared[@]}"; do
		echo "${key%|*} has ${shared[$key]}, which ${key#*|} needs too: ${cures[$key]:-}move one of them."
	done | sort -V
)
