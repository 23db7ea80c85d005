// SPDX-License-Identifier: GPL-2.0
/* "ks0108ctl oled" on a panel, beside a real I2C bus. This program is its own client. */

#include <linux/i2c-dev.h>
#include <sys/wait.h>

#include "../lib/instructions.h"
#include "../lib/rig.h"

#define FRAMES	20

static void send(int bus, const void *bytes, ssize_t count)
{
	CHECK(write(bus, bytes, count) == count);
}

/* Frame N has N in each byte. Then the client idles until its input ends. */
static void __attribute__((constructor)) run_as_client(void)
{
	unsigned int piece = atoi(getenv("PIECE") ?: "0");
	uint8_t message[1 + 1024] = { 0x40 };
	int bus;

	if (!piece)
		return;

	bus = open("/dev/i2c-7", O_RDWR);
	CHECK(!ioctl(bus, I2C_SLAVE, 0x3c));
	send(bus, "\0\xa1\xc8\x20\0\xaf", 6);
	while (read(STDIN_FILENO, message + 1, 1) == 1) {
		memset(message + 1, message[1], 1024);
		for (unsigned int sent = 0; sent < 1024; sent += piece)
			send(bus, message, 1 + piece);
	}
	_exit(0);
}

/* Return: a pipe. For each byte in it, the client sends a frame that is full of that byte. */
static int start_client(unsigned int piece)
{
	int ends[2];

	CHECK(!pipe2(ends, O_CLOEXEC));
	if (!fork()) {
		dup2(ends[0], STDIN_FILENO);
		setenv("PIECE", format("%u", piece), true);
		execlp("ks0108ctl", "ks0108ctl", "oled", "oled", NULL);
		_exit(127);
	}

	return ends[1];
}

static struct picture *stripes(uint8_t byte)
{
	struct picture *picture = blank_picture(128, 64);

	for_each_dot(x, y, picture)
		DOT(picture, x, y) = byte >> y % 8 & 1;

	return picture;
}

static const struct {
	const char *name;
	unsigned int bytes;
} pieces[] = { { "1024 bytes", 1024 }, { "16 bytes", 16 }, { "1 byte", 1 } };

TEST_EACH(a_frame_in_pieces_is_one_frame, pieces)
{
	struct lcd *lcd = PLUG();
	int client = start_client(row->bytes);
	long long before;

	send(client, "\x01", 1);
	expect_glass(lcd, stripes(0x01));
	before = read_counter(lcd, "frames");
	send(client, "\x03\x07\x0f\x1f", 4);
	expect_glass(lcd, stripes(0x1f));
	COMPARE(read_counter(lcd, "frames") - before, ==, 4);
	close(client);
	CHECK(wait(NULL) > 0);
}

/* This counts the tool, the library and this small client. */
TEST_EACH(cost, pieces)
{
	struct lcd *lcd = PLUG();
	int counter = count_instructions(), client = start_client(row->bytes);
	uint64_t before, each;

	send(client, "\xff", 1);
	expect_glass(lcd, stripes(0xff));
	if (counter < 0)
		skip("this kernel cannot count instructions");
	before = read_count(counter);
	for (uint8_t frame = 1; frame <= FRAMES; frame++)
		send(client, &frame, 1);
	expect_glass(lcd, stripes(FRAMES));
	sleep_ms(200);
	each = (read_count(counter) - before) / FRAMES;
	if (row == pieces)
		note("| oled | million instructions | limit |\n|---|--:|---|");
	note("| a frame in messages of %-10s | %5.2f | at most 1 |", row->name, each / 1e6);
	CHECK(each && each <= 1000000);

	before = read_count(counter);
	sleep_ms(15000);
	COMPARE(read_count(counter), ==, before);
	close(client);
	CHECK(wait(NULL) > 0);
}

TEST(the_next_print_shows_after_the_oled_was_switched_off)
{
	struct lcd *lcd = PLUG();

	must_run("ks0108ctl oled sh -c 'i2cset -y 7 0x3c 0 0xa5 0xaf i; sleep 1; i2cset -y 7 0x3c 0 0xae'");
	expect_glass(lcd, stripes(0));
	must_run("ks0108ctl print --invert ''");
	expect_glass(lcd, stripes(0xff));
}

TEST(the_last_frame_is_on_the_panel_when_the_command_returns)
{
	struct lcd *lcd = PLUG();

	/* must_run() would also wait for the emulator to close its pipe. */
	CHECK(!system("ks0108ctl oled i2cset -y 7 0x3c 0 0xa5 0xaf i"));
	COMPARE(count_dots(glass(lcd)), ==, 128 * 64);
}

/* The program is idle all the while, and there is no udev. */
TEST(the_picture_returns_with_the_panel)
{
	struct lcd *lcd = PLUG();
	int client = start_client(1024), status;

	send(client, "\x01", 1);
	expect_glass(lcd, stripes(0x01));
	CHECK(!unbind_lcd(lcd) && !bind_lcd(lcd));
	detach_console();
	expect_glass(lcd, stripes(0x01));

	CHECK(!unbind_lcd(lcd));
	send(client, "\x03", 1);
	sleep_ms(3000);
	CHECK(!bind_lcd(lcd));
	detach_console();
	expect_glass(lcd, stripes(0x03));
	close(client);
	CHECK(wait(&status) > 0 && !status);
}

/* The other device is the model of an MCP23017. Its register 6 only holds a value. */
TEST(other_addresses_reach_the_real_bus)
{
	/* The expander is wired to the first model, so the panel is the second. */
	struct lcd *lcd = PLUG(.index = 1);

	must_run("modprobe i2c-dev 2>/dev/null; true");
	power_expander_on(&(struct spec){ .port_a = "--------" });
	must_run("ks0108ctl oled sh -ec 'i2cset -y 0 0x3c 0 0xa5 0xaf i; i2cset -y 0 0x20 6 0x5a'");
	expect_text(must_run("ks0108ctl oled i2ctransfer -y 0 w1@0x20 6 r1"), "0x5a");
	expect_glass(lcd, stripes(0xff));
	expect_text(must_run("i2cget -y 0 0x20 6"), "0x5a");
	expect_text(must_run("ks0108ctl oled i2cdetect -y -r 0 | grep -o -E ' (20|3c|3d)' | xargs"),
		    "20 3c 3d");
}
