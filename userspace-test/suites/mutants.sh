# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Bugs put into a copy of the driver, one at a time. Each must build, and fail a test.

# is_caught FILE SED-SCRIPT SUITE CASES
is_caught() {
	local copy=$BUILD/mutant output

	mkdir -p "$copy"
	tar -c -C "$TOP" --exclude=./.git --exclude=./build . | tar -x -C "$copy"
	find "$copy/drivers" -name '*.c' -exec touch {} +
	sed -i "$2" "$copy/drivers/$1"
	! cmp -s "$copy/drivers/$1" "$TOP/drivers/$1" || die "the mutation no longer applies"

	output=$(PATIENCE=60 ONLY=$4 "$copy/userspace-test/run" "$3" 2>&1) && die "it survived"
	[[ $output != *'the suite stopped early'* ]] || die "$output"
	grep -a -m 1 -E '^(# .*(violation|dots are|is .*, not|never true|Expected)|not ok)' <<<"$output" |
		cut -c 1-110 >"$BUILD/mutant-verdict"
}

mutant() {
	check "$1" is_caught "ks0108/$(dirname "$2")/ks0108_${2##*/}" "${@:3}"
	echo "# note: $1: $(cat "$BUILD/mutant-verdict" 2>/dev/null)"
	rm -f "$BUILD/mutant-verdict"
}

suite_mutants() {
	mutant "no busy wait" gpio/bus.c 's/bus->ready\[chip\] = bus->fell + bus->busy_ns/bus->ready[chip] = 0/' \
		picture fbdev_write
	mutant "no wait while E is high" gpio/bus.c '/^	ks0108_wait_until(bus->rose + enable_ns);/d' \
		picture fbdev_write
	mutant "no set-up time" gpio/bus.c 's/ + KS0108_SETUP_NS(enable_ns)//' bus timing
	mutant "posted writes not flushed" gpio/bus.c 's/if (bus->mapped_line)/if (0)/' bus posted
	mutant "selects swapped" gpio/wiring.c 's/selects\[i\] = BIT(i);/selects[i] = BIT(i ^ 1);/' \
		picture fbdev_write
	mutant "page off by one" plan.c 's/KS0108_SET_PAGE | page;/KS0108_SET_PAGE | ((page + 1) % 8);/' \
		picture fbdev_write
	mutant "column trusted to wrap" plan.c 's/held->column++;/held->column = (held->column + 1) % 64;/' \
		picture fbdev_write
	mutant "on before the RAM is written" plan.c \
		's/\*op = KS0108_SET_START_LINE | plan->start;/*op = KS0108_DISPLAY_ON;/' picture fbdev_write
	mutant "no hardware scrolling" plan.c 's/if (may_scroll && held->valid)/if (0)/' bus scroll
	mutant "rotation the wrong way" convert.c 's/case 90:/case 271:/; s/case 270:/case 90:/' \
		panels rotation
	mutant "R/W rises against outputs" gpio/bus.c 's/ret = gpiod_direction_input(bus->lines\[i\]);/ret = 0;/' \
		readback no_byte
	mutant "no dummy read" gpio/readback.c '/^	ret = ks0108_bus_read_data(bus, chip);/d' readback debugfs
	mutant "RAM trusted after an error" flush.c '/^		ks0108_forget_chips(lcd);$/{x;s/^/x/;/xx/{x;d};x}' \
		faults failed_turn
	mutant "no unplug guard" core.c 's/drm_dev_unplug/drm_dev_unregister/' debug/lifetime old_handles
	mutant "a leak in each frame" drm.c \
		's/lcd->frames++;/& WRITE_ONCE(lcd->drm.dev_private, kmalloc(8, GFP_KERNEL));/' \
		debug/load write-only
	mutant "worker left running" flush.c 's/disable_delayed_work_sync/cancel_delayed_work_sync/' \
		probe 'shutdown'
	mutant "shmem pages left unrepaired" fbdev.c 's/folio->mapping = mapping;/continue;/' \
		picture fbdev_mmap
}
