// SPDX-License-Identifier: GPL-2.0
/* ks0108ctl status */

#include <sys/utsname.h>

#include "commands.h"
#include "common/canvas/canvas.h"
#include "common/tree.h"

static void print_node(const char *label, const char *node, const char *links)
{
	glob_t paths = find_paths(links);

	printf("  %-21s%s", label, node);
	for (size_t i = 0; i < paths.gl_pathc; i++)
		if (strcmp(paths.gl_pathv[i], node) &&
		    !strcmp(realpath(paths.gl_pathv[i], NULL) ?: "", node))
			printf(" (%s)", paths.gl_pathv[i]);
	putchar('\n');
}

static void print_working(const struct panel_device *panel)
{
	glob_t cards = find_paths(format("%s/drm/card*", panel->path));
	const char *blanked = blanked_reason(panel);

	printf("%s: working%s\n", panel->name, blanked ? ", but dark" : "");
	if (blanked)
		printf("  %c%s.\n", toupper(*blanked), blanked + 1);
	if (panel->fb >= 0) {
		unsigned int width, height;

		read_panel_size(panel, &width, &height);
		printf("  %-21s%ux%u, %s bpp\n", "picture", width, height,
		       read_line(format("/sys/class/graphics/fb%d/bits_per_pixel", panel->fb)));
		print_node("fbdev", fb_node(panel->fb) ?: "missing from /dev", "/dev/fb-*");
	}
	if (cards.gl_pathc)
		print_node("DRM", format("/dev/dri/%s", basename(cards.gl_pathv[0])),
			   "/dev/dri/by-name/*");
	if (panel->fb >= 0 && !access(fb_node(panel->fb) ?: "", R_OK))
		printf("  %-21s%s\n", "console", console_is_on(panel) ? "on" : "off");

	printf("  %-21s%s\n", "settings in", panel->path);
	for (size_t i = 0; i < ARRAY_SIZE(setting_names); i++) {
		const char *value = read_line(format("%s/%s", panel->path, setting_names[i]));

		if (*value)
			printf("  %-21s%s\n", setting_names[i], value);
	}
}

/* Each blame_*() looks for one cause of failure. If it finds that, it says so and returns true. */
static bool blame_pin(const struct line *line, const char *name, const char *holder)
{
	if (holder)
		printf("  GPIO %u (%s) is held by %s: free it, or move the wire.\n", line->offset,
		       name, holder);

	return holder;
}

static bool blame_pins(const struct panel_device *panel)
{
	struct panel_config config = read_config(panel);
	struct line backlight = { };
	bool blamed = false;

	for (unsigned int i = 0; i < LINE_COUNT; i++)
		blamed |= blame_pin(&config.lines[i], line_name(i), line_holder(&config.lines[i]));

	/* Our overlay names the node PANEL-backlight. The backlight driver may hold this GPIO. */
	read_lines(format(DEVICE_TREE "/%s-backlight/gpios", panel->name), &backlight, 1);

	return blame_pin(&backlight, "backlight", line_peripheral(&backlight)) || blamed;
}

static bool blame_expander(const struct panel_device *panel)
{
	const char *expander = find_expander(panel);

	if (!expander || (!access(format("%s/driver", expander), F_OK) && !panel->bound))
		return false;

	if (!panel->bound && access("/sys/bus/i2c/drivers/mcp230xx", F_OK))
		printf("  The expander %s has no driver: an MCP23017 needs the module pinctrl-mcp23s08_i2c.\n",
		       basename(expander));
	else
		printf("  The expander %s does not answer: check its power, wires and address%s.\n",
		       basename(expander), panel->bound ? "" : ", then run sudo ks0108ctl refresh");

	return true;
}

static bool blame_missing_driver(const char *device, const char *parameter)
{
	const char *driver;

	if (!device || !access(format("%s/driver", device), F_OK))
		return false;

	driver = read_line(format("%s/of_node/compatible", device));
	if (!access(format("/sys/bus/platform/drivers/%s", driver), F_OK))
		return false;

	printf("  Its backlight waits for the driver %s. If this kernel has none, take \"%s\" out of the panel's line in config.txt.\n",
	       driver, parameter);

	return true;
}

static bool blame_backlight(const struct panel_device *panel)
{
	const char *backlight = find_supplier(panel->path, "backlight");
	const char *pwm = backlight ? find_supplier(backlight, "pwms") : NULL;

	return blame_missing_driver(pwm, "dim") ||
	       blame_missing_driver(backlight, pwm ? "dim" : "backlight");
}

static bool is_on_bluetooth_uart(const struct panel_device *panel)
{
	return !strcmp(panel->module, "dfl-d108") &&
	       node_is_enabled(format("%s/of_node/../bluetooth", panel->path));
}

/* A line of modules.dep lists a module's file, and then the files that the module depends on. */
static bool is_installed(const char *module, const char *directory)
{
	char *index = read_file(format("%s/modules.dep", directory), NULL), *line;
	const char *name = format("/%s.ko", module);

	while ((line = strsep(&index, "\n"))) {
		if (!memmem(line, strcspn(line, ":"), name, strlen(name)))
			continue;

		for (char *file = strtok(line, ": "); file; file = strtok(NULL, ": "))
			if (access(format("%s/%s", directory, file), F_OK))
				return false;
		return true;
	}

	return false;
}

static bool blame_module(const struct panel_device *panel)
{
	const char *driver = strcmp(panel->module, "ks0108-drm") ? panel->module : "ks0108";
	struct utsname system;

	if (!access(format("%s/subsystem/drivers/%s", panel->path, driver), F_OK))
		return false;

	uname(&system);
	if (is_installed(panel->module, format("/lib/modules/%s", system.release)))
		printf("  The module is not loaded: run sudo modprobe %s\n", panel->module);
	else if (!access(format("/lib/modules/%s/build/Makefile", system.release), F_OK))
		puts("  The module is not built for this kernel, or was deleted: run sudo make install in the source folder, or reinstall the package ks0108-dkms.");
	else
		printf("  The module is not built for this kernel, %s, which has no headers. sudo make install gets them, or says why there are none.\n",
		       system.release);

	return true;
}

static void print_last_kernel_message(const struct panel_device *panel)
{
	const char *prefix = format(" %s: ", basename(panel->path)), *last = NULL;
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

	/* Drop the "error -ENODEV: " that dev_err_probe() puts first. */
	if (last && !strncmp(last, "error -", 7) && strstr(last, ": "))
		last = strstr(last, ": ") + 2;

	if (last)
		printf("  The driver says: %s\n", last);
	else
		printf("  The driver did not take it%s.\n", geteuid() ? "; sudo may tell why" : "");
}

static void print_broken(const struct panel_device *panel)
{
	bool blamed;

	printf("%s: not working\n", panel->name);
	if (is_on_bluetooth_uart(panel)) {
		puts("  It is on Bluetooth's UART, not on GPIO 14: add dtoverlay=disable-bt to config.txt.");
		return;
	}

	if (is_backpack(panel) && panel->bound) {
		printf("  The backpack at %s does not answer: check its power, wires and address%s.\n",
		       basename(panel->path),
		       strstr(panel->path, "/spi") ? ", or lower the SPI clock, speed=" : "");
		return;
	}

	blamed = blame_module(panel);
	blamed |= blame_expander(panel);
	blamed |= blame_backlight(panel);
	blamed |= !panel->bound && blame_pins(panel);
	if (!blamed)
		print_last_kernel_message(panel);
}

int status_command(int argc, char **argv)
{
	struct panel_device panels[MAX_PANELS];
	unsigned int count = find_panels(panels), working = 0;

	if (argc)
		errx(EXIT_USAGE, "unexpected argument \"%s\"", argv[0]);

	if (is_picture_file(default_panel() ?: "")) {
		struct bitmap bitmap = read_picture_file(default_panel());

		printf("%s: a picture file of %ux%u dots, used as the panel because KS0108_PANEL names it\n",
		       default_panel(), bitmap.width, bitmap.height);
		if (!count)
			return EXIT_SUCCESS;
	}

	for (unsigned int i = 0; i < count; i++) {
		if (panels[i].bound && !is_unreachable(&panels[i]) &&
		    !is_on_bluetooth_uart(&panels[i])) {
			print_working(&panels[i]);
			working++;
		} else {
			print_broken(&panels[i]);
		}
	}

	if (!count)
		puts("No panel: the overlay is not loaded.");
	run((char *[]){ library_path("config-txt"), count ? "status" : "absence", NULL });

	return count && working == count ? EXIT_SUCCESS : EXIT_NO_PANEL;
}
