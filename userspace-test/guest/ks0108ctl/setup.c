// SPDX-License-Identifier: GPL-2.0
/* ks0108ctl setup, answered from the model's glass. The line that it writes must then work. */

#include <linux/filter.h>
#include <linux/kd.h>
#include <linux/seccomp.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>

#include "../lib/user.h"

#define CONFIG "/boot/firmware/config.txt"
#define BEFORE "dtoverlay=ks0108,rw=10,erm19264,invert\ndtparam=audio=on,rotate=180\n"
/* Until the selects are known, several chips answer at once, and speeds are tried that fail. */
#define GUESSWORK (1 << BAD_SEVERAL_CHIPS | 1 << BAD_BUSY | 1 << BAD_COLUMN_WRAP | \
		   1 << BAD_GARBAGE_SHOWN)

static struct lcd *wire_up(struct spec spec, unsigned int rotation)
{
	struct lcd *lcd;

	must_run("rm -rf /boot; mkdir -p /boot/firmware; printf '" BEFORE "' >" CONFIG);
	spec.node = "ks0108";
	lcd = describe(&spec);
	lcd->rotation = rotation;
	lcd->tolerated = GUESSWORK | spec.switched_supply << BAD_NOT_AWAKE;
	settle(lcd);

	return lcd;
}

static int parameter(const char *config, const char *name, int fallback)
{
	for (const char *before = ",="; *before; before++) {
		const char *found = strstr(config, format("%c%s=", *before, name));

		if (found)
			return atoi(found + strlen(name) + 2);
	}

	return fallback;
}

/* Describe the same panel as overlays/README says that these lines would. */
static void expect_line_works(struct spec spec, unsigned int rotation)
{
	const char *config = read_file(CONFIG), *table = "";
	bool one_line = strstr(config, "one_cs") || strstr(config, "lcd64x64");
	unsigned int lines = strstr(config, "cs4=") ? 4 : strstr(config, "cs3=") ? 3 : 2 - one_line;
	struct lcd *lcd;

	note("%s", config);
	CHECK(!strstr(config, "erm19264") && strstr(config, "ks0108,rw=10,invert"));
	expect_text(config, "\ndtparam=audio=on\n");
	CHECK(!strcmp(read_file(CONFIG ".before-ks0108"), BEFORE));
	COMPARE(parameter(config, "width", strstr(config, "lcd64x64") ? 64 : 128), ==,
		spec.width ?: 128);
	COMPARE(parameter(config, "height", 64), ==, spec.height ?: 64);
	COMPARE(parameter(config, "rotate", 0), ==, rotation);

	for (int chip = 1; parameter(config, format("sel%d", chip), -1) >= 0; chip++)
		table = format("%s%s%d", table, *table ? "," : "samsung,chip-selects=",
			       parameter(config, format("sel%d", chip), -1));

	CHECK(!write_file("/sys/bus/platform/drivers/ks0108/unbind", "ks0108") || errno == ENODEV);
	spec.active_low = strstr(config, "cs_low");
	spec.missing_pins = ~0U << (PIN_CS1 + lines);
	spec.properties = format("%s rotation=%u samsung,busy-time-ns=%d", table, rotation,
				 parameter(config, "busy", 20000));
	lcd = plug(&spec);
	show_noise(lcd);
	close(lcd->fb);
}

static void set_up(struct spec spec, unsigned int rotation, struct user user)
{
	user.lcd = wire_up(spec, rotation);
	user.select_lines = user.select_lines ?: strcspn(spec.levels ?: "10", " ");
	if (run_setup(&user))
		fail("%s", user.transcript);

	COMPARE(user.geometry_questions, <=, 4);
	COMPARE(user.speed_questions, <=, 4);
	COMPARE(settle(user.lcd).tally.reads, ==, 0);

	if (user.wants_speed) {
		unsigned int busy = parameter(read_file(CONFIG), "busy", 0);

		/* With jitter, the longest busy time may never have shown. */
		COMPARE(busy, >=, spec.health.busy_ns * (spec.jitter ? 5 : 6) / 4 - 100);
		COMPARE(busy, <=, spec.health.busy_ns * 3 / 2 + 2500);
	}
	expect_line_works(spec, rotation);
}

/* docs/panels.md */
static const struct spec panels[] = {
	{ "AGM1264F" },
	{ "AGM1264K-FL", .levels = "01 10" },
	{ "one select line", .levels = "0 1", .decoded = true },
	{ "half height", .height = 32 },
	{ "one chip", .width = 64, .levels = "1" },
	{ "ERM19264", .width = 192, .levels = "011 101 110" },
	{ "JHD19264A", .width = 192, .levels = "00 01 10", .decoded = true },
	{ "LM19264", .width = 192, .levels = "00 10 01", .decoded = true },
	{ "240x64", .width = 240, .levels = "1000 0100 0010 0001" },
	{ "256x64", .width = 256, .levels = "00 10 01 11", .decoded = true },
	{ "128x128", .height = 128, .levels = "00 10 01 11", .decoded = true },
};

TEST_EACH(finds, panels)
{
	set_up(*row, (row - panels) % 4 * 90, (struct user){ });
}

static const struct {
	const char *name;
} seeds[] = { { "1" }, { "2" }, { "3" }, { "4" }, { "5" } };

TEST_EACH(finds_a_random_table_and_speed, seeds)
{
	struct spec spec = { .levels = "", .decoded = true };
	unsigned int lines, across, down, used = 0;

	seed_random(atoi(row->name));
	lines = 2 + random_below(3);
	down = 1 + random_below(2);
	across = 1 + random_below(lines == 2 ? 2 : 4);
	spec.width = 64 * across - 16 * random_below(2);
	spec.height = 64 * down - 32 * random_below(2);
	spec.health.busy_ns = 4000 + random_below(24000);
	spec.jitter = random_below(2);

	for (unsigned int chip = 0; chip < across * down; chip++) {
		unsigned int code;

		do {
			code = random_below(1 << lines);
		} while (used >> code & 1);
		used |= 1 << code;

		spec.levels = format("%s%s", spec.levels, chip ? " " : "");
		for (unsigned int line = 0; line < lines; line++)
			spec.levels = format("%s%u", spec.levels, code >> line & 1);
	}

	note("%ux%u, levels %s, busy %u ns", spec.width, spec.height, spec.levels,
	     spec.health.busy_ns);
	set_up(spec, 90 * random_below(4), (struct user){ .wants_speed = true });
}

TEST(a_pi_too_slow_to_make_a_speed_fail_keeps_the_default)
{
	struct user user = { wire_up((struct spec){ .health.busy_ns = 4000 }, 0), 2,
			     .wants_speed = true };

	set_trouble((struct sim_trouble){ .stall_one_in = SIM_SLOW_HOST });
	if (run_setup(&user))
		fail("%s", user.transcript);
	COMPARE(parameter(read_file(CONFIG), "busy", 0), ==, 20000);
}

TEST(wrong_answers_are_asked_again_also_about_the_speed)
{
	set_up((struct spec){ .health.busy_ns = 6000 }, 0,
	       (struct user){ .clumsy = true, .wants_speed = true });
}

TEST(lines_that_lead_nowhere_are_left_out)
{
	set_up((struct spec){ .levels = "01 10" }, 0, (struct user){ .select_lines = 3 });
	CHECK(!strstr(read_file(CONFIG), "cs3"));
}

TEST(back_works_at_every_question)
{
	struct user user = { wire_up((struct spec){ }, 180), 2, .wants_speed = true,
			     .hesitant = true };

	if (run_setup(&user))
		fail("%s", user.transcript);
	COMPARE(occurrences(user.transcript, "\n> back"), >=, 8);
	expect_text(user.transcript, "> back\n\nThe panel shows the letters A to H");
	expect_text(user.transcript, "They may look the same as before.");
	expect_line_works((struct spec){ }, 180);
}

/* Its R/W is on a line, so no other order of the wires is tried. */
TEST(a_dark_panel_leads_to_contrast_reset_and_a_meter)
{
	struct spec spec = { .switched_supply = true };
	struct user user = { wire_up(spec, 0), 2, .quits_at = 6 };

	COMPARE(run_setup(&user), ==, 1);
	expect_text(user.transcript, "contrast potentiometer");
	expect_text(user.transcript, "RST needs 5 V");
	CHECK(!strstr(user.transcript, "its pin"));
	expect_text(user.transcript, "Touch the panel's DB0");
	CHECK(!strstr(user.transcript, "crossed"));
}

TEST(quitting_leaves_all_as_it_was)
{
	struct lcd *lcd = wire_up((struct spec){ }, 0);
	struct picture *picture = noise_picture(128, 64), *negative = copy_picture(picture);

	open_lcd(lcd, false);
	CHECK(!set_setting(lcd, "invert", "1") && !set_setting(lcd, "busy_time_ns", "25000"));
	invert_area(negative, 0, 0, 128, 64);
	write_picture(lcd, picture);
	close(lcd->fb);

	for (unsigned int at = 1; at <= 6; at++) {
		struct user user = { lcd, 2, .quits_at = at, .interrupts = at % 2 };

		COMPARE(run_setup(&user), ==, 1);
		expect_text(user.transcript, "nothing was changed");
		CHECK(is_bound(lcd) && !strcmp(read_file(CONFIG), BEFORE));
		COMPARE(get_setting(lcd, "busy_time_ns"), ==, 25000);
		expect_glass(lcd, negative);
	}

	CHECK(!write_file("/sys/class/vtconsole/vtcon1/bind", "1"));
	dprintf(open_console(), "still here");
	COMPARE(run_setup(&(struct user){ lcd, 2, .quits_at = 2 }), ==, 1);
	negative = text_picture(lcd, "still here");
	invert_area(negative, 0, 0, 128, 64);
	expect_glass(lcd, negative);
}

TEST(a_dark_screen_stays_dark)
{
	struct lcd *lcd = wire_up((struct spec){ }, 0);

	open_lcd(lcd, true);
	close(lcd->fb);
	must_run("ks0108ctl console on; ks0108ctl screen off");
	COMPARE(run_setup(&(struct user){ lcd, 2, .quits_at = 2 }), ==, 1);
	expect_dark(lcd);
	expect_exit("ks0108ctl status; rm /run/ks0108-console", 0, "working, but dark");
}

/* Give a child process this controlling terminal, and return in that child only. */
static void continue_on_terminal(const char *path)
{
	pid_t child = fork();
	int status;

	if (child) {
		CHECK(waitpid(child, &status, 0) == child);
		_exit(!!status);
	}
	CHECK(setsid() > 0 && !ioctl(open(path, O_RDWR), TIOCSCTTY, 1));
}

TEST(the_panels_own_console_is_refused_also_under_sudo)
{
	struct lcd *lcd = wire_up((struct spec){ }, 0);
	const char *setup = "ks0108ctl setup </dev/null";
	int tty, pty;

	open_lcd(lcd, true);
	close(lcd->fb);
	tty = open_console();
	continue_on_terminal("/dev/tty1");
	expect_exit(setup, 1, "this console is on the panel");

	/* As sudo does */
	must_run("mkdir -p /dev/pts; mount -t devpts none /dev/pts || true");
	pty = posix_openpt(O_RDWR | O_NOCTTY);
	CHECK(pty >= 0 && !unlockpt(pty));
	continue_on_terminal(ptsname(pty));
	expect_exit(setup, 1, "this console is on the panel");

	/* As in a terminal window of a desktop that was started from the console */
	CHECK(!ioctl(tty, KDSETMODE, KD_GRAPHICS));
	expect_exit(setup, 1, "How many select lines");
	CHECK(!ioctl(tty, KDSETMODE, KD_TEXT));
}

TEST(a_kernel_without_signalfd_is_named)
{
	struct sock_filter no_signalfd[] = {
		BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
		BPF_JUMP(BPF_JMP | BPF_JEQ, SYS_signalfd4, 0, 1),
		BPF_STMT(BPF_RET, SECCOMP_RET_ERRNO | ENOSYS),
		BPF_STMT(BPF_RET, SECCOMP_RET_ALLOW),
	};
	struct lcd *lcd = wire_up((struct spec){ }, 0);

	if (prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER,
		  &(struct sock_fprog){ COUNT(no_signalfd), no_signalfd }))
		skip("this kernel lacks CONFIG_SECCOMP_FILTER");
	expect_exit("ks0108ctl setup", 1, "a kernel with CONFIG_SIGNALFD");
	CHECK(is_bound(lcd));
}
