// SPDX-License-Identifier: GPL-2.0
/* The models themselves: what they do, that each rule can fire, and u8g2's traces in $TRACES. */

#include "../guest/lib/test.h"
#include "../model/d108.h"
#include "../model/ks0073.h"
#include "../model/panel.h"

static const struct panel_config common = {
	.width = 128, .height = 64, .select_lines = 2, .selects = { 1, 2 }, .level_shifter = true,
};

static struct panel panel;
static uint64_t now;

void clean_up(void)
{
}

static void set(enum pin pin, bool level, unsigned int then_wait)
{
	panel_drive(&panel, pin, level, now);
	now += then_wait;
}

static void set_data(uint8_t byte)
{
	for (unsigned int bit = 0; bit < 8; bit++)
		set(PIN_DB0 + bit, byte >> bit & 1, 0);
}

/* Here and below, the times are the least that the rules allow. */
static void start_write(bool data, uint8_t byte)
{
	set(PIN_RW, false, 0);
	set_data(byte);
	set(PIN_RS, data, 210);
	set(PIN_E, true, 700);
	set(PIN_E, false, 15);
}

static void send(bool data, uint8_t byte)
{
	start_write(data, byte);
	now += 19000 - 225;
}

static void release_data(void)
{
	for (unsigned int bit = 0; bit < 8; bit++)
		panel_release(&panel, PIN_DB0 + bit);
}

static uint8_t receive(bool data)
{
	uint8_t byte = 0;

	release_data();
	set(PIN_RW, true, 0);
	set(PIN_RS, data, 600);
	set(PIN_E, true, 480);
	for (unsigned int bit = 0; bit < 8; bit++)
		byte |= panel_sense(&panel, PIN_DB0 + bit, now) << bit;
	now += 220;
	set(PIN_E, false, 19000);

	return byte;
}

/* The left chip is selected, cleared and off; its column address has run off the end. */
static void prepare(void)
{
	panel_init(&panel, &common);
	set(PIN_CS1, true, 0);
	send(false, 0x3e);
	for (unsigned int page = 0; page < 8; page++) {
		send(false, 0xb8 + page);
		send(false, 0x40);
		for (unsigned int column = 0; column < 64; column++)
			send(true, 0);
	}
}

/* VIOLATION_KINDS stands for none. */
static void expect_only(const struct tally *tally, enum violation expected)
{
	for (enum violation kind = 0; kind < VIOLATION_KINDS; kind++)
		if (kind == expected ? !tally->violations[kind] : tally->violations[kind])
			fail("%u times: %s", tally->violations[kind], violation_name(kind));
}

static bool dot(unsigned int x, unsigned int y)
{
	struct report report;

	panel_report(&panel, &report);

	return report_dot(&report, x, y);
}

TEST(commands_and_writes)
{
	prepare();
	send(false, 0xb8 + 2);
	send(false, 0x40 + 5);
	send(true, 0x01);
	send(true, 0x80);
	send(false, 0xc0);
	CHECK(!dot(5, 16));
	send(false, 0x3f);
	CHECK(dot(5, 16) && dot(6, 23) && !dot(5, 23));
	send(false, 0xc0 + 20);
	CHECK(dot(5, 60) && dot(6, 3));
	expect_only(&panel.tally, VIOLATION_KINDS);
}

TEST(the_first_read_is_stale)
{
	prepare();
	send(false, 0x40);
	send(true, 0x12);
	send(true, 0x34);
	send(false, 0x40);
	CHECK(receive(true) != 0x12);
	COMPARE(receive(true), ==, 0x12);
	COMPARE(receive(true), ==, 0x34);
	expect_only(&panel.tally, VIOLATION_KINDS);
}

TEST(status_and_reset)
{
	prepare();
	COMPARE(receive(false), ==, 0x20);
	send(false, 0xc0 + 9);
	start_write(false, 0x3f);
	now += 200;
	COMPARE(receive(false), ==, 0x80);
	COMPARE(receive(false), ==, 0x00);

	set(PIN_RESET, false, 5000000);
	COMPARE(receive(false), ==, 0x30);
	set(PIN_RESET, true, 20000000);
	COMPARE(receive(false), ==, 0x20);
	COMPARE(panel.chips[0].start, ==, 0);
	expect_only(&panel.tally, VIOLATION_KINDS);
}

TEST(power_on_state_follows_the_seed)
{
	struct panel_config config = common;
	struct panel other;

	panel_init(&panel, &config);
	config.seed++;
	panel_init(&other, &config);
	CHECK(memcmp(panel.chips[0].ram, other.chips[0].ram, 512));
	CHECK(panel.chips[0].on != other.chips[0].on);
}

TEST(a_lost_strobe_shifts_the_bytes_after_it)
{
	prepare();
	send(false, 0xc0);
	send(false, 0x3f);
	send(false, 0x40);
	panel_upset(&panel, &(struct upset){ UPSET_LOST_STROBE, .countdown = 2 }, now);
	send(true, 0x01);
	COMPARE(panel.tally.upsets, ==, 0);
	send(true, 0x02);
	send(true, 0x04);
	COMPARE(panel.tally.upsets, ==, 1);
	CHECK(dot(0, 56) && !dot(1, 57) && dot(1, 58));
	expect_only(&panel.tally, VIOLATION_KINDS);
}

TEST(a_stray_strobe_is_obeyed_and_breaks_no_rule)
{
	prepare();
	send(false, 0xc0);
	send(false, 0x3f);
	panel_upset(&panel, &(struct upset){ UPSET_STRAY_STROBE, .byte = 0x9c }, now);
	panel_upset(&panel, &(struct upset){ UPSET_STRAY_STROBE, .byte = 0x40 + 7 }, now);
	panel_upset(&panel, &(struct upset){ UPSET_STRAY_STROBE, .is_data = true, .byte = 1 }, now);
	send(true, 0x02);
	CHECK(dot(7, 56) && dot(8, 57));
	expect_only(&panel.tally, VIOLATION_KINDS);
}

TEST(a_reset_keeps_the_ram_and_a_flipped_bit_shows)
{
	unsigned int dots = 0;

	prepare();
	send(false, 0x3f);
	panel_upset(&panel, &(struct upset){ UPSET_FLIPPED_BITS, .bits = 1 }, now);
	panel_upset(&panel, &(struct upset){ UPSET_RESET }, now);
	COMPARE(receive(false), ==, 0x20);
	send(false, 0x3f);
	for (unsigned int i = 0; i < 64 * 64; i++)
		dots += panel_dot(&panel, i % 64, i / 64);
	COMPARE(dots, ==, 1);
}

/*
 * Each script breaks one rule, a time by one nanosecond. A letter raises a pin,
 * a small one lowers it (E, A for RS, W for R/W, X for reset, D for DB0, C and
 * K for the selects); a number waits. '>' releases the data lines, '?' reads
 * one, and "=3f" is a well-timed command. The bus starts with 0x40 on it.
 */
static const struct {
	const char *name;
	enum violation rule;
	const char *script;
} offences[] = {
	{ "E cycle", BAD_E_CYCLE, "c 210 E 700 e 799 E" },
	{ "E high", BAD_E_HIGH, "E 699 e" },
	{ "E low", BAD_E_LOW, "c 210 E 900 e 699 E" },
	{ "RS set-up", BAD_ADDRESS_SETUP, "A 209 E" },
	{ "select set-up", BAD_ADDRESS_SETUP, "c K 209 E" },
	{ "address hold", BAD_ADDRESS_HOLD, "E 700 e 14 A" },
	{ "address change during E", BAD_ADDRESS_HOLD, "E 700 c" },
	{ "data set-up", BAD_DATA_SETUP, "E 700 D 299 e" },
	{ "data hold", BAD_DATA_HOLD, "E 700 e 14 D" },
	{ "read delay", BAD_READ_DELAY, "> W 210 E 479 ?" },
	{ "reset pulse", BAD_RESET_PULSE, "x 4999999 X" },
	{ "busy", BAD_BUSY, "E 700 e 18999 E" },
	{ "slow reset edge", BAD_NOT_AWAKE, "x 5000000 X 1000000 E" },
	{ "0x9c as a page", BAD_COMMAND, "=9c" },
	{ "R/W high against outputs", BAD_CONTENTION, "W" },
	{ "output against R/W high", BAD_CONTENTION, "> W D" },
	{ "floating data", BAD_FLOATING_DATA, "> E 700 e" },
	{ "two selects", BAD_SEVERAL_CHIPS, "K 210 E" },
	{ "column wrap", BAD_COLUMN_WRAP, "=7f A 210 E 700 e 19000 E 700 e" },
	{ "garbage", BAD_GARBAGE_SHOWN, "c K =3f" },
	{ "5 V on the host", BAD_UNSAFE_READ, "> W" },
};

TEST_EACH(rule_fires, offences)
{
	static const enum pin pins[] = {
		['E'] = PIN_E, ['A'] = PIN_RS, ['W'] = PIN_RW, ['X'] = PIN_RESET, ['D'] = PIN_DB0,
		['C'] = PIN_CS1, ['K'] = PIN_CS1 + 1,
	};

	prepare();
	send(false, 0x40);
	now += 225;
	panel.config.level_shifter = row->rule != BAD_UNSAFE_READ;
	expect_only(&panel.tally, VIOLATION_KINDS);

	for (char *step = strtok(format("%s", row->script), " "); step; step = strtok(NULL, " ")) {
		if (*step == '>')
			release_data();
		else if (*step == '?')
			panel_sense(&panel, PIN_DB0, now);
		else if (*step == '=')
			send(false, strtoul(step + 1, NULL, 16));
		else if (atoi(step))
			now += atoi(step);
		else
			set(pins[*step & ~0x20], !(*step & 0x20), 0);
	}
	expect_only(&panel.tally, row->rule);
}

static const struct {
	const char *name;
	enum violation rule;
	const char *bytes;
} bridge_offences[] = {
	{ "none", VIOLATION_KINDS, "\x04\x01\x3d\xb9\x41\x01\xff\x1d" },
	{ "two selects", BAD_SEVERAL_CHIPS, "\x01" },
	{ "no wait after a clear", BAD_BUSY, "\x33\x32" },
	{ "no wait after a text clear", BAD_BUSY, "\x3c\x0c!" },
	{ "display on is not listed", BAD_COMMAND, "\x3f" },
	{ "burst past the page", BAD_COMMAND, "\x3d\xb8\x7f\x02" },
};

TEST_EACH(d108_rule, bridge_offences)
{
	struct d108 bridge;

	d108_init(&bridge, 128, 0);
	for (unsigned int i = 0; row->bytes[i]; i++)
		d108_receive(&bridge, row->bytes[i], 90000000 + i * D108_BYTE_NS);
	expect_only(&bridge.tally, row->rule);
}

/* MSB first, at 500 kHz, with 40 us after each three bytes */
static const struct {
	const char *name;
	enum violation rule;
	const char *frames;
} serial_offences[] = {
	{ "none", VIOLATION_KINDS, "f86000 fa8020" },
	{ "no wait after a clear", BAD_BUSY, "f88000 fa8020" },
	{ "LSB first", BAD_FRAMING, "5f0104" },
	{ "text commands in the extended set", BAD_COMMAND, "f820c0 f83000" },
};

TEST_EACH(ks0073_rule, serial_offences)
{
	struct ks0073 chip;

	ks0073_init(&chip, 0);
	now = 20000000;
	for (char *frames = (char *)row->frames; *frames; now += 40000) {
		unsigned long frame = strtoul(frames, &frames, 16);

		for (int bit = 23; bit >= 0; bit--, now += 2000)
			ks0073_clock(&chip, frame >> bit & 1, now);
	}
	expect_only(&chip.tally, row->rule);
	COMPARE(chip.ddram[0] == 'A', ==, row->rule == VIOLATION_KINDS);
}

static const struct {
	const char *name;
	struct panel_config config;
} traces[] = {
	{ "u8g2_128x64", { 128, 64, 2, { 1, 2 } } },
	{ "u8g2_192x64", { 192, 64, 3, { 6, 5, 3 } } },
};

static void replay(const char *trace, const struct panel_config *config)
{
	char name[8];
	int level, used;

	panel_init(&panel, config);
	for (; sscanf(trace, "%lu %7s %d%n", &now, name, &level, &used) == 3; trace += used) {
		if (*name == 'C')
			set(PIN_CS1 + name[2] - '0', level, 0);
		else if (*name == 'D' && name[1] != 'C')
			set(PIN_DB0 + name[1] - '0', level, 0);
		else
			set(*name == 'E' ? PIN_E : *name == 'D' ? PIN_RS : PIN_RESET, level, 0);
	}
}

TEST_EACH(trace, traces)
{
	const char *path = format("%s/%s", getenv("TRACES") ?: "", row->name), *trace;
	struct panel_config config = row->config;
	struct report report;
	char *dots;

	if (!exists(format("%s.trace", path)))
		skip("u8g2's traces are not part of the project; $TRACES names their directory");

	trace = read_file(format("%s.trace", path));
	config.bare_chip = true;
	replay(trace, &config);
	CHECK(panel.tally.violations[BAD_E_HIGH] && panel.tally.violations[BAD_BUSY]);

	config.untimed = true;
	replay(trace, &config);
	COMPARE(panel.tally.violations[BAD_COMMAND], ==, 0);
	panel_report(&panel, &report);

	/* A plain PBM: two lines of header, then digits */
	dots = strchr(strchr(read_file(format("%s.pbm", path)), '\n') + 1, '\n');
	for (unsigned int i = 0; i < config.width * 64; i++) {
		dots += strcspn(dots, "01");
		COMPARE(report_dot(&report, i % config.width, i / config.width), ==, *dots++ - '0');
	}
}
