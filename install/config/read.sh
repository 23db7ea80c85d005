# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034
# Reading config.txt as this Pi's firmware does. The comment above read_config lists the results.

# The firmware ignores the characters of a line beyond this number.
readonly LINE_LIMIT=98
# We put this comment above each line that we add.
readonly MARK='# Added by "make install" of ks0108-drm'

# split_line LINE MODE: set the caller's variables text (the line without blanks around it or a comment
# after it), key, value and overlay. If the firmware would misread the line, set misreading to the reason.
split_line() {
	local whole=${1#$'\xef\xbb\xbf'}

	whole=${whole#"${whole%%[![:space:]]*}"}
	[[ $2 != commented || ! $whole =~ ^#[[:blank:]]*(dt.*) ]] || whole=${BASH_REMATCH[1]}
	text=${whole%%[[:blank:]]#*}
	text=${text%"${text##*[![:space:]]}"}
	key='' value='' overlay='' misreading=''
	[[ $text =~ ^([a-z_0-9]+)[[:blank:]]*=[[:blank:]]*(.*) ]] || return 0

	key=${BASH_REMATCH[1]} value=${BASH_REMATCH[2]}
	[[ $whole != *[[:blank:]]#* || $value =~ =(0x[0-9a-fA-F]+|[0-9]+)$ ]] ||
		misreading='ends in a comment, which the firmware takes as part of the word before it: put the comment on a line of its own'
	[[ $text != *[[:blank:]]* ]] || misreading='has spaces, which the firmware takes as part of a name: take them out'
	case $key in
	dtoverlay | device_tree_overlay)
		key=dtoverlay overlay=${value%%[,:[:blank:]]*}
		value=${value#"$overlay"}
		value=${value#[,:]}
		;;
	dtparams | device_tree_param | device_tree_params) key=dtparam ;;
	esac
}

# apply_filter NAME: a filter replaces the last one of its kind. Lines apply if the filters of all kinds pass.
apply_filter() {
	local kind=${1%%[^a-z_-]*} filter

	[[ $1 != @(pi|cm)[0-9]* ]] || kind=model
	[[ $1 != 0x* ]] || kind=serial
	filters[${kind:-other}]="$(passes_filter "$1") [$1]"
	[[ $1 != all ]] || filters=()

	applies=yes ACTIVE_FILTERS=
	for filter in "${filters[@]}"; do
		ACTIVE_FILTERS+=${filter#* }
		[[ $applies == no || $filter == yes* ]] || applies=${filter%% *}
	done
}

# Record the dtoverlay= line that split_line has split.
note_overlay() {
	local name=$overlay

	current_panel=
	# The firmware reads a trailing comment as part of the name, and so finds no overlay.
	[[ $value || $misreading != *comment* ]] || name+=#
	STEPS+=("$place"$'\t'"dtoverlay=$name")
	is_ours "$overlay" || return 0

	current_panel=${#PANEL_OVERLAY[@]}
	PANEL_OVERLAY+=("$overlay") PANEL_PLACE+=("$place") PANEL_PARAMETERS+=('')
	[[ $applies == yes ]] || PANEL_CONDITION[current_panel]=$ACTIVE_FILTERS
	[[ $previous != *"$MARK"* ]] || PANEL_MARKED[current_panel]=yes
}

# Record that line's parameters. A parameter goes to the last overlay if that overlay has it, even
# across a filter or the end of an included file. Otherwise it goes to the base device tree.
note_parameters() {
	local parameter parameters ours='' theirs=''

	IFS=, read -r -a parameters <<<"$value"
	for parameter in "${parameters[@]}"; do
		STEPS+=("$place"$'\t'"dtparam=$parameter")
		if [[ $current_panel ]] && { [[ $overlay ]] || has_parameter "${PANEL_OVERLAY[current_panel]}" "$parameter"; }; then
			ours+=${ours:+,}$parameter
		else
			theirs+=${theirs:+,}$parameter
		fi
	done
	[[ $current_panel && $overlay$ours ]] || return 0

	[[ -z $ours ]] || PANEL_PARAMETERS[current_panel]+=${PANEL_PARAMETERS[current_panel]:+,}$ours
	PANEL_LINES[current_panel]+=${PANEL_LINES[current_panel]:+$'\n'}$key=$overlay${overlay:+${ours:+,}}$ours
	PANEL_AT[$place]=$current_panel OTHER_PARAMETERS[$place]=${theirs:+dtparam=$theirs}
	[[ -z $misreading ]] || MISREAD[$place]=$misreading
}

# read_lines FILE MODE DEPTH
read_lines() {
	local line previous='' number=0 place text key value overlay misreading uncut

	while IFS= read -r line || [[ $line ]]; do
		place=$1:$((++number))
		split_line "$line" "$2"
		uncut=$text
		((${#line} <= LINE_LIMIT)) || split_line "${line:0:LINE_LIMIT}" "$2"

		[[ $key != os_prefix ]] || ALL_OS_PREFIXES+=("$value")
		[[ $applies == no || ${text,,} != @(dt|device_tree_)overlay* ]] || OVERLAY_LINES+=("$place"$'\t'"$text")
		if [[ $line =~ ^[^a-z]*(dt|device_tree_)overlay=([-a-z0-9]+) ]] && is_ours "${BASH_REMATCH[2]}"; then
			[[ $overlay && $applies != no ]] || INACTIVE_PANELS+=("$place")
		fi
		if [[ $text =~ ^\[([^]]*)\] ]]; then
			[[ $2 ]] || apply_filter "${BASH_REMATCH[1],,}"
		elif [[ $applies == no ]]; then
			! is_ours "$overlay" || FILTERED+=("$ACTIVE_FILTERS $place")
		elif [[ $text =~ ^include[[:blank:]]+(.+) ]]; then
			INCLUDED+=("${BASH_REMATCH[1]}")
			[[ ! -f $BOOT/${INCLUDED[-1]} || $3 == 5 ]] || read_lines "$BOOT/${INCLUDED[-1]}" "$2" $(($3 + 1))
		elif [[ $current_panel && $text =~ ^#[[:blank:]]*dtparam=([a-z0-9_]+) ]]; then
			! has_parameter "${PANEL_OVERLAY[current_panel]}" "${BASH_REMATCH[1]}" || COMMENTED_PANEL_AT[$place]=$current_panel
		elif [[ $key == dtoverlay || $key == dtparam ]]; then
			[[ $key == dtparam ]] || note_overlay
			note_parameters
			[[ $text == "$uncut" || -z $current_panel ]] ||
				MISREAD[$place]="is cut at $LINE_LIMIT characters: move the last parameters to a dtparam= line below it"
		elif [[ $key ]]; then
			SETTINGS[$key]=$value
			[[ $key != gpio ]] || GPIO_LINES+=("$text")
		fi
		previous=$line
	done <"$1"
}

# read_config FILE [MODE]: read the file and its includes into the variables below. The mode "unfiltered"
# ignores filters such as [pi4]; "commented" also reads commented-out lines. A "place" is FILE:LINE.
# A "panel" is a line that loads one of our overlays, with its dtparam= lines; PANEL_* have an entry for each.
#   PANEL_OVERLAY, _PLACE, _PARAMETERS, _LINES   its overlay's name, its place, its parameters and its text
#   PANEL_CONDITION, PANEL_MARKED   its filters, if we cannot evaluate them; set if MARK is above it
#   PANEL_AT, COMMENTED_PANEL_AT    by place: the panel that a line, or a commented-out dtparam= line, belongs to
#   OTHER_PARAMETERS, MISREAD       by place: that line's parameters for the base tree; why the firmware misreads it
#   FILTERED                        "FILTERS PLACE" of each line for our overlays that this Pi skips
#   INACTIVE_PANELS                 the places of those lines, and of commented-out lines for our overlays
#   STEPS                           "PLACE<tab>TEXT" of each overlay and parameter that the firmware applies
#   OVERLAY_LINES                   "PLACE<tab>TEXT" of each line that looks like a dtoverlay= line
#   GPIO_LINES, INCLUDED, ALL_OS_PREFIXES, SETTINGS   the gpio=, include and os_prefix= lines; the rest, by key
#   ACTIVE_FILTERS                  the filters that are in force at the end of the file
#   OS_PREFIX, KERNEL_IMAGE         what the firmware boots
read_config() {
	local -A filters=()
	local applies=yes current_panel=''

	declare -g -A SETTINGS=() PANEL_AT=() OTHER_PARAMETERS=() COMMENTED_PANEL_AT=() MISREAD=()
	PANEL_OVERLAY=() PANEL_PLACE=() PANEL_PARAMETERS=() PANEL_LINES=() PANEL_CONDITION=() PANEL_MARKED=()
	FILTERED=() INACTIVE_PANELS=() STEPS=() OVERLAY_LINES=() GPIO_LINES=() INCLUDED=() ALL_OS_PREFIXES=() ACTIVE_FILTERS=''
	read_lines "$1" "${2:-}" 0
	IFS='|' read -r OS_PREFIX KERNEL_IMAGE < <(find_kernel)
}

# line_name PLACE [FIRST-WORD]: print a place for a message, as in "Line 3 of config.txt".
line_name() {
	local file=${1%:*}

	echo "${2:-Line} ${1##*:} of ${file#"$BOOT"/}"
}

# panel_name INDEX: print the name that the panel's device gets, such as ks0108 or ks0108-2.
panel_name() {
	echo "${PANEL_OVERLAY[$1]/#ks0108-*/ks0108}$([[ ,${PANEL_PARAMETERS[$1]}, != *,second[,=]* ]] || echo -2)"
}

# panel_values INDEX: print a line NAME=VALUE for each parameter, with the last value that it was given.
panel_values() {
	tr , '\n' <<<"${PANEL_PARAMETERS[$1]}" | sed '/^=\|^$/d; /=/!s/$/=on/' | tac | awk -F = '!seen[$1]++' | tac
}

is_backpack() {
	[[ ${PANEL_OVERLAY[$1]} == ks0108-@(i2c|spi) ]]
}
