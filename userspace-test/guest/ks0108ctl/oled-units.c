// SPDX-License-Identifier: GPL-2.0
/*
 * "ks0108ctl oled" in each kind of systemd unit, with the lines of docs/oled.md.
 * Given an argument, this program is the service that draws.
 */

#include <linux/i2c-dev.h>
#include <signal.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>

#include "../lib/rig.h"

#define SERVICE		"/usr/local/bin/oled-units"
#define PID_FILE	"/tmp/oled-units.pid"
#define WARNINGS	"/run/oled-units.log"
#define CRASH_STATUS	5

/* Every byte of the OLED's RAM holds one of these. */
enum { HELLO = 0x01, GOODBYE = 0xfe };

static void notify_systemd(const char *text)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	int fd = socket(AF_UNIX, SOCK_DGRAM, 0);

	strcpy(address.sun_path, getenv("NOTIFY_SOCKET") ?: "");
	sendto(fd, text, strlen(text), 0, (struct sockaddr *)&address, sizeof(address));
	close(fd);
}

/* A bus that is missing is no error, as for a program that also drives a fan. */
static void send_to_oled(const void *bytes, ssize_t count)
{
	int bus = open("/dev/i2c-7", O_RDWR);

	if (bus >= 0 && (ioctl(bus, I2C_SLAVE, 0x3c) || write(bus, bytes, count) != count))
		exit(EXIT_FAILURE);
	close(bus);
}

/* SIGTERM inverts the picture and ends the service. SIGUSR1 makes it fail. */
static void __attribute__((constructor)) run_as_service(int argc, char **argv)
{
	uint8_t frame[1 + 1024] = { 0x40 };
	sigset_t signals;
	int signal;

	if (argc < 2)
		return;

	sigemptyset(&signals);
	sigaddset(&signals, SIGTERM);
	sigaddset(&signals, SIGUSR1);
	sigprocmask(SIG_BLOCK, &signals, NULL);
	send_to_oled("\0\xa1\xc8\x20\0\xaf", 6);
	if (!strcmp(argv[1], "daemon")) {
		closefrom(3);
		CHECK(!daemon(false, false));
	}
	memset(frame + 1, HELLO, 1024);
	send_to_oled(frame, sizeof(frame));
	dprintf(creat(PID_FILE, 0644), "%d\n", getpid());
	notify_systemd("READY=1");
	while ((signal = sigtimedwait(&signals, NULL, &(struct timespec){ 0, 500000000 })) < 0)
		if (atoi(getenv("WATCHDOG_PID") ?: "0") == getpid())
			notify_systemd("WATCHDOG=1");
	if (signal == SIGUSR1)
		exit(CRASH_STATUS);

	/* An emulator that gave way to the same SIGTERM would be gone by now. */
	sleep_ms(200);
	send_to_oled("\0\xa7", 2);
	exit(EXIT_SUCCESS);
}

static const char *unit;

static struct picture *stripes(uint8_t byte)
{
	struct picture *picture = blank_picture(128, 64);

	for_each_dot(x, y, picture)
		DOT(picture, x, y) = byte >> y % 8 & 1;

	return picture;
}

/* Return: what the manual has between @before and @after. */
static char *from_manual(const char *before, const char *after)
{
	char *text = strstr(read_file("/usr/local/share/oled.md"), before);

	CHECK(text);
	text += strlen(before);

	return strndup(text, strstr(text, after) - text);
}

static char *manuals_drop_in(const char *command)
{
	return format("%s%s%s", from_manual("```ini\n", "/usr/bin/python3"), command,
		      from_manual("oled /usr/bin/python3 /opt/stats.py", "```"));
}

/* Each unit has a new name, which saves a slow daemon-reload. Return: the drawing process. */
static pid_t start_unit(const char *settings, const char *drop_in)
{
	const char *path;

	unit = format("oled-%llu.service", (unsigned long long)now_ns());
	path = format("/run/systemd/system/%s", unit);
	CHECK(!mkdir(format("%s.d", path), 0755));
	dprintf(creat(format("%s.d/override.conf", path), 0644), "%s\n", drop_in);
	dprintf(creat(path, 0644),
		"[Service]\nExecStart=false\nTimeoutSec=250\nStandardError=file:%s\n%s\n",
		WARNINGS, settings);
	unlink(PID_FILE);
	unlink(WARNINGS);
	must_run(format("systemctl start %s", unit));
	EVENTUALLY(exists(PID_FILE) && strchr(read_file(PID_FILE), '\n'));

	return atoi(read_file(PID_FILE));
}

static long long property(const char *name)
{
	return atoll(must_run(format("systemctl show -P %s %s", name, unit)));
}

/* systemd also waits for the emulator, and reports a timeout if that does not end. */
static void stop_unit(void)
{
	expect_text(must_run(format("systemctl stop %s; systemctl show -p Result %s", unit, unit)),
		    "Result=success");
}

static void expect_goodbye(const struct lcd *lcd)
{
	expect_glass(lcd, stripes(HELLO));
	stop_unit();
	expect_glass(lcd, stripes(GOODBYE));
}

static void expect_no_warning(void)
{
	if (*read_file(WARNINGS))
		fail("the unit has printed: %s", read_file(WARNINGS));
}

/* Until udev has dealt with the panel, only root can open it. */
static struct lcd *plug_for_users(void)
{
	struct lcd *lcd = PLUG();

	must_run("udevadm settle");

	return lcd;
}

static const struct {
	const char *name, *settings, *command;
	bool shell_is_main;
} units[] = {
	{ "simple", "User=pi", SERVICE " run" },
	{ "forking", "Type=forking\nUser=pi", SERVICE " daemon" },
	{ "start-stop-daemon", "Type=forking",
	  "start-stop-daemon --start --background --pidfile /none --startas " SERVICE " run" },
	{ "a script without exec", "", "sh -c '" SERVICE " run; true'", true },
};

TEST_EACH(a_unit_draws_until_its_goodbye, units)
{
	struct lcd *lcd = plug_for_users();
	pid_t pid = start_unit(row->settings, manuals_drop_in(row->command));

	if (!row->shell_is_main)
		COMPARE(property("MainPID"), ==, pid);
	expect_goodbye(lcd);
	expect_no_warning();
}

TEST(notify_and_the_watchdog_reach_systemd)
{
	struct lcd *lcd = plug_for_users();
	long long first_ping;

	start_unit("Type=notify\nWatchdogSec=250", manuals_drop_in(SERVICE " run"));
	first_ping = property("WatchdogTimestampMonotonic");
	EVENTUALLY(property("WatchdogTimestampMonotonic") > first_ping);
	expect_goodbye(lcd);
	expect_no_warning();
}

TEST(systemd_sees_a_daemon_fail)
{
	kill(start_unit("Type=forking\nUser=pi", manuals_drop_in(SERVICE " daemon")), SIGUSR1);
	EVENTUALLY(!shell(format("systemctl is-failed %s", unit), NULL));
	COMPARE(property("ExecMainStatus"), ==, CRASH_STATUS);
}

#define DROP_IN_OF_1_5(command) \
	"[Unit]\n" \
	"Wants=sys-subsystem-graphics-ks0108.device\n" \
	"After=sys-subsystem-graphics-ks0108.device\n" \
	"[Service]\n" \
	"ExecStart=\n" \
	"ExecStart=ks0108ctl oled " command "\n" \
	"SupplementaryGroups=video\n" \
	"KillMode=mixed"

/* With KillMode=mixed, systemd kills the emulator as soon as the main process has exited. */
TEST(the_drop_in_of_release_1_5_works)
{
	struct lcd *lcd = plug_for_users();

	start_unit("User=pi", DROP_IN_OF_1_5(SERVICE " run"));
	expect_goodbye(lcd);
	start_unit("Type=forking", DROP_IN_OF_1_5(SERVICE " daemon"));
	expect_goodbye(lcd);
	expect_no_warning();
}

/* As at a boot, the console takes the new panel until udev has moved the console away. */
TEST(the_picture_appears_when_the_panel_does)
{
	struct lcd *lcd;

	start_unit("User=pi", manuals_drop_in(SERVICE " run"));
	expect_text(read_file(WARNINGS), "no working panel");
	must_run("mkdir -p /etc/ks0108; touch /etc/ks0108/no-console");
	lcd = describe(&(struct spec){ });
	open_lcd(lcd, true);
	must_run("udevadm settle");
	expect_glass(lcd, stripes(HELLO));
	COMPARE(occurrences(read_file(WARNINGS), "runs without the panel"), ==, 1);

	CHECK(!unbind_lcd(lcd) && !bind_lcd(lcd));
	must_run("udevadm settle; rm /etc/ks0108/no-console");
	expect_goodbye(lcd);
}

static const struct {
	const char *name, *settings, *row_in_manual;
} sandboxes[] = {
	{ "PrivateDevices", "PrivateDevices=yes", "| `PrivateDevices=yes` | `" },
	{ "DeviceAllow", "DeviceAllow=char-i2c rw", "`DevicePolicy=` | `" },
	{ "RestrictAddressFamilies", "RestrictAddressFamilies=AF_INET",
	  "| `RestrictAddressFamilies=` | `" },
};

TEST_EACH(a_sandbox_is_explained_and_the_manual_opens_it, sandboxes)
{
	const char *drop_in = manuals_drop_in(SERVICE " run");
	struct lcd *lcd = plug_for_users();

	start_unit(row->settings, drop_in);
	stop_unit();
	COMPARE(occurrences(read_file(WARNINGS), "\"Running a service\" in docs/oled.md"), ==, 1);

	start_unit(row->settings, format("%s%s", drop_in, from_manual(row->row_in_manual, "`")));
	expect_goodbye(lcd);
	expect_no_warning();
}
