# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2153
# Writing our lines into a file, and taking them out. Every other byte stays as it is.

# The files that this run has backed up
declare -A backed_up

# carriage_return FILE: print a CR if the file has CRLF line endings.
carriage_return() {
	[[ $(head -n 1 "$1") != *$'\r' ]] || printf '\r'
}

# replace FILE COMMAND...: replace the file with the command's output. A power cut leaves the old file or the new one.
replace() {
	local new=$1.ks0108-new

	if ! { ("${@:2}") >"$new" && sync "$new"; }; then
		rm -f "$new"
		die "cannot write $new; $1 is unchanged"
	fi
	chmod --reference="$1" "$new" 2>/dev/null || true
	mv "$new" "$1"
	sync "$(dirname "$1")"
}

# back_up FILE: save the file as it was before this run. Keep an older backup too, if it differs.
back_up() {
	local backup=$1.before-ks0108 number=1

	[[ ! ${backed_up[$1]:-} ]] || return 0
	backed_up[$1]=yes
	! cmp -s "$1" "$backup" || return 0

	while [[ -e $backup.~$number~ ]]; do ((++number)); done
	{ [[ ! -e $backup ]] || mv "$backup" "$backup.~$number~"; } && cp -p "$1" "$backup" && sync "$backup" && return
	die "cannot write $backup; $1 is unchanged"
}

# with_lines FILE LINES: print the file with the lines appended, under [all] so that every model reads them.
with_lines() {
	local end lines=$MARK$'\n'$2

	end=$(carriage_return "$1")$'\n'
	read_config "$1"
	cat "$1"
	[[ -z $(tail -c 1 "$1") ]] || printf %s "$end"
	printf %s "${ACTIVE_FILTERS:+[all]$end}${lines//$'\n'/$end}$end"
}

# append FILE LINES
append() {
	[[ -e $1 ]] || : >"$1"
	back_up "$1"
	replace "$1" with_lines "$1" "$2"
	echo "added \"${2//$'\n'/\" and \"}\" to $1; the old file is $1.before-ks0108"
}

# rewritten FILE INDEX LINES: print the file with these lines in place of that panel's lines. Keep any
# parameters of the base device tree. Drop MARK if the new lines are empty or commented out.
rewritten() {
	local lines index end place new

	mapfile lines <"$1"
	end=$(carriage_return "$1")$'\n'
	for index in "${!lines[@]}"; do
		place=$1:$((index + 1))
		if [[ ${PANEL_AT[$place]:-} == "$2" ]]; then
			new=${OTHER_PARAMETERS[$place]}
			[[ $place != "${PANEL_PLACE[$2]}" ]] || new=$3
			[[ $place != "${PANEL_PLACE[$2]}" || $3 == dt* ]] || lines[index - 1]=
			lines[index]=${new:+${new//$'\n'/$end}$end}
		elif [[ ${COMMENTED_PANEL_AT[$place]:-} == "$2" && $3 == '#'* ]]; then
			# The user has commented this line out. A second # keeps the next install from restoring it.
			lines[index]=#${lines[index]}
		fi
	done
	printf %s "${lines[@]}"
}

# panel_files INDEX: print the files that have a line of that panel.
panel_files() {
	local place

	for place in "${!PANEL_AT[@]}"; do
		[[ ${PANEL_AT[$place]} != "$1" ]] || echo "${place%:*}"
	done | sort -u
}

# change_panel INDEX LINES: replace that panel's lines. With empty LINES, delete them.
change_panel() {
	local file verb=changed

	[[ $2 ]] || verb="removed \"${PANEL_LINES[$1]//$'\n'/\" and \"}\" from"
	while read -r file; do
		back_up "$file"
		replace "$file" rewritten "$file" "$1" "$2"
		echo "$verb $file; the old file is $file.before-ks0108"
	done < <(panel_files "$1")
}

# remove_marked FILE TOP-FILE: remove the first MARK in FILE, and the panel below it. TOP-FILE is FILE or
# includes it. Unless the panel has only the default line, comment it out, so that its parameters are not lost.
remove_marked() {
	local mark place panel kept file

	mark=$(grep -a -n -F "$MARK" "$1" | sed -n '1s/:.*//p')
	place=$1:$((mark + 1))
	read_config "$2"
	[[ ${PANEL_AT[$place]:-} ]] || read_config "$2" unfiltered
	panel=${PANEL_AT[$place]:-}
	[[ $panel && ${PANEL_PLACE[panel]} == "$place" ]] || { replace "$1" sed "${mark}d" "$1" && return; }

	kept=${PANEL_LINES[panel]}
	[[ $kept != dtoverlay=ks0108 ]] || kept=
	while read -r file; do
		replace "$file" rewritten "$file" "$panel" "${kept:+#${kept//$'\n'/$'\n#'}}"
	done < <(panel_files "$panel")
}
