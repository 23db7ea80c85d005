// SPDX-License-Identifier: GPL-2.0
/* What the device tree says about a panel. */

#include <endian.h>

#include "tree.h"

#define GPIO_CHIPS	"/sys/bus/gpio/devices/gpiochip*"
#define MAX_GPIO_CELLS	8
#define LINES_PER_BANK	32

unsigned int read_cells(const char *path, uint32_t *cells, unsigned int max)
{
	size_t size = 0, count;
	const char *bytes = read_file(path, &size);

	for (count = 0; count < size / 4 && count < max; count++) {
		memcpy(&cells[count], bytes + 4 * count, 4);
		cells[count] = be32toh(cells[count]);
	}

	return count;
}

static uint32_t read_cell(const char *device, const char *property, uint32_t fallback)
{
	read_cells(format("%s/of_node/%s", device, property), &fallback, 1);

	return fallback;
}

static int compare_names(const void *one, const void *other)
{
	return strverscmp(*(char *const *)one, *(char *const *)other);
}

/*
 * Return: the @index-th device, from 0, whose node has @phandle; the last such device if there are
 * too few; or NULL if there is none. @index is reduced by the number of matches that were skipped.
 */
static const char *find_nth(const char *pattern, uint32_t phandle, uint32_t *index)
{
	glob_t devices = find_paths(pattern);
	const char *found = NULL;

	qsort(devices.gl_pathv, devices.gl_pathc, sizeof(char *), compare_names);
	for (size_t i = 0; i < devices.gl_pathc; i++) {
		uint32_t own;

		if (!read_cells(format("%s/of_node/phandle", devices.gl_pathv[i]), &own, 1) ||
		    own != phandle || (found && !*index))
			continue;
		*index -= !!found;
		found = devices.gl_pathv[i];
	}

	return found;
}

static const char *find_by_phandle(const char *pattern, uint32_t phandle)
{
	return find_nth(pattern, phandle, &(uint32_t){ 0 });
}

/* Return: "&label", or "&{/path}" if the tree has no label for the node of @device. */
static const char *node_reference(const char *device)
{
	const char *node = realpath(format("%s/of_node", device), NULL) + strlen(DEVICE_TREE);
	glob_t labels = find_paths(DEVICE_TREE "/__symbols__/*");

	for (size_t i = 0; i < labels.gl_pathc; i++)
		if (!strcmp(read_line(labels.gl_pathv[i]), node))
			return format("&%s", basename(labels.gl_pathv[i]));

	return format("&{%s}", node);
}

/*
 * A GPIO specifier is a controller's phandle, and then <line>, <line flags>, or
 * <bank line ... flags>. A bank is either a gpiochip of its own, or 32 lines of one gpiochip.
 */
void read_lines(const char *property, struct line *lines, unsigned int max)
{
	uint32_t cells[(1 + MAX_GPIO_CELLS) * MAX_SELECTS], *cell = cells, size = 0;
	const uint32_t *end = cells + read_cells(property, cells, ARRAY_SIZE(cells));

	for (struct line *line = lines; cell < end && line < lines + max;
	     line++, cell += 1 + size) {
		const char *chip = find_by_phandle(GPIO_CHIPS, *cell);
		uint32_t bank;

		/* Without the controller's #gpio-cells, the next specifier cannot be found. */
		if (!chip || !read_cells(format("%s/of_node/#gpio-cells", chip), &size, 1) ||
		    !size || size >= (size_t)(end - cell))
			return;

		bank = size > 2 ? cell[1] : 0;
		chip = find_nth(GPIO_CHIPS, *cell, &bank);
		*line = (struct line){ format("/dev/%s", basename(chip)),
				       bank * LINES_PER_BANK + cell[size > 2 ? 2 : 1],
				       size > 1 && cell[size] & 1, size > 1, node_reference(chip) };
		for (unsigned int i = 1; i < MAX(size, 2); i++)
			line->reference = format("%s %u", line->reference, cell[i]);
	}
}

struct panel_config read_config(const struct panel_device *panel)
{
	const char *node = format("%s/of_node", panel->path);
	struct panel_config config = {
		.width = read_cell(panel->path, "samsung,width", 128),
		.height = read_cell(panel->path, "samsung,height", 64),
		.rotation = read_cell(panel->path, "rotation", 0),
	};

	for (unsigned int chip = 0; chip < MAX_CHIPS; chip++)
		config.selects[chip] = 1U << chip;
	read_cells(format("%s/samsung,chip-selects", node), config.selects, MAX_CHIPS);

	read_lines(format("%s/data-gpios", node), &config.lines[LINE_DB0], 8);
	read_lines(format("%s/enable-gpios", node), &config.lines[LINE_E], 1);
	read_lines(format("%s/rs-gpios", node), &config.lines[LINE_RS], 1);
	read_lines(format("%s/rw-gpios", node), &config.lines[LINE_RW], 1);
	read_lines(format("%s/reset-gpios", node), &config.lines[LINE_RESET], 1);
	read_lines(format("%s/cs-gpios", node), &config.lines[LINE_CS1], MAX_SELECTS);

	return config;
}

const char *line_name(unsigned int line)
{
	static const char *const names[] = { "E", "RS", "RW", "RESET" };

	if (line < LINE_E)
		return format("DB%u", line);

	return line < LINE_CS1 ? names[line - LINE_E] : format("CS%u", line - LINE_CS1 + 1);
}

bool node_is_enabled(const char *path)
{
	const char *status = read_line(format("%s/status", path));

	return !access(path, F_OK) && (!*status || !strncmp(status, "ok", 2));
}

/* Return: the directory in sysfs of the I2C expander that drives the panel's E, or NULL. */
const char *find_expander(const struct panel_device *panel)
{
	return find_by_phandle("/sys/bus/i2c/devices/*", read_cell(panel->path, "enable-gpios", 0));
}

/* Return: the platform device that this property of @device points to, or NULL. */
const char *find_supplier(const char *device, const char *property)
{
	return find_by_phandle("/sys/bus/platform/devices/*", read_cell(device, property, 0));
}

unsigned int chips_across(const struct panel_config *config)
{
	return (config->width + 63) / 64;
}

unsigned int chip_count(const struct panel_config *config)
{
	return chips_across(config) * ((config->height + 63) / 64);
}
