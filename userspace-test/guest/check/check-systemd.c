// SPDX-License-Identifier: GPL-2.0
/* The test for real boards, board/, under Debian's systemd, udev and sudo. */

#include <sys/wait.h>

#include "../lib/rig.h"

#define UNITS		"/etc/systemd/system"
#define DEVICE		"sys-subsystem-graphics-ks0108.device"
#define OUR_UNITS	"'ks0108*' 'own*'"

static void add_unit(const char *name, const char *text)
{
	FILE *file = fopen(format(UNITS "/%s", name), "w");

	CHECK(file && fputs(text, file) > 0 && !fclose(file));
}

static void wait_for_systemd(void)
{
	must_run("udevadm settle");
	EVENTUALLY(!*must_run("systemctl list-jobs --no-legend " OUR_UNITS));
}

static struct lcd *plug_under_systemd(void)
{
	struct lcd *lcd = describe(&(struct spec){ .node = "usual" });

	CHECK(!bind_lcd(lcd));
	wait_for_systemd();

	return lcd;
}

static char *unit_states(void)
{
	return must_run("systemctl list-units --all --plain --no-legend " OUR_UNITS " | tr -s ' '");
}

/* Return: 0 if systemd has forgotten the unit's runs, as it may while the panel is away. */
static long long last_start(const char *unit)
{
	return atoll(must_run(format("systemctl show --value -p ExecMainStartTimestampMonotonic %s",
				     unit)));
}

static void remove_units(void)
{
	must_run("systemctl stop " OUR_UNITS "; systemctl reset-failed; cd " UNITS "; "
		 "rm -rf ks0108* own* *.device.wants /etc/ks0108; systemctl daemon-reload");
}

static void expect_a_pass(const char *output)
{
	expect_text(output, "gpio:gpio_value, replayed");
	expect_text(output, "pass      the console");
	expect_text(output, "verdict   passed");
	CHECK(!find_path("/run/systemd/system/*.d") && !exists("/run/ks0108-check"));
}

/* Every example that the device wants, and a user's units of other kinds */
static void enable_units(void)
{
	add_unit("own.target", "[Unit]\nWants=own-indirect.service\n"
		 "[Install]\nWantedBy=dev-fb\\x2dusual.device\n");
	add_unit("own-indirect.service",
		 "[Service]\nType=oneshot\nExecStart=sh -c 'echo started >>/run/starts'\n");
	add_unit("own-failing.service",
		 "[Service]\nType=oneshot\nExecStart=false\n[Install]\nWantedBy=" DEVICE "\n");
	add_unit("own\\x2dprogram.service",
		 "[Service]\nExecStart=sh -c 'exec sleep infinity <>/dev/fb-usual'\n"
		 "[Install]\nWantedBy=" DEVICE "\n");
	must_run("ks0108ctl print --panel /usr/local/share/logo.png Logo; cd " UNITS "; "
		 "cp $(grep -l WantedBy=" DEVICE " /usr/local/share/units/*) .; "
		 "systemctl enable ks0108*.service own.target own-failing 'own\\x2dprogram'");
}

TEST(every_unit_is_afterwards_as_it_was)
{
	struct picture *picture;
	const char *states;
	long long started;
	struct lcd *lcd;

	enable_units();
	lcd = plug_under_systemd();
	must_run("systemctl status ks0108-status && systemctl stop ks0108-status own.target");
	must_run("ks0108ctl screen on");
	open_lcd(lcd, false);
	picture = show_noise(lcd);
	close(lcd->fb);
	states = unit_states();
	started = last_start("ks0108-status");
	CHECK(started);
	expect_text(states, "own-failing.service loaded failed");
	expect_text(states, "own\\x2dprogram.service loaded active running");

	expect_a_pass(must_run("sudo ks0108ctl check /dev/fb-usual"));
	wait_for_systemd();
	expect_text(unit_states(), states);
	COMPARE(last_start("ks0108-status"), <=, started);
	COMPARE(occurrences(read_file("/run/starts"), "started"), ==, 1);
	expect_glass(lcd, picture);

	/* A check that is killed holds no unit back. */
	must_run("ks0108ctl check >/run/log & until grep -q 'ok 1\\|verdict' /run/log; do sleep 0.2; done; kill -9 $!; wait");
	CHECK(find_path("/run/systemd/system/ks0108-status.service.d"));
	must_run("systemctl start ks0108-status && systemctl is-active ks0108-status");
	remove_units();
}

/* As a user who has logged in on tty1. Return: what the last screenful says. */
static char *run_on_the_console(const char *command, int code)
{
	pid_t child = fork();
	int status;

	if (!child) {
		int tty;

		setsid();
		tty = open("/dev/tty1", O_RDWR);
		CHECK(!ioctl(tty, TIOCSCTTY, 1));
		for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
			dup2(tty, fd);
		execl("/bin/sh", "sh", "-c", command, NULL);
	}
	EVENTUALLY(waitpid(child, &status, WNOHANG) == child);
	COMPARE(WEXITSTATUS(status), ==, code);

	return read_file("/dev/vcs1");
}

TEST(under_sudo_on_the_panels_console_it_asks_nothing)
{
	const char *states, *output;
	struct lcd *lcd;

	must_run("systemctl enable ks0108-console");
	lcd = plug_under_systemd();
	open_lcd(lcd, true);
	close(lcd->fb);
	states = unit_states();
	expect_text(states, "ks0108-console.service loaded active");

	/* The console has room for only the report's last lines, so sudo keeps a log. */
	must_run("echo 'Defaults log_output, !compress_io, iolog_dir=/run/sudo-io' >/etc/sudoers.d/log");
	run_on_the_console("sudo sh -c 'tty; ks0108ctl check'", 0);
	output = must_run("cat /run/sudo-io/*/*/*/ttyout");
	expect_a_pass(output);
	expect_text(output, "/dev/pts/");
	COMPARE(occurrences(output, "# SKIP this terminal is on the panel"), ==, 4);

	wait_for_systemd();
	expect_text(unit_states(), states);
	dprintf(open_console(), "twenty-five letters here!");
	expect_glass(lcd, text_picture(lcd, "twenty-five letters here!"));

	open_console();
	expect_text(run_on_the_console("sudo ks0108ctl setup", 1), "this console is on the panel");
	remove_units();
}
