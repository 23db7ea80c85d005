// SPDX-License-Identifier: GPL-2.0
/* Debian 13's programs, judged by the glass and its pace, with docs/programming.md's commands. */

#include "../lib/film.h"
#include "../lib/font.h"

#define FRAMES 60

static void end_session(void)
{
	must_run("loginctl terminate-seat seat0; systemctl stop session; pkill -t tty1; pkill -x 'cage|weston|Xorg|LCDd|lcd4linux'; true");
	EVENTUALLY(shell("pgrep -x 'cage|weston|Xorg|LCDd|lcd4linux'", NULL));
}

static struct lcd *plug_named(struct spec spec)
{
	struct lcd *lcd;

	/* A case that failed may have left either behind. */
	end_session();
	must_run("ks0108ctl seat off");
	lcd = plug(&spec);

	/* Without a device tree the names end in a number. */
	must_run("udevadm settle; ln -sf fb-ks0108.0 /dev/fb-ks0108; mkdir -p /dev/dri/by-name; ln -sf ks0108.0 /dev/dri/by-name/ks0108");
	CHECK(!chdir("/usr/local/share"));
	setenv("FB", lcd->fb_path, true);
	setenv("CARD", lcd->card_path ?: "", true);
	setenv("HOME", "/root", true);

	return lcd;
}

#define PLUG_NAMED(...) plug_named((struct spec){ __VA_ARGS__ })

static char *recipe(const char *program)
{
	char *page = read_file("/usr/local/share/programming.md");
	char *row = strstr(page, format("\n| %s", program));

	CHECK(row);
	row = strstr(row, " | `") + 4;

	return strsep(&row, "`");
}

/* Each frame has its number in stripes. */
static void make_film(void)
{
	FILE *encoder;

	if (exists("film.mkv"))
		return;

	encoder = popen("ffmpeg -loglevel error -f rawvideo -pix_fmt gray -s 128x64 -r 30 -i - -c:v rawvideo film.mkv",
			"w");
	for (unsigned int dot = 0; dot < FRAMES * 128 * 64; dot++)
		fputc((dot / (128 * 64) + 1) >> dot % 16 & 1 ? 255 : 0, encoder);
	COMPARE(pclose(encoder), ==, 0);
}

static const struct {
	const char *name;
	const char *recipe;
	const char *more;
	unsigned int fps;
} players[] = {
	{ "play-video.sh", NULL, "play-video.sh film.mkv", 30 },
	{ "pygame", "pygame", "", 60 },
	{ "mpv", "mpv", "--ao=null", 30 },
	{ "mpv, display-resample", "mpv", "--ao=null --video-sync=display-resample", 30 },
	{ "kmssink", "GStreamer, DRM", "", 30 },
	{ "fbdevsink", "GStreamer, fbdev", "", 30 },
	{ "Qt", "Qt", "", 30 },
};

TEST_EACH(keeps_its_pace, players)
{
	struct lcd *lcd = PLUG_NAMED();
	char *command = format("%s %s", row->recipe ? recipe(row->recipe) : "", row->more);
	struct showing showing;
	char *output;

	make_film();
	/* Fill the caches: loading a library would cost frames. */
	must_run(command);
	show(lcd, blank_picture(128, 64));

	start_film();
	output = must_run(command);
	showing = end_film();
	settle(lcd);

	note("note: %s: %u of %u frames, %.1f a second, %u torn", row->name, showing.frames, FRAMES,
	     showing.fps, showing.torn);
	if (showing.frames < FRAMES - 3 || showing.fps < 0.93 * row->fps ||
	    showing.fps > 1.1 * row->fps)
		fail("%s", output);
}

TEST(photograph)
{
	struct lcd *lcd = PLUG_NAMED();
	struct picture *shown;

	must_run("ffmpeg -y -loglevel error -f lavfi -i 'nullsrc=s=256x128,format=gray,geq=lum=X' -frames:v 1 photo.png");
	must_run(recipe("photograph"));
	settle(lcd);
	shown = glass(lcd);
	print_picture("photograph", shown);

	/* A threshold would make each quarter all dark or all lit. */
	for (int quarter = 0; quarter < 4; quarter++) {
		int dots = 0;

		for (unsigned int i = 0; i < 32 * 64; i++)
			dots += DOT(shown, 32 * quarter + i % 32, i / 32);
		COMPARE(abs(dots - (2 * quarter + 1) * 256), <, 150);
	}
}

TEST(luma)
{
	struct lcd *lcd = PLUG_NAMED();

	must_run("luma-text.py");
	settle(lcd);
	print_picture("luma", glass(lcd));
	CHECK(DOT(glass(lcd), 0, 0) && DOT(glass(lcd), 127, 63) && !DOT(glass(lcd), 64, 50));
	COMPARE(count_dots(glass(lcd)), >, 380 + 50);
}

static struct picture *all_lit(void)
{
	struct picture *picture = blank_picture(128, 64);

	invert_area(picture, 0, 0, 128, 64);

	return picture;
}

/* Run it on tty1, in a session of logind's on seat0. */
static void start_session(const char *command)
{
	must_run("systemctl stop session 2>/dev/null; systemctl reset-failed; systemctl start systemd-logind");
	must_run(format("systemd-run -q --expand-environment=no -u session -p User=root -p PAMName=login -p TTYPath=/dev/tty1 -p StandardInput=tty -p StandardOutput=%s -p WorkingDirectory=/usr/local/share -E TERM=linux -E FB -E CARD -E LIBSEAT_BACKEND=logind -E XDG_SEAT=seat0 -E XDG_VTNR=1 sh -c '%s'",
			strstr(command, ".conf") && !strstr(command, "Xorg") ? "tty" : "truncate:/tmp/session.log",
			command));
}

static bool comes_to_show(const struct lcd *lcd, unsigned int least_dots)
{
	for (int second = 0; second < 40; second++) {
		if (count_dots(glass(lcd)) >= least_dots)
			return true;
		if (shell("systemctl is-active session", NULL))
			break;
		sleep_ms(1000);
	}

	return false;
}

static void expect_session_shows(const struct lcd *lcd, const char *command, unsigned int dots)
{
	bool shown;

	start_session(command);
	shown = comes_to_show(lcd, dots);
	print_picture(test_name, glass(lcd));
	end_session();
	if (!shown)
		fail("%s", must_run("tail -n 40 /tmp/session.log"));
}

static const struct {
	const char *name;
	const char *device;
} servers[] = {
	{ "fbdev", "Driver \"fbdev\"\nOption \"fbdev\" \"$FB\"" },
	{ "modesetting",
	  "Driver \"modesetting\"\nOption \"kmsdev\" \"$CARD\"\nOption \"AccelMethod\" \"none\"" },
};

TEST_EACH(xorg, servers)
{
	struct lcd *lcd = PLUG_NAMED();
	struct showing showing;

	must_run(format("cat >/etc/X11/xorg.conf <<END\nSection \"Device\"\nIdentifier \"lcd\"\n%s\nEndSection\nEND",
			row->device));
	start_session("exec Xorg :0 vt1 -ac -wr -nocursor -noreset -extension GLX");
	if (shell("for i in $(seq 60); do xsetroot -d :0 -solid white && exit; sleep 1; done; false",
		  NULL))
		fail("%s", must_run("tail -n 40 /tmp/session.log"));
	expect_glass(lcd, all_lit());

	start_film();
	must_run("for colour in $(seq 10); do xsetroot -d :0 -solid black; sleep 0.05; xsetroot -d :0 -solid white; sleep 0.05; done");
	showing = end_film();
	end_session();
	COMPARE(showing.changes, >=, 20);
}

static const struct {
	const char *name;
	const char *more;
} compositors[] = {
	{ "cage", "" },
	{ "weston", "--config=/usr/local/share/weston.ini" },
};

TEST_EACH(one_step_gives_the_panel_to, compositors)
{
	struct lcd *lcd = PLUG_NAMED();
	const char *command = format("%s %s", recipe(row->name), row->more);

	must_run("printf '[shell]\\nbackground-color=0xffffffff\\nbackground-image=\\npanel-position=none\\n' >weston.ini");
	must_run("printf '#!/bin/sh\\nexec gst-launch-1.0 videotestsrc pattern=white ! video/x-raw,width=128,height=64,framerate=2/1 ! waylandsink' >../bin/program; chmod +x ../bin/program");

	start_session(command);
	CHECK(!comes_to_show(lcd, 4000));
	end_session();

	must_run("ks0108ctl seat on");
	expect_session_shows(lcd, command, 128 * 60);
}

static const struct {
	const char *name;
	const char *text;
} dashboards[] = { { "LCDd", "LCDproc Server" }, { "lcd4linux", "Load" } };

static bool glass_has(const struct lcd *lcd, const char *text)
{
	struct picture *word = printed_picture("normal", 5 * strlen(text), 8, text);
	struct picture *shown = glass(lcd);

	for (unsigned int cell = 0; cell < 25 * 8; cell++) {
		unsigned int left = cell % 25 * 5, top = cell / 25 * 8, same = 0;

		for_each_dot(x, y, word)
			same += left + x < 128 && DOT(word, x, y) == DOT(shown, left + x, top + y);
		if (same == word->width * 8)
			return true;
	}

	return false;
}

TEST_EACH(through_curses, dashboards)
{
	struct lcd *lcd = PLUG_NAMED(.console = true);
	const char *command = recipe(row->name);

	must_run("ks0108ctl console on; chmod 600 lcd4linux.conf; ip link set lo up");
	must_run("sed -i s/aarch64/x86_64/ LCDd.conf");
	start_session(format("exec %s", command + (strncmp(command, "sudo ", 5) ? 0 : 5)));
	for (int second = 0; second < 10 && !glass_has(lcd, row->text); second++)
		sleep_ms(1000);
	print_picture(row->name, glass(lcd));
	CHECK(glass_has(lcd, row->text));
	end_session();
	must_run("ks0108ctl console off");
}

TEST(the_status_example)
{
	struct lcd *lcd = PLUG_NAMED(.console = true);
	struct picture *heat, *shown;

	must_run("hostname raspberrypi; modprobe dummy; ip link add net type dummy; ip link set net up; ip address add 192.0.2.7/24 dev net");
	must_run("cd /sys/class; mount -t tmpfs none thermal; mkdir thermal/thermal_zone0; echo 47236 >thermal/thermal_zone0/temp");
	must_run("systemctl start ks0108-status");
	EVENTUALLY(glass_has(lcd, "RAM "));
	settle(lcd);
	print_picture("status", glass(lcd));
	CHECK(glass_has(lcd, "192.0.2.7"));
	heat = printed_picture("large", 36, 15, "47°C");
	shown = glass(lcd);
	for_each_dot(x, y, heat)
		COMPARE(DOT(shown, 90 + x, y), ==, DOT(heat, x, y));
	must_run("systemctl stop ks0108-status; rm /etc/ks0108/no-console");
}

TEST(the_font_outlasts_console_setup)
{
	struct lcd *lcd = PLUG_NAMED(.console = true);

	must_run("ks0108ctl console on --font small");
	must_run("sed -i 's/^FONTFACE=.*/FONTFACE=Fixed/; s/^FONTSIZE=.*/FONTSIZE=8x16/' /etc/default/console-setup");
	must_run("setupcon --force --font-only");
	expect_text(must_run("stty -F /dev/tty1 size"), "4 16");
	must_run("systemctl restart console-setup");
	expect_text(must_run("stty -F /dev/tty1 size"), "10 32");
	must_run("udevadm trigger --settle -c add -s vtconsole");
	expect_text(must_run("stty -F /dev/tty1 size"), "10 32");

	/* As after a reboot: the mark is gone, and the panel is the only display. */
	must_run("rm /run/ks0108-console; setupcon --force --font-only");
	CHECK(!unbind_lcd(lcd) && !bind_lcd(lcd));
	must_run("udevadm settle");
	expect_text(must_run("stty -F /dev/tty1 size"), "10 32");
	must_run("ks0108ctl console off; rm /etc/ks0108/font");
}

static const struct {
	const char *name;
	bool panel_first;
} orders[] = { { "panel first", true }, { "monitor first", false } };

TEST_EACH(fbdev_only_keeps_programs_on_the_monitor, orders)
{
	struct picture *picture;
	struct lcd *lcd;
	uint64_t changes;

	must_run("rmmod virtio_gpu; true");
	if (!row->panel_first)
		must_run("modprobe virtio_gpu");
	lcd = PLUG_NAMED(.module_options = "fbdev_only=1");
	must_run("modprobe virtio_gpu && udevadm settle");
	make_film();
	picture = show_noise(lcd);
	changes = look(lcd).tally.changes;

	must_run("SDL_VIDEODRIVER=kmsdrm python3 -c 'import pygame; pygame.display.init(); assert pygame.display.Info().current_w > 128'");
	must_run("mpv --no-config --ao=null --vo=drm --frames=1 film.mkv");
	must_run("QT_QPA_PLATFORM=linuxfb QT_QPA_FB_DRM=1 python3 -c 'from PyQt6.QtGui import QGuiApplication as A; a = A([]); assert a.primaryScreen().size().width() > 128'");
	COMPARE(expect_glass(lcd, picture).tally.changes, ==, changes);

	must_run("ks0108ctl console on");
	dprintf(open_console(), "here");
	expect_glass(lcd, text_picture(lcd, "here"));
	must_run("ks0108ctl console off; rm /etc/ks0108/font; echo 0 >/sys/class/vtconsole/vtcon1/bind; rmmod virtio_gpu; true");
}
