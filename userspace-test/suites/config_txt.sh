# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# install/config-txt, on config.txt as people leave it.

ADDED='# Added by "make install" of ks0108-drm'

# new_config CONTENTS: in an empty directory, which becomes the current one.
new_config() {
	rm -rf "$BUILD/config-txt"
	mkdir -p "$BUILD/config-txt"
	cd "$BUILD/config-txt" || return
	printf %b "$1" >config.txt
}

edit_config() {
	"$TOP/install/config-txt" "$1" config.txt
}

config_is() {
	same "$(od -c config.txt)" "$(printf %b "$1" | od -c)"
}

# round_trip BEFORE APPENDED
round_trip() {
	new_config "$1"
	edit_config add
	config_is "$1$2"
	[[ -z $2 ]] || cmp config.txt.before-ks0108 <(printf %b "$1")
	contains "$(edit_config add)" "already loads"
	config_is "$1$2"
	edit_config remove
	config_is "$1"
	edit_config remove
	config_is "$1"
}

later_edits_survive() {
	new_config 'a=1\r\n[pi4]\r\n'
	edit_config add
	printf 'b=2\r\n' >>config.txt
	edit_config remove
	config_is 'a=1\r\n[pi4]\r\n[all]\r\nb=2\r\n'
}

parameters_survive() {
	new_config 'a=1\n'
	edit_config add
	sed -i 's/=ks0108$/&,e=4/' config.txt
	edit_config remove
	config_is 'a=1\n#dtoverlay=ks0108,e=4\n'
	edit_config add
	config_is "a=1\n#dtoverlay=ks0108,e=4\n$ADDED\ndtoverlay=ks0108,e=4\n"
	cmp config.txt.before-ks0108.~1~ <(echo a=1)
}

included_line_counts() {
	new_config 'include lcd.txt\n'
	echo dtoverlay=ks0108,e=4 >lcd.txt
	edit_config add
	config_is 'include lcd.txt\n'
}

# refused CONTENTS MESSAGE
refused() {
	new_config "$1"
	contains "$(edit_config add 2>&1 || echo failed)" "$2"
	config_is "$1"
}

full_disk() {
	local contents

	contents="$(printf '#%01000d' 0)\n"
	new_config "$contents"
	contains "$(trap '' XFSZ; ulimit -f 1; edit_config add 2>&1 || true)" "is unchanged"
	config_is "$contents"
	same "$(ls)" $'config.txt\nconfig.txt.before-ks0108'
}

suite_config_txt() {
	local line="$ADDED\ndtoverlay=ks0108\n"

	check "plain" round_trip 'a=1\n' "$line"
	check "empty" round_trip '' "$line"
	check "CRLF" round_trip 'a=1\r\n' "$ADDED\r\ndtoverlay=ks0108\r\n"
	check "no last newline" round_trip 'a=1' "\n$line"
	check "Latin-1 comment" round_trip '# caf\xe9\n' "$line"
	check "ends in [pi4]" round_trip '[pi4]\na=1' "\n[all]\n$line"
	check "ends in [all]" round_trip '[pi4]\n[all]\n' "$line"
	check "byte-order mark before a section" round_trip '\xef\xbb\xbf[pi4]\n' "[all]\n$line"
	check "byte-order mark before our line" round_trip '\xef\xbb\xbfdtoverlay=ks0108\r\n' ''
	check "already there, with parameters" round_trip ' dtoverlay=ks0108,e=4' ''
	check "already there, for one model" round_trip '[pi5]\ndtoverlay=ks0108\n' ''
	check "another overlay of a like name" round_trip 'dtoverlay=ks0108b\n' "$line"
	check "commented out" round_trip '# dtoverlay=ks0108,e=4\n' "$ADDED\ndtoverlay=ks0108,e=4\n"
	check "under [none]" round_trip '[none]\ndtoverlay=ks0108\n' "[all]\n$line"
	check "in an included file" included_line_counts
	check "later edits survive removal" later_edits_survive
	check "parameters survive removal and come back" parameters_survive
	check "UTF-16" refused '\xff\xfea\0=\0001\0' "is UTF-16"
	check "bare CR" refused 'a=1\rb=2\r' "bare CR"
	check "a full disk leaves it whole" full_disk
}
