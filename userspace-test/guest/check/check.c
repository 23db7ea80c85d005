// SPDX-License-Identifier: GPL-2.0
/* The test for real boards, board/, watched by the judge that sees the model's pins directly. */

#include <linux/vt.h>
#include <poll.h>
#include <pty.h>
#include <signal.h>
#include <sys/file.h>
#include <sys/inotify.h>
#include <sys/wait.h>

#include "../lib/buses.h"

#define CHECK_PROGRAM "/usr/local/lib/ks0108/check"

struct run {
	const struct lcd *lcd;
	/* Called before the first line with these words is read, which holds the check up */
	const char *at;
	void (*meddle)(const struct run *run);
	bool compare;

	pid_t pid;
	const char *output;
	unsigned int compared;
	int status;
};

static uint32_t checksum(const struct report *report)
{
	uint32_t sum = 0;

	for (unsigned int y = 0; y < report->height; y++)
		for (unsigned int x = 0; x < report->width; x++)
			sum = 31 * sum + report_dot(report, x, y);

	return sum;
}

/* The two judges start counting strobes at different times. */
static void compare_judges(struct run *run, const char *line, const struct report *seen)
{
	static long long head_start;
	long long strobes;
	uint32_t sum;

	if (sscanf(line, "# the pins: %lld strobes so far, picture %x", &strobes, &sum) != 2)
		return;
	if (!run->compared++)
		head_start = seen->tally.strobes - strobes;
	COMPARE(sum, ==, checksum(seen));
	/* A readable panel is polled while we look. */
	if (!seen->tally.reads)
		COMPARE(seen->tally.strobes - strobes, ==, head_start);
}

/* The pipe holds one line. While a line waits in it, the check waits to write its next. */
static struct run run_check(struct run run)
{
	char line[4096];
	int ends[2];

	close(run.lcd->fb);
	CHECK(!pipe2(ends, O_DIRECT | O_CLOEXEC) && fcntl(ends[0], F_SETPIPE_SZ, 1) > 0);
	run.pid = fork();
	if (!run.pid) {
		dup2(ends[1], STDOUT_FILENO);
		execlp("ks0108ctl", "ks0108ctl", "check", run.lcd->name, NULL);
	}
	close(ends[1]);

	for (run.output = ""; poll(&(struct pollfd){ ends[0], POLLIN }, 1, -1); progress()) {
		struct report seen = run.compare ? look(run.lcd) : (struct report){ };
		ssize_t count = read(ends[0], line, sizeof(line) - 1);

		if (count <= 0)
			break;
		line[count] = '\0';
		run.output = format("%s%s", run.output, line);
		if (run.compare)
			compare_judges(&run, line, &seen);
		if (run.at && strstr(line, run.at)) {
			run.at = NULL;
			run.meddle(&run);
		}
	}
	CHECK(waitpid(run.pid, &run.status, 0) == run.pid && WIFEXITED(run.status));
	run.status = WEXITSTATUS(run.status);
	CHECK(!find_path("/sys/kernel/tracing/instances/*"));

	return run;
}

static struct lcd *plug_only(struct spec spec)
{
	struct lcd *lcd;

	if (on_pi())
		return plug(&(struct spec){ .console = spec.console });
	if (!strcmp(spec.node, "dfl-d108"))
		return plug_bridge(spec.node, 128, false);

	for (char *buses = format("platform i2c spi"); buses;)
		write_file(format("/sys/bus/%s/drivers_autoprobe", strsep(&buses, " ")), "0");
	lcd = describe(&spec);
	if (!is_bound(lcd))
		CHECK(!bind_lcd(lcd));
	open_lcd(lcd, spec.console);
	set_setting(lcd, "invert", "0");

	return lcd;
}

#define USUAL .node = "usual"
#define QUICK_CHIPS .health.busy_ns = 8000
#define UNUSUAL .node = "unusual", .index = 1, .width = 192, .levels = "00 01 10", \
		.decoded = true, .readable = true, .properties = "rotation=90"

static const struct {
	const char *name;
	struct spec spec;
	const char *evidence;
	unsigned int passes;
} connections[] = {
	{ "GPIOs", { USUAL }, "gpio:gpio_value, replayed into the panel model\n", 16 },
	{ "a wide, turned and readable panel", { UNUSUAL, QUICK_CHIPS },
	  "long enough, as the chips' RAM shows", 16 },
	{ "I2C", { .node = "ks0108", .bus = SIM_I2C }, "i2c:i2c_write, replayed", 16 },
	{ "SPI", { .node = "ks0108", .bus = SIM_SPI }, "WEAKER", 14 },
	{ "a DFL-D108", { .node = "dfl-d108" }, "WEAKER", 13 },
};

/* The figures that it prints as emulated are those of Debian's 6.12, in counted time. */
static void expect_emulated_times(const char *output)
{
	double measured, emulated;

	for (int i = 0; i < 3; i++) {
		output = strstr(output + 1, " timing ");
		CHECK(sscanf(output, "%*[^:]: %lf ms (emulated: %lf", &measured, &emulated) == 2);
		if (measured > 1.25 * emulated || measured < 0.8 * emulated)
			fail("board/timing.c is out of date:%s", output);
	}
}

TEST_EACH(it_passes_and_agrees, connections)
{
	struct lcd *lcd = plug_only(row->spec);
	struct picture *picture = show_noise(lcd);
	bool traced = !strstr(row->evidence, "WEAKER");
	long interval = get_setting(lcd, "refresh_interval_ms");
	uint64_t start = now_ns();
	struct run run = run_check((struct run){ lcd, .compare = traced });

	if (run.status)
		note("%s", run.output);
	COMPARE(run.status, ==, 0);
	expect_text(run.output, format("pass:%u fail:0 xfail:0 xpass:0 skip:%u", row->passes,
				       20 - row->passes));
	expect_text(run.output, row->evidence);
	expect_text(run.output, "times under a microsecond are not checked");
	expect_text(run.output, traced ? "ok 11 repairing an upset panel\n" : "9 unbinding # SKIP");
	COMPARE(run.compared, ==, traced ? 12 : 0);
	COMPARE(get_setting(lcd, "refresh_interval_ms"), ==, interval);
	expect_glass(lcd, picture);

	if (getenv("REFERENCE") && !row->spec.readable) {
		COMPARE(now_ns() - start, <, 120000000000);
		expect_emulated_times(run.output);
	}
}

static void interrupt(const struct run *run)
{
	CHECK(!kill(run->pid, SIGINT));
}

static const struct {
	const char *name;
} moments[] = {
	{ "ok 3 mmap" }, { "ok 7 blanking" }, { "ok 9 unbinding" }, { "timing one pixel" },
};

TEST_EACH(ctrl_c_leaves_all_as_it_was, moments)
{
	struct lcd *lcd = plug_only((struct spec){ USUAL });
	struct picture *picture;
	struct run run;

	CHECK(!set_layout(lcd, 16, 128));
	picture = show_noise(lcd);
	invert_area(picture, 0, 0, 128, 64);
	CHECK(!set_setting(lcd, "invert", "1") && !set_setting(lcd, "busy_time_ns", "25000"));
	CHECK(!set_setting(lcd, "dither", "1") && !set_setting(lcd, "refresh_interval_ms", "7000"));

	run = run_check((struct run){ lcd, row->name, interrupt });
	COMPARE(run.status, ==, 1);
	expect_text(run.output, "stopped after");
	expect_glass(lcd, picture);
	open_lcd(lcd, true);
	COMPARE(lcd->bpp, ==, 16);
	COMPARE(get_setting(lcd, "busy_time_ns") + get_setting(lcd, "dither"), ==, 25001);
	COMPARE(get_setting(lcd, "refresh_interval_ms"), ==, 7000);
	COMPARE(atoi(read_file("/sys/class/vtconsole/vtcon1/bind")), ==, 0);
}

TEST(the_console_comes_back_with_its_font_and_a_dark_screen_stays_dark)
{
	struct lcd *lcd = plug_only((struct spec){ USUAL, .console = true });
	struct picture *text;

	must_run("ks0108ctl console on --font small; rm -r /etc/ks0108 /run/ks0108-console");
	dprintf(open_console(), "still here, in a line of 32 char\n\n\n\n\n\n\n\n\nlast");
	text = text_picture(lcd, "still here, in a line of 32 char\n\n\n\n\n\n\n\n\nlast");
	expect_glass(lcd, text);
	COMPARE(run_check((struct run){ lcd }).status, ==, 0);
	expect_glass(lcd, text);
	CHECK(!strcmp(read_file("/sys/class/tty/tty0/active"), "tty1\n"));

	must_run("ks0108ctl screen off");
	COMPARE(run_check((struct run){ lcd }).status, ==, 0);
	expect_dark(lcd);
	must_run("ks0108ctl screen on");
	expect_glass(lcd, text);
}

static void log_a_message(void)
{
	CHECK(!write_file("/dev/kmsg", format("<0>flood line %u\n", random_below(1000))));
	sleep_ms(50);
}

TEST(kernel_messages_fail_nothing_and_the_console_keeps_its_rotation)
{
	struct lcd *lcd = plug_only((struct spec){ USUAL, .console = true });
	const char *rotate = "/sys/class/graphics/fbcon/rotate";
	int rotation;

	/* A kernel that cannot rotate its console ignores this. */
	CHECK(!write_file(format("%s_all", rotate), "2"));
	rotation = atoi(read_file(rotate));
	CHECK(rotation == 2 || !getenv("REFERENCE"));
	close(lcd->fb);
	lcd->fb = -1;
	open_console();
	start_worker(log_a_message);
	EVENTUALLY(count_dots(glass(lcd)));

	expect_text(run_check((struct run){ lcd }).output, "pass:16 fail:0");
	stop_workers();
	COMPARE(atoi(read_file(rotate)), ==, rotation);
}

TEST(a_console_that_cannot_be_borrowed_is_a_skip)
{
	struct lcd *lcd = plug_only((struct spec){ USUAL });
	int tty = open_console();
	struct run run;

	CHECK(!ioctl(tty, VT_LOCKSWITCH));
	run = run_check((struct run){ lcd });
	CHECK(!ioctl(tty, VT_UNLOCKSWITCH));
	expect_text(run.output, "ok 4 the console # SKIP a program keeps");
	expect_text(run.output, "timing a console scroll # SKIP a program keeps");
	COMPARE(run.status, ==, 0);
}

TEST(a_short_busy_time_that_nothing_confirms_is_no_pass)
{
	struct lcd *lcd = plug_only((struct spec){ USUAL });
	struct run run;

	CHECK(!set_setting(lcd, "busy_time_ns", "1000"));
	run = run_check((struct run){ lcd });
	CHECK(look(lcd).tally.violations[BAD_BUSY]);
	expect_text(run.output, "long enough # SKIP 1000 ns is less than the data sheet's");
	expect_text(run.output, "UNDECIDED");
	COMPARE(run.status, ==, 1);
}

/* Like a script, it has the panel open only for a moment. */
static void draw_a_row(void)
{
	write_file("/dev/fb0", format("%*s", 512, random_below(2) ? "\xff\xff\xff\xff" : ""));
	sleep_ms(5);
}

static void start_drawing(const struct run *run)
{
	start_worker(draw_a_row);
}

static void switch_the_screen_off(const struct run *run)
{
	must_run("ks0108ctl screen off");
}

static const struct {
	const char *name;
	void (*meddle)(const struct run *run);
} intruders[] = {
	{ "it draws", start_drawing },
	{ "it switches the screen off", switch_the_screen_off },
};

TEST_EACH(another_program_is_blamed_and_not_the_driver, intruders)
{
	struct lcd *lcd = plug_only((struct spec){ USUAL });
	struct run run;

	if (inotify_init() < 0)
		skip("this kernel lacks CONFIG_INOTIFY_USER");
	run = run_check((struct run){ lcd, "ok 1", row->meddle });
	expect_text(run.output, "Bail out! ");
	expect_text(run.output, "; stop it first");
	expect_text(run.output, "UNDECIDED");
	CHECK(!strstr(run.output, "not ok") && !strstr(run.output, "FAIL"));
	COMPARE(run.status, ==, 1);
}

TEST(a_closed_output_leaves_the_picture_as_it_was)
{
	struct lcd *lcd = plug_only((struct spec){ USUAL });
	struct picture *picture = show_noise(lcd);

	close(lcd->fb);
	must_run(CHECK_PROGRAM " | grep -q 'ok 1'");
	expect_glass(lcd, picture);
	must_run(CHECK_PROGRAM " <&- >&-");
	expect_glass(lcd, picture);
}

static void start_another_check(const struct run *run)
{
	expect_exit(CHECK_PROGRAM, 4, "SKIP another check is running");
	interrupt(run);
}

TEST(it_tidies_up_after_a_killed_run_and_leaves_a_live_one_alone)
{
	struct lcd *lcd = plug_only((struct spec){ USUAL });
	int lock = open("/sys/class/graphics", O_RDONLY | O_CLOEXEC);

	close(lcd->fb);
	must_run(CHECK_PROGRAM " >/tmp/log & until grep -q 'ok 3\\|verdict' /tmp/log; do sleep 0.1; done; kill -9 $!");
	EVENTUALLY(!flock(lock, LOCK_EX | LOCK_NB));
	close(lock);
	CHECK(find_path("/sys/kernel/tracing/instances/*"));

	/* This also expects that no trace instance is left. */
	expect_text(run_check((struct run){ lcd, "ok 1", start_another_check }).output,
		    "gpio:gpio_value, replayed");
}

static void shrink_the_trace(const struct run *run)
{
	CHECK(!write_file(find_path("/sys/kernel/tracing/instances/*/buffer_size_kb"), "8"));
}

TEST(a_trace_that_lost_events_is_no_pass)
{
	struct run run = run_check((struct run){ plug_only((struct spec){ USUAL }), "ok 2",
						 shrink_the_trace });

	COMPARE(run.status, ==, 1);
	expect_text(run.output, "so it proves nothing\nnot ok 10");
}

static void scramble_a_chip(const struct run *run)
{
	set_health(run->lcd, (struct panel_health){ .scramble_chips = 4 });
}

/* The pins are right, so only the RAM can tell. */
TEST(a_chip_that_loses_its_ram_is_caught)
{
	struct run run = run_check((struct run){ plug_only((struct spec){ UNUSUAL }), "ok 1",
						 scramble_a_chip });

	expect_text(run.output, "the RAM of chip 3 does not hold the picture");
}

TEST(it_skips_without_a_panel_and_beside_a_program)
{
	expect_exit(CHECK_PROGRAM, 4, "1..0 # SKIP no working panel");
	plug_only((struct spec){ USUAL });
	expect_exit(CHECK_PROGRAM, 4, "has the panel open; stop it first");
}

/* Only the second panel is open, so the reason for the skip tells which panel was chosen. */
TEST(it_chooses_a_panel_as_the_other_commands_do)
{
	struct lcd *first = plug_only((struct spec){ USUAL });
	struct lcd *second = plug_only((struct spec){ .node = "ks0108", .bus = SIM_I2C });
	const char *chosen = "has the panel open";

	close(first->fb);
	must_run(format("ln -sf %s /dev/fb-ks0108", second->fb_path));
	expect_exit("ks0108ctl check", 2, "there are 2 panels: name one of usual, ks0108");
	expect_exit("KS0108_PANEL=/tmp/a.png " CHECK_PROGRAM, 2, "there are 2 panels");
	expect_exit("ks0108ctl check unusual", 3, "no working panel is called \"unusual\"");
	expect_exit("ks0108ctl check ks0108", 4, chosen);
	expect_exit("ks0108ctl check /dev/fb-ks0108", 4, chosen);
	expect_exit("KS0108_PANEL=ks0108 " CHECK_PROGRAM, 4, chosen);
	unlink("/dev/fb-ks0108");
}

TEST(at_a_terminal_it_shows_patterns_and_asks)
{
	static const unsigned int lit_dots[] = { 128 * 64 / 2, 128 * 64 / 8, 485 };
	struct lcd *lcd = plug_only((struct spec){ USUAL, QUICK_CHIPS });
	const char *output = "";
	unsigned int asked = 0;
	int terminal, status;
	char text[4096];
	ssize_t count;

	close(lcd->fb);
	CHECK(!set_setting(lcd, "busy_time_ns", "12000"));
	CHECK(!sethostname("secret-host", 11));
	if (!forkpty(&terminal, NULL, NULL, NULL))
		execl(CHECK_PROGRAM, CHECK_PROGRAM, NULL);

	while ((count = read(terminal, text, sizeof(text))) > 0) {
		output = format("%s%.*s", output, (int)count, text);
		if (occurrences(output, "yes or no: ") == asked)
			continue;
		COMPARE(count_dots(glass(lcd)), ==, lit_dots[asked]);
		/* The last question gets no answer. */
		if (++asked < COUNT(lit_dots))
			dprintf(terminal, "%s\n", asked == 2 ? "no" : "yes");
	}
	CHECK(wait(&status) > 0 && WEXITSTATUS(status) == 1);
	expect_text(output, "\nok 15 by eye");
	expect_text(output, "SKIP this panel has no backpack");
	expect_text(output, "not ok 17 by eye: the panel takes 3.3 V");
	expect_text(output, "parameters # SKIP nobody has answered");
	expect_text(output, "ok 19 the busy time is long enough, by eye");
	expect_text(output, "DB0-7 0 1 2 3 4 5 6 7, E 8, RS 9, CS 12 13, select codes 1 2");
	CHECK(!strstr(output, "secret-host"));
}
