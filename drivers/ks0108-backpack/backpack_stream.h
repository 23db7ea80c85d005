/* SPDX-License-Identifier: GPL-2.0 */

#ifndef BACKPACK_STREAM_H
#define BACKPACK_STREAM_H

#include "../ks0108/ks0108_plan.h"

/* A port's pins take their levels at any time within this of its byte's last bit. */
#define MCP23X17_SKEW_NS 500

/**
 * struct backpack_pins - what is on port A, as masks; a line that is not wired has 0
 * @enable: E
 * @rs: RS
 * @rw: R/W, which stays low
 * @reset: reset, which is active low
 * @backlight: high lights it
 * @cs: all selects
 * @selects: those that are high for each chip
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

/* The same two bytes, for so many ticks */
struct backpack_run {
	u8 data;
	u8 control;
	u32 ticks;
};

/**
 * struct backpack_stream - operations on their way to becoming bytes
 * @pins: the wiring
 * @sequential: finish a chip before the next, and end the bytes with each strobe
 * @hold: ticks for which all stays as it is after E has fallen
 * @setup: ticks from RS or a select to E rising
 * @high: ticks for which E is high
 * @low: ticks for which it is low
 * @busy: ticks from E falling to the same chip's next E rising
 * @chips: where operations come from
 * @pending: a bit for each of @chips whose plan may have more
 * @turn: the chip that had the last operation
 * @runs: what is left of the operation at hand
 * @run: the first of @runs that is left
 * @now: the tick that follows @runs
 * @fell: the tick at which E last falls
 * @ready: the tick at which each chip stops being busy
 * @strobes: pulses of E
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
	unsigned int turn;
	struct backpack_run runs[4];
	unsigned int run;
	u64 now;
	u64 fell;
	u64 ready[KS0108_MAX_CHIPS];
	u64 strobes;
};

void backpack_stream_set_times(struct backpack_stream *stream, u32 byte_ns, u32 enable_ns,
			       u32 busy_ns);
void backpack_stream_restart(struct backpack_stream *stream);
u8 backpack_stream_control(const struct backpack_stream *stream);
void backpack_stream_strobe(struct backpack_stream *stream, unsigned int chip, u16 op);
void backpack_stream_set(struct backpack_stream *stream, u8 control);
size_t backpack_stream_fill(struct backpack_stream *stream, u8 *bytes, size_t size);

#endif
