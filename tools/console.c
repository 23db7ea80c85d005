// SPDX-License-Identifier: GPL-2.0
/* ks0108ctl console */

#include <linux/fb.h>
#include <linux/kd.h>
#include <linux/tiocl.h>
#include <linux/vt.h>
#include <sys/ioctl.h>

#include "commands.h"
#include "common/font/font.h"
#include "common/panel.h"

/* Exists from "console never" until "console on", through reboots too. */
#define NO_CONSOLE_FILE SETTINGS_DIRECTORY "/no-console"
#define UNIT_LINK "/etc/systemd/system/sys-subsystem-graphics-ks0108.device.wants/ks0108-console.service"
/* The name of the font that was last chosen */
#define FONT_FILE SETTINGS_DIRECTORY "/font"

static void move_consoles(int fb)
{
	int fd = open_fb(fb);

	for (unsigned int console = 1; console <= MAX_NR_CONSOLES; console++) {
		struct fb_con2fbmap map = { console, fb };

		if (ioctl(fd, FBIOPUT_CON2FBMAP, &map))
			err(EXIT_FAILURE, "cannot move tty%u to /dev/fb%d", console, fb);
	}
	close(fd);
}

/* Set @font on each console that is in text mode. NULL sets the kernel's default font. */
static bool set_font(char *font)
{
	glob_t screens = find_paths("/sys/class/vc/vcs[0-9]*");
	bool done = true;

	for (size_t i = 0; i < screens.gl_pathc; i++) {
		char *tty = format("/dev/tty%s", basename(screens.gl_pathv[i]) + 3);
		struct console_font_op reset = { .op = KD_FONT_OP_SET_DEFAULT };
		int fd = open(tty, O_RDWR | O_NOCTTY | O_CLOEXEC), mode;

		if (!ioctl(fd, KDGETMODE, &mode) && mode == KD_TEXT)
			done &= font ? run((char *[]){ "setfont", "-C", tty, font, NULL }) :
				       !ioctl(fd, KDFONTOP, &reset);
		close(fd);
	}

	return done;
}

static void set_chosen_font(void)
{
	char *name = read_line(FONT_FILE);

	if (!set_font(console_font_path(*name ? name : "normal")))
		errx(EXIT_FAILURE, "the console is on the panel, but its font was refused: is it larger than the panel, or is the package kbd missing?");
}

/* Return: a framebuffer that is not a panel, or -1. */
static int find_other_display(const struct panel_device *panels, unsigned int count)
{
	for (int fb = 0; fb < FB_MAX; fb++) {
		bool other = !access(format("/sys/class/graphics/fb%d", fb), F_OK);

		for (unsigned int i = 0; i < count; i++)
			other &= panels[i].fb != fb;
		if (other)
			return fb;
	}

	return -1;
}

static void clear_fb(int fb)
{
	static const char black[4096];
	int fd = open_fb(fb);

	while (write(fd, black, sizeof(black)) > 0)
		;
	fsync(fd);
	close(fd);
}

/* Switching the panel off also blanks its console, which would stay blank on the next display. */
static void unblank_console(void)
{
	int fd = open("/dev/tty0", O_RDWR | O_NOCTTY | O_CLOEXEC);

	ioctl(fd, TIOCLINUX, &(char){ TIOCL_UNBLANKSCREEN });
	close(fd);
}

static bool console_was_requested(void)
{
	return !access(CONSOLE_ON_FILE, F_OK) || strstr(read_line("/proc/cmdline"), "fbcon=map:");
}

/*
 * With @automatic, the console stays on the panel if the user put it there or there is no other
 * display, unless "console never" is in force.
 */
static int console_off(bool automatic)
{
	struct panel_device panels[MAX_PANELS];
	unsigned int count = find_panels(panels);
	int other = find_other_display(panels, count);
	bool never = !access(NO_CONSOLE_FILE, F_OK);

	for (unsigned int i = 0; i < count; i++) {
		if (!console_is_on(&panels[i]))
			continue;

		/* console-setup may just have replaced the font. */
		if (automatic && !never && (other < 0 || console_was_requested())) {
			if (!access(CONSOLE_ON_FILE, F_OK) || !access(FONT_FILE, F_OK))
				set_chosen_font();
			continue;
		}

		if (other >= 0)
			move_consoles(other);

		/* The current font was chosen for the panel's size, and suits no other display. */
		set_font(NULL);
		if (other < 0)
			write_file(fbcon_bind_path(), "0");
		else if (!automatic)
			run((char *[]){ "setupcon", "--force", "--font-only", NULL });

		clear_fb(panels[i].fb);
		unblank_console();
	}

	return EXIT_SUCCESS;
}

static int console_on(int argc, char **argv)
{
	static const struct option options[] = { { "font", required_argument, NULL, 'f' }, { } };
	const char *font = NULL;
	struct panel_device panel;

	while (next_option(argc, argv, "", options) != -1)
		font = optarg;
	if (font)
		console_font_path(font);
	panel = choose_panel(argc + 1 - optind, argv + optind - 1);

	if (font && !save_setting(FONT_FILE, font))
		err(EXIT_FAILURE, "cannot write %s", FONT_FILE);
	if (access(FONT_FILE, F_OK))
		save_setting(FONT_FILE, "normal");
	close(creat(CONSOLE_ON_FILE, 0644));
	unlink(NO_CONSOLE_FILE);

	move_consoles(panel.fb);
	if (!fbcon_bind_path())
		errx(EXIT_FAILURE, "this kernel has no framebuffer console");
	write_file(fbcon_bind_path(), "1");
	set_chosen_font();

	return EXIT_SUCCESS;
}

static void keep_console_off(void)
{
	if (!save_setting(NO_CONSOLE_FILE, ""))
		err(EXIT_FAILURE, "cannot write %s", NO_CONSOLE_FILE);

	/* The unit would bring the console back at the next boot. */
	if (!access(UNIT_LINK, F_OK) &&
	    !run((char *[]){ "systemctl", "disable", "--now", "ks0108-console", NULL }))
		errx(EXIT_FAILURE, "cannot disable the unit ks0108-console");
}

int console_command(int argc, char **argv)
{
	bool on = argc && !strcmp(argv[0], "on");
	bool never = argc == 1 && !strcmp(argv[0], "never");
	bool off = never || (argc == 1 && !strcmp(argv[0], "off"));
	bool automatic = argc == 1 && !strcmp(argv[0], "auto");

	if (!on && !off && !automatic)
		errx(EXIT_USAGE, "say \"console on [--font SIZE] [PANEL]\", \"console off\", \"console never\" or \"console auto\"");
	if (geteuid())
		errx(EXIT_FAILURE, "only root can move the console; try sudo");

	if (on)
		return console_on(argc - 1, argv + 1);
	if (never)
		keep_console_off();
	if (off)
		unlink(CONSOLE_ON_FILE);

	return console_off(automatic);
}
