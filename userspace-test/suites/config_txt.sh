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
	mkdir tree overlays
	export DEVICE_TREE=$PWD/tree
	[[ -z ${ON:-} ]] || printf 'Raspberry Pi %s Rev 1.1\0' "$ON" >tree/model
	touch overlays/{ks0108,ks0108-mcp23017,dfl-d108,ks0073}.dtbo
}

edit_config() {
	"$TOP/install/config-txt" "$1" config.txt "${@:2}"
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
	same "$(echo config*)" 'config.txt config.txt.before-ks0108'
}

# survives BEFORE APPENDED WITHOUT WITH: what is added below our line, through remove and add.
survives() {
	new_config "$1"
	edit_config add
	printf %b "$2" >>config.txt
	for _ in 1 2; do
		edit_config remove
		config_is "$1$3"
		edit_config add
		config_is "$1$3$ADDED\n$4"
	done
}

# says MODEL CONTENTS COMMAND TEXT: or with an empty text, nothing.
says() {
	local said

	ON=$1 new_config "$2"
	echo dtoverlay=ks0108 >lcd.txt
	mkdir -p current/overlays new/overlays bare
	touch {current,new}/{vmlinuz,overlays/README} bare/vmlinuz kernel{7,7l,8}.img boot.img
	printf 'x\0i2s_clk_producer\0' >overlays/some-dac.dtbo
	echo 'console=tty1' >cmdline.txt
	echo 'console=serial0,115200' >serial.txt
	printf 1000000012345678 >tree/serial-number
	said=$(edit_config "$3" || true)
	if [[ $4 ]]; then
		contains "${said//$PWD/}." "$4"
	else
		same "$said" ''
	fi
}

check_says() {
	check "$3 on a Pi $1: $(printf %b "$2" | paste -s -d ' ' | tr '#' '%' | cut -c 1-70)" says "$@"
}

# sets BEFORE "PANEL PARAMETER..." AFTER
sets() {
	local arguments

	new_config "$1"
	read -r -a arguments <<<"$2"
	edit_config set "${arguments[@]}"
	config_is "$3"
	cmp config.txt.before-ks0108 <(printf %b "$1")
}

check_judgements() {
	local long ours=dtoverlay=ks0108 bridge=dtoverlay=dfl-d108,selects=01:02:03:04

	long=$(printf %080d 4)
	check_says '4 Model B' 'a=1\n' absence 'has no line for it'
	check_says '4 Model B' "[pi4]\n\t $ours # LCD\r\n" absence 'Line 2 of config.txt is right, but this boot'
	check_says '4 Model B' 'include lcd.txt\n' absence 'Line 1 of lcd.txt is right'
	check_says '4 Model B' "[pi5]\n$ours\n" absence 'under [pi5], which this Raspberry Pi 4 Model B Rev 1.1 skips'
	check_says '4 Model B' "[pi5]\n$ours\n" problems-if-added 'move it under [all]'
	check_says '4 Model B' "[pi5]\n$ours\n[pi4]\n$ours\n" status ''
	check_says '4 Model B' "[none]\n$ours\n" absence 'is under [none]'
	check_says '4 Model B' "[none]\n$ours\n" problems-if-added ''
	check_says '4 Model B' "[pi5]\ninclude lcd.txt\n" absence 'has no line for it'
	check_says '4 Model B' "[tryboot]\n[pi4]\n$ours\n" problems '[tryboot]'
	check_says '4 Model B' "[0x12345678]\n$ours\n" status ''
	check_says '4 Model B' "[0x12345679]\n$ours\n" problems '[0x12345679]'
	check_says '4 Model B' "[gpio4=1]\n$ours\n" status 'counts only where [gpio4=1] holds'
	check_says 400 "[pi4]\n$ours\n" status ''
	check_says '3 Model B' "[pi3+]\n$ours\n" problems '[pi3+]'
	check_says '3 Model B Plus' "[pi3+]\n$ours\n" status ''
	check_says 'Zero 2 W' "[pi0]\n$ours\n" status ''
	check_says '4 Model B' "$ours,rs=$long\n" problems 'Line 1 of config.txt is cut at 98'
	check_says '4 Model B' "$ours\n     dtparam=audio=on,e=${long:4}\n" problems 'Line 2 of config.txt is cut'
	check_says '4 Model B' "$ours #$long$long\n" status ''
	check_says '4 Model B' "$ours\n$ours,e=4\n" problems 'and line 1 merge into one mixed panel'
	check_says '4 Model B' "$ours\n$ours,second\n" problems 'has e on pin 17, which is also e of ks0108'
	check_says '4 Model B' "$ours\n$ours-mcp23017,second\n" status ''
	check_says '4 Model B' "$ours,rotation=90\n" problems 'has no parameter "rotation"'
	check_says '4 Model B' "$ours,d0=on\n" problems 'has d0=on, which is no pin'
	check_says '4 Model B' "$ours\ndtparam=busy=20\n" problems 'has busy=20: give a number from 1000'
	check_says '4 Model B' "$ours\ndtoverlay=other\ndtparam=busy=20\n" status ''
	check_says '4 Model B' "$ours,lm19264=off\n" problems 'applies lm19264 whatever its value'
	check_says '4 Model B' "$ours,rw=1\n" status 'which means GPIO 1'
	check_says '4 Model B' "$ours,rw=on,reset=0,backlight,dim,lcd240x64,invert=off\n" status ''
	check_says '4 Model B' "#$ours,e=16\n" problems-if-added 'The commented-out line in config.txt has rs on pin 16'
	check_says '4 Model B' "device_tree=\n$ours\n" problems 'switches all overlays off'
	check_says '4 Model B' "boot_ramdisk=1\n$ours\n" problems 'reads boot.img'
	check_says '4 Model B' "overlay_prefix=o/\n$ours\n" absence 'cannot find /o/ks0108.dtbo'

	check_says '4 Model B' "dtoverlay=some-dac\n$ours,backlight\n" conflicts \
		'GPIO 20 (d0), GPIO 21 (d1), GPIO 18 (backlight), which I2S (some-dac) needs'
	check_says '4 Model B' "$ours\ndtparam=i2s\n" conflicts 'which I2S (dtparam=i2s) needs'
	check_says '4 Model B' "dtoverlay=spi1-3cs\n$ours\n" conflicts 'GPIO 17 (e), GPIO 16 (rs), which SPI1'
	check_says '4 Model B' "dtoverlay=some-dac\n$ours,d0=12,d1=13\n" status ''

	check_says '4 Model B' "$bridge\n" problems "on Bluetooth's UART"
	check_says 'Zero 2 W' "$bridge\n" problems "add dtoverlay=disable-bt"
	check_says '3 Model B' "$bridge\ndtoverlay=disable-bt\n" status ''
	check_says '3 Model B' "$bridge\ndtoverlay=disable-bt\ncmdline=serial.txt\n" problems 'serial console'
	check_says '5 Model B' "$bridge\ncmdline=serial.txt\n" status ''

	check_says '5 Model B' 'os_prefix=current/\nkernel=vmlinuz\n[tryboot]\nos_prefix=new/\n' prefixes \
		$'/current/overlays/\n/new/overlays/.'
	check_says '5 Model B' 'os_prefix=bare/\nkernel=vmlinuz\n' prefixes '/overlays/.'
	check_says '5 Model B' 'os_prefix=bare/\nkernel=vmlinuz\n' kernel '/bare/vmlinuz.'
	check_says '4 Model B' 'os_prefix=current/\n' kernel '/kernel8.img.'
	check_says '4 Model B' 'arm_64bit=0\n' kernel '/kernel7l.img.'
	check_says '3 Model B' '' kernel '/kernel7.img.'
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
	check "prose is not a line" round_trip '# dtoverlay=ks0108 is for the LCD\n' "$line"
	check "nor is a wrong one" round_trip '#dtoverlay=ks0108,pins=4\n' "$line"
	check "only a DFL-D108" round_trip 'dtoverlay=dfl-d108\n' ''
	check "only a KS0073" round_trip 'dtoverlay=ks0073\n' ''
	check "only an expander" round_trip 'dtoverlay=ks0108-mcp23017\n' ''
	check "dtparam= lines that release 1.0 left behind" round_trip \
		'#dtoverlay=ks0108,e=4\ndtparam=rs=7\n' "$ADDED\ndtoverlay=ks0108,e=4\ndtparam=rs=7\n"
	check "dtparam= lines go and come back" survives 'a=1\n' \
		'dtparam=e=4,audio=on\n#dtparam=rotate=90\nb=2\ndtparam=rs=7\n' \
		'#dtoverlay=ks0108\n#dtparam=e=4\n#dtparam=rs=7\ndtparam=audio=on\n##dtparam=rotate=90\nb=2\n' \
		'dtoverlay=ks0108\ndtparam=e=4\ndtparam=rs=7\n'
	check "another overlay keeps its own" survives '' 'dtoverlay=other\ndtparam=width=4\n' \
		'dtoverlay=other\ndtparam=width=4\n' 'dtoverlay=ks0108\n'
	check "set replaces the geometry alone" sets 'dtoverlay=ks0108,lm19264,e=4\r\ndtparam=busy=9000\r\nb=2' \
		'ks0108 cs_low' 'dtoverlay=ks0108,e=4,busy=9000,cs_low\r\nb=2'
	check "set finds the second panel" sets 'dtoverlay=ks0108\ndtoverlay=ks0108-mcp23017,second\n' \
		'ks0108-2 height=32' 'dtoverlay=ks0108\ndtoverlay=ks0108-mcp23017,second,height=32\n'
	check "set adds a line" sets '[pi4]\n' 'ks0108 cs_low' "[pi4]\n[all]\n$ADDED\ndtoverlay=ks0108,cs_low\n"
	check_judgements
	check "under [none]" round_trip '[none]\ndtoverlay=ks0108\n' "[all]\n$line"
	check "in an included file" included_line_counts
	check "later edits survive removal" later_edits_survive
	check "parameters survive removal and come back" parameters_survive
	check "UTF-16" refused '\xff\xfea\0=\0001\0' "is UTF-16"
	check "bare CR" refused 'a=1\rb=2\r' "bare CR"
	check "a full disk leaves it whole" full_disk
}
