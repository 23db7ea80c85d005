# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2153
# Finding other devices that use the panel's pins, and what the panel's bus lacks. dtmerge applies
# config.txt to the device tree step by step, in the temporary folder WORK. There, the file "steps"
# has a line for each step, and the file named N is the device tree after step N.

# If the pins cannot be checked, print why.
why_pins_are_unchecked() {
	local cause=''

	[[ -f $(base_tree) ]] || cause="this Pi's device tree is not in $BOOT"
	command -v dtc >/dev/null || cause='dtc is not installed (device-tree-compiler)'
	command -v dtmerge >/dev/null || cause='dtmerge is not installed (raspi-utils)'
	[[ -z $cause ]] || echo "The pins were not checked, since $cause. The driver checks them too."
}

# Report our overlays that use a label which the base tree lacks. For i2c_arm, dtmerge would guess the wrong bus.
missing_labels() {
	local index base labels missing

	command -v fdtget >/dev/null && base=$(base_tree) && [[ -f $base ]] || return 0
	labels=$(fdtget -p "$base" /__symbols__ 2>/dev/null) || true
	for index in "${!PANEL_OVERLAY[@]}"; do
		missing=$(fdtget -p "$(overlay_prefix)${PANEL_OVERLAY[index]}.dtbo" /__fixups__ 2>/dev/null |
			grep -v -x -F "${labels:-/}" | sort | xargs) || true
		[[ -z $missing ]] ||
			echo "$(line_name "${PANEL_PLACE[index]}") loads ${PANEL_OVERLAY[index]}, which is made for Raspberry Pi's own device trees: ${base##*/} has no ${missing// /, }. Use Raspberry Pi's kernel, or describe the panel in a device tree of your own."
	done
}

# merge_steps WORK: fill WORK. Like the firmware, skip a step that fails; but report an overlay of ours that fails.
merge_steps() {
	local step text name='' overlay=- before arguments=() base_arguments=() last=1 prefix

	prefix=$(overlay_prefix)
	cp "$(base_tree)" "$1/1" && echo >"$1/steps"
	# merge WORK TREE OVERLAY PARAMETER...
	merge() { dtmerge "$1/$2" "$1/$((last + 1))" "${@:3}" &>"$1/log" && ((++last)) && echo "$step" >>"$1/steps"; }
	for step in "${STEPS[@]}"; do
		text=${step#*$'\t'}
		if [[ $text == dtoverlay=* ]]; then
			name=${text#*=} overlay=$prefix${text#*=}.dtbo before=$last arguments=() base_arguments=()
			! merge "$1" "$before" "$overlay" || continue
			! is_ours "$name" || [[ ! -f $overlay ]] ||
				echo "$(line_name "${step%%$'\t'*}") loads $name, which does not fit the device tree$(
					sed -n '1s/^.*\]: \(.*\)/ (\1)/p' "$1/log"): install ks0108-drm again."
			name='' overlay=-
		elif is_ours "$name" && ! has_parameter "$name" "${text#*=}"; then
			# Apply a base parameter last, or our overlay would undo dtparam=spi=off.
			! merge "$1" "$last" - "${text#*=}" || base_arguments+=("${text#*=}")
		elif merge "$1" "${before:-1}" "$overlay" "${arguments[@]}" "${text#*=}"; then
			arguments+=("${text#*=}")
			((${#base_arguments[@]} == 0)) || merge "$1" "$last" - "${base_arguments[@]}" || true
		fi
	done
}

# claims TREE [disabled]: print the claims in that tree, as pin-claims.awk describes them.
claims() {
	dtc -q -O dts "$1" 2>/dev/null | awk -v "disabled=${2:-}" -f "$HERE/config/pin-claims.awk" || true
}

# has_claim TREE CLAIM [disabled]
has_claim() {
	[[ -f $1.claims${3:-} ]] || claims "$1" "${3:-}" >"$1.claims${3:-}"
	grep -q -x -F "$2" "$1.claims${3:-}"
}

# step_of_claim WORK WHAT NODE ROLE [disabled]: print the step that adds this claim. Bisect, because reading a tree is slow.
step_of_claim() {
	local without=0 with middle claim=$2$'\t'$3$'\t'$4

	with=$(wc -l <"$1/steps")
	has_claim "$1/$with" "$claim" || return 0
	while ((middle = (without + with) / 2, with - without > 1)); do
		has_claim "$1/$middle" "$claim" "${5:-}" && with=$middle || without=$middle
	done
	sed -n "${with}p" "$1/steps"
}

# Print the claims for pins that the firmware sets up outside the device tree.
firmware_claims() {
	local entry range pin

	is_model pi5 || [[ ${SETTINGS[enable_uart]:-} != 1 ]] || printf 'GPIO %s\tenable_uart=1\t\n' 14 15
	for entry in "${GPIO_LINES[@]}"; do
		while read -r range; do
			for pin in $(seq "${range%-*}" "${range#*-}"); do
				printf 'GPIO %s\t%s\t\n' "$pin" "$entry"
			done
		done < <(cut -d = -f 2 <<<"$entry" | grep -o -E '[0-9]+(-[0-9]+)?')
	done
}

# hat_claims FILE-OF-KNOWN-CLAIMS: a HAT's own overlay is in no file, so print the claims that only
# the running tree has. Leave out our own, and those of a spidev, which our overlay replaces.
hat_claims() {
	[[ ! -d $DEVICE_TREE/hat ]] || claims "$DEVICE_TREE" | awk -F '\t' 'NR == FNR { known[$1, $2]; next }
		!$3 && !(($1, $2) in known) && $2 !~ /\/spidev@/ { print $1 "\t" $2 ", perhaps of the HAT,\t" }' "$1" -
}

# bus_lacks WORK CLAIMS: report each line that takes the panel's bus, or a pin of that bus, away.
bus_lacks() {
	local node lack ours theirs

	while IFS=$'\t' read -r _ node lack; do
		theirs=$(step_of_claim "$1" lacks "$node" "$lack" | cut -f 1) ours=$(step_of_claim "$1" 'a panel' "$node" '' | cut -f 1)
		[[ $theirs != "$ours" ]] && theirs=$(line_name "$theirs" line) || theirs='an earlier line'
		echo "$(line_name "$ours") needs $lack, which $theirs takes away: change that line."
	done < <(grep ^lacks <<<"$2")
}

# shared_pins WORK CLAIMS: report each pin or address of a panel that something else claims too.
shared_pins() {
	local -A shared=() fixes=()
	local what node role other other_role step key

	while IFS=$'\t' read -r what node role; do
		while IFS=$'\t' read -r _ other other_role; do
			# Report a conflict between two pins of ours only once.
			[[ -z $other_role || "$other $other_role" < "$node $role" ]] || continue
			# A gpio= line may hold R/W low until the driver loads.
			[[ $role != rw || $other != gpio=*dl* ]] || continue
			# A gpio= line that only sets the function or the pull of the bus's pins is no conflict.
			[[ $role != 'its bus' || ! $other =~ ^gpio=[^=]*=((a[0-8]|p[und]|np),?)+$ ]] || continue

			# Blame the line that gives the node this pin, even if a later line enables the node.
			step=$(step_of_claim "$1" "$what" "$other" "$other_role" disabled)
			[[ $step ]] || step=$(step_of_claim "$1" "$what" "$other" "$other_role")
			key="$(step_of_claim "$1" "$what" "$node" "$role" | cut -f 1)|${other_role:+$other_role of }${other##*/}"
			key+=${step:+ ($(line_name "${step%$'\t'*}" line))}
			shared[$key]+="${shared[$key]:+, }$what ($role)"
			[[ $step != *dtparam=i2s* || $2 == *'a sound card'* ]] ||
				fixes[$key]='no sound card uses it, so delete that dtparam=i2s; or '
		done < <(grep -F "$what"$'\t' <<<"$2")
	done < <(grep -v -e $'\t$' -e ^lacks <<<"$2")

	for key in "${!shared[@]}"; do
		echo "$(line_name "${key%|*}") has ${shared[$key]}, which ${key#*|} needs too: ${fixes[$key]:-}move one of them."
	done | sort -V
}

conflicts() (
	((${#PANEL_OVERLAY[@]})) && ! missing_labels | grep . && [[ -z $(why_pins_are_unchecked) ]] || return 0

	work=$(mktemp -d)
	trap 'rm -r "$work"' EXIT
	merge_steps "$work"
	last=$work/$(wc -l <"$work/steps")
	all=$(claims "$last" | tee "$last.claims" | sort -u | sort -V && firmware_claims && hat_claims "$last.claims" | sort -u)
	bus_lacks "$work" "$all"
	shared_pins "$work" "$all"
)
