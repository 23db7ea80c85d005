// SPDX-License-Identifier: GPL-2.0
/*
 * Turning plans into bytes for the expander, without I/O, locks or a clock.
 *
 * In byte mode, the bytes of one write go to the two ports alternately. Port B has the data
 * lines, and port A has the control lines. One byte for each port makes a "tick":
 *
 *   tick     |  set-up   |   high    |   fall    |
 *   byte     |  B  |  A  |  B  |  A  |  B  |  A  |  B
 *   data     ======X===================================X
 *   RS, CS   ============X==============================
 *   E        ________________________/-----------\______
 *
 * The set-up tick is sent only if RS or a select changes, or if the chip is still busy.
 * Times are converted to ticks at the bus's highest speed, so a slower clock, or a gap
 * between two transfers, only adds margin.
 */

#include <linux/bitops.h>
#include <linux/string.h>
#include <linux/unaligned.h>

#include "backpack_stream.h"

enum { BACKPACK_HOLD, BACKPACK_SETUP, BACKPACK_HIGH, BACKPACK_FALL, BACKPACK_RUNS };

static u32 backpack_ticks(u32 ns, u32 byte_ns)
{
	return DIV_ROUND_UP(ns + MCP23X17_SKEW_NS, 2 * byte_ns);
}

/* A byte takes at least @byte_ns. Set-up and hold follow @enable_ns as in ks0108_bus_init(). */
void backpack_stream_set_times(struct backpack_stream *stream, u32 byte_ns, u32 enable_ns,
			       u32 busy_ns)
{
	/* Port B comes first, so the data changes half a tick after E has fallen. */
	stream->hold = DIV_ROUND_UP(enable_ns / 32 + MCP23X17_SKEW_NS, byte_ns) / 2;
	stream->setup = backpack_ticks(enable_ns / 3, byte_ns);
	stream->high = backpack_ticks(enable_ns, byte_ns);
	stream->low = backpack_ticks(enable_ns * 5 / 4, byte_ns);
	stream->busy = backpack_ticks(busy_ns, byte_ns);

	for (unsigned int chip = 0; chip < KS0108_MAX_CHIPS; chip++)
		stream->ready_at[chip] = stream->fell_at + stream->busy;
}

/* Drop all unsent bytes. The caller takes both ports low, and waits out the busy time. */
void backpack_stream_restart(struct backpack_stream *stream)
{
	memset(stream->runs, 0, sizeof(stream->runs));
	stream->run = BACKPACK_RUNS;
	stream->pending = 0;
}

/* Return the levels that port A will have when all queued bytes are sent. */
u8 backpack_stream_control(const struct backpack_stream *stream)
{
	return stream->runs[BACKPACK_FALL].control;
}

/* Queue one strobe. The stream must be empty: backpack_stream_fill() has taken all bytes. */
void backpack_stream_strobe(struct backpack_stream *stream, unsigned int chip, u16 op)
{
	const struct backpack_pins *pins = &stream->pins;
	struct backpack_run *runs = stream->runs, last = runs[BACKPACK_FALL];
	u8 control = (last.control & ~(pins->cs | pins->rs)) | pins->selects[chip] |
		     (op & KS0108_DATA ? pins->rs : 0);
	u64 changes = stream->now + stream->hold;
	u64 rises = max3(changes + (control == last.control ? 0 : stream->setup),
			 stream->fell_at + stream->low, stream->ready_at[chip]);

	runs[BACKPACK_HOLD] = (struct backpack_run){ last.data, last.control, stream->hold };
	runs[BACKPACK_SETUP] = (struct backpack_run){ op, control, rises - changes };
	runs[BACKPACK_HIGH] = (struct backpack_run){ op, control | pins->enable, stream->high };
	runs[BACKPACK_FALL] = (struct backpack_run){ op, control, 1 };
	stream->run = BACKPACK_HOLD;

	stream->fell_at = rises + stream->high;
	stream->now = stream->fell_at + 1;
	stream->ready_at[chip] = stream->fell_at + stream->busy;
	stream->strobes++;
}

/* Queue a wait for the chips, and then new levels for port A. The stream must be empty. */
void backpack_stream_set_control(struct backpack_stream *stream, u8 control)
{
	struct backpack_run *runs = stream->runs;

	runs[BACKPACK_HIGH] = runs[BACKPACK_FALL];
	runs[BACKPACK_HIGH].ticks = max(stream->busy, stream->hold);
	runs[BACKPACK_FALL] = (struct backpack_run){ 0, control, 1 + stream->setup };
	stream->run = BACKPACK_HIGH;
	stream->now += runs[BACKPACK_HIGH].ticks + runs[BACKPACK_FALL].ticks;
}

/* Queue the next operation of the plans. Return false if there is none. */
static bool backpack_next_strobe(struct backpack_stream *stream)
{
	/* Alternating between chips overlaps their busy times, but costs set-up ticks. */
	bool take_turns = !stream->sequential && stream->busy > 1 + stream->hold + stream->setup;
	unsigned int turn = stream->last_chip + take_turns;
	u16 op;

	while (stream->pending) {
		struct ks0108_chip *chip;

		/* Take the first pending chip from this one on, wrapping around. */
		turn = __ffs((stream->pending & (ULONG_MAX << turn)) ?: stream->pending);
		chip = &stream->chips[turn];
		if (ks0108_plan_next(&chip->plan, &op)) {
			stream->last_chip = turn;
			backpack_stream_strobe(stream, turn, op);
			return true;
		}
		stream->pending &= ~BIT(turn);
	}

	return false;
}

/**
 * backpack_stream_fill - take the next bytes off a stream
 * @stream: the stream
 * @bytes: the buffer to fill with whole ticks, port B first
 * @size: the buffer's size, at least 2
 *
 * Return: the number of bytes in the buffer, or 0 if the stream is empty.
 */
size_t backpack_stream_fill(struct backpack_stream *stream, u8 *bytes, size_t size)
{
	u8 *out = bytes, *end = bytes + round_down(size, 2);

	while (out < end && (stream->run < BACKPACK_RUNS || backpack_next_strobe(stream))) {
		struct backpack_run *run = &stream->runs[stream->run];
		u32 ticks = min_t(size_t, run->ticks, (end - out) / 2);
		u16 tick = run->data | run->control << 8;

		for (run->ticks -= ticks; ticks; ticks--, out += 2)
			put_unaligned_le16(tick, out);
		if (run->ticks)
			break;

		stream->run++;
		/* With "sequential", end the transfer before E rises and after E has fallen. */
		if (stream->sequential && out > bytes && stream->run != BACKPACK_FALL)
			break;
	}

	return out - bytes;
}
