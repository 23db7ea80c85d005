#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# What the demo's guest does: "live" or "script".

set -e
modprobe ks0108-drm
ks0108ctl console on
echo 1 >/sys/devices/platform/ks0108/dither

cat >/etc/shrc <<'END'
PS1='\[\e[1;32m\]pi\[\e[m\]:\[\e[1;34m\]\w\[\e[m\]# '
hide() { printf '\033[?25l'; }
# The console does not draw on the columns to the right of its last character.
wipe() { head -c 32768 /dev/zero >/dev/fb0; printf '\033[H\033[J\033[?25h'; }
picture() { hide; scene >/dev/fb0; read -r -s -n 1; wipe; }
pattern() { hide; ks0108ctl pattern 2>/dev/null; read -r -s -n 1; wipe; }
END
# shellcheck source=/dev/null
. /etc/shrc

start_shell() {
	echo 'wipe; echo "KS0108 128x64 on GPIOs"' >>/etc/shrc
	while :; do
		ENV=/etc/shrc TERM=linux setsid -c sh -i <>/dev/tty1 >&0 2>&0 || true
	done &
}

# save NAME
save() {
	sleep 1
	echo "# save $1"
}

hide >/dev/tty1
scene >/dev/fb0
if [ "$1" = live ]; then
	sleep 2
else
	save picture
	ks0108ctl pattern 2>/dev/null
	save pattern
fi
start_shell

if [ "$1" = live ]; then
	stty raw -echo
	echo "# ready"
	exec keys
fi

for command in 'uname -sm' 'cat /proc/fb' 'ls /dev/dri'; do
	sleep 0.5
	echo "$command" | keys
done
save console
