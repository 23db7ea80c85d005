// SPDX-License-Identifier: GPL-2.0
/*
 * The busy time. The model takes the driver's setting on trust, because a quick panel allows a
 * short one. Only the real panel can show that it is that quick.
 */

#include "judge.h"
#include "tap.h"
#include "tests.h"

/* Three periods of the slowest clock that the data sheet allows */
#define DATA_SHEET_NS	19000
#define I2C_BYTE_CLOCKS	9

void test_busy_time(bool confirmed_by_eye)
{
	unsigned long long ns = atoi(read_line(lcd_file("busy_time_ns")));
	const char *name = "the busy time is long enough";

	/* At least one byte passes between two strobes. */
	if (lcd.connection == ON_I2C && wiring.hz)
		ns = MAX(ns, I2C_BYTE_CLOCKS * 1000000000ULL / wiring.hz);

	if (lcd.connection == ON_UART)
		tap_skip(name, "a DFL-D108 times the chips itself");
	else if (ns >= DATA_SHEET_NS)
		tap_result(name, NULL);
	else if (ram_has_held_every_picture())
		tap_result(format("%s, as the chips' RAM shows", name), NULL);
	else if (confirmed_by_eye)
		tap_result(format("%s, by eye", name), NULL);
	else
		tap_undecided(name,
			      format("%llu ns is less than the data sheet's %u; confirm the chessboard by eye, or raise busy_time_ns",
				     ns, DATA_SHEET_NS));
}
