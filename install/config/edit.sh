# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154
# Changing our lines of a config.txt. Every other byte stays as it is.

MARK='# Added by "make install" of ks0108-drm'
PLAIN=dtoverlay=ks0108

refuse_unreadable() {
	local contents

	IFS= read -r -d '' contents <"$1" &&
		die "$1 is UTF-16 or binary, which the firmware cannot read; save it as plain text"
	[[ $contents != *$'\r'[^$'\r\n']* ]] ||
		die "$1 has lines that end in a bare CR; save it with LF or CRLF"
}

line_end() {
	[[ $(head -n 1 "$1") != *$'\r' ]] || printf '\r'
}

# part_parameters OVERLAY LIST: set ours and theirs.
part_parameters() {
	local parameter parameters

	ours='' theirs=''
	IFS=, read -r -a parameters <<<"$2"
	for parameter in "${parameters[@]}"; do
		if has_parameter "$1" "$parameter"; then
			ours+=${ours:+,}$parameter
		else
			theirs+=${theirs:+,}$parameter
		fi
	done
}

# Print the last lines of ours that are commented out, since they have the user's pins.
# Those below may be live: release 1.0 left them behind.
disabled_lines() {
	local line text key value overlay ours theirs found='' scope=''

	while IFS= read -r line || [[ $line ]]; do
		[[ $line =~ ^[[:blank:]]*(#?)[#[:blank:]]*(.*) ]]
		local commented=${BASH_REMATCH[1]}
		split_line "${BASH_REMATCH[2]}"

		if [[ $key == dtoverlay ]]; then
			scope=
			[[ $overlay =~ ^ks0108(-mcp23017)?$ && $value != *[[:blank:]]* ]] || continue
			part_parameters "$overlay" "$value"
			[[ $theirs || ,$ours, == *,second,* ]] || found=$text scope=$overlay
		elif [[ $key == dtparam && $scope && $line != '##'* && $value != *[[:blank:]]* ]]; then
			part_parameters "$scope" "$value"
			[[ -z $ours ]] || found+=$'\n'dtparam=$ours
		elif [[ $text && -z $commented && $key != dtparam ]]; then
			scope=
		fi
	done <"$1"
	echo "${found:-$PLAIN}"
}

# with_lines FILE LINES: print it with these added, where every model reads them.
with_lines() {
	local end line

	end=$(line_end "$1")$'\n'
	read_config "$1"

	cat "$1"
	[[ -z $(tail -c 1 "$1") ]] || printf %s "$end"
	[[ -z $section ]] || printf %s "[all]$end"
	while read -r line; do
		printf %s "$line$end"
	done <<<"$MARK"$'\n'"$2"
}

# rewrite FILE NUMBER LINES: print it with the overlay on that line, and its dtparam= lines,
# replaced. Parameters of the base tree that are mixed in stay.
rewrite() {
	local lines index end text key value overlay ours theirs scope line

	mapfile lines <"$1"
	end=$(line_end "$1")$'\n'
	split_line "${lines[$2 - 1]}"
	scope=$overlay

	for index in "${!lines[@]}"; do
		line=${lines[index]}
		split_line "$line"
		if ((index + 1 == $2)); then
			[[ -z $3 ]] || printf %s "${3//$'\n'/$end}$end"
			continue
		elif ((index + 1 > $2)) && [[ $scope ]]; then
			# What follows a filter may be meant for another model.
			[[ $key != dtoverlay && $text != '['* ]] || scope=
			if [[ $scope && $key == dtparam ]]; then
				part_parameters "$scope" "$value"
				[[ -z $ours ]] || line=${theirs:+dtparam=$theirs$end}
			elif [[ $scope && $3 == '#'* && $line =~ ^#[[:blank:]]*dtparam=([a-z0-9_]+) ]] &&
				has_parameter "$scope" "${BASH_REMATCH[1]}"; then
				# The user has switched this one off, and it must not come back with the rest.
				line=#$line
			fi
		fi
		printf %s "$line"
	done
}

# live_lines FILE NUMBER: the overlay on that line, and its own part of the dtparam= lines below.
live_lines() {
	local line text key value overlay ours theirs scope=''

	tail -n "+$2" "$1" | while IFS= read -r line || [[ $line ]]; do
		split_line "$line"
		if [[ -z $scope ]]; then
			scope=$overlay
			echo "$text"
		elif [[ $key == dtoverlay || $text == '['* ]]; then
			cat >/dev/null
		elif [[ $key == dtparam ]]; then
			part_parameters "$scope" "$value"
			[[ -z $ours ]] || echo "dtparam=$ours"
		fi
	done
}

# Lines that the user has given parameters are commented out, so that those are not lost.
without_our_lines() {
	local mark kept text key value overlay

	mark=$(grep -n -F "$MARK" "$1" | sed -n '1s/:.*//p')
	split_line "$(sed -n "$((mark + 1))p" "$1")"
	if [[ ! $overlay =~ ^($OUR_OVERLAYS)$ ]]; then
		sed "${mark}d" "$1"
		return
	fi

	kept=$(live_lines "$1" $((mark + 1)))
	[[ $kept != "$PLAIN" ]] || kept=
	rewrite "$1" $((mark + 1)) "${kept:+#${kept//$'\n'/$'\n#'}}" | sed "${mark}d"
}

# wrapped OVERLAY PARAMETER...: as many lines as the firmware's limit calls for.
wrapped() {
	local line=dtoverlay=$1 parameter

	for parameter in "${@:2}"; do
		if ((${#line} + 1 + ${#parameter} > LINE_LIMIT)); then
			echo "$line"
			line=dtparam=$parameter
		else
			line+=,$parameter
		fi
	done
	echo "$line"
}

# replace FILE COMMAND...: a power cut leaves the old file or the new one, never a part.
replace() {
	local new=$1.ks0108-new

	if ! { ("${@:2}") >"$new" && sync "$new"; }; then
		rm -f "$new"
		die "cannot write $new; $1 is unchanged"
	fi
	chmod "$(stat -c %a "$1")" "$new" 2>/dev/null || true
	mv "$new" "$1"
	sync "$(dirname "$1")"
}

# back_up FILE: an older backup that differs is kept too.
back_up() {
	local backup=$1.before-ks0108 number=1

	! cmp -s "$1" "$backup" || return 0
	while [[ -e $backup.~$number~ ]]; do
		number=$((number + 1))
	done
	[[ ! -e $backup ]] || mv "$backup" "$backup.~$number~"
	cp "$1" "$backup" || die "cannot write $backup; $1 is unchanged"
	sync "$backup"
}

# append FILE LINES
append() {
	[[ -e $1 ]] || : >"$1"
	back_up "$1"
	replace "$1" with_lines "$1" "$2"
	echo "added \"${2//$'\n'/\" and \"}\" to $1; the old file is $1.before-ks0108"
}

remove_from() {
	local backup=$1.before-ks0108

	if ! grep -q -s -F "$MARK" "$1"; then
		return 1
	elif [[ -f $backup ]] && cmp -s <(with_lines "$backup" "$(disabled_lines "$backup")") "$1"; then
		replace "$1" cat "$backup"
		echo "restored $1"
	else
		while grep -q -F "$MARK" "$1"; do
			replace "$1" without_our_lines "$1"
		done
		echo "took the dtoverlay=ks0108 line out of $1"
	fi
}
