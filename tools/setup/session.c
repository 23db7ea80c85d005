// SPDX-License-Identifier: GPL-2.0
/* Asking the user questions, borrowing the panel from the driver, and returning it at exit. */

#include <poll.h>
#include <signal.h>
#include <sys/signalfd.h>

#include "setup.h"

#define DRIVER "/sys/bus/platform/drivers/ks0108"

/* Slow enough for long wires; the chips ask for 700 ns. */
#define EDGE_NS 3000

static struct {
	struct panel_device panel;
	const char *settings[ARRAY_SIZE(setting_names)];
	const char *bpp;
	const char *pixels;
	size_t size;
	bool console;
	bool console_wanted;
	bool dark;
} saved;

static int signals = -1;

static char *depth_path(const struct panel_device *panel)
{
	return format("/sys/class/graphics/fb%d/bits_per_pixel", panel->fb);
}

static void restore_setting(const char *path, const char *value)
{
	if (strcmp(read_line(path), value))
		try_write_file(path, value, strlen(value));
}

/* After a bind, the kernel puts the console on the panel if there is no other display. */
static void return_console(const struct panel_device *panel)
{
	if (saved.console && (saved.console_wanted || !console_is_on(panel)))
		run((char *[]){ "/proc/self/exe", "console", "on", (char *)panel->name, NULL });
	else if (!saved.console && console_is_on(panel))
		run((char *[]){ "/proc/self/exe", "console", "off", NULL });
}

static void return_panel(void)
{
	struct panel_device *panel = &saved.panel;

	release_lines();
	if (!try_write_file(DRIVER "/bind", panel->name, strlen(panel->name))) {
		warn("the driver did not take the panel back; see ks0108ctl status");
		return;
	}

	for (size_t i = 0; i < ARRAY_SIZE(setting_names); i++)
		restore_setting(format("%s/%s", panel->path, setting_names[i]), saved.settings[i]);

	panel->fb = find_fb(panel->path);
	if (panel->fb < 0 || !saved.pixels)
		return;

	restore_setting(depth_path(panel), saved.bpp);
	return_console(panel);
	if (!saved.console)
		try_write_file(format("/dev/fb%d", panel->fb), saved.pixels, saved.size);
	if (saved.dark)
		run((char *[]){ "/proc/self/exe", "screen", "off", (char *)panel->name, NULL });
}

/* Signals take effect only at a question, so that they never interrupt a strobe or an edit. */
static void block_signals(void)
{
	static const int blocked[] = { SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE };
	sigset_t set;

	if (signals >= 0)
		return;

	sigemptyset(&set);
	for (size_t i = 0; i < ARRAY_SIZE(blocked); i++)
		sigaddset(&set, blocked[i]);
	sigprocmask(SIG_BLOCK, &set, NULL);
	signals = signalfd(-1, &set, SFD_CLOEXEC);
	if (signals < 0)
		err(EXIT_FAILURE, "setup needs signalfd()%s",
		    errno == ENOSYS ? ", and so a kernel with CONFIG_SIGNALFD" : "");
}

static void borrow_panel(const struct panel_device *panel)
{
	block_signals();
	if (!panel->bound || saved.panel.name)
		return;

	saved.panel = *panel;
	for (size_t i = 0; i < ARRAY_SIZE(setting_names); i++)
		saved.settings[i] = read_line(format("%s/%s", panel->path, setting_names[i]));
	saved.bpp = read_line(depth_path(panel));
	saved.pixels = read_file(format("/dev/fb%d", panel->fb), &saved.size);
	saved.console = console_is_on(panel);
	saved.console_wanted = !access(CONSOLE_ON_FILE, F_OK);
	saved.dark = blanked_reason(panel);

	write_file(DRIVER "/unbind", panel->name);
	atexit(return_panel);
}

void take_over_lines(const struct findings *found)
{
	borrow_panel(found->panel);
	release_lines();
	claim_lines(&found->config, EDGE_NS);
}

void use_crossed_wires(struct findings *found)
{
	found->crossed = true;
	take_over_lines(found);
	puts("\nThese wires are crossed. You need not move them; setup goes on with them as they are.");
	print_crossed_wires(found);
}

void stop_for_safety(const char *reason)
{
	for (unsigned int line = 0; line < LINE_COUNT; line++)
		set_voltage(line, false);
	release_lines();
	warnx("switch the Pi off now. %s", reason);

	/* exit() would run return_panel(), and the driver would drive the lines. */
	_exit(EXIT_FAILURE);
}

static char next_key(void)
{
	struct pollfd sources[] = { { signals, POLLIN, 0 }, { STDIN_FILENO, POLLIN, 0 } };
	char key;

	if (poll(sources, 2, -1) < 0 || sources[0].revents || read(STDIN_FILENO, &key, 1) != 1) {
		putchar('\n');
		errx(EXIT_FAILURE, "stopped; nothing was changed");
	}

	return key;
}

char *ask(const char *question)
{
	char answer[256], key;
	size_t length = 0;

	block_signals();
	printf("\n%s\n> ", question);
	fflush(stdout);

	while ((key = next_key()) != '\n')
		if (length < sizeof(answer) - 1 && (length || !isspace(key)))
			answer[length++] = tolower(key);
	while (length && isspace(answer[length - 1]))
		length--;

	return format("%.*s", (int)length, answer);
}

bool is_back(const char *answer)
{
	return !strcmp(answer, "back");
}

bool is_none(const char *answer)
{
	return !strcmp(answer, "no") || !strcmp(answer, "none") || !strcmp(answer, "nothing");
}

char highest(const char *answer, char first, char last)
{
	while (last >= first && !strchr(answer, last))
		last--;

	return last < first ? 0 : last;
}

enum answer ask_yes_or_no(const char *question, enum answer fallback)
{
	for (;;) {
		const char *answer = ask(format("%s (\"yes\" or \"no\"%s)", question,
						fallback == YES ? "; Enter is yes" : ""));

		if (!*answer && fallback != NO_DEFAULT)
			return fallback;
		if (!strcmp(answer, "y") || !strcmp(answer, "yes"))
			return YES;
		if (!strcmp(answer, "n") || !strcmp(answer, "no"))
			return NO;
		if (is_back(answer))
			return BACK;
		puts("Type \"yes\", \"no\" or \"back\".");
	}
}
