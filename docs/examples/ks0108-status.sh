#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A clock, the temperature, the address, and how full the Pi is; every five seconds.

set -e

# gauge NAME PERCENT
gauge() {
	bar=''
	for step in 3 9 16 22 28 34 41 47 53 59 66 72 78 84 91 97; do
		[ "$2" -ge $step ] && bar="$bar▅" || bar="$bar▁"
	done
	printf '%-4s%s%4d%%' "$1" "$bar" "$2"
}

ks0108ctl print ''
while :; do
	heat=$(cat /sys/class/thermal/thermal_zone0/temp 2>/dev/null) || heat=''
	address=$(hostname -I)
	cpu=$(awk -v cores="$(nproc)" '{ print int($1 > cores ? 100 : 100 * $1 / cores) }' /proc/loadavg)
	ram=$(awk '/^MemTotal/ { all = $2 } /^MemAvailable/ { print int(100 - 100 * $2 / all) }' /proc/meminfo)
	disk=$(df -P / | awk 'NR == 2 { print $5 + 0 }')

	# Each part is padded to its full width, so that it covers what was there before.
	ks0108ctl print --at 0,0 --font large "$(printf '%s%7s' "$(date +%H:%M)" "${heat%???}")${heat:+°C}"
	ks0108ctl print --at 2,0 --invert "$(printf ' %-13.13s%10.10s ' "$(hostname)" "$(date '+%a %d %b')")"
	ks0108ctl print --at 3,0 "$(printf ' %-24s' "${address%% *}")"
	ks0108ctl print --at 5,0 "$(gauge CPU "$cpu")" "$(gauge RAM "$ram")" "$(gauge SD "$disk")"
	sleep 5
done
