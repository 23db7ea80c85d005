// SPDX-License-Identifier: GPL-2.0
/* ks0108ctl status */

#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "ks0108ctl.h"

/* The firmware ignores the rest of a line. */
#define CONFIG_LINE_MAX 98

static void warn_of_long_lines(void)
{
	char *config = read_file("/boot/firmware/config.txt", NULL) ?:
		       read_file("/boot/config.txt", NULL);

	for (unsigned int number = 1; config; number++) {
		const char *line = strsep(&config, "\n");

		if (!strncmp(line, "dtoverlay=ks0108", 16) && strcspn(line, "\r") > CONFIG_LINE_MAX)
			printf("Line %u of config.txt is cut at %d characters: move the last parameters to a dtparam= line below it.\n",
			       number, CONFIG_LINE_MAX);
	}
}

static void print_node(const char *label, const char *node, const char *links)
{
	glob_t paths = find_paths(links);

	printf("  %-21s%s", label, node);
	for (size_t i = 0; i < paths.gl_pathc; i++)
		if (!strcmp(realpath(paths.gl_pathv[i], NULL) ?: "", node))
			printf(" (%s)", paths.gl_pathv[i]);
	putchar('\n');
}

static void print_working(const struct panel *panel)
{
	static const char *const settings[] = {
		"invert", "dither", "busy_time_ns", "refresh_interval_ms",
	};
	glob_t cards = find_paths(format("%s/drm/card*", panel->path));

	printf("%s: working\n", panel->name);
	if (panel->fb >= 0) {
		const char *fb = format("/sys/class/graphics/fb%d", panel->fb);
		char *size = read_line(format("%s/virtual_size", fb));
		const char *width = strsep(&size, ",");

		printf("  %-21s%sx%s, %s bpp\n", "picture", width, size ?: "?",
		       read_line(format("%s/bits_per_pixel", fb)));
		print_node("fbdev", format("/dev/fb%d", panel->fb), "/dev/fb-*");
	}
	if (cards.gl_pathc)
		print_node("DRM", format("/dev/dri/%s", basename(cards.gl_pathv[0])),
			   "/dev/dri/by-name/*");
	if (panel->fb >= 0 && !access(format("/dev/fb%d", panel->fb), R_OK))
		printf("  %-21s%s\n", "console", console_is_on(panel) ? "on" : "off");

	printf("  %-21s%s\n", "settings in", panel->path);
	for (size_t i = 0; i < ARRAY_SIZE(settings); i++) {
		const char *value = read_line(format("%s/%s", panel->path, settings[i]));

		if (*value)
			printf("  %-21s%s\n", settings[i], value);
	}
}

static bool blame_pins(const struct panel *panel)
{
	struct wiring wiring = read_wiring(panel);
	bool blamed = false;

	for (unsigned int i = 0; i < LINE_COUNT; i++) {
		const char *holder = line_holder(&wiring.lines[i]);

		if (holder)
			printf("  GPIO %u (%s) is held by %s: free it, or move the wire.\n",
			       wiring.lines[i].offset, line_name(i), holder);
		blamed |= !!holder;
	}

	return blamed;
}

static bool blame_module(const struct panel *panel)
{
	const char *driver = strcmp(panel->module, "dfl-d108") ? "ks0108" : "dfl-d108";
	struct utsname system;
	const char *index;

	if (!access(format("%s/subsystem/drivers/%s", panel->path, driver), F_OK))
		return false;

	uname(&system);
	index = read_file(format("/lib/modules/%s/modules.dep", system.release), NULL);
	if (index && strstr(index, format("/%s.ko", panel->module)))
		printf("  The module is not loaded: run sudo modprobe %s\n", panel->module);
	else
		printf("  The module is not built for this kernel: install linux-headers-%s, then run sudo dkms autoinstall\n",
		       system.release);

	return true;
}

static void quote_kernel(const struct panel *panel)
{
	const char *prefix = format(" %s: ", panel->name), *last = NULL;
	int fd = open("/dev/kmsg", O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	char record[8192];
	ssize_t length;

	while (fd >= 0 && ((length = read(fd, record, sizeof(record) - 1)) > 0 || errno == EPIPE)) {
		const char *message;

		record[length > 0 ? length : 0] = '\0';
		record[strcspn(record, "\n")] = '\0';
		message = strstr(record, prefix);
		if (message && !strstr(message, "probe with driver"))
			last = format("%s", message + strlen(prefix));
	}

	if (last)
		printf("  The kernel's last word on it: %s\n", last);
	else
		printf("  The driver did not take it%s.\n", geteuid() ? "; sudo may tell why" : "");
}

int status_command(int argc, char **argv)
{
	struct panel panels[MAX_PANELS];
	unsigned int count = find_panels(panels), working = 0;

	if (argc)
		errx(EXIT_USAGE, "unexpected argument \"%s\"", argv[0]);

	if (!count)
		puts("No panel: the overlay is not loaded. Put dtoverlay=ks0108 under [all] in config.txt, and reboot.");

	for (unsigned int i = 0; i < count; i++) {
		bool blamed;

		if (panels[i].bound) {
			print_working(&panels[i]);
			working++;
			continue;
		}

		printf("%s: not working\n", panels[i].name);
		blamed = blame_module(&panels[i]);
		if (!blame_pins(&panels[i]) && !blamed)
			quote_kernel(&panels[i]);
	}

	warn_of_long_lines();

	return count && working == count ? EXIT_SUCCESS : EXIT_NO_PANEL;
}
