# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Our overlays: their names, their parameters, and the values of each parameter.

readonly OUR_OVERLAYS='ks0108 ks0108-mcp23017 ks0108-i2c ks0108-spi dfl-d108 ks0073'
readonly ON='^(y|yes|on|true)$' OFF='^(n|no|off|false)$' NUMBER='^(0[0-7]*|[1-9][0-9]*|0x[0-9a-fA-F]+)$'

is_ours() {
	[[ $1 == @(${OUR_OVERLAYS// /|}) ]]
}

# The table in the file "parameters", indexed by OVERLAY/NAME
declare -A PARAMETER_ROLE PARAMETER_VALUES
while read -r pattern role values names; do
	for overlay in $OUR_OVERLAYS; do
		for name in $names; do
			# shellcheck disable=SC2053
			[[ $overlay != $pattern ]] || PARAMETER_ROLE[$overlay/$name]=$role PARAMETER_VALUES[$overlay/$name]=$values
		done
	done
done <"$HERE/config/parameters"

# has_parameter OVERLAY NAME[=VALUE]
has_parameter() {
	[[ ${PARAMETER_ROLE[$1/${2%%=*}]:-} ]]
}

# in_range VALUE MIN-MAX
in_range() {
	[[ $1 =~ $NUMBER ]] && ((${#1} < 12 && $1 >= ${2%-*} && $1 <= ${2#*-}))
}

# value_problem OVERLAY NAME VALUE: print what is wrong with that value, if anything.
value_problem() {
	local last_pin=53 allowed=${PARAMETER_VALUES[$1/$2]:-any}

	[[ $1 != ks0108-* ]] || last_pin=$([[ $1 == *mcp23017 ]] && echo 15 || echo 7)
	if [[ $allowed == none ]]; then
		[[ $3 =~ $ON || $3 == 1 ]] || echo "applies $2 whatever its value: leave it out"
	elif [[ $allowed == switch ]]; then
		[[ $3 =~ $ON || $3 =~ $OFF || $3 == [01] ]] || echo "has $2=$3: say on or off"
	elif [[ $allowed == *pin ]]; then
		[[ $allowed == optional-pin && ($3 =~ $ON || $3 =~ $OFF) ]] || in_range "$3" "0-$last_pin" ||
			echo "has $2=$3, which is no pin: give a number up to $last_pin"
	elif [[ $allowed == *-* ]]; then
		in_range "$3" "$allowed" || echo "has $2=$3: give a number from ${allowed/-/ to }"
	elif [[ $allowed == *,* ]]; then
		in_range "$3" 0-999 && [[ ,$allowed, == *,$(($3)),* ]] ||
			echo "has $2=$3: say $(sed 's/,/, /g; s/\(.*\),/\1 or/' <<<"$allowed")"
	fi
}
