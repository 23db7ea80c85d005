/* SPDX-License-Identifier: GPL-2.0 */
/* A KS0108 module, seen from its pins. */

#ifndef MODEL_PANEL_H
#define MODEL_PANEL_H

#include "report.h"

enum pin {
	PIN_DB0,
	PIN_E = 8,
	PIN_RS,
	PIN_RW,
	PIN_RESET,
	PIN_CS1,
	PIN_SUPPLY = PIN_CS1 + 8,
	PIN_BACKLIGHT,
	PIN_COUNT
};

#define PIN(pin)	(1U << (pin))
#define DATA_PINS	0xffU

struct panel_config {
	__u32 width;
	__u32 height;
	__u32 select_lines;
	/* The levels that select each chip, CS1 in bit 0 */
	__u32 selects[MAX_CHIPS];
	__u32 seed;
	/* A decoder watches all select lines; without one, chip n watches line n alone */
	bool decoded;
	/* The caller has no clock: check no times */
	bool untimed;
	/* Check the bare chip's times, not the longer ones of Topway's modules */
	bool bare_chip;
	/* Ask for so many times those times, which is like a host that much faster */
	__u32 slowness;
	/* Each busy time is anything from a third of busy_ns up */
	bool jitter;
	/* The host survives a read */
	bool level_shifter;
	/* Unpowered until PIN_SUPPLY rises */
	bool switched_supply;
};

/* What can change while the panel runs. The masks have a bit for each chip, or data line. */
struct panel_health {
	__u32 busy_ns;
	__u8 dead_chips;
	__u8 stuck_busy_chips;
	__u8 always_selected_chips;
	__u8 stuck_low_lines;
	__u8 stuck_high_lines;
	/* These lines touch, and a low one wins */
	__u8 bridged_lines;
	/* The wires to these two pins are crossed; or those to DB0-DB7 are in reverse */
	__u16 crossed_pins;
	bool reversed_lines;
	/* Or any order: the wire for pin n ends so many pins further on */
	__s8 shifts[PIN_CS1 + 4];
	/* The wires to these pins are loose, and the pins stay low */
	__u32 loose_pins;
	/* Events: a brown-out resets a chip and loses its RAM, a discharge scrambles all of it */
	__u8 brown_out_chips;
	__u8 scramble_chips;
};

enum upset_kind {
	UPSET_FLIPPED_BITS,
	UPSET_RESET,
	/* A reset that also scrambles the RAM and the addresses */
	UPSET_BROWN_OUT,
	UPSET_LOST_STROBE,
	UPSET_STRAY_STROBE,
	UPSET_KINDS
};

/* What electrical noise does to a chip, once */
struct upset {
	enum upset_kind kind;
	/* A lost strobe hits whichever chip the strobe is for. */
	__u32 chip;
	/* It happens at the write with this number, counted from 1; or with 0, immediately. */
	__u32 countdown;
	/* How many bits flip */
	__u32 bits;
	/* The stray strobe's RS and data lines */
	bool is_data;
	__u8 byte;
};

struct chip {
	__u8 ram[8][64];
	/* For each page, the columns not written since power-on */
	__u64 garbage[8];
	__u64 busy_until;
	__u8 page;
	__u8 column;
	__u8 start;
	__u8 output;
	bool on;
	bool wrapped;
	bool output_wrapped;
};

struct panel {
	struct panel_config config;
	struct panel_health health;
	struct upset upset;
	struct chip chips[MAX_CHIPS];
	struct tally tally;
	unsigned int chip_count;
	__u32 random;
	__u32 levels;
	__u32 inputs;
	/* The chips that take part in this strobe, and those of the last one */
	__u32 active;
	__u32 last_active;
	__u64 rose;
	__u64 fell;
	__u64 address_changed;
	__u64 data_changed;
	__u64 reset_fell;
	__u64 awake_from;
};

void panel_init(struct panel *panel, const struct panel_config *config);
void panel_set_health(struct panel *panel, const struct panel_health *health);
void panel_upset(struct panel *panel, const struct upset *upset, __u64 now);
void panel_drive(struct panel *panel, enum pin pin, bool level, __u64 now);
void panel_release(struct panel *panel, enum pin pin);
bool panel_sense(struct panel *panel, enum pin pin, __u64 now);
bool panel_dot(const struct panel *panel, unsigned int x, unsigned int y);
void panel_report(const struct panel *panel, struct report *report);

#endif
