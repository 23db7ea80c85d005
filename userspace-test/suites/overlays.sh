# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# The overlays' parameters. Debian lacks Raspberry Pi's dtmerge, so host/merge_overlay.py applies them.

# described OVERLAY: a line "NAME FIRST-WORD-OF-ITS-DESCRIPTION" for each parameter in the overlay's section.
described() {
	sed -n "/^Name:   $1\$/,/^\$/p" "$TOP/overlays/README" | sed -n '/^Params:/,$s/^.\{8\}\([a-z]\)/\1/p' |
		awk '$2 != "to" { print $1, $2; next }
			{ for (i = substr($1, length($1)); i <= substr($3, length($3)); i++) print substr($1, 1, length($1) - 1) i, $4 }'
}

documented() {
	described "$1" | cut -d ' ' -f 1
	[[ $1 != ks0108-mcp23017 ]] || documented ks0108 | grep -v -x -E 'backlight|dim'
	[[ $1 != ks0108-i2c ]] || documented ks0108 | grep -v -x -E 'd[0-7]|dim|readable'
	[[ $1 != ks0108-spi ]] || documented ks0108-i2c
}

parameters_are_documented() {
	local overlay name

	for overlay in "$GUEST"/*.dtbo; do
		name=$(basename "$overlay" .dtbo)
		same "$(documented "$name" | sort -u)" "$(fdtget -p "$overlay" /__overrides__ | sort)"
	done
	same "$(awk 'length > 80' "$TOP/overlays/README")" ''
}

# in_table OVERLAY: a line "NAME VALUES" for each parameter, as the installer reads its table.
in_table() {
	# shellcheck disable=SC2016
	HERE=$TOP/install bash -O extglob -c '. "$HERE/config/overlays.sh"
		for key in "${!PARAMETER_VALUES[@]}"; do echo "$key ${PARAMETER_VALUES[$key]}"; done' | sed -n "s|^$1/||p" | sort
}

# Presets, wirings and "second" ignore their value. Only the preset agm1264k can be switched off.
the_installers_table_agrees() {
	local overlay name

	for overlay in "$GUEST"/*.dtbo; do
		name=$(basename "$overlay" .dtbo)
		same "$(in_table "$name" | cut -d ' ' -f 1)" "$(fdtget -p "$overlay" /__overrides__ | sort)"
	done
	same "$(in_table ks0108-i2c | sed -n 's/ none$//p')" \
		"$({ described ks0108; described ks0108-i2c; } | sed -n -E 's/ (Preset:|Wiring|Marks)$//p' | grep -v -x agm1264k | sort)"
}

# The firmware drops parameters beyond column 98 without a word.
every_pin_fits_a_line() {
	local line=dtoverlay=ks0108 name

	for name in $(fdtget -p "$GUEST/ks0108.dtbo" /__overrides__ | grep -x -E 'd[0-7]|e|rs|cs[12]'); do
		line+=",$name=27"
	done
	same "${line//[^,]/}" ,,,,,,,,,,,,
	((${#line} <= 98))
}

applies_to() {
	cp "$(find "$KERNEL/usr" -name "$1.dtb")" "$WORK/machine.dtb"
	pi_overlay ks0108
	same "$(fdtget "$WORK/machine.dtb" /ks0108 enable-gpios | cut -d ' ' -f 2-)" '17 0'
}

# Raspberry Pi's own trees have these nodes, mainline's do not.
add_spi_labels() {
	local spi=/soc/spi@7e204000 select

	for select in 0 1; do
		fdtput -c "$WORK/machine.dtb" $spi/spidev@$select
		fdtput "$WORK/machine.dtb" $spi/spidev@$select phandle 99$select
		fdtput -t s "$WORK/machine.dtb" /__symbols__ spidev$select $spi/spidev@$select
	done
	fdtput -t s "$WORK/machine.dtb" /__symbols__ spi0 $spi
}

ks0073_applies() {
	local spi=/soc/spi@7e204000

	pi_tree
	add_spi_labels
	pi_overlay ks0073
	same "$(fdtget "$WORK/machine.dtb" $spi/ks0073@0 display-width-chars $spi/spidev@0 status)" \
		$'24\ndisabled'
}

# A tree with the labels of Raspberry Pi's own, as $WORK/base.dtb
make_base_tree() {
	pi_tree
	fdtput -t s "$WORK/machine.dtb" /__symbols__ i2c_arm /soc/i2c@7e804000
	# Without this alias, dtmerge moves the label i2c_arm to the bus of the oldest Pi.
	fdtput -t s "$WORK/machine.dtb" /aliases i2c /soc/i2c@7e804000
	add_spi_labels
	cp "$WORK/machine.dtb" "$WORK/base.dtb"
}

# merged_by PROGRAM BASE OVERLAY PARAMETER...: the tree as sorted text, or "refused".
merged_by() {
	if "$1" "$2" "$WORK/compared.dtb" "${@:3}" &>/dev/null; then
		dtc -q -s -O dts "$WORK/compared.dtb" | grep -v '^/memreserve/'
	else
		echo refused
	fi
}

# agrees_with_dtmerge BASE OVERLAY PARAMETER...
agrees_with_dtmerge() {
	merged_by dtmerge "$@" >"$WORK/theirs"
	merged_by "$HARNESS/host/merge_overlay.py" "$@" | diff "$WORK/theirs" - || die "they differ on $*"
}

# every_parameter_agrees OVERLAY
every_parameter_agrees() {
	local name value

	for name in $(fdtget -p "$1" /__overrides__); do
		for value in '' =off =0x21 =12; do
			agrees_with_dtmerge "$WORK/base.dtb" "$1" "$name$value"
		done
	done
}

# merges "OVERLAY[+OVERLAY]" "PARAMETER...[+PARAMETER...]" "PROPERTY = VALUE"...: with a GPIO
# controller's phandle as "g". An expectation that starts with ! must be absent. It takes each
# tree in $PI_TREES, which is a folder of Raspberry Pi's own, or else Debian's for the Pi 3.
merges() {
	local base bases=("$WORK/base.dtb") overlays lists parameters tree expected index

	[[ -z ${PI_TREES:-} ]] || bases=("$PI_TREES"/*.dtb)
	IFS=+ read -r -a overlays <<<"$1"
	IFS=+ read -r -a lists <<<"$2"

	for base in "${bases[@]}"; do
		# On mainline's trees the installer refuses the overlays that need these labels.
		[[ $1 != *-@(spi|i2c|mcp23017) ]] || fdtget "$base" /__symbols__ i2c_arm &>/dev/null || continue
		cp "$base" "$WORK/merged.dtb"
		for index in "${!overlays[@]}"; do
			read -r -a parameters <<<"${lists[index]:-}"
			parameters=("$GUEST/${overlays[index]}.dtbo" "${parameters[@]}")
			! command -v dtmerge >/dev/null || agrees_with_dtmerge "$WORK/merged.dtb" "${parameters[@]}"
			"$HARNESS/host/merge_overlay.py" "$WORK/merged.dtb" "$WORK/merged.dtb" "${parameters[@]}"
		done
		tree=$(dtc -q -O dts "$WORK/merged.dtb" |
			sed -n -E '/^\t*(ks0108[-@a-z0-9]*|dfl-d108|gpio@2.) \{/,/\};/p' |
			sed -E '/gpios/s/(<| )0x[0-9a-f]+ (0x.. 0x..)/\1g \2/g; s/0x0?//g')
		for expected in "${@:3}"; do
			if [[ $expected == '!'* ]]; then
				[[ $tree != *"${expected#!}"* ]] || die "\"${expected#!}\" is in: $tree"
			else
				contains "$tree" "$expected"
			fi
		done
	done
}

check_merge() {
	check "parameters of $1: $2" merges "$@"
}

suite_overlays() {
	local word table=samsung,chip-selects

	need python3
	use_kernel stock
	build_guest
	WORK=$BUILD/runs/overlays
	mkdir -p "$WORK"

	check "overlays/README lists exactly the parameters" parameters_are_documented
	check "so does the installer's table, and it agrees on which take no value" the_installers_table_agrees
	check "all twelve pins fit one line of config.txt" every_pin_fits_a_line
	check "applies to a Pi Zero 2 W" applies_to bcm2837-rpi-zero-2-w
	check "applies to a Pi 4" applies_to bcm2711-rpi-4-b
	check "the KS0073 takes spidev0's place" ks0073_applies

	make_base_tree
	# The values are in hex.
	check_merge ks0108 'd0=1 d1=2 d2=3 d3=4 d4=5 d5=7 d6=8 d7=9 e=10 rs=11 cs1=12 cs2=13' \
		'data-gpios = <g 1 0 g 2 0 g 3 0 g 4 0 g 5 0 g 7 0 g 8 0 g 9 0>' \
		'enable-gpios = <g a 0>' 'rs-gpios = <g b 0>' 'cs-gpios = <g c 0 g d 0>'
	check_merge ks0108 'rw reset backlight cs3' 'rw-gpios = <g c 0>' 'reset-gpios = <g 4 1>' \
		'gpios = <g 12 0>' 'cs-gpios = <g 5 0 g 6 0 g d 0>'
	check_merge ks0108 'rw=1 reset=2 backlight=3 cs4=9 cs3=8 cs_low readable' 'rw-gpios = <g 1 0>' \
		'reset-gpios = <g 2 1>' 'gpios = <g 3 0>' 'cs-gpios = <g 5 1 g 6 1 g 8 1 g 9 1>' \
		samsung,readable
	check_merge ks0108 'width=64 height=128 sel1=2 sel2=1 rotate=90 invert busy=32768 pulse=4096 sequential' \
		'width = <40>' 'height = <80>' "$table = <2 1>" 'rotation = <5a>' samsung,invert \
		'busy-time-ns = <8000>' 'enable-time-ns = <1000>' samsung,sequential
	check_merge ks0108 agm1264k 'cs-gpios = <g 5 1 g 6 1>'
	check_merge ks0108 'one_cs cs1=7' 'cs-gpios = <g 7 0>' "$table = <0 1>"
	check_merge ks0108 lcd64x64 'cs-gpios = <g 5 0>' 'width = <40>'
	check_merge ks0108 'erm19264 cs3=7' 'cs-gpios = <g 5 1 g 6 1 g 7 1>' 'width = <c0>'
	check_merge ks0108 jhd19264 "$table = <0 2 1>" 'width = <c0>'
	check_merge ks0108 lm19264 "$table = <0 1 2>" 'width = <c0>'
	check_merge ks0108 lcd240x64 'cs-gpios = <g 5 0 g 6 0 g d 0 g 13 0>' 'width = <f0>'
	check_merge ks0108 lcd256x64 "$table = <0 1 2 3>" 'width = <100>'
	check_merge ks0108 lcd128x128 "$table = <0 1 2 3>" 'height = <80>'
	for word in y yes on true; do
		check_merge ks0108 "rw=$word reset=$word backlight=$word cs3=$word cs4=$word" \
			'rw-gpios = <g c 0>' 'reset-gpios = <g 4 1>' 'gpios = <g 12 0>' 'brcm,pins = <12>' \
			'cs-gpios = <g 5 0 g 6 0 g d 0 g 13 0>'
	done
	for word in n no off false; do
		check_merge ks0108 "cs3=$word cs4=$word" 'cs-gpios = <g 5 0 g 6 0>'
	done
	for word in n no off false 0; do
		check_merge ks0108 "rw reset backlight dim rw=$word reset=$word backlight=$word" \
			'!rw-gpios' '!reset-gpios' '!backlight' '!pwm'
	done
	check_merge ks0108 'cs3=0' 'cs-gpios = <g 5 0 g 6 0 g 0 0>'
	check_merge ks0108 'agm1264k cs3' 'cs-gpios = <g 5 1 g 6 1 g d 1>'
	check_merge ks0108 'agm1264k one_cs' 'cs-gpios = <g 5 1>'
	check_merge ks0108 'erm19264 cs4' 'cs-gpios = <g 5 1 g 6 1 g d 1 g 13 1>'
	check_merge ks0108 'sel1=8 sel2=7 sel3=6 sel4=5 sel5=4 sel6=3 sel7=2 sel8=1' \
		"$table = <8 7 6 5 4 3 2 1>"
	check_merge ks0108 'dim backlight=13' 'brcm,pins = <d>' \
		$'<g d 0>;\n\t\tcompatible = "pwm-gpio"' $'"gpio-backlight";\n\t\tstatus = "disabled"' \
		$'status = "okay";\n\t\tdefault-brightness-level'
	check_merge ks0108+ks0108 'backlight+second e=2 width=64 backlight=3' 'ks0108-2 {' 'ks0108 {' \
		'enable-gpios = <g 11 0>' 'enable-gpios = <g 2 0>' 'gpios = <g 12 0>' 'gpios = <g 3 0>'
	check_merge ks0108-mcp23017 '' 'gpio@20 {' 'enable-gpios = <g 7 0>' 'rs-gpios = <g 5 0>' \
		'data-gpios = <g 8 0 g 9 0 g a 0 g b 0 g c 0 g d 0 g e 0 g f 0>' \
		'cs-gpios = <g 2 0 g 3 0>' 'rw-gpios = <g 6 0>' 'reset-gpios = <g 4 1>'
	check_merge ks0108-mcp23017 'addr=0x27 erm19264 rw=off reset=0 second' 'gpio@27 {' 'reg = <27>' \
		'cs-gpios = <g 2 1 g 3 1 g 1 1>' '!rw-gpios' '!reset-gpios' '!ks0108 {'
	check_merge ks0108+ks0108-mcp23017 '+second' 'enable-gpios = <g 11 0>' 'enable-gpios = <g 7 0>'
	for word in ks0108-i2c ks0108-spi; do
		check_merge $word '' 'enable-pin = <5>' 'rs-pin = <7>' 'cs-pins = <4 3 ff ff>' 'rw-pin = <6>' \
			'reset-pin = <2>' 'backlight-pin = <1>' '!active-low'
	done
	check_merge ks0108-i2c 'arduino erm19264 second addr=0x21 rw=off backlight' 'ks0108-2@21 {' \
		'enable-pin = <7>' 'rs-pin = <5>' 'cs-pins = <2 3 0 ff>' 'rw-pin = <ff>' 'reset-pin = <4>' \
		'backlight-pin = <1>' active-low 'width = <c0>'
	check_merge ks0108-spi 'mikroc one_cs ce1 addr=5 speed=1048576 reset=0' 'ks0108@1 {' 'enable-pin = <4>' \
		'rs-pin = <2>' 'cs-pins = <0 ff ff ff>' 'rw-pin = <3>' 'reset-pin = <0>' 'backlight-pin = <ff>' \
		active-low "$table = <0 1>" 'address = <5>' 'frequency = <100000>'
	check_merge ks0108-spi 'lcd240x64 rotate=180' 'cs-pins = <4 3 0 1>' 'backlight-pin = <ff>' 'rotation = <b4>'
	check_merge dfl-d108 'selects=01:02:03:04:05:06 width=192 backlight' \
		'select-bytes = [01 02 03 04 05 06]' 'width = <c0>' out2-backlight
}

suite_dtmerge() {
	local overlay

	command -v dtmerge >/dev/null || skip_suite "Raspberry Pi's dtmerge is not installed"
	need python3
	use_kernel stock
	build_guest
	WORK=$BUILD/runs/dtmerge
	mkdir -p "$WORK"
	make_base_tree
	for overlay in "$GUEST"/*.dtbo; do
		check "merge_overlay.py agrees with dtmerge on each parameter of ${overlay##*/}" \
			every_parameter_agrees "$overlay"
	done
}
