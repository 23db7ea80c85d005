#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The address, the temperature and the load, every five seconds.

while :; do
	millidegrees=$(cat /sys/class/thermal/thermal_zone0/temp 2>/dev/null)
	read -r load _ </proc/loadavg
	address=$(hostname -I)

	ks0108ctl print "$(hostname)" "${address%% *}" "" \
		"Temperature ${millidegrees:+$((millidegrees / 1000))°C}" "Load $load" || exit
	sleep 5
done
