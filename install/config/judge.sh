# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# What is wrong with the config.txt that was read. Each finding is a line: the cause, and the cure.

ON='^(y|yes|on|true)$'
OFF='^(n|no|off|false)$'
NUMBER='^(0|[1-9][0-9]*|0x[0-9a-fA-F]+)$'

# at PLACE
at() {
	local file=${1%:*}

	echo "Line ${1##*:} of ${file#"$BOOT"/}"
}

is_loaded() {
	[[ " ${LOADED[*]} " == *" $1 "* ]]
}

is_on() {
	[[ ${SETTINGS[$1]:-} =~ $ON || ${SETTINGS[$1]:-} == 1 ]]
}

default_pin() {
	[[ ${PARAMETERS[$1/$2]:-} =~ \(default\ ([0-9]+)\) ]] && echo "${BASH_REMATCH[1]}"
}

# read_values INDEX: set values[NAME] to the last that this panel was given.
read_values() {
	local parameter parameters

	declare -g -A values=()
	IFS=, read -r -a parameters <<<"${PANEL_PARAMETERS[$1]}"
	for parameter in "${parameters[@]}"; do
		[[ $parameter == *=* ]] || parameter+='=on'
		[[ $parameter == =* ]] || values[${parameter%%=*}]=${parameter#*=}
	done
}

# panel_name INDEX
panel_name() {
	echo "${PANEL_OVERLAY[$1]%-mcp23017}$([[ ,${PANEL_PARAMETERS[$1]}, != *,second[,=]* ]] || echo -2)"
}

# panel_pins INDEX: a line for each, with its parameter's name and its number.
panel_pins() {
	local overlay=${PANEL_OVERLAY[$1]} name value

	[[ $overlay == ks0108* ]] || return 0
	read_values "$1"
	[[ $overlay == ks0108 ]] || : "${values[rw]=on}" "${values[reset]=on}"
	[[ -z ${values[lcd240x64]:-} ]] || : "${values[cs4]=on}"
	[[ -z ${values[erm19264]:-} && ${values[cs4]:-off} =~ $OFF ]] || : "${values[cs3]=on}"
	[[ -z ${values[one_cs]:-}${values[lcd64x64]:-} || ${values[cs3]:-} ]] || values[cs2]=off

	for name in d{0..7} e rs cs{1..4} rw reset backlight; do
		value=${values[$name]-on}
		if [[ $name =~ ^(cs[34]|rw|reset|backlight)$ ]]; then
			value=${values[$name]-off}
			[[ $name == cs? || $value != 0 ]] || continue
		fi
		[[ ! $value =~ $ON ]] || value=$(default_pin "$overlay" "$name") || continue
		[[ ! $value =~ $NUMBER ]] || echo "$name $((value))"
	done
}

# value_problem OVERLAY NAME VALUE
value_problem() {
	local last_pin=53

	[[ $1 != *mcp23017 ]] || last_pin=15
	if ! has_parameter "$1" "$2"; then
		echo "has no parameter \"$2\": see $OVERLAYS/README"
	elif [[ $2 == second || ${PARAMETERS[$1/$2]} == Preset* ]]; then
		[[ $3 =~ $ON || $3 == 1 || $2 == agm1264k ]] || echo "applies $2 whatever its value: leave it out"
	elif [[ $1 == ks0108* && $2 =~ ^(d[0-7]|e|rs|cs[1-4]|rw|reset|backlight)$ ]]; then
		[[ $2 =~ ^(cs[34]|rw|reset|backlight)$ && ($3 =~ $ON || $3 =~ $OFF) ]] ||
			{ [[ $3 =~ $NUMBER ]] && (($3 <= last_pin)); } ||
			echo "has $2=$3, which is no pin: give a number up to $last_pin"
	elif [[ $2 =~ ^(width|height|sel[1-8]|rotate|busy|pulse|addr)$ ]]; then
		number_problem "$2" "$3"
	elif [[ $2 != selects && ! ($3 =~ $ON || $3 =~ $OFF || $3 == [01]) ]]; then
		echo "has $2=$3: say on or off"
	fi
}

# number_problem NAME VALUE: the limits are the bindings'.
number_problem() {
	local least=0 most=255

	case $1 in
	width | height) least=1 most=512 ;;
	busy) least=1000 most=1000000 ;;
	pulse) least=450 most=100000 ;;
	addr) least=32 most=39 ;;
	rotate)
		[[ $2 =~ ^(0|90|180|270)$ ]] || echo "has rotate=$2: say 0, 90, 180 or 270"
		return
		;;
	esac
	{ [[ $2 =~ $NUMBER ]] && (($2 >= least && $2 <= most)); } ||
		echo "has $1=$2: give a number from $least to $most"
}

bridge_problems() {
	local cmdline=$BOOT/$OS_PREFIX${SETTINGS[cmdline]:-cmdline.txt}

	[[ ${values[selects]:-} ]] || echo "lacks selects=: copy the bytes from the bridge's data sheet"
	if is_model pi0w pi3 pi4 && ! is_model cm3 cm4s &&
		! is_loaded disable-bt && ! is_loaded miniuart-bt &&
		! is_loaded pi3-disable-bt && ! is_loaded pi3-miniuart-bt; then
		echo "puts the bridge on Bluetooth's UART, not on GPIO 14: add dtoverlay=disable-bt"
	fi
	if grep -q -s -E "console=(ttyAMA0$(is_model pi5 || echo '|serial0'))\b" "$cmdline"; then
		echo "shares its UART with the serial console: take that console= out of ${cmdline##*/}"
	fi
}

# panel_problems INDEX
panel_problems() {
	local overlay=${PANEL_OVERLAY[$1]} name other

	read_values "$1"
	for name in "${!values[@]}"; do
		value_problem "$overlay" "$name" "${values[$name]}"
	done
	[[ ${values[dim]:-off} =~ $OFF || ! ${values[backlight]:-off} =~ $OFF ]] ||
		echo "has dim without backlight: add it"
	[[ $overlay != dfl-d108 ]] || bridge_problems

	for ((other = 0; other < $1; other++)); do
		[[ $(panel_name "$other") != "$(panel_name "$1")" ||
			${PANEL_CONDITION[other]:-}${PANEL_CONDITION[$1]:-} ]] ||
			echo "and line ${PANEL_PLACE[other]##*:} merge into one mixed panel: remove one$(
				[[ $overlay != ks0108* ]] || echo ', or give one "second" and pins of its own')"
	done
}

shared_pins() {
	local -A users=() seen=()
	local index name pin chip

	for index in "${!PANEL_OVERLAY[@]}"; do
		[[ -z ${seen[$(panel_name "$index")]:-} ]] || continue
		seen[$(panel_name "$index")]=yes
		read_values "$index"
		chip=${PANEL_OVERLAY[index]}
		[[ $chip == ks0108 ]] || chip+=${values[addr]:-0x20}
		while read -r name pin; do
			[[ -z ${users[$chip/$pin]:-} ]] ||
				echo "$(at "${PANEL_PLACE[index]}") has $name on pin $pin, which is also ${users[$chip/$pin]}: move one."
			users[$chip/$pin]="$name of $(panel_name "$index")"
		done < <(panel_pins "$index")
	done
}

boot_problems() {
	[[ ${SETTINGS[device_tree]-default} ]] ||
		echo 'An empty "device_tree=" in config.txt switches all overlays off: remove that line.'
	[[ ${SETTINGS[boot_ramdisk]:-} != 1 || ! -f $BOOT/boot.img ]] ||
		echo "With boot_ramdisk=1 the firmware reads boot.img, not these files: put the overlay and its line in there."
	! sed '/^\[tryboot\]/,/^\[all\]/d' "$BOOT/autoboot.txt" 2>/dev/null |
		grep -q -E '^boot_partition=([2-9]|1[0-9])' ||
		echo "autoboot.txt makes the firmware read another partition: mount that one on $BOOT."
}

# Lines under [none] are as good as comments. Any other is there for a reason.
filter_problems() {
	local entry

	((${#PANEL_OVERLAY[@]} == 0)) || return 0
	for entry in "${FILTERED[@]}"; do
		[[ $entry == *'[none]'* && ${1:-} != all ]] ||
			echo "$(at "${entry#* }") is under ${entry%% *}, which this ${MODEL:-Pi} skips: move it under [all]."
	done
}

# What would keep a panel from working, though its files are in place
problems() {
	local index place line

	find_kernel
	boot_problems
	filter_problems "$@"
	for place in "${CUT[@]}"; do
		echo "$(at "$place") is cut at $LINE_LIMIT characters: move the last parameters to a dtparam= line below it."
	done
	for index in "${!PANEL_OVERLAY[@]}"; do
		panel_problems "$index" | while read -r line; do
			echo "$(at "${PANEL_PLACE[index]}") $line."
		done
	done
	shared_pins
}

missing_overlays() {
	local overlay file

	find_kernel
	for overlay in "${PANEL_OVERLAY[@]}"; do
		file=$(overlay_prefix "$OS_PREFIX")$overlay.dtbo
		[[ -f $file ]] || echo "The firmware cannot find $file: install ks0108-drm again."
	done
}

# A HAT's own overlay is in no file, so only the running system shows it.
hat_enables() {
	local label

	[[ -d $DEVICE_TREE/hat ]] || return 1
	for label; do
		[[ $(tree_text "$(tree_text "__symbols__/$label")/status") != okay ]] || return 0
	done
	return 1
}

# What else this config.txt switches on, a line each: the pins, a colon, and its name.
peripherals() {
	local overlay

	! is_on dtparam/i2s || echo '18 19 20 21:I2S (dtparam=i2s)'
	! hat_enables i2s i2s_clk_{producer,consumer} || echo '18 19 20 21:I2S (the HAT)'
	! hat_enables spi1 || echo '19 20 21:SPI1 (the HAT)'
	! is_on dtparam/spi || echo '7 8 9 10 11:SPI0 (dtparam=spi)'
	! { is_on dtparam/i2c_arm || is_on dtparam/i2c; } || echo '2 3:I2C (dtparam=i2c_arm)'
	! is_on enable_uart || is_model pi5 || echo '14 15:the UART (enable_uart)'

	for overlay in "${LOADED[@]}"; do
		case $overlay in
		spi1-1cs) echo "18 19 20 21:SPI1 ($overlay)" ;;
		spi1-2cs) echo "17 18 19 20 21:SPI1 ($overlay)" ;;
		spi1-3cs) echo "16 17 18 19 20 21:SPI1 ($overlay)" ;;
		ks0108-mcp23017) echo "2 3:I2C ($overlay)" ;;
		ks0073) echo "7 8 9 10 11:SPI0 ($overlay)" ;;
		dfl-d108) echo "14 15:the UART ($overlay)" ;;
		*)
			[[ ! -f $1$overlay.dtbo ]] ||
				! tr '\0' '\n' <"$1$overlay.dtbo" | grep -x -E 'i2s(_clk_[a-z]+)?' >/dev/null ||
				echo "18 19 20 21:I2S ($overlay)"
			;;
		esac
	done
}

# Pins that a peripheral seems to have too. The driver knows for sure, and will refuse them.
conflicts() {
	local index pins owner name pin ours shared others

	find_kernel
	others=$(peripherals "$(overlay_prefix "$OS_PREFIX")")
	for index in "${!PANEL_OVERLAY[@]}"; do
		[[ ${PANEL_OVERLAY[index]} == ks0108 && $others ]] || continue
		ours=$(panel_pins "$index")
		while IFS=: read -r pins owner; do
			shared=
			while read -r name pin; do
				[[ " $pins " != *" $pin "* ]] || shared+="${shared:+, }GPIO $pin ($name)"
			done <<<"$ours"
			[[ -z $shared ]] ||
				echo "$(at "${PANEL_PLACE[index]}") has $shared, which $owner needs: move the wires, and give the new pins there."
		done <<<"$others"
	done
}

doubts() {
	local index

	for index in "${!PANEL_CONDITION[@]}"; do
		echo "$(at "${PANEL_PLACE[index]}") counts only where ${PANEL_CONDITION[index]} holds."
	done
	for index in "${!PANEL_OVERLAY[@]}"; do
		[[ ${PANEL_OVERLAY[index]} != ks0108 || ! ,${PANEL_PARAMETERS[index]}, =~ ,(rw|reset|backlight|cs[34])=1, ]] ||
			echo "$(at "${PANEL_PLACE[index]}") has ${BASH_REMATCH[1]}=1, which means GPIO 1; the default pin is ${BASH_REMATCH[1]}=on."
	done
}

# Why the running system has no panel
absence() {
	local found

	found=$(problems all; missing_overlays)
	if [[ $found ]]; then
		echo "$found"
	elif ((${#PANEL_OVERLAY[@]} == 0)); then
		echo "$BOOT/config.txt has no line for it: put dtoverlay=ks0108 under [all], and reboot."
	elif [[ ${PANEL_OVERLAY[*]} != ks0073 ]]; then
		echo "$(at "${PANEL_PLACE[0]}") is right, but this boot did not have it: reboot. If you have, sudo vclog -m shows the firmware's log."
	else
		echo "$(at "${PANEL_PLACE[0]}") loads only a character LCD, which is /dev/lcd."
	fi
}
