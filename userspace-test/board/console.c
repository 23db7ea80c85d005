// SPDX-License-Identifier: GPL-2.0

#include <linux/kd.h>
#include <linux/major.h>
#include <linux/tiocl.h>
#include <linux/vt.h>
#include <sys/sysmacros.h>

#include "console.h"
#include "tap.h"

#define MAX_GLYPHS	512
#define MAX_FONT_SIDE	32
#define FONT_BYTES	(MAX_GLYPHS * MAX_FONT_SIDE * MAX_FONT_SIDE / 8)
#define FBCON		"/sys/class/graphics/fbcon"

/* A console loses its font, and text that does not fit, when its framebuffer goes away. */
static struct {
	int fb;
	struct console_font_op font;
	const char *text;
	size_t text_size;
} saved[MAX_NR_CONSOLES + 1];

static int saved_number, foreground, spare;
static const char *rotation;
/* The console for kernel messages, or 0 for the one in the foreground */
static char message_console;
static bool was_bound, output_on_panel, switching_is_locked;

/* Return: the file that binds fbcon, or "" if fbcon has no framebuffer. */
static const char *fbcon_switch(void)
{
	glob_t drivers = find_paths("/sys/class/vtconsole/vtcon*");

	for (size_t i = 0; i < drivers.gl_pathc; i++)
		if (strstr(read_line(format("%s/name", drivers.gl_pathv[i])), "frame buffer"))
			return format("%s/bind", drivers.gl_pathv[i]);

	return "";
}

static bool fbcon_is_bound(void)
{
	return atoi(read_line(fbcon_switch()));
}

static int tty_ioctl(int console, unsigned long request, void *argument)
{
	int tty = open(format("/dev/tty%d", console), O_RDWR | O_NOCTTY | O_CLOEXEC);
	int result = ioctl(tty, request, argument);

	close(tty);

	return result;
}

static int active_console(void)
{
	struct vt_stat state = { };

	tty_ioctl(0, VT_GETSTATE, &state);

	return state.v_active;
}

/* Not VT_WAITACTIVE, which waits for ever if switching is locked. */
static bool activate(int console)
{
	tty_ioctl(0, VT_ACTIVATE, (void *)(uintptr_t)console);
	for (int ms = 0; ms < 20000 && active_console() != console; ms += 10)
		usleep(10000);

	return active_console() == console;
}

static int framebuffer_of(int console)
{
	struct fb_con2fbmap map = { .console = console };

	return ioctl(lcd.fb, FBIOGET_CON2FBMAP, &map) ? -1 : (int)map.framebuffer;
}

static bool move_console(int console, int fb)
{
	return !ioctl(lcd.fb, FBIOPUT_CON2FBMAP, &(struct fb_con2fbmap){ console, fb });
}

static struct console_font_op read_font(int console)
{
	struct console_font_op font = {
		KD_FONT_OP_GET, 0, MAX_FONT_SIDE, MAX_FONT_SIDE, MAX_GLYPHS, calloc(1, FONT_BYTES),
	};

	return tty_ioctl(console, KDFONTOP, &font) ? (struct console_font_op){ } : font;
}

static void send_messages_to(char console)
{
	tty_ioctl(0, TIOCLINUX, (char []){ TIOCL_SETKMSGREDIRECT, console });
}

/* sudo gives its command a new pseudoterminal, but an ancestor still has the real terminal. */
static bool is_our_output(int console)
{
	unsigned int terminal;

	if (ioctl(STDOUT_FILENO, TIOCGDEV, &terminal))
		return false;
	if (major(terminal) == TTY_MAJOR)
		return terminal == makedev(TTY_MAJOR, console);

	for (int pid = getpid(); terminal != makedev(TTY_MAJOR, console);) {
		const char *fields = strrchr(read_line(format("/proc/%d/stat", pid)), ')');

		if (!fields || sscanf(fields, ") %*c %d %*d %*d %u", &pid, &terminal) != 2)
			return false;
	}

	return true;
}

static bool shows_text(void)
{
	int mode;

	return !tty_ioctl(0, KDGETMODE, &mode) && mode == KD_TEXT;
}

bool output_is_on_panel(void)
{
	return output_on_panel;
}

void save_consoles(void)
{
	saved_number = lcd.number;
	was_bound = fbcon_is_bound();
	foreground = active_console();
	output_on_panel = was_bound && framebuffer_of(foreground) == lcd.number && shows_text() &&
			  is_our_output(foreground);
	rotation = read_line(FBCON "/rotate");
	message_console = TIOCL_GETKMSGREDIRECT;
	if (tty_ioctl(0, TIOCLINUX, &message_console))
		message_console = 0;
	tty_ioctl(0, VT_OPENQRY, &spare);
	/* A console that nobody has open may still hold text, and the last one rarely does. */
	if (access(format("/sys/class/vc/vcs%d", MAX_NR_CONSOLES), F_OK))
		spare = MAX_NR_CONSOLES;

	for (int console = 1; console <= MAX_NR_CONSOLES; console++) {
		saved[console].fb = framebuffer_of(console);
		if (saved[console].fb != lcd.number || !was_bound ||
		    access(format("/sys/class/vc/vcs%d", console), F_OK))
			continue;
		saved[console].font = read_font(console);
		if (!is_our_output(console))
			saved[console].text = read_file(format("/dev/vcsa%d", console),
							&saved[console].text_size);
	}
}

static bool restore_contents(int console)
{
	struct console_font_op now = read_font(console), font = saved[console].font;
	int screen = open(format("/dev/vcsa%d", console), O_WRONLY | O_CLOEXEC);
	bool done = true;

	font.op = KD_FONT_OP_SET;
	if (font.data && (now.width != font.width || now.height != font.height ||
			  memcmp(now.data, font.data, FONT_BYTES)))
		done = !tty_ioctl(console, KDFONTOP, &font);
	if (saved[console].text)
		done &= write(screen, saved[console].text, saved[console].text_size) > 0;
	close(screen);

	return done;
}

bool restore_consoles(void)
{
	bool done = active_console() == foreground || activate(foreground);

	for (int console = 1; console <= MAX_NR_CONSOLES; console++) {
		int fb = saved[console].fb == saved_number ? lcd.number : saved[console].fb;

		/* The first move binds fbcon, with all consoles, and later ones move one each. */
		if (fb >= 0 && was_bound && !fbcon_is_bound())
			move_console(console, fb);
		if (fb >= 0 && framebuffer_of(console) != fb)
			done &= move_console(console, fb);
	}
	if (fbcon_is_bound() != was_bound)
		done &= write_file(fbcon_switch(), was_bound ? "1" : "0");
	if (was_bound && strcmp(read_line(FBCON "/rotate"), rotation))
		done &= write_file(FBCON "/rotate_all", rotation);
	send_messages_to(message_console);

	for (int console = 1; console <= MAX_NR_CONSOLES; console++)
		if (saved[console].font.data || saved[console].text)
			done &= restore_contents(console);
	if (spare == MAX_NR_CONSOLES)
		tty_ioctl(0, VT_DISALLOCATE, (void *)(uintptr_t)spare);

	return done;
}

void keep_console_away(void)
{
	if (fbcon_is_bound() && framebuffer_of(active_console()) == lcd.number)
		write_file(fbcon_switch(), "0");
}

static const char *console_obstacle(void)
{
	if (!*fbcon_switch())
		return "this kernel has no framebuffer console, or keeps it off the panel";
	if (!shows_text())
		return "a desktop is on the screen, and would be switched away";
	if (switching_is_locked)
		return "a program keeps the virtual consoles from being switched";

	return spare > 0 ? NULL : "no virtual console is free";
}

/* Return: the open console, or -1. */
static int show_spare_console(void)
{
	int tty = open(format("/dev/tty%d", spare), O_RDWR | O_NOCTTY | O_CLOEXEC);

	/* Kernel messages would follow the foreground, into the picture that is being judged. */
	send_messages_to(message_console ?: foreground);
	if (move_console(spare, lcd.number)) {
		switching_is_locked = !activate(spare);
		/* Reset it, and hide its cursor. */
		if (!switching_is_locked && dprintf(tty, "\033c\033[?25l") > 0)
			return tty;
	}
	return_console(tty);

	return -1;
}

int borrow_console(const char *test)
{
	int tty = console_obstacle() ? -1 : show_spare_console();

	if (tty < 0 && console_obstacle())
		tap_skip(test, console_obstacle());
	else if (tty < 0)
		tap_result(test, "no console could be moved to the panel");

	return tty;
}

void return_console(int tty)
{
	close(tty);
	activate(foreground);
	keep_console_away();
}
