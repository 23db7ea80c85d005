// SPDX-License-Identifier: GPL-2.0
/*
 * The appliance of docs/recipes.md, under systemd and udev. Each case names the boot
 * that it belongs to, and the last case of a boot watches the shutdown.
 */

#include <signal.h>
#include <sys/file.h>
#include <sys/statvfs.h>

#include "../lib/buses.h"
#include "../lib/font.h"

#define LOGO_MS 3000
/* The first dots of the logo's top row and the last of its bottom row, as a film has them */
#define LOGO_CORNER 0x5a3c

static void run_as_user(const char *commands)
{
	setenv("COMMANDS", commands, true);
	must_run("cd /home/pi; setpriv --reuid=pi --regid=pi --init-groups bash -e -c \"$COMMANDS\"");
}

/* Run the block of commands on that page of the manual that has @part in it. */
static void follow(const char *page, const char *part)
{
	char *text = read_file(format("/home/pi/docs/%s", page));

	while ((text = strstr(text, "```sh\n"))) {
		char *block;

		text += strlen("```sh\n");
		block = strsep(&text, "`");
		if (strstr(block, part)) {
			run_as_user(block);
			return;
		}
	}
	fail("%s has no commands with \"%s\"", page, part);
}

static struct picture *logo(void)
{
	struct picture *picture = blank_picture(128, 64);

	paste_picture(picture, 46, 24, printed_picture("large", 36, 15, "Logo"));
	for (unsigned int x = 0; x < 16; x++) {
		DOT(picture, x, 0) = LOGO_CORNER >> x & 1;
		DOT(picture, 112 + x, 63) = LOGO_CORNER >> x & 1;
	}

	return picture;
}

static void save_logo(void)
{
	FILE *file = fopen("/run/logo.pbm", "w");
	struct picture *picture = logo();

	fputs("P1 128 64\n", file);
	for_each_dot(x, y, picture)
		fputc(DOT(picture, x, y) ? '0' : '1', file);
	CHECK(!fclose(file));
	must_run("ks0108ctl show --panel /home/pi/logo.png /run/logo.pbm");
}

/* Return: for how long the panel has shown the logo since the last call. The model keeps time. */
static unsigned int logo_ms(void)
{
	struct sim_request request = { };
	const struct sim_still *stills = request.film.stills;
	unsigned int us = 0;

	sim_call(SIM_TAKE_FILM, &request);
	for (unsigned int i = 1; i < request.film.count; i++)
		if (stills[i - 1].top == LOGO_CORNER && stills[i - 1].bottom == LOGO_CORNER)
			us += stills[i].us - stills[i - 1].us;

	return us / 1000;
}

/* Give the panel power, let udev find it, and wait until the system is up. */
static void go_on_booting(void)
{
	struct panel_config config = {
		.width = 128, .height = 64, .select_lines = 2, .selects = { 1, 2 }, .seed = 1,
	};

	if (exists("/run/panel-has-power"))
		return;

	sim_call(SIM_POWER_ON, &(struct sim_request){ .config = config });
	must_run("touch /run/panel-has-power; systemctl start multi-user.target; udevadm settle");
}

static struct lcd *boot_with_panel(void)
{
	static struct lcd lcd = {
		.path = "/sys/devices/platform/ks0108", .width = 128, .height = 64,
	};

	go_on_booting();

	return &lcd;
}

static bool shows_line(const struct lcd *lcd, unsigned int line, const char *text)
{
	struct picture *shown = glass(lcd), *expected = copy_picture(shown);
	bool same;

	paste_picture(expected, 0, 8 * line, printed_picture("normal", 5 * strlen(text), 8, text));
	same = same_picture(shown, expected);
	/* This is polled, and must leave the CPU to what it waits for. */
	sleep_ms(100);

	return same;
}

static void expect_status(const struct lcd *lcd)
{
	EVENTUALLY(shows_line(lcd, 6, "RAM "));
}

static void expect_night(const struct lcd *lcd)
{
	EVENTUALLY(!look(lcd).chips_on);
}

static bool has_white_in_row(unsigned int y)
{
	int fb = open("/dev/fb-ks0108", O_RDONLY);
	char row[4 * 128];

	COMPARE(pread(fb, row, sizeof(row), y * sizeof(row)), ==, sizeof(row));
	close(fb);

	return memchr(row, 0xff, sizeof(row));
}

static struct picture *stop_message(const char *result)
{
	return printed_picture("normal", 128, 64,
			       format("ks0108-status has\nstopped.\n\nResult: %s", result));
}

/* The message lasts only until the restart, so a slow host may need another try. */
static bool says_so_when_killed(const struct lcd *lcd)
{
	struct picture *message = stop_message("signal");

	expect_status(lcd);
	must_run("systemctl kill -s KILL ks0108-status");
	for (unsigned int poll = 0; poll < 100; poll++) {
		if (same_picture(glass(lcd), message))
			return true;
		sleep_ms(100);
	}

	return false;
}

/* The panel must show @picture, unchanged, until the root is read-only. Then it must go blank. */
static void end_system(const struct lcd *lcd, const char *command, const struct picture *picture)
{
	int result = open("/run/last-case", O_WRONLY | O_CREAT | O_CLOEXEC, 0644);
	struct statvfs root;
	uint64_t changes;

	/* systemd kills every process at the end, unless its name starts with "@". */
	program_invocation_name[0] = '@';
	signal(SIGHUP, SIG_IGN);
	CHECK(!flock(result, LOCK_EX));
	must_run(command);

	changes = expect_glass(lcd, picture).tally.changes;
	print_picture(format("%s end", test_name), glass(lcd));
	EVENTUALLY(exists("/run/unmounted"));
	CHECK(!statvfs("/", &root) && root.f_flag & ST_RDONLY);
	COMPARE(expect_glass(lcd, picture).tally.changes, ==, changes);

	/* lcd-sim.ko gives this verdict. The suite "reboot" judges the time. */
	foretell((struct sim_crash){ .patience_ms = UINT32_MAX }, lcd, blank_picture(128, 64));
	/* The process that would say so has been killed. */
	dprintf(STDOUT_FILENO, "ok %s\n", test_name);
	dprintf(result, "passed\n");
}

static const struct {
	const char *name;
	struct spec spec;
} connections[] = {
	{ "a DFL-D108" },
	{ "an I2C backpack", { .bus = SIM_I2C, .hz = 400000 } },
	{ "an SPI backpack", { .bus = SIM_SPI, .hz = 8000000 } },
};

TEST_EACH(first_boot_one_line_keeps_a_setting, connections)
{
	struct lcd *lcd;

	go_on_booting();
	follow("recipes.md", "ATTR{dither}");
	must_run("udevadm control --reload");
	lcd = row->spec.bus ? describe(&row->spec) : describe_bridge("dfl-d108", 128);
	EVENTUALLY(exists(format("%s/dither", lcd->path)) && get_setting(lcd, "dither"));
	must_run("udevadm settle");
}

TEST(first_boot_the_logo_and_status_units_work_alone)
{
	struct lcd *lcd = PLUG(.node = "ks0108", .console = true);

	save_logo();
	run_as_user("sudo cp logo.png /usr/local/share/logo.png; sudo cp docs/examples/ks0108-logo.service /etc/systemd/system; sudo systemctl enable --now ks0108-logo");
	expect_glass(lcd, logo());
	run_as_user("sudo cp docs/examples/ks0108-status.sh /usr/local/bin; sudo cp docs/examples/ks0108-status.service /etc/systemd/system; sudo systemctl enable --now ks0108-status");
	expect_status(lcd);
	must_run("systemctl disable --no-reload --now ks0108-logo ks0108-status");
}

TEST(first_boot_the_appliance_can_be_removed)
{
	struct lcd *lcd = PLUG(.node = "ks0108", .console = true);

	follow("recipes.md", "systemctl enable");
	expect_status(lcd);
	follow("recipes.md", "systemctl disable");
	dprintf(open_console(), "here");
	expect_glass(lcd, text_picture(lcd, "here"));
	COMPARE(strlen(must_run("ls -R /etc/systemd/system | grep ^ks0108-; true")), ==, 0);
}

TEST(first_boot_the_panel_says_that_the_program_has_died)
{
	struct lcd *lcd = PLUG(.node = "ks0108", .console = true);

	follow("recipes.md", "systemctl enable");
	expect_exit("systemctl start ks0108-poweroff", 4, "by dependency only");

	EVENTUALLY(says_so_when_killed(lcd));
	print_picture("died", glass(lcd));
	expect_status(lcd);

	/* A reboot must not call it safe to unplug. */
	end_system(lcd, "systemctl reboot", stop_message("success"));
}

TEST(second_boot_a_logo_then_the_status_then_the_night)
{
	struct lcd *lcd = boot_with_panel();
	char *journal;

	expect_status(lcd);
	print_picture("status", glass(lcd));
	COMPARE(logo_ms(), >=, LOGO_MS);
	COMPARE(get_setting(lcd, "dither"), ==, 1);

	/* The hour strikes; the clock is set back; and the hour has struck again. */
	must_run("date -s '2030-01-02 22:59:55'");
	expect_night(lcd);
	expect_text(must_run("date +%H"), "23");
	must_run("date -s '2030-01-02 12:30'");
	expect_status(lcd);
	must_run("date -s '2030-01-02 23:30'");
	expect_night(lcd);

	/* A restart must not end the night, nor may drawing at night fill the journal. */
	must_run("systemctl stop ks0108-status; systemctl start ks0108-status");
	EVENTUALLY(has_white_in_row(60));
	COMPARE(look(lcd).chips_on, ==, 0);
	journal = must_run("journalctl --sync; journalctl -u ks0108-status");
	CHECK(strstr(journal, "Started") && !strstr(journal, "switched off"));

	follow("programming.md", "graph.py");
	end_system(lcd, "systemctl reboot", blank_picture(128, 64));
}

/* The newest bars are on the right, and even an idle system has a dot in the bottom row. */
static unsigned int count_bars(const struct lcd *lcd)
{
	struct picture *shown = glass(lcd);
	unsigned int bars = 0;

	while (bars < 128 && DOT(shown, 127 - bars, 63))
		bars++;
	sleep_ms(100);

	return bars;
}

TEST(third_boot_at_night_then_the_graph_then_power_off)
{
	const char *message = "Shutting down.\n\nIt is safe to unplug\nonce this text is gone.";
	struct lcd *lcd = boot_with_panel();

	/* Once the graph's title is drawn, every unit has had its chance to light the screen. */
	must_run("systemctl start ks0108-status");
	EVENTUALLY(has_white_in_row(5));
	COMPARE(look(lcd).chips_on, ==, 0);

	must_run("date -s '2030-01-03 06:59:55'");
	EVENTUALLY(count_bars(lcd) >= 10);
	expect_text(must_run("date +%H"), "07");
	print_picture("graph", glass(lcd));
	COMPARE(logo_ms(), ==, 0);

	must_run("date -s '2030-01-03 23:30'");
	expect_night(lcd);
	end_system(lcd, "systemctl poweroff", printed_picture("normal", 128, 64, message));
}
