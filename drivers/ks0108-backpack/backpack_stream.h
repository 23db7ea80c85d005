/* SPDX-License-Identifier: GPL-2.0 */

#ifndef BACKPACK_STREAM_H
#define BACKPACK_STREAM_H

#include "../ks0108/ks0108_plan.h"

/* A port's pins change at most this long after the last bit of the port's byte. */
#define MCP23X17_SKEW_NS 500

/**
 * struct backpack_pins - the pins of port A, as bit masks; 0 for a signal that is not wired
 * @enable: E
 * @rs: RS
 * @rw: R/W, which stays low
 * @reset: reset, which is active low
 * @backlight: the backlight, which is on while this pin is high
 * @cs: all chip selects
 * @selects: for each chip, the chip selects that are high to select that chip
 */
struct backpack_pins {
	u8 enable;
	u8 rs;
	u8 rw;
	u8 reset;
	u8 backlight;
	u8 cs;
	u8 selects[KS0108_MAX_CHIPS];
};

/* The levels of port B and port A, and for how many ticks they last. A tick is two bytes. */
struct backpack_run {
	u8 data;
	u8 control;
	u32 ticks;
};

/**
 * struct backpack_stream - turns operations into the bytes for the expander
 * @pins: the wiring
 * @sequential: finish each chip before the next, and end a transfer after each strobe
 * @hold: ticks for which no line may change after E has fallen
 * @setup: ticks from a change of RS or a select until E rises
 * @high: ticks for which E stays high
 * @low: ticks for which E stays low
 * @busy: ticks from E falling until the same chip accepts the next strobe
 * @chips: the chips, whose plans supply the operations
 * @pending: a bit for each chip whose plan may have more operations
 * @last_chip: the chip that got the last operation
 * @runs: the four phases of the current strobe: hold, set-up, E high, and E falling
 * @run: the first of @runs that still has bytes to send
 * @now: the number of the tick that follows @runs
 * @fell_at: the tick at which E falls in the current strobe
 * @ready_at: the tick at which each chip stops being busy
 * @strobes: the number of pulses of E
 */
struct backpack_stream {
	struct backpack_pins pins;
	bool sequential;
	u32 hold;
	u32 setup;
	u32 high;
	u32 low;
	u32 busy;

	struct ks0108_chip *chips;
	unsigned long pending;
	unsigned int last_chip;
	struct backpack_run runs[4];
	unsigned int run;
	u64 now;
	u64 fell_at;
	u64 ready_at[KS0108_MAX_CHIPS];
	u64 strobes;
};

void backpack_stream_set_times(struct backpack_stream *stream, u32 byte_ns, u32 enable_ns,
			       u32 busy_ns);
void backpack_stream_restart(struct backpack_stream *stream);
u8 backpack_stream_control(const struct backpack_stream *stream);
void backpack_stream_strobe(struct backpack_stream *stream, unsigned int chip, u16 op);
void backpack_stream_set_control(struct backpack_stream *stream, u8 control);
size_t backpack_stream_fill(struct backpack_stream *stream, u8 *bytes, size_t size);

#endif
