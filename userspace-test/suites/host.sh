# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# The suites that need no test program in a guest.

# check NAME COMMAND...: one result. The command runs with "set -e", and speaks only if it fails.
# A failure inside $(...) counts too, which "set -e" misses where that is an argument.
check() {
	local output

	output=$(mktemp)
	(
		set -E
		# shellcheck disable=SC2064
		trap "echo \"failed: \${BASH_COMMAND:0:200}\" >>$output.failed" ERR
		"${@:2}"
	) >"$output" 2>&1 &
	if wait $! && [[ ! -e $output.failed ]]; then
		echo "ok $1"
	else
		tail -q -n 60 "$output"* | sed 's/^/# /'
		echo "not ok $1"
	fi
	rm "$output"*
}

# same ACTUAL EXPECTED
same() {
	[[ $1 == "$2" ]] || die "expected $(printf %q "$2"), got $(printf %q "$1")"
}

# contains TEXT PART
contains() {
	[[ $1 == *"$2"* ]] || die "\"$2\" is not in: $1"
}

# start_host_suite NAME: with the tool on the PATH, in a new directory.
start_host_suite() {
	build_host_tools
	rm -rf "$BUILD/runs/$1"
	mkdir -p "$BUILD/runs/$1"
	cd "$BUILD/runs/$1" || return
}

# eventually COMMAND...: speed is not the test.
eventually() {
	local tries

	for ((tries = 0; tries < 6000; tries++)); do
		! "$@" 2>/dev/null || return 0
		sleep 0.05
	done
	die "never true: $*"
}

suite_model() {
	use_source
	build_host model-test
	TRACES=${TRACES:-$TOP/../shared/traces} "$BUILD/host/host/model-test"
}

demo_saves_pictures() {
	local picture

	rm -rf "$BUILD/demo"
	"$HARNESS/run-demo" </dev/null
	for picture in picture pattern console; do
		test -s "$BUILD/demo/$picture.png"
	done
	same "$(cksum "$BUILD"/demo/*.png | cut -d ' ' -f 1 | sort -u | wc -l)" 3
}

# Typed into the LCD's shell, the command answers on the Pi's serial console.
demo_takes_keys() {
	local screen=$BUILD/demo/screen

	wait_for() {
		timeout 900 sh -c "until grep -q -s '$1' '$2'; do sleep 0.2; done"
	}
	rm -f "$screen"
	{
		wait_for 'Type here' "$screen"
		printf 'expr 6 \\* 7 | xargs echo typed >/dev/console\r'
		wait_for 'typed 42' "$BUILD/demo/console.log" || true
		printf '\035'
	} | script -q -e -f -c "$HARNESS/run-demo" "$screen" >/dev/null
	grep -q 'typed 42' "$BUILD/demo/console.log"
	grep -q -P '\xe2\xa3' "$screen"
}

suite_demo() {
	need bsdutils
	check "without a terminal it saves three pictures" demo_saves_pictures
	check "in a terminal it draws the panel and takes keys" demo_takes_keys
}
