/* SPDX-License-Identifier: GPL-2.0 */

#ifndef KS0108_BUS_H
#define KS0108_BUS_H

#include <linux/bits.h>
#include <linux/types.h>

#include "addons/ks0108_hooks.h"
#include "ks0108_chip.h"

#define KS0108_DATA_LINES	8
#define KS0108_DATA_MASK	GENMASK(KS0108_DATA_LINES - 1, 0)
#define KS0108_MAX_SELECTS	8

/* Indices into &ks0108_bus.lines. Lines 0 to 8 match the bits of an operation. */
#define KS0108_LINE_RS		KS0108_DATA_LINES
#define KS0108_LINE_CS		(KS0108_LINE_RS + 1)
#define KS0108_MAX_LINES	(KS0108_LINE_CS + KS0108_MAX_SELECTS)

/* The parallel bus on GPIOs. Times are in ns, on the monotonic clock. */
struct ks0108_bus {
	/* DB0 to DB7, RS and the chip selects */
	struct gpio_desc *lines[KS0108_MAX_LINES];
	unsigned int line_count;
	/* E, R/W and RST. The last two are optional, and R/W is held low. */
	struct gpio_desc *enable, *rw, *reset;
	/* For each chip, a bit for each select line that is active to select it */
	u32 selects[KS0108_MAX_CHIPS];
	/* Never select a chip while another chip is busy. */
	bool sequential;
	/* E or one of lines[] is on a GPIO expander, so each write is a slow transfer. */
	bool on_expander;
	/* Any line that is not on an expander, for flushing posted writes; or NULL */
	struct gpio_desc *mmio_line;

	/* From E falling until the same chip accepts the next strobe */
	u32 busy_ns;
	/* The least time for which E stays high, and low */
	u32 enable_ns;
	/* Set-up of RS and the selects before E rises, and of the data before E falls */
	u32 address_setup_ns, data_setup_ns;
	/* From E falling until another line may change; and from E rising until it rises again */
	u32 hold_ns, cycle_ns;
	/* The clock's resolution: a reading can be behind by this much */
	u32 tick_ns;

	/* A bit for each of lines[]. Not known at first, nor after an error. */
	unsigned long levels;
	bool levels_known;
	/* The chip that was accessed last */
	unsigned int selected;
	/* The latest reading of the clock, and the times of E's last two edges */
	u64 now, rose_at, fell_at;
	/* While E is high, the time from which it may fall; else 0 */
	u64 may_fall_at;
	/* The time at which each chip stops being busy */
	u64 ready_at[KS0108_MAX_CHIPS];
	/* An estimate of the CPU time that writes have used */
	u64 cpu_ns;
	struct ks0108_hook_counters hooks;
};

void ks0108_bus_init(struct ks0108_bus *bus);
void ks0108_bus_delay(struct ks0108_bus *bus, u32 ns);
int ks0108_bus_begin_write(struct ks0108_bus *bus, unsigned int chip, u16 op);
int ks0108_bus_end_write(struct ks0108_bus *bus);
int ks0108_bus_release_reset(struct ks0108_bus *bus);
int ks0108_bus_park(struct ks0108_bus *bus);

#endif
