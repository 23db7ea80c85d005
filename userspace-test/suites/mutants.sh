# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Bugs put into a copy of the driver, one at a time. Each must build, and fail a test.

# is_caught FILE SED-SCRIPT SUITE CASES
is_caught() {
	local copy=$BUILD/mutant output

	sed -i "$2" "$copy/drivers/$1"
	! cmp -s "$copy/drivers/$1" "$TOP/drivers/$1" || die "the mutation no longer applies"

	output=$(PATIENCE=60 ONLY=$4 "$copy/userspace-test/run" "$3" 2>&1) && die "it survived"
	[[ $output != *'the suite stopped early'* && $output != *'no case to run'* && $output != *'ran no test'* ]] ||
		die "$output"
	grep -a -m 1 -E '^(# .*(violation|verdict: [^r]|dots are|is .*, not|never true|Expected)|not ok)' <<<"$output" |
		cut -c 1-110 >"$BUILD/mutant-verdict"
}

# mutant NAME FILE SED-SCRIPT SUITE CASES: the file has no folder, and no prefix "ks0108_".
mutant() {
	local file

	file=$(find "$TOP/drivers" \( -name "ks0108_$2" -o -name "$2" \) -printf %P)
	check "$1" is_caught "$file" "${@:3}"
	# With a new date, so that only this file is built again.
	cp "$TOP/drivers/$file" "$BUILD/mutant/drivers/$file"
	echo "# note: $1: $(cat "$BUILD/mutant-verdict" 2>/dev/null)"
	rm -f "$BUILD/mutant-verdict"
}

survives_without_a_case() {
	contains "$( (is_caught ks0108/ks0108.h '1a /* no bug */' picture 'no such case') 2>&1 || true)" 'no case to run'
	cp "$TOP/drivers/ks0108/ks0108.h" "$BUILD/mutant/drivers/ks0108"
}

suite_mutants() {
	mkdir -p "$BUILD/mutant"
	tar -c -C "$TOP" --exclude=./.git --exclude=./build . | tar -x -C "$BUILD/mutant"
	find "$BUILD/mutant/drivers" -name '*.[ch]' -exec touch {} +

	check "a mutant that no case has tried is not caught" survives_without_a_case
	mutant "no busy wait" bus.c 's/selected\] = bus->fell_at + bus->busy_ns/selected] = 0/' \
		picture fbdev_write
	mutant "no wait while E is high" bus.c 's/max(data_ready_at, .*)/data_ready_at | 1/' \
		picture fbdev_write
	mutant "no set-up time" bus.c 's/ + bus->address_setup_ns//' bus timing
	mutant "no set-up time for late data" bus.c 's/ + bus->data_setup_ns//' bus stalled
	mutant "posted writes not flushed" bus.c 's/if (bus->mmio_line)/if (0)/' bus posted
	mutant "selects swapped" properties.c 's/selects\[i\] = BIT(i);/selects[i] = BIT(i ^ 1);/' \
		picture fbdev_write
	mutant "page off by one" plan.c 's/KS0108_SET_PAGE | page;/KS0108_SET_PAGE | ((page + 1) % 8);/' \
		picture fbdev_write
	mutant "column trusted to wrap" plan.c 's/plan->column++;/plan->column = (plan->column + 1) % 64;/' \
		picture fbdev_write
	mutant "on before the RAM is written" plan.c \
		's/\*op = KS0108_SET_START_LINE | plan->target.start;/*op = KS0108_DISPLAY_ON;/' picture fbdev_write
	mutant "no hardware scrolling" plan.c 's/if (may_scroll && chip->cache_valid)/if (0)/' bus scroll
	mutant "rotation the wrong way" convert.c 's/case 90:/case 271:/; s/case 270:/case 90:/' \
		panels rotation
	mutant "R/W rises against outputs" read.c 's/ret = gpiod_direction_input(bus->lines\[i\]);/ret = 0;/' \
		readback no_byte
	mutant "no dummy read" read.c '/returns a stale byte/{n; s/= .*/= 0;/}' readback debugfs
	mutant "RAM trusted after an error" flush.c '/^static void ks0108_handle_error/,/^}/{/invalidate_chips/d}' \
		faults failed_turn
	mutant "no unplug guard" client.c 's/drm_dev_unplug/drm_dev_unregister/' debug/lifetime old_handles
	mutant "a leak in each frame" flush.c \
		's/ks0108_hook_update_end(lcd);/& WRITE_ONCE(lcd->fault_hint, kmalloc(8, GFP_KERNEL));/' \
		debug/load write-only
	mutant "worker left running" flush.c 's/disable_delayed_work_sync/cancel_delayed_work_sync/' \
		power suspend
	mutant "mappings not taken back" defio.c 's/unmap_mapping_range(.*)/cpu_relax()/' picture fbdev_mmap
	mutant "a mapping taken too early" defio.c 's/DRAWING_MS	10/DRAWING_MS 2/' pace drmWaitVBlank
	mutant "fsync() does not wait" defio.c '/ks0108_wait_for_frame/d' fbdev fsync
	mutant "the console not clipped" console.c 's/return first < limit.*/return count;/' \
		fbdev 'larger_than_the_panel: 32'
	mutant "a DRM client's leaving unnoticed" client.c '/^	queue_work(system_long_wq/d' \
		fbdev stays_open
	mutant "flips not paced" drm.c 's/if (flip &&/if (!flip \&\&/' pace page_flips
	mutant "the timer left running" vblank.c '/vblank_disable_immediate/d' pace idle
	mutant "no rest" flush.c 's/started_at + 2 \* (/started_at + 0 * (/' pace rests
	mutant "the backlight shared" addons.c 's/(FB_MAX + 1)/0/' power another
	mutant "a peripheral's pin taken" owner.c 's/number == pin/false/' owners i2s
	mutant "an expander not set up again" expander.c 's/addons->expander_failed = ret;//' expander unplugged
	mutant "the chips trusted in a panic" panic.c '/invalidate_chips/d' \
		panic fallen
	mutant "an empty pin group read" owner.c \
		's/for (u32 i = 0; !of_property_read_u32_index.*/of_property_for_each_u32(group, "brcm,pins", number)/' \
		owners empty
	mutant "a timeout unnoticed" compat.h 's|NSEC_PER_SEC / 2|S64_MAX|' expander times_out
	mutant "a backpack left on at a reboot" backpack_bus.c 's/\.shutdown = \(.*\),/.shutdown = 0 ? \1 : NULL,/' \
		reboot 'I2C backpack is'
	mutant "an error passed on" defio.c 's/errseq_check_and_advance(.*/(void)seen;/' d108 inherits
	mutant "reading taken for drawing" defio.c \
		's/^	get_page(vmf->page);/& ks0108_submit_all(mapping->fbdev);/' pace reading
	mutant "the console's colours in the palette" palette.c 's/has_console_colours = sixteen/has_console_colours = false/' \
		fbdev own_colours
	mutant "the deferred work left pending" defio.c '/disable_delayed_work_sync/d' \
		debug/lifetime left_pending
	mutant "the callback cuts a frame short" defio.c 's/time_before(jiffies, .*/true)/' \
		pace drawing_time
	mutant "msync() waits out the drawing time" defio.c 's/if (drawing)/if (drawing || 1)/' pace at_once
	mutant "a blanked console stays so" console.c 's/console_just_bound = true/console_just_bound = false/' \
		picture was_blanked
	mutant "a short reset" chip.h 's/RESET_MS\t*5/RESET_MS 2/' power follows
	mutant "no busy time in the stream" backpack_stream.c 's/stream->ready_at\[chip\]);/0);/' \
		backpack '10 MHz, one'
	mutant "a select moves with E" backpack_stream.c 's/? 0 : stream->setup/? 0 : 0/' backpack '100 kHz'
	mutant "no margin for late pins" backpack_stream.h 's/SKEW_NS 500/SKEW_NS 0/' debug/kunit ''
	mutant "long I2C messages" backpack_bus.c 's/(3900 \*/(4500 */' backpack 'idle Pi 4'
	mutant "a replay unnoticed" backpack_bus.c 's/== sequence ? -EAGAIN/== sequence ? 0/' backpack sends_again
	mutant "drawing hurries a retry" flush.c 's/lcd->failing && retry_at/false \&\& retry_at/' backpack back_off
	mutant "a transfer that only sends" backpack_bus.c 's/= pack->rx,/= read ? pack->rx : NULL,/' \
		backpack '10 MHz, one'
	mutant "the address pins trusted before HAEN" backpack_panel.c 's/opcode_address = 0/opcode_address = pack->spi_address/' \
		backpack any_state
	mutant "BANK assumed to be 0" backpack_panel.c 's/BANKED_IOCON\t0x05/BANKED_IOCON 0x0a/' \
		backpack any_state
	mutant "an idle backpack not watched" backpack_panel.c '/needs_polling/d' backpack returns_by_itself
	mutant "an idle readable panel not watched" gpio_addons.c '/needs_polling/d' faults heals_itself
	mutant "addresses trusted from the last frame" plan.c '/^	plan->page = KS0108_PAGES/d' repair stray
	mutant "half of each page not repaired" plan.c 's/GENMASK_ULL(63, 32)/1/' picture brown_out
	mutant "the repair does not switch on" plan.c '/switch_on |= /d' picture brown_out
}
