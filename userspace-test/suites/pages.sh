# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# A picture file as the panel: pages, alerts, streams, the examples and Python. It needs no guest.

# has_dots FILE COUNT: of a PBM
has_dots() {
	[[ $(lit_dots <"$1") == "$2" ]]
}

png_and_pbm_hold_the_same() {
	local file

	for file in page.png page.pbm; do
		KS0108_PANEL=$file ks0108ctl print --font large --align center Title
		noise 16 16 | ks0108ctl show --panel $file --box 16x16+100+40 -
		KS0108_PANEL=$file ks0108ctl screen off
	done
	same "$(pamfile -size page.pbm)" '128 64'
	pngtopnm page.png | as_pbm | is_like page.pbm
	pamcut -left 100 -top 40 -width 16 -height 16 page.pbm | is_like <(noise 16 16)
	ks0108ctl show --panel copy.pbm page.png
	cmp copy.pbm page.pbm
}

a_file_keeps_its_size_mode_and_links() {
	pbmmake -plain -black 190 30 >wide.pbm
	chmod 640 wide.pbm
	ln -s wide.pbm link.pbm
	ks0108ctl print --panel link.pbm --box 10x3+180+27 --invert ''
	same "$(pamfile -size wide.pbm) $(stat -c %a wide.pbm) $(lit_dots <wide.pbm)" '190 30 640 30'
	test -L link.pbm
}

other_files_are_left_alone() {
	local file before

	echo notes >notes.png
	pgmramp -lr 128 64 | tee grey.pbm | pnmtopng >grey.png
	noise 128 64 | head -c 500 >cut.pbm
	for file in notes.png grey.png grey.pbm cut.pbm; do
		before=$(cksum <$file)
		contains "$(ks0108ctl print --panel $file x 2>&1 || echo "exit $?")" $'left as it is\nexit 1'
		same "$(cksum <$file)" "$before"
	done
	contains "$(ks0108ctl print --panel /dev/null x 2>&1 || true)" 'is not a picture file'
	contains "$(ks0108ctl print --panel ./new.jpg x 2>&1 || true)" 'must end in .png or .pbm'
}

writers_and_a_reader_at_once() {
	local x

	for x in {0..39}; do
		ks0108ctl print --panel busy.pbm --box "3x10+$((3 * x))+0" --invert '' &
	done
	for x in {0..39}; do
		[[ ! -e busy.pbm ]] || lit_dots <busy.pbm
	done
	wait
	has_dots busy.pbm 1200
	same "$(echo busy*)" busy.pbm
}

an_alert_on_a_file_ends() {
	local alert

	ks0108ctl print --panel alert.pbm --box 2x2+0+0 --invert ''
	ks0108ctl print --panel alert.pbm --for 0.1 --invert ''
	has_dots alert.pbm 4
	ks0108ctl print --panel alert.pbm --for 1000 --box 3x3+9+9 --invert '' &
	alert=$!
	eventually has_dots alert.pbm 13
	ks0108ctl print --panel alert.pbm --box 1x1+50+50 --invert '' &
	kill $alert
	wait
	has_dots alert.pbm 5
	same "$(echo alert*)" alert.pbm
}

each_picture_of_a_stream_shows() {
	{
		pbmmake -white 128 64
		eventually has_dots stream.pbm 8192
		pgmmake 0 2 1
		eventually has_dots stream.pbm 0
		noise 128 64 | pgmtoppm white
	} | ks0108ctl show --panel stream.pbm -
	noise 128 64 | is_like stream.pbm
}

the_newest_picture_wins() {
	pbmmake -white 128 64 >white.pbm
	{ cat white.pbm{,}{,}{,}{,}{,}{,}{,}{,}{,}{,}; noise 128 64; } >film
	# Each picture that is shown has this header, and only a host that takes 16 ms for each shows all.
	(($(fit-picture - 128 64 1 enlarge <film | grep -a -c 'P5$') < 1025))
	contains "$({ cat film; head -c 99 white.pbm; } | ks0108ctl show --panel stream.pbm - 2>&1 || true)" 'cut short'
	noise 128 64 | is_like stream.pbm
}

small_faults() {
	printed -- free -h >expected.pbm
	printed free -h | cmp - expected.pbm
	contains "$(ks0108ctl print -h)$(ks0108ctl print --wrap --help)" $'no working panel.Usage'
	ks0108ctl print --panel printed.pbm --box 0x4+0+58 --invert ''
	ks0108ctl show --panel printed.pbm --box 4x0+124+64 expected.pbm
	cmp printed.pbm expected.pbm
	contains "$(ks0108ctl print --for soon x 2>&1 || true)" '--for takes a number of seconds'
}

# shows_text FILE TEXT OPTION...: that print would change nothing.
shows_text() {
	cp "$1" seen.pbm
	cp seen.pbm again.pbm
	ks0108ctl print --panel again.pbm "${@:3}" -- "$2"
	cmp -s seen.pbm again.pbm
}

the_nas_example_turns_its_pages() {
	local script

	KS0108_PANEL=nas.pbm setsid "$TOP/docs/examples/nas.sh" / 0 2>said &
	script=$!
	# shellcheck disable=SC2064
	trap "kill -- -$script" EXIT
	eventually shows_text nas.pbm ' Network' --box 50x9+0+0 --invert
	eventually shows_text nas.pbm ' Storage' --box 50x9+0+0 --invert
	eventually shows_text nas.pbm Disk --box 112x15+8+11 --font large --align center --invert
	eventually shows_text nas.pbm ' System' --box 50x9+0+0 --invert
	same "$(<said)" ''
}

# Some bar is high, and those at both ends are low.
shows_a_peak() {
	cp spectrum.pbm seen.pbm
	pamcut -height 40 seen.pbm >upper.pbm
	! has_dots upper.pbm 0 && pamcut -width 16 upper.pbm | has_dots /dev/stdin 0 &&
		pamcut -left 112 upper.pbm | has_dots /dev/stdin 0
}

the_spectrum_shows_a_tone() {
	local script

	mkfifo sound
	KS0108_PANEL=spectrum.pbm setsid "$TOP/docs/examples/spectrum.sh" "$PWD/sound" 2>said &
	script=$!
	python3 "$HARNESS/host/tone.py" >sound 2>/dev/null &
	# shellcheck disable=SC2064
	trap "kill -- -$script $!" EXIT
	eventually shows_a_peak
}

the_nas_example_outlasts_its_disk() {
	local script

	KS0108_PANEL=gone.pbm setsid "$TOP/docs/examples/nas.sh" "$PWD/unmounted" 2>said &
	script=$!
	# shellcheck disable=SC2064
	trap "kill -- -$script" EXIT
	eventually shows_text gone.pbm 'no disk' --box 128x15+0+14 --font large --align center
	eventually shows_text gone.pbm ' System' --box 50x9+0+0 --invert
	contains "$(<said)" 'is the disk mounted?'
}

the_pillow_example_creates_no_file() {
	sed "s|/dev/fb-ks0108|$PWD/no-node|" "$TOP/docs/examples/draw.py" >draw.py
	contains "$(python3 draw.py 2>&1 || echo "exit $?")" $'see ks0108ctl status\nexit 1'
	test ! -e no-node
}

# Three seconds, with loads of 4, 1 and 2
the_graph_example_scales_its_bars() {
	local column

	# shellcheck disable=SC2016
	same "$(sed -n '/^```python/,/^```$/{/^```/!p}' "$TOP/docs/programming.md")" \
		"$(tail -n +5 "$TOP/docs/examples/graph.py")"
	sed "s|/dev/fb-ks0108|$PWD/frame|" "$TOP/docs/examples/graph.py" >graph.py
	: >frame
	python3 - <<-'PYTHON'
		from unittest.mock import patch
		from PIL import Image
		with patch("os.getloadavg", side_effect=[[4], [1], [2]]), patch("time.sleep"):
		    try:
		        import graph
		    except StopIteration:
		        frame = open("frame", "rb").read()
		Image.frombytes("RGB", (128, 64), frame, "raw", "BGRX").convert("1").save("graph.pbm")
	PYTHON
	for column in 124:0 125:49 126:13 127:25; do
		pamcut -left "${column%:*}" -width 1 -top 15 graph.pbm | has_dots /dev/stdin "${column#*:}"
	done
}

python_passes() {
	PYTHONPATH=$TOP/python python3 -B "$HARNESS/host/python_test.py"
}

# pip_installs REQUIREMENT: Debian's packages stand in for those of PyPI.
pip_installs() {
	rm -rf venv
	python3 -m venv --system-site-packages --without-pip venv
	venv/bin/python -m pip -q install --no-index --no-build-isolation "$1"
	contains "$(venv/bin/python -c 'import ks0108.luma; print(ks0108.__file__)')" "$PWD/venv/"
	test -e venv/lib/*/site-packages/ks0108/py.typed
}

suite_pages() {
	need netpbm mawk cava git python3-{pil,luma.core,venv,pip,setuptools,wheel}
	PATH=/usr/bin:$PATH
	start_host_suite pages

	check "a PNG and a PBM hold the same page" png_and_pbm_hold_the_same
	check "a file keeps its size, its mode and its links" a_file_keeps_its_size_mode_and_links
	check "other files are left alone" other_files_are_left_alone
	check "forty writers and a reader at once" writers_and_a_reader_at_once
	check "an alert on a file ends, also by a signal" an_alert_on_a_file_ends
	check "each picture of a stream shows" each_picture_of_a_stream_shows
	check "the newest picture wins" the_newest_picture_wins
	check "-h after text is text, and an empty box is nothing" small_faults
	check "the NAS example turns its pages" the_nas_example_turns_its_pages
	check "it goes on when its disk is not mounted" the_nas_example_outlasts_its_disk
	check "the Pillow example creates no file" the_pillow_example_creates_no_file
	check "the graph example scales its bars" the_graph_example_scales_its_bars
	check "the spectrum shows a tone" the_spectrum_shows_a_tone
	check "the Python classes" python_passes

	mkdir origin
	cp -r "$TOP/python" origin
	git -C origin init -q
	git -C origin add .
	git -C origin -c user.name=test -c user.email=test commit -q -m test
	check "pip installs from a git URL" pip_installs "git+file://$PWD/origin#subdirectory=python"
	check "and from the checkout" pip_installs origin/python
}
