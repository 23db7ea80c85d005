/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What a test can see of a model. The models build for the kernel and for user
 * space, and share nothing with the drivers, so that one mistake cannot hide in both.
 */

#ifndef MODEL_REPORT_H
#define MODEL_REPORT_H

#include <linux/types.h>
#ifdef __KERNEL__
#include <linux/string.h>
#else
#include <stdbool.h>
#include <string.h>
#endif

#define MAX_CHIPS	8
#define MAX_DOTS	(MAX_CHIPS * 64 * 64)

enum violation {
	BAD_E_CYCLE,
	BAD_E_HIGH,
	BAD_E_LOW,
	BAD_ADDRESS_SETUP,
	BAD_ADDRESS_HOLD,
	BAD_DATA_SETUP,
	BAD_DATA_HOLD,
	BAD_READ_DELAY,
	BAD_RESET_PULSE,
	BAD_BUSY,
	BAD_NOT_AWAKE,
	BAD_COMMAND,
	BAD_CONTENTION,
	BAD_FLOATING_DATA,
	BAD_SEVERAL_CHIPS,
	BAD_COLUMN_WRAP,
	BAD_GARBAGE_SHOWN,
	BAD_UNSAFE_READ,
	BAD_FRAMING,
	VIOLATION_KINDS
};

static inline const char *violation_name(enum violation kind)
{
	static const char *const names[VIOLATION_KINDS] = {
		[BAD_E_CYCLE] = "E cycle too short",
		[BAD_E_HIGH] = "E high too short",
		[BAD_E_LOW] = "E low too short",
		[BAD_ADDRESS_SETUP] = "address set-up too short",
		[BAD_ADDRESS_HOLD] = "address hold too short",
		[BAD_DATA_SETUP] = "data set-up too short",
		[BAD_DATA_HOLD] = "data hold too short",
		[BAD_READ_DELAY] = "data read too early",
		[BAD_RESET_PULSE] = "reset too short",
		[BAD_BUSY] = "access while busy",
		[BAD_NOT_AWAKE] = "access while unpowered or in reset",
		[BAD_COMMAND] = "unknown command",
		[BAD_CONTENTION] = "bus contention",
		[BAD_FLOATING_DATA] = "write with floating data lines",
		[BAD_SEVERAL_CHIPS] = "several chips selected",
		[BAD_COLUMN_WRAP] = "relies on the column wrapping",
		[BAD_GARBAGE_SHOWN] = "power-on garbage shown",
		[BAD_UNSAFE_READ] = "read without a level shifter",
		[BAD_FRAMING] = "bad serial framing",
	};

	return names[kind];
}

struct tally {
	/* Pulses of E, or bytes on a serial line */
	__u64 strobes;
	__u64 reads;
	__u64 gpio_writes;
	/* Accesses that changed what the glass shows */
	__u64 changes;
	/* Accesses that went to another chip than the one before */
	__u64 chip_switches;
	__u64 last_strobe_ns;
	__u64 last_change_ns;
	/* Upsets that have happened, and the time of the last */
	__u64 upsets;
	__u64 last_upset_ns;
	/* Time spent in runs of writes that are less than a millisecond apart */
	__u64 bus_ns;
	/* On an expander's bus: the time of all transfers, and the longest one */
	__u64 transfer_ns;
	__u32 longest_transfer_ns;
	__u32 longest_transfer_bytes;
	__u32 violations[VIOLATION_KINDS];
	/* Calls into the GPIO controller with interrupts or preemption off */
	__u32 atomic_calls;
};

struct report {
	struct tally tally;
	__u32 width;
	__u32 height;
	/* A bit for each pin: its level, and whether the host has made it an input */
	__u32 levels;
	__u32 inputs;
	__u32 chips_on;
	__u8 start_lines[MAX_CHIPS];
	/* Row by row without padding, the first dot in bit 0 */
	__u8 dots[MAX_DOTS / 8];
};

static inline bool report_dot(const struct report *report, unsigned int x, unsigned int y)
{
	unsigned int n = y * report->width + x;

	return report->dots[n / 8] >> (n % 8) & 1;
}

static inline void report_set_dot(struct report *report, unsigned int x, unsigned int y)
{
	unsigned int n = y * report->width + x;

	report->dots[n / 8] |= 1 << (n % 8);
}

/* The part of a report that is in use */
static inline unsigned int report_size(const struct report *report)
{
	return __builtin_offsetof(struct report, dots) + (report->width * report->height + 7) / 8;
}

/* xorshift32; @state must not be 0. */
static inline __u32 next_random(__u32 *state)
{
	*state ^= *state << 13;
	*state ^= *state >> 17;
	*state ^= *state << 5;

	return *state;
}

#endif
