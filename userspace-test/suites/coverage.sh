# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash

# The lines of the drivers that "make test-all" has run on the debug kernel.
suite_coverage() {
	local suite log path data lines=$BUILD/coverage-lines

	use_kernel debug
	: >"$lines"
	# The logs of other suites may be from an older build, and gcov refuses their counts.
	for suite in "${THOROUGH[@]}"; do
		[[ $suite == debug/* ]] || continue
		log=$BUILD/runs/${suite//\//-}/console.log
		{ grep -a '^# gcda .*/drivers/' "$log" || true; } | while read -r _ _ path data; do
			[[ $path != *.mod.gcda && $path != *_test.gcda ]] || continue
			base64 -d <<<"$data" >"$path"
			"${CROSS}gcov" -t "$path" 2>/dev/null
		done | awk -F : '
			$3 == "Source" { file = $4; sub(/.*\/modules-debug\//, "", file) }
			file ~ /^drivers\/(ks0|dfl).*\.c$/ && $1 ~ /[0-9#]/ { print file, $2 + 0, $1 !~ /#/ }
		' >>"$lines"
	done

	awk '{ hit[$1 " " $2] += $3 }
	END {
		for (line in hit) {
			split(line, part, " ")
			all[part[1]]++; total++
			if (hit[line]) { run[part[1]]++; covered++ }
		}
		for (file in all)
			printf "# %s: %d of %d lines\n", file, run[file], all[file] | "sort"
		close("sort")
		percent = total ? 100 * covered / total : 0
		printf "# note: %.1f%% of %d lines of the drivers ran\n", percent, total
		print (percent >= 90 ? "ok" : "not ok"), "line coverage is at least 90%"
	}' "$lines"
}
