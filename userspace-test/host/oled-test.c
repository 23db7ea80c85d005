// SPDX-License-Identifier: GPL-2.0
/* The OLED controller of "ks0108ctl oled": its data sheets' rules, and seeded properties. */

#include "../../tools/oled/controller.h"
#include "../guest/lib/test.h"

#define ROUNDS		300
#define STREAM_BYTES	3000

#define BYTES(...)	((uint8_t[]){ __VA_ARGS__ })
#define SEND(...)	oled_receive(&oled, BYTES(__VA_ARGS__), sizeof(BYTES(__VA_ARGS__)))
#define COMMANDS(...)	SEND(0x00, __VA_ARGS__)
#define DATA(...)	SEND(0x40, __VA_ARGS__)

static struct oled oled;
static unsigned int frames;
static const char *warning;

static const struct {
	const char *name;
	bool is_sh1106;
} controllers[] = { { "SSD1306" }, { "SH1106", true } };

void clean_up(void)
{
}

static void count_frame(const struct oled *unused)
{
	frames++;
}

/* This replaces the C library's function. */
void warnx(const char *message, ...)
{
	warning = message;
}

/* Upright and switched on, with the top left dot as the next address */
static void start(bool is_sh1106)
{
	oled = (struct oled){ OLED_RESET_STATE, .is_sh1106 = is_sh1106, .frame_done = count_frame };
	COMMANDS(0xa1, 0xc8, 0xaf, is_sh1106 ? 0x02 : 0x00);
	oled_end_frame(&oled);
	frames = 0;
	warning = NULL;
}

static unsigned int count_lit(void)
{
	uint8_t dots[OLED_ROWS][OLED_WIDTH];
	unsigned int count = 0;

	oled_render(&oled, dots);
	for (unsigned int i = 0; i < sizeof(dots); i++)
		count += dots[i / OLED_WIDTH][i % OLED_WIDTH];

	return count;
}

/* @expected has each lit dot as "x,y", row by row. */
static void expect_lit(const char *expected)
{
	uint8_t dots[OLED_ROWS][OLED_WIDTH];
	const char *lit = "";

	oled_render(&oled, dots);
	for (unsigned int y = 0; y < OLED_ROWS; y++)
		for (unsigned int x = 0; x < OLED_WIDTH; x++)
			if (dots[y][x])
				lit = format("%s%s%u,%u", lit, *lit ? " " : "", x, y);
	if (strcmp(lit, expected))
		fail("the lit dots are \"%.200s\", not \"%s\"", lit, expected);
}

TEST(page_mode_stays_in_its_page)
{
	start(false);
	COMMANDS(0xb2, 0x0f, 0x17);
	DATA(0x01, 0x80);
	expect_lit("127,16 0,23");
}

TEST(horizontal_mode_fills_its_window_by_rows)
{
	start(false);
	COMMANDS(0x20, 0, 0x21, 10, 11, 0x22, 1, 2);
	DATA(0xff, 0x02, 0x04, 0x08, 0x01);
	expect_lit("10,8 11,9 10,18 11,19");
}

TEST(vertical_mode_fills_its_window_by_columns)
{
	start(false);
	COMMANDS(0x20, 1, 0x21, 10, 11, 0x22, 1, 2);
	DATA(0xff, 0x02, 0x04, 0x08, 0x01);
	expect_lit("10,8 11,10 10,17 11,19");
}

TEST(the_sh1106_hides_two_columns_on_each_side_and_does_not_wrap)
{
	start(true);
	COMMANDS(0x00, 0x10);
	DATA(0xff, 0xff, 0x01);
	COMMANDS(0x01, 0x18);
	DATA(0x02, 0xff, 0xff, 0xff, 0xff, 0xff);
	expect_lit("0,0 127,1");
}

TEST_EACH(the_continuation_bit_mixes_commands_and_data, controllers)
{
	start(row->is_sh1106);
	SEND(0x80, 0xb1, 0xc0, 0x01, 0x80, 0xb2, 0x40, 0x01, 0x80);
	expect_lit("0,8 1,16 2,23");
}

TEST_EACH(an_argument_may_come_in_a_later_message, controllers)
{
	start(row->is_sh1106);
	DATA(0x01);
	COMMANDS(0x81);
	COMMANDS(0xae);
	expect_lit("0,0");
}

TEST_EACH(the_start_line_and_the_offset_move_the_picture, controllers)
{
	start(row->is_sh1106);
	COMMANDS(0xb2);
	DATA(0x01);
	COMMANDS(0x40 + 5);
	expect_lit("0,11");
	COMMANDS(0xd3, 20);
	expect_lit("0,55");
}

TEST(the_ssd1306_flips_rows_at_once_and_columns_for_later_data)
{
	start(false);
	DATA(0x01);
	COMMANDS(0xa0, 0xc0);
	DATA(0x02);
	expect_lit("126,62 0,63");
}

TEST(the_sh1106_flips_both_at_once)
{
	start(true);
	DATA(0x01);
	COMMANDS(0xa0, 0xc0);
	expect_lit("127,63");
}

TEST_EACH(the_multiplex_ratio_sets_the_height, controllers)
{
	uint8_t dots[OLED_ROWS][OLED_WIDTH];

	start(row->is_sh1106);
	DATA(0x01);
	COMMANDS(0xb4);
	DATA(0x01);
	COMMANDS(0xa8, 31);
	COMPARE(oled_render(&oled, dots), ==, 32);
	expect_lit("0,0");
	COMMANDS(0xc0);
	expect_lit("0,31");
}

TEST_EACH(inverse_all_on_and_off_keep_the_ram, controllers)
{
	start(row->is_sh1106);
	DATA(0x01);
	COMMANDS(0xa7);
	COMPARE(count_lit(), ==, 8191);
	COMMANDS(0xa5);
	COMPARE(count_lit(), ==, 8192);
	COMMANDS(0xae);
	expect_lit("");
	COMMANDS(0xa4, 0xa6, 0xaf);
	expect_lit("0,0");
}

TEST(only_what_would_change_the_picture_is_warned_of)
{
	start(false);
	COMMANDS(0x2e, 0x8d, 0x14, 0xd5, 0x80, 0xd9, 0xf1, 0xdb, 0x40, 0xda, 0x12, 0x23, 0, 0xd6,
		 0);
	COMMANDS(0x26, 0, 0xa7, 0, 7, 0, 0xff);
	CHECK(!warning);
	expect_lit("");
	COMMANDS(0x2f);
	expect_text(warning ?: "", "hardware scrolling");
	COMMANDS(0x23, 0x20);
	expect_text(warning, "fading");
	COMMANDS(0xd6, 1);
	expect_text(warning, "zooming");
}

TEST(a_frame_ends_when_a_byte_is_written_again)
{
	start(false);
	for (uint8_t page = 0; page < 4; page++) {
		COMMANDS(0xb0 + page, 0x00, 0x10);
		DATA(1, 2, 3);
	}
	COMPARE(frames, ==, 0);
	COMMANDS(0xb0, 0x00, 0x10);
	DATA(1, 2, 3);
	COMPARE(frames, ==, 1);
}

TEST_EACH(no_stream_reaches_out_of_bounds, controllers)
{
	unsigned int lit = 0;

	seed_random(1);
	start(row->is_sh1106);
	for (unsigned int round = 0; round < 100 * ROUNDS; round++) {
		size_t count = random_below(round % 50 ? 12 : 1200);
		uint8_t message[1200];

		for (size_t i = 0; i < count; i++)
			message[i] = random_below(256);
		oled_receive(&oled, message, count);
		if (round % 20 == 0)
			lit += count_lit();
	}
	/* The sanitizer is the judge. This shows that the streams got somewhere. */
	CHECK(lit && frames);
}

struct byte {
	uint8_t control, value;
};

/* Each message has any number of single bytes, and then maybe a run of bytes of one kind. */
static void send_split(const struct byte *next, const struct byte *end)
{
	while (next < end) {
		uint8_t message[64];
		size_t count = 0;

		for (unsigned int singles = random_below(3); singles && next < end; singles--) {
			message[count++] = 0x80 | next->control;
			message[count++] = next++->value;
		}
		if (next < end && random_below(4)) {
			uint8_t control = next->control;

			message[count++] = control;
			for (unsigned int left = random_below(40);
			     left && next < end && next->control == control; left--)
				message[count++] = next++->value;
		}
		oled_receive(&oled, message, count);
	}
}

TEST_EACH(splitting_a_stream_gives_the_same_picture, controllers)
{
	uint8_t expected[OLED_ROWS][OLED_WIDTH], dots[OLED_ROWS][OLED_WIDTH];
	unsigned int pictures = 0, expected_frames;
	struct byte stream[STREAM_BYTES];

	seed_random(2);
	for (unsigned int round = 0; round < ROUNDS; round++) {
		uint8_t control = 0;

		start(row->is_sh1106);
		for (size_t i = 0; i < STREAM_BYTES; i++) {
			control ^= random_below(control ? 60 : 4) ? 0 : 0x40;
			stream[i] = (struct byte){ control, random_below(256) };
			SEND(control, stream[i].value);
		}
		oled_render(&oled, expected);
		expected_frames = frames;
		pictures += count_lit() % 8192 > 100;

		start(row->is_sh1106);
		send_split(stream, stream + STREAM_BYTES);
		oled_render(&oled, dots);
		CHECK(!memcmp(dots, expected, sizeof(dots)));
		COMPARE(frames, ==, expected_frames);
	}
	COMPARE(pictures, >, ROUNDS / 10);
}
