// SPDX-License-Identifier: GPL-2.0
/*
 * Writing to the chips through GPIOs. Each write is one strobe of E:
 *
 *   CS, RS       ==X=========================X==
 *                  |-set-up-|           |hold|
 *   E            ___________/-----------\___________________/--
 *                           |---high----|--low; chip busy---|
 *   data         ==XXXXXXXXXXXXX=============X==
 *                              |-set-up-|
 *
 * Every time is a minimum, and counts from a clock reading that is taken after the
 * edge. So an interrupt or preemption only adds margin. Each chip has a deadline of its
 * own, so one chip's busy time can pass while the other chips are written to.
 *
 * The CPU time for a strobe limits fast and wide panels, so that path is inlined.
 */

#include <linux/bitops.h>
#include <linux/delay.h>
#include <linux/gpio/consumer.h>
#include <linux/ktime.h>
#include <linux/minmax.h>
#include <linux/sched.h>

#include "ks0108_bus.h"

/* The error from converting clock ticks to nanoseconds */
#define KS0108_ROUNDING_NS	2
/* A wait below this spins, because it is not worth two context switches. */
#define KS0108_MIN_SLEEP_NS	(100 * NSEC_PER_USEC)

static u64 ks0108_read_clock(struct ks0108_bus *bus)
{
	bus->now = ktime_get_mono_fast_ns();

	return bus->now;
}

static noinline void ks0108_wait_slow_path(struct ks0108_bus *bus, u64 deadline)
{
	if (deadline - bus->now > KS0108_MIN_SLEEP_NS) {
		unsigned long us = div_u64(deadline - bus->now, NSEC_PER_USEC);

		usleep_range(us, us + us / 8);
	}

	while (ks0108_read_clock(bus) < deadline)
		;
}

/* ndelay() is no substitute: it can return early by one tick of its timer. */
static __always_inline void ks0108_wait_until(struct ks0108_bus *bus, u64 deadline)
{
	if (bus->now < deadline && ks0108_read_clock(bus) < deadline)
		ks0108_wait_slow_path(bus, deadline);
}

/*
 * Find an upper bound on the clock's tick, which is a whole microsecond on a Raspberry Pi
 * Zero. A fine clock advances by several ticks between two readings, so also use the
 * difference between two steps; but not between long steps, which an interrupt has caused.
 */
static u32 ks0108_measure_tick(void)
{
	u32 tick = U32_MAX, last_step = 0;

	for (unsigned int i = 0; i < 64; i++) {
		u64 before = ktime_get_mono_fast_ns();
		u32 step;

		do {
			step = ktime_get_mono_fast_ns() - before;
		} while (!step);

		tick = min(tick, step);
		if (abs_diff(step, last_step) > 2 * KS0108_ROUNDING_NS &&
		    max(step, last_step) < NSEC_PER_USEC)
			tick = min(tick, abs_diff(step, last_step));
		last_step = step;
	}

	return tick + KS0108_ROUNDING_NS;
}

/* The caller has filled in the lines, the selects, busy_ns and enable_ns. */
void ks0108_bus_init(struct ks0108_bus *bus)
{
	bus->tick_ns = ks0108_measure_tick();

	/*
	 * With an enable_ns of 450, these meet the chip's data sheet (140, 200, 10 and 1000 ns).
	 * With 700, they meet that of Topway's modules (210, 300, 15 and 1500 ns).
	 */
	bus->address_setup_ns = bus->enable_ns / 3;
	bus->data_setup_ns = bus->enable_ns * 4 / 9;
	bus->hold_ns = bus->enable_ns / 32;
	bus->cycle_ns = bus->enable_ns * 9 / 4;

	for (unsigned int i = 0; i <= bus->line_count; i++) {
		struct gpio_desc *line = i < bus->line_count ? bus->lines[i] : bus->enable;

		if (gpiod_cansleep(line))
			bus->on_expander = true;
		else
			bus->mmio_line = line;
	}
}

/*
 * Flush all earlier writes, and return a time by which they have reached the pins. A
 * Raspberry Pi 5 posts GPIO writes over PCIe, where they can be delayed and bunch up.
 */
static __always_inline u64 ks0108_sync_time(struct ks0108_bus *bus)
{
	if (bus->mmio_line)
		gpiod_get_raw_value(bus->mmio_line);

	return ks0108_read_clock(bus) + bus->tick_ns;
}

/* Wait until the lines have had their levels for @ns. */
void ks0108_bus_delay(struct ks0108_bus *bus, u32 ns)
{
	ks0108_wait_until(bus, ks0108_sync_time(bus) + ns);
}

/* The might_sleep() in gpiod_set_value_cansleep() would slow each strobe down measurably. */
static __always_inline int ks0108_set_enable(struct ks0108_bus *bus, bool level)
{
	int ret = bus->on_expander ? gpiod_set_value_cansleep(bus->enable, level) :
				     gpiod_set_value(bus->enable, level);

	bus->hooks.gpio_writes++;
	if (level)
		bus->rose_at = ks0108_sync_time(bus);
	else
		bus->fell_at = ks0108_sync_time(bus);

	return ret;
}

/* Write bus->levels to the @changed lines of an expander, in as few transfers as possible. */
static int ks0108_set_array(struct ks0108_bus *bus, unsigned long changed, bool raise_enable)
{
	struct gpio_desc *lines[KS0108_MAX_LINES + 1];
	unsigned int count = 0, i;
	unsigned long values = 0;

	for_each_set_bit(i, &changed, KS0108_MAX_LINES) {
		__assign_bit(count, &values, bus->levels & BIT(i));
		lines[count++] = bus->lines[i];
	}
	if (raise_enable) {
		__set_bit(count, &values);
		lines[count++] = bus->enable;
	}

	bus->hooks.gpio_writes++;
	return gpiod_set_array_value_cansleep(count, lines, NULL, &values);
}

/* Give the lines in @mask the @levels. Only lines that change are written. */
static __always_inline int ks0108_set_lines(struct ks0108_bus *bus, unsigned long levels,
					    unsigned long mask)
{
	unsigned long changed = (levels ^ bus->levels) & mask;
	int ret;

	bus->levels ^= changed;
	if (changed && bus->on_expander)
		return ks0108_set_array(bus, changed, false);

	/* Without set_multiple(), as on a Raspberry Pi, single writes are faster than an array. */
	for (; changed; changed &= changed - 1) {
		unsigned int i = __ffs(changed);

		bus->hooks.gpio_writes++;
		ret = gpiod_set_value(bus->lines[i], levels >> i & 1);
		if (ret)
			return ret;
	}

	return 0;
}

/* Deassert E and all other lines, whatever levels they have. */
static int ks0108_resync_lines(struct ks0108_bus *bus)
{
	int ret;

	/* If E was left high, this completes a strobe, so keep a strobe's timing. */
	ks0108_wait_until(bus, bus->rose_at + bus->enable_ns);
	ret = ks0108_set_enable(bus, false);
	if (ret)
		return ret;

	for (unsigned int chip = 0; chip < KS0108_MAX_CHIPS; chip++)
		bus->ready_at[chip] = bus->fell_at + bus->busy_ns;
	ks0108_wait_until(bus, bus->fell_at + bus->hold_ns);

	bus->levels = ULONG_MAX;

	return ks0108_set_lines(bus, 0, GENMASK(bus->line_count - 1, 0));
}

/* End the strobe in progress, if there is one. */
static __always_inline int ks0108_lower_enable(struct ks0108_bus *bus)
{
	int ret;

	if (!bus->may_fall_at)
		return 0;

	ks0108_wait_until(bus, bus->may_fall_at);
	bus->may_fall_at = 0;

	ret = ks0108_set_enable(bus, false);
	bus->levels_known = !ret;
	bus->ready_at[bus->selected] = bus->fell_at + bus->busy_ns;
	bus->hooks.strobes += !ret;

	return ret;
}

/* End the last strobe, and wait until the lines may change. */
static __always_inline int ks0108_prepare(struct ks0108_bus *bus)
{
	int ret;

	ret = ks0108_lower_enable(bus);
	if (ret)
		return ret;

	if (!bus->levels_known)
		return ks0108_resync_lines(bus);

	ks0108_wait_until(bus, bus->fell_at + bus->hold_ns);

	return 0;
}

static __always_inline int ks0108_raise_enable(struct ks0108_bus *bus, unsigned int chip, u16 op)
{
	unsigned long levels = bus->selects[chip] << KS0108_LINE_CS | op, data, late = 0;
	u64 rise_at, data_ready_at = 0;
	int ret;

	if (bus->sequential && chip != bus->selected)
		ks0108_wait_until(bus, bus->ready_at[bus->selected]);
	bus->selected = chip;

	ret = ks0108_set_lines(bus, levels, GENMASK(bus->line_count - 1, KS0108_LINE_RS));
	if (ret)
		return ret;

	rise_at = max3(ks0108_sync_time(bus) + bus->address_setup_ns,
		       bus->fell_at + bus->enable_ns, bus->rose_at + bus->cycle_ns);

	/*
	 * The chip latches the data only as E falls, so data lines can be set late, after E
	 * has risen. On an expander, they all share E's transfer. Otherwise, if several
	 * change and the chip is not busy anyway, one write uses the time that E must stay high.
	 */
	data = (levels ^ bus->levels) & KS0108_DATA_MASK;
	if (bus->on_expander)
		late = data;
	else if (bus->ready_at[chip] < rise_at + bus->enable_ns && data & (data - 1))
		late = data & -data;

	ret = ks0108_set_lines(bus, levels, data & ~late);
	if (ret)
		return ret;

	ks0108_wait_until(bus, max(rise_at, bus->ready_at[chip]));

	if (bus->on_expander) {
		bus->levels ^= late;
		ret = ks0108_set_array(bus, late, true);
		bus->rose_at = ks0108_sync_time(bus);
	} else {
		ret = ks0108_set_enable(bus, true);
		if (!ret && late) {
			ret = ks0108_set_lines(bus, levels, late);
			data_ready_at = ks0108_sync_time(bus) + bus->data_setup_ns;
		}
	}

	if (!ret)
		bus->may_fall_at = max(data_ready_at, bus->rose_at + bus->enable_ns);

	return ret;
}

/*
 * Start a write, and return with E still high, so that the caller can work out its next
 * operation meanwhile. The next write ends the strobe, or ks0108_bus_end_write() does.
 */
int ks0108_bus_begin_write(struct ks0108_bus *bus, unsigned int chip, u16 op)
{
	u64 last_rose_at = bus->rose_at;
	int ret;

	cond_resched();

	ret = ks0108_prepare(bus);
	if (ret)
		return ret;

	ret = ks0108_raise_enable(bus, chip, op);
	bus->levels_known = !ret;

	/* Any time beyond one spinning wait and one strobe was spent asleep or preempted. */
	bus->cpu_ns += min_t(u64, bus->rose_at - last_rose_at,
			     KS0108_MIN_SLEEP_NS + 4 * bus->enable_ns);

	return ret;
}

int ks0108_bus_end_write(struct ks0108_bus *bus)
{
	return ks0108_lower_enable(bus);
}

int ks0108_bus_release_reset(struct ks0108_bus *bus)
{
	if (!bus->reset)
		return 0;

	ks0108_bus_delay(bus, KS0108_RESET_MS * NSEC_PER_MSEC);

	bus->hooks.gpio_writes++;
	return gpiod_set_value_cansleep(bus->reset, false);
}

/* Let the chips finish. Then drive the pins low and assert RST, so that none feeds the panel. */
int ks0108_bus_park(struct ks0108_bus *bus)
{
	unsigned long levels = 0;
	int ret;

	ret = ks0108_prepare(bus);
	if (ret)
		return ret;

	ks0108_wait_until(bus, bus->fell_at + bus->busy_ns);

	for (unsigned int i = 0; i < bus->line_count; i++)
		__assign_bit(i, &levels, gpiod_is_active_low(bus->lines[i]));

	ret = ks0108_set_lines(bus, levels, GENMASK(bus->line_count - 1, 0));
	bus->levels_known = !ret;
	if (ret || !bus->reset)
		return ret;

	bus->hooks.gpio_writes++;
	return gpiod_set_value_cansleep(bus->reset, true);
}
