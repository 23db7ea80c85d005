# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2016
# "ks0108ctl oled" on a picture file, with Debian's luma.oled and i2c-tools. It needs no guest.
# Bus 999 is on no machine, so no real device is ever addressed.

# oled ARGUMENT...: on a new oled.pbm. Its messages go to the file "said".
oled() {
	rm -f oled.pbm
	ks0108ctl oled --panel oled.pbm "$@" 2>said
}

# luma_draws CONTROLLER [OPTION]
luma_draws() {
	noise 128 64 >art.pbm
	PERSIST=1 oled "${@:2}" "${CLIENT[@]}" luma "$1" art.pbm
	is_like art.pbm <oled.pbm
	same "$(<said)" ''
	PERSIST=1 oled "${@:2}" --invert "${CLIENT[@]}" luma "$1" art.pbm 64 2
	pamflip -r180 art.pbm | pnminvert | is_like oled.pbm

	noise 128 32 >art.pbm
	PERSIST=1 oled "${@:2}" "${CLIENT[@]}" luma "$1" art.pbm 32
	pnmpad -black -top 16 -bottom 16 art.pbm | is_like oled.pbm
}

the_wrong_controller_is_named() {
	noise 128 64 >art.pbm
	oled "${CLIENT[@]}" luma sh1106 art.pbm
	contains "$(<said)" 'add --sh1106'
	oled --sh1106 "${CLIENT[@]}" luma ssd1306 art.pbm
	contains "$(<said)" 'try without --sh1106'
	noise 128 128 | ppmtoppm >art.ppm
	oled "${CLIENT[@]}" luma ssd1327 art.ppm 128
	same "$(grep -c 'another controller' said)" 1
	# The last page of an SH1107
	oled --sh1106 i2cset -y 999 0x3c 0 0xbf
	contains "$(<said)" 'another controller'
	oled i2cset -y 999 0x3c 0 0x91 63 63 63 63 0x21 4 131 i
	contains "$(<said)" 'SSD1305'
}

a_box_keeps_the_rest() {
	noise 128 32 >art.pbm
	pbmmake -white 128 64 >oled.pbm
	PERSIST=1 ks0108ctl oled --panel oled.pbm --box 128x32+0+32 "${CLIENT[@]}" luma ssd1306 art.pbm 32
	pnmpad -white -top 32 art.pbm | is_like oled.pbm
	PERSIST=1 oled --box 64x32+0+0 "${CLIENT[@]}" luma ssd1306 art.pbm 32
	contains "$(<said)" 'is cut to 64x32'
}

a_scan_finds_the_oled() {
	same "$(oled i2cdetect -y 999 | cut -c 4- | tail -n +2 | grep -o '[0-9a-f][0-9a-f]' | xargs)" '3c 3d'
	same "$(oled "${CLIENT[@]}" nobody_else_answers)" ENXIO
}

a_script_keeps_the_state() {
	oled sh -e -c 'for byte in 0xa1 0xc8 0xaf 0x20 0 0x21 5 6 0x22 1 2; do
			i2cset -y 999 0x3c 0 $byte
		done
		i2cset -y 999 0x3c 0x40 1 1 i
		i2ctransfer -y 999 w2@0x3c 0x40 1 w2@0x3c 0x40 1
		i2cget -y 999 0x3c'
	same "$(lit_dots <oled.pbm) $(pamcut 5 8 2 9 oled.pbm | lit_dots) $(<said)" '4 4 '
}

threads_and_children_draw() {
	oled "${CLIENT[@]}" threads_and_a_fork
	has_dots oled.pbm 384
	oled "${CLIENT[@]}" light_and_wait daemon
	touch go-on
	eventually has_dots oled.pbm 16
}

other_calls_work() {
	oled "${CLIENT[@]}" other_calls
	has_dots oled.pbm 12
}

# 640 messages of 18 bytes, of nine clocks each, take 259 ms. A slow host only adds to that.
the_bus_takes_its_time() {
	(($(oled "${CLIENT[@]}" bus_time) >= 257))
}

signals_and_the_exit_status_pass() {
	local tool

	same "$(oled sh -c 'exit 42' || echo $?)" 42
	same "$(oled no-such-program || echo $?)" 127
	same "$(<said)" 'ks0108ctl: cannot run no-such-program: No such file or directory'
	contains "$(ks0108ctl oled 2>&1 || echo "exit $?")" $'stats.py\nexit 2'
	same "$(oled echo --help -h)" '--help -h'

	ks0108ctl oled --panel oled.pbm "${CLIENT[@]}" light_and_wait &
	tool=$!
	eventually has_dots oled.pbm 8
	kill -USR1 $tool
	wait $tool && die "it has exited with 0"
	same "$(kill -l $?)" USR1

	rm oled.pbm
	ks0108ctl oled --panel oled.pbm sh -c 'trap "exit 7" TERM; i2cset -y 999 0x3c 0 0xa5 0xaf i
		while :; do sleep 0.1; done' &
	tool=$!
	eventually has_dots oled.pbm 8192
	kill $tool
	wait $tool && die "it has exited with 0"
	same $? 7
}

what_cannot_work_is_said() {
	echo 'int main(void) { return 0; }' >main.c
	gcc -static -o static main.c
	oled ./static
	contains "$(<said)" 'statically linked'
	gcc -o setuid main.c
	cp setuid go
	chmod u+s setuid
	oled ./setuid
	contains "$(<said)" 'is setuid'
	printf '\xff Go buildinf:' >>go
	oled ./go
	contains "$(<said)" 'written in Go'
	oled true
	contains "$(<said)" 'has not addressed an OLED'
	oled i2cset -y 999 0x3c 0x40 0xff
	contains "$(<said)" 'never switched its OLED on'
	oled i2cset -y 999 0x3c 0 0x2f 0x2f i
	same "$(grep -c 'hardware scrolling' said)" 1
}

an_empty_panel_is_explained_while_the_program_runs() {
	ks0108ctl oled --panel oled.pbm sh -c 'while :; do i2cset -y 999 0x3c 0x40 0xff; done' 2>said &
	trap 'kill $!; wait' EXIT
	eventually grep -q 'never switched its OLED on' said
}

a_daemon_gets_its_warnings() {
	local daemon='(until [ -e go-on ]; do sleep 0.1; done; eval "$0") >/dev/null 2>&1 &'

	rm -f go-on
	# This would never end if the pipe were kept open.
	same "$(ks0108ctl oled --panel oled.pbm sh -c "$daemon" true 2>&1)" ''
	ks0108ctl oled --panel oled.pbm sh -c "$daemon" true 2>silent
	oled sh -c "$daemon" 'i2cset -y 999 0x3c 0 0x2f; i2cset -y 999 0x3c 0x40 0xff'
	touch go-on
	eventually grep -q 'has not addressed an OLED' silent
	eventually grep -q 'never switched its OLED on' said
	contains "$(<said)" 'hardware scrolling'
}

# For a script: this lights every dot, and does not end the frame.
LIGHT_ALL='i2cset -y 999 0x3c 0 0xa5 0xaf i'

the_program_replaces_the_command() {
	local pids

	pids=$(sh -c 'echo $$; exec ks0108ctl oled --panel oled.pbm sh -c "echo \$\$"' 2>said)
	same "${pids%$'\n'*}" "${pids#*$'\n'}"
	same "$(oled "${CLIENT[@]}" inheritance)" "$("${CLIENT[@]}" inheritance)"
	same "$(oled pgrep -c -f "word-of-$$" || true)" 0
}

# The lock keeps the frame out of the file, so the command has to wait.
the_last_frame_is_in_the_file() {
	local program

	for program in "$LIGHT_ALL" "sh -c '$LIGHT_ALL; exit'" "bash -c '$LIGHT_ALL; exit'"; do
		pbmmake -black 128 64 >oled.pbm
		rm -f locked
		flock oled.pbm sh -c 'touch locked; sleep 0.5' &
		eventually test -e locked
		eval "ks0108ctl oled --panel oled.pbm $program"
		has_dots oled.pbm 8192
	done
}

# emulator_runs LINK
emulator_runs() {
	grep -a -q "@ks0108-oled-$(cut -d , -f 2 <<<"$1")@" /proc/net/unix
}

emulator_has_ended() {
	! emulator_runs "$1"
}

the_emulator_ends_with_the_last_process() {
	local link

	eventually emulator_has_ended "$(oled printenv KS0108_OLED)"
	eventually emulator_has_ended "$(oled sh -c 'printenv KS0108_OLED; kill -KILL $$' || true)"

	rm -f go-on
	link=$(oled "${CLIENT[@]}" leave_a_child "until [ -e go-on ]; do sleep 0.1; done; $LIGHT_ALL")
	emulator_runs "$link"
	touch go-on
	eventually emulator_has_ended "$link"
	has_dots oled.pbm 8192
}

only_the_program_can_draw() {
	oled "${CLIENT[@]}" datagram_with_secret 0
	has_dots oled.pbm 8192
	oled "${CLIENT[@]}" datagram_with_secret 1
	test ! -e oled.pbm
}

# runs_without_a_picture REASON OPTION...
runs_without_a_picture() {
	same "$(ks0108ctl oled "${@:2}" sh -e -c "$LIGHT_ALL; sleep 1.2; $LIGHT_ALL; echo ran" 2>said)" ran
	contains "$(head -n 1 said)" "$1"
	same "$(tail -n +2 said | cut -d ';' -f 1)" 'ks0108ctl: the program runs without the panel'
}

only_a_usage_error_stops_the_program() {
	local options

	runs_without_a_picture 'no working panel' --panel none
	runs_without_a_picture 'the box is empty' --panel oled.pbm --box 0x0+0+0
	runs_without_a_picture 'cannot create' --panel no-folder/oled.pbm
	for options in '--box 1x1+128+0' '--box wide' '--rotate 90' '--panel ./oled.txt' --unknown; do
		# shellcheck disable=SC2086
		same "$(oled $options echo ran || echo $?)" 2
	done
}

the_picture_appears_when_the_file_can_be_written() {
	ks0108ctl oled --panel late/oled.pbm "${CLIENT[@]}" light_and_wait 2>said &
	trap 'touch go-on; kill $!; wait' EXIT
	eventually grep -q 'runs without the panel' said
	mkdir late
	eventually has_dots late/oled.pbm 8

	# The picture is from before the command has returned.
	rm -f go-on
	ks0108ctl oled --panel later/oled.pbm sh -c "$LIGHT_ALL; until [ -e go-on ]; do sleep 0.1; done &"
	mkdir later
	eventually has_dots later/oled.pbm 8192
}

the_first_of_two_oleds_is_shown() {
	local first second

	for first in 0x3c 0x3d; do
		second=$((first ^ 1))
		oled sh -e -c "i2cset -y 999 $first 0 0xa1 0xc8 0xaf i; i2cset -y 999 $second 0 0xa7 0xaf i
			i2cset -y 999 $first 0x40 0xff; i2cset -y 999 $second 0x40 1
			i2cset -y 999 $second 0 0xae; i2cset -y 999 $first 0x40 0xff"
		same "$(lit_dots <oled.pbm) $(pamcut 0 0 2 8 oled.pbm | lit_dots)" '16 16'
		same "$(<said)" "$(printf "ks0108ctl: the program's second OLED, at %#x, is not shown" $second)"
	done
}

the_address_that_did_not_answer_is_named() {
	oled sh -c "i2cset -y 999 0x70 1 && $LIGHT_ALL; true"
	same "$(grep -c ks0108ctl said) $(grep -c 'address 0x70 did not answer' said)" '1 1'
	oled sh -c 'i2ctransfer -y 999 w1@0x71 1; true'
	contains "$(<said)" 'address 0x71 did not answer'
	oled sh -c "i2cset -y 999 0x70 1 2>/dev/null; $LIGHT_ALL"
	same "$(<said)" ''
}

rotate_turns_the_picture() {
	local controller

	noise 128 32 >art.pbm
	for controller in '' --sh1106; do
		PERSIST=1 oled $controller --rotate 180 --box 128x32+0+0 "${CLIENT[@]}" \
			luma "$([[ $controller ]] && echo sh1106 || echo ssd1306)" art.pbm 32
		pamflip -r180 art.pbm | pnmpad -black -bottom 32 | is_like oled.pbm
	done
	# Without the orientation commands
	oled --rotate 180 sh -c 'i2cset -y 999 0x3c 0 0xaf; i2cset -y 999 0x3c 0x40 1'
	same "$(lit_dots <oled.pbm) $(pamcut 0 0 1 1 oled.pbm | lit_dots)" '1 1'
}

libraries_are_found_by_name() {
	oled "${CLIENT[@]}" libc_by_name
	has_dots oled.pbm 8192

	# Only the program's own RUNPATH leads to this plugin.
	mkdir -p plugins
	gcc -shared -o plugins/plugin.so -x c /dev/null
	gcc -o host -Wl,--enable-new-dtags,-rpath,'$ORIGIN/plugins' -include dlfcn.h -x c - \
		<<<'int main(void) { return !dlopen("plugin.so", RTLD_NOW); }'
	oled ./host
}

suite_oled() {
	need netpbm procps i2c-tools python3-luma.oled
	use_source
	build_host oled-test
	"$BUILD/host/host/oled-test"

	PATH=/usr/bin:/usr/sbin:$PATH
	CLIENT=(python3 -B "$HARNESS/host/oled_client.py")
	start_host_suite oled
	check "luma.oled draws on an SSD1306" luma_draws ssd1306
	check "luma.oled draws on an SH1106" luma_draws sh1106 --sh1106
	check "the wrong controller is named" the_wrong_controller_is_named
	check "a box keeps the rest of the panel" a_box_keeps_the_rest
	check "a scan finds the OLED, and nothing else" a_scan_finds_the_oled
	check "a script of i2c-tools keeps the controller's state" a_script_keeps_the_state
	check "threads, children and daemons draw" threads_and_children_draw
	check "pwrite(), writev() and pread() work" other_calls_work
	check "the bus takes as long as at 400 kHz" the_bus_takes_its_time
	check "signals and the exit status pass" signals_and_the_exit_status_pass
	check "what cannot work is said" what_cannot_work_is_said
	check "an empty panel is explained while the program runs" \
		an_empty_panel_is_explained_while_the_program_runs
	check "a daemon gets its warnings" a_daemon_gets_its_warnings
	check "the program replaces the command" the_program_replaces_the_command
	check "the last frame is in the file when the command returns" the_last_frame_is_in_the_file
	check "the emulator ends with the last process" the_emulator_ends_with_the_last_process
	check "only the program can draw" only_the_program_can_draw
	check "only a usage error stops the program" only_a_usage_error_stops_the_program
	check "the picture appears when the file can be written" \
		the_picture_appears_when_the_file_can_be_written
	check "the first of two OLEDs is shown" the_first_of_two_oleds_is_shown
	check "the address that did not answer is named" the_address_that_did_not_answer_is_named
	check "--rotate turns the picture" rotate_turns_the_picture
	check "libraries are found by name" libraries_are_found_by_name
}

suite_oled_bus() {
	test_guest "$@" oled
	needs_option I2C_CHARDEV UNIX
	add_kernel_modules i2c-dev
	job oled
	use_virt counted "$HARNESS/guest/transports/backpack.dtsi"
	boot
}

# Debian 13's systemd, in a root that has only what the units need.
suite_oled_units() {
	test_guest "$@" oled-units
	needs_option VIRTIO_MMIO NET_9P_VIRTIO 9P_FS OVERLAY_FS CGROUP_BPF SECCOMP_FILTER
	unpacked_root oled-units trixie systemd udev kmod dash coreutils grep sed mount base-files dpkg \
		util-linux libdrm2 libpng16-16t64
	install -D -m 644 -t "$ROOT/usr/local/share" "$TOP/docs/oled.md"
	APPEND+=(systemd.condition_needs_update=0 systemd.condition_first_boot=0)
	# One CPU costs the host less.
	QEMU_EXTRA+=(-smp 1)
	boot_systemd "$DEBIAN" oled-units free \
		'printf "%s\n" root:x:0:0::/:/bin/sh pi:x:1000:1000::/:/bin/sh >/mnt/etc/passwd' \
		'printf "%s\n" root:x:0: pi:x:1000: video:x:44: >/mnt/etc/group' \
		'chmod 1777 /mnt/tmp' 'cp /usr/local/lib/libgpiod* /mnt/usr/lib'
}
