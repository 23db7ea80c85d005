// SPDX-License-Identifier: GPL-2.0
/* What sysfs and the device tree say about the panels. */

#include <endian.h>
#include <err.h>
#include <fcntl.h>
#include <linux/gpio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "ks0108ctl.h"

static const char *module_for(const char *path)
{
	const char *alias = read_line(format("%s/modalias", path));

	if (strstr(alias, "Csamsung,ks0108") || !strcmp(alias, "platform:ks0108"))
		return "ks0108-drm";

	return strstr(alias, "Cdafulai,dfl-d108") ? "dfl-d108" : NULL;
}

/* Every panel that is described, with a driver or without. */
unsigned int find_panels(struct panel *panels)
{
	glob_t devices = find_paths("/sys/bus/{platform,serial}/devices/*");
	unsigned int count = 0;

	for (size_t i = 0; i < devices.gl_pathc && count < MAX_PANELS; i++) {
		const char *path = devices.gl_pathv[i], *module = module_for(path);
		glob_t fbs;

		if (!module)
			continue;

		fbs = find_paths(format("%s/graphics/fb*", path));
		panels[count++] = (struct panel){
			.name = basename(path),
			.path = path,
			.module = module,
			.bound = !access(format("%s/driver", path), F_OK),
			.fb = fbs.gl_pathc ? atoi(basename(fbs.gl_pathv[0]) + 2) : -1,
		};
	}

	return count;
}

/* The working panel that the arguments name, or the only one. */
struct panel choose_panel(int argc, char **argv)
{
	struct panel panels[MAX_PANELS];
	unsigned int count = find_panels(panels), matches = 0, chosen = 0;

	if (argc > 1)
		errx(EXIT_USAGE, "unexpected argument \"%s\"", argv[1]);

	for (unsigned int i = 0; i < count; i++) {
		if (panels[i].fb >= 0 && (!argc || !strcmp(argv[0], panels[i].name))) {
			chosen = i;
			matches++;
		}
	}

	if (!matches)
		errx(EXIT_NO_PANEL, "no working panel%s; see ks0108ctl status",
		     argc ? format(" is called \"%s\"", argv[0]) : "");
	if (matches > 1)
		errx(EXIT_USAGE, "there are %u panels: name one from ks0108ctl status", matches);

	return panels[chosen];
}

static unsigned int read_cells(const char *path, uint32_t *cells, unsigned int max)
{
	size_t size = 0, count;
	const char *bytes = read_file(path, &size);

	for (count = 0; count < size / 4 && count < max; count++) {
		memcpy(&cells[count], bytes + 4 * count, 4);
		cells[count] = be32toh(cells[count]);
	}

	return count;
}

uint32_t read_cell(const struct panel *panel, const char *property, uint32_t fallback)
{
	read_cells(format("%s/of_node/%s", panel->path, property), &fallback, 1);

	return fallback;
}

static const char *find_controller(uint32_t phandle)
{
	glob_t chips = find_paths("/sys/bus/gpio/devices/gpiochip*");

	for (size_t i = 0; i < chips.gl_pathc; i++) {
		uint32_t own;

		if (read_cells(format("%s/of_node/phandle", chips.gl_pathv[i]), &own, 1) &&
		    own == phandle)
			return format("/dev/%s", basename(chips.gl_pathv[i]));
	}

	return NULL;
}

/* A line is a controller, an offset and flags, as on a Pi and the usual expanders. */
static void read_lines(const struct panel *panel, const char *name, struct line *lines,
		       unsigned int max)
{
	uint32_t cells[3 * MAX_SELECTS];
	unsigned int count = read_cells(format("%s/of_node/%s-gpios", panel->path, name), cells,
					3 * max);

	for (unsigned int i = 0; i + 2 < count; i += 3)
		lines[i / 3] = (struct line){ find_controller(cells[i]), cells[i + 1],
					      cells[i + 2] & 1 };
}

struct wiring read_wiring(const struct panel *panel)
{
	struct wiring wiring = {
		.width = read_cell(panel, "samsung,width", 128),
		.height = read_cell(panel, "samsung,height", 64),
		.rotation = read_cell(panel, "rotation", 0),
	};

	for (unsigned int chip = 0; chip < MAX_CHIPS; chip++)
		wiring.selects[chip] = 1U << chip;
	read_cells(format("%s/of_node/samsung,chip-selects", panel->path), wiring.selects,
		   MAX_CHIPS);

	read_lines(panel, "data", &wiring.lines[LINE_DB0], 8);
	read_lines(panel, "enable", &wiring.lines[LINE_E], 1);
	read_lines(panel, "rs", &wiring.lines[LINE_RS], 1);
	read_lines(panel, "rw", &wiring.lines[LINE_RW], 1);
	read_lines(panel, "reset", &wiring.lines[LINE_RESET], 1);
	read_lines(panel, "cs", &wiring.lines[LINE_CS1], MAX_SELECTS);

	return wiring;
}

const char *line_name(unsigned int line)
{
	static const char *const names[] = { "E", "RS", "RW", "RESET" };

	if (line < LINE_E)
		return format("DB%u", line);

	return line < LINE_CS1 ? names[line - LINE_E] : format("CS%u", line - LINE_CS1 + 1);
}

/* Return: who holds @line, or NULL. This must work without libgpiod 2. */
const char *line_holder(const struct line *line)
{
	struct gpio_v2_line_info info = { .offset = line->offset };
	int fd = line->controller ? open(line->controller, O_RDONLY | O_CLOEXEC) : -1;
	bool used;

	if (fd < 0)
		return NULL;

	used = !ioctl(fd, GPIO_V2_GET_LINEINFO_IOCTL, &info) && info.flags & GPIO_V2_LINE_FLAG_USED;
	close(fd);
	if (!used)
		return NULL;

	return info.consumer[0] ? format("\"%s\"", info.consumer) :
				  "another function, such as I2C, SPI or a UART";
}
