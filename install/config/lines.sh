# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2153
# Deciding which lines "make install", "make uninstall" and "ks0108ctl setup" add, change and remove.
# WANTED is the value of OVERLAY=, such as ks0108-i2c,addr=0x27. If it is empty, any of our overlays will do.

# Debian's raspi-firmware regenerates config.txt at each kernel update, and appends this file to it.
readonly RASPI_FIRMWARE_CUSTOM=/etc/default/raspi-firmware-custom

config_is_generated() {
	grep -q -s -F "${RASPI_FIRMWARE_CUSTOM##*/}" "$CONFIG" ||
		{ [[ $BOOT == /boot/firmware ]] && grep -q -s -F "${RASPI_FIRMWARE_CUSTOM##*/}" /etc/kernel/postinst.d/*; }
}

# wrapped_lines OVERLAY PARAMETER...: print a dtoverlay= line, and dtparam= lines for what does not fit in it.
wrapped_lines() {
	local line=dtoverlay=$1 parameter

	for parameter in "${@:2}"; do
		((${#line} + 1 + ${#parameter} > LINE_LIMIT)) || { line+=,$parameter && continue; }
		echo "$line"
		line=dtparam=$parameter
	done
	echo "$line"
}

# commented_lines FILE [OVERLAY]: print the last commented-out panel with its dtparam= lines, which
# have the user's pins. Without such a panel, print the default line.
commented_lines() (
	found=dtoverlay=${2:-ks0108}
	read_config "$1" commented
	for index in "${!PANEL_OVERLAY[@]}"; do
		[[ $(panel_name "$index") == ks0108 && ${PANEL_LINES[index]} != *[[:blank:]]* ]] || continue
		[[ -z ${2:-} || ${PANEL_OVERLAY[index]} == "$2" ]] || continue
		while read -r parameter; do
			has_parameter "${PANEL_OVERLAY[index]}" "$parameter" || continue 2
		done < <(panel_values "$index")
		found=${PANEL_LINES[index]}
	done
	echo "$found"
)

# has_other_overlay INDEX WANTED: that line loads the first panel, but with another overlay than the wanted one.
has_other_overlay() {
	[[ $2 && $(panel_name "$1") == ks0108 && ${PANEL_OVERLAY[$1]} != "${2%%,*}" ]]
}

# wanted_panel WANTED: print the index of a panel that has the wanted overlay, if there is one.
wanted_panel() {
	local index

	for index in "${!PANEL_OVERLAY[@]}"; do
		[[ $1 && (${PANEL_OVERLAY[index]} != "${1%%,*}" || $(panel_name "$index") != ks0108) ]] ||
			{ echo "$index" && return; }
	done
}

# with_parameters LINES WANTED: print the lines with the wanted parameters added or changed.
with_parameters() {
	local old given parameter new='' kept=()

	IFS=, read -r -a old <<<"${1//$'\n'dtparam=/,}"
	IFS=, read -r -a given <<<"$2"
	for parameter in "${given[@]:1}"; do
		[[ " ${old[*]} " == *" $parameter "* ]] || new=yes
	done
	[[ $new ]] || { echo "$1" && return; }

	for parameter in "${old[@]:1}"; do
		[[ ,$2, == *,"${parameter%%=*}"[,=]* ]] || kept+=("$parameter")
	done
	wrapped_lines "${given[0]}" "${kept[@]}" "${given[@]:1}"
}

# panel_description INDEX: print ",PARAMETER" for each parameter that describes the panel, not its wiring.
panel_description() {
	local parameters parameter key

	IFS=, read -r -a parameters <<<"${PANEL_PARAMETERS[$1]}"
	for parameter in "${parameters[@]}"; do
		key=${PANEL_OVERLAY[$1]}/${parameter%%=*}
		[[ ${PARAMETER_ROLE[$key]:-wiring} != wiring ]] || continue
		# Keep cs3 or cs4, but drop its pin number, which is specific to the old overlay.
		[[ ${PARAMETER_VALUES[$key]} != optional-pin || ${parameter#*=} =~ $OFF ]] || parameter=${parameter%%=*}
		printf ,%s "$parameter"
	done
}

# new_lines WANTED: print the lines to add. Parameters come from a commented-out line, then from
# panel_description of the line being replaced, then from WANTED. A later source wins.
new_lines() {
	local index lines

	lines=$(commented_lines "$CONFIG" "${1%%,*}")
	for index in "${!PANEL_OVERLAY[@]}"; do
		! has_other_overlay "$index" "$1" || lines=$(with_parameters "$lines" "${1%%,*}$(panel_description "$index")")
	done
	with_parameters "$lines" "$1"
}

# Print the place of a panel's line that is commented out or filtered out, if no panel's line is active.
switched_off() {
	local file

	for file in "$CONFIG" $(! config_is_generated || echo "$RASPI_FIRMWARE_CUSTOM"); do
		[[ -f $file ]] || continue
		read_config "$file"
		[[ ${PANEL_OVERLAY[*]} || -z ${INACTIVE_PANELS[*]} ]] || { line_name "${INACTIVE_PANELS[-1]}" && return; }
	done
}

# problems_if_added WANTED: this runs in a subshell, because it changes what read_config has found.
problems_if_added() (
	[[ $1 =~ ^(ks0108(-i2c|-spi|-mcp23017)?(,[^[:space:],]+)*)?$ ]] ||
		fail_with "OVERLAY is \"$1\", but must be ks0108, ks0108-i2c, ks0108-spi or ks0108-mcp23017, with any parameters after commas."
	for name in $(tr , ' ' <<<"${1#"${1%%,*}"}"); do
		[[ $name != second* ]] || fail_with 'OVERLAY is for the first panel: write the line with "second" yourself.'
		has_parameter "${1%%,*}" "$name" || fail_with "OVERLAY has \"$name\", which is no parameter of ${1%%,*}: see $OVERLAYS/README."
	done

	lines=$(new_lines "$1") origin='The commented-out line in config.txt'
	for index in "${!PANEL_OVERLAY[@]}"; do
		has_other_overlay "$index" "$1" || continue
		[[ ${PANEL_MARKED[index]:-} ]] ||
			fail_with "$(line_name "${PANEL_PLACE[index]}") loads ${PANEL_OVERLAY[index]}, and is your own: delete it, or give it \"second\" if you have two panels."
		origin='The new line'
		unset 'PANEL_OVERLAY[index]'
	done
	fail_with "$(problems)"

	[[ -z $(wanted_panel "$1") || $1 == *,* ]] || return 0
	[[ $1 != *,* || $origin == 'The new line' ]] || origin=OVERLAY
	read_config <(echo "$lines")
	fail_with "$(problems | sed "s|^Line [0-9]* of /dev/fd/[0-9]*|$origin|")"
)

# add_to FILE FILE-FOR-A-NEW-LINE WANTED NEW-LINES: remove our lines for other overlays, then update or add the wanted line.
add_to() {
	local index lines

	[[ -e $1 ]] || : >"$1"
	read_config "$1"
	for index in "${!PANEL_MARKED[@]}"; do
		has_other_overlay "$index" "$3" || continue
		change_panel "$index" ''
		add_to "$@"
		return
	done

	index=$(wanted_panel "$3")
	[[ $index ]] || { append "$2" "$4"; return; }
	lines=$(with_parameters "${PANEL_LINES[index]}" "$3")
	[[ $lines != "${PANEL_LINES[index]}" ]] || { echo "$1 already loads the overlay ${PANEL_OVERLAY[index]}" && return; }
	change_panel "$index" "$lines"
}

# add WANTED
add() {
	# Move a line of ours out of a config.txt that updates overwrite.
	[[ $USER_CONFIG == "$CONFIG" ]] || remove_from "$CONFIG"
	add_to "$CONFIG" "$USER_CONFIG" "$1" "$(new_lines "$1")"
	config_is_generated || return 0

	read_config "$CONFIG"
	add_to "$RASPI_FIRMWARE_CUSTOM" "$RASPI_FIRMWARE_CUSTOM" "$1" "$(printf '%s\n' "${PANEL_LINES[@]}")"
}

# remove_from FILE [TOP-FILE]: take out the lines that we added. TOP-FILE includes FILE.
remove_from() {
	local backup=$1.before-ks0108

	grep -q -s -F "$MARK" "$1" || return 0
	if [[ -f $backup ]] && cmp -s <(with_lines "$backup" "$(commented_lines "$backup")") "$1"; then
		replace "$1" cat "$backup"
		echo "restored $1"
		return
	fi
	while grep -q -F "$MARK" "$1"; do
		remove_marked "$1" "${2:-$1}"
	done
	echo "took the dtoverlay=ks0108 line out of $1"
}

remove() {
	remove_from "$RASPI_FIRMWARE_CUSTOM"
	remove_from "$USER_CONFIG" "$CONFIG"
	remove_from "$CONFIG"
	read_config "$CONFIG"
	((${#PANEL_OVERLAY[@]} == 0)) ||
		echo "left the dtoverlay=${PANEL_OVERLAY[0]} line in ${PANEL_PLACE[0]%:*}, since it is your own"
}

# named_panel NAME: print the index of that panel, if any. Skip backpacks, where setup cannot work.
named_panel() {
	local index

	for index in "${!PANEL_OVERLAY[@]}"; do
		[[ $(panel_name "$index") != "$1" ]] || is_backpack "$index" || echo "$index"
	done | tail -n 1
}

# propose NAME PARAMETER...: print that panel's lines, with these parameters in place of its old geometry.
propose() {
	local index overlay=ks0108 parameter name parameters=() kept=()

	index=$(named_panel "$1")
	[[ -z $index ]] || IFS=, read -r -a parameters <<<"${PANEL_PARAMETERS[index]}"
	[[ -z $index ]] || overlay=${PANEL_OVERLAY[index]}
	for parameter in "${parameters[@]}"; do
		name=${parameter%%=*}
		[[ ${PARAMETER_ROLE[$overlay/$name]:-} == geometry || " ${*:2}" == *" $name="* ]] || kept+=("$parameter")
	done
	wrapped_lines "$overlay" "${kept[@]}" "${@:2}"
}

# set_in FILE FILE-FOR-A-NEW-LINE NAME LINES: replace that panel's lines, or add them.
set_in() {
	local index

	[[ -e $1 ]] || : >"$1"
	read_config "$1"
	index=$(named_panel "$3")
	if [[ $index ]]; then change_panel "$index" "$4"; else append "$2" "$4"; fi
}

# set_panel NAME PARAMETER...: write the lines that "propose" prints.
set_panel() {
	local lines

	lines=$(propose "$@")
	set_in "$CONFIG" "$USER_CONFIG" "$1" "$lines"
	! config_is_generated || set_in "$RASPI_FIRMWARE_CUSTOM" "$RASPI_FIRMWARE_CUSTOM" "$1" "$lines"
}
