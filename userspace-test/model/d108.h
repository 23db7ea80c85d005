/* SPDX-License-Identifier: GPL-2.0 */
/* A DFL-D108 and its panel, seen from the UART line. */

#ifndef MODEL_D108_H
#define MODEL_D108_H

#include "report.h"

#define D108_BAUD	4800
#define D108_BYTE_NS	2083334

/* Made up for the tests: the real bytes are in the vendor's table, which we lack. */
#define D108_FAKE_SET_CS(chip)		(0x01 + 2 * (chip))
#define D108_FAKE_CLEAR_CS(chip)	(0x02 + 2 * (chip))

/* In &report.levels */
#define D108_OUT1	0x1
#define D108_OUT2	0x2
#define D108_OUT3	0x4

enum d108_mode {
	D108_GRAPHIC,
	D108_WHOLE_CHIP,
	D108_BURST_PAGE,
	D108_BURST_COLUMN,
	D108_BURST_COUNT,
	D108_BURST_DATA,
	D108_TEXT,
};

struct d108 {
	struct tally tally;
	unsigned int chip_count;
	__u8 ram[3][512];
	enum d108_mode mode;
	unsigned int selects;
	unsigned int outputs;
	unsigned int address;
	unsigned int left;
	__u64 busy_until;

	char text[6][28];
	bool text_inverted[6][27];
	unsigned int line;
	unsigned int column;
	bool inverted;
};

void d108_init(struct d108 *bridge, unsigned int width, __u64 now);
void d108_scramble(struct d108 *bridge);
void d108_receive(struct d108 *bridge, __u8 byte, __u64 start);
void d108_report(const struct d108 *bridge, struct report *report);

#endif
