// SPDX-License-Identifier: GPL-2.0
/* Finding what else uses a GPIO. This must work without libgpiod 2. */

#include <ftw.h>
#include <libgen.h>
#include <linux/gpio.h>
#include <sys/ioctl.h>

#include "tree.h"

#define MAX_GROUP_PINS 64

/* The enabled nodes that have a default pin configuration */
static const char *users[512];
static unsigned int user_count;

static int add_if_user(const char *path, const struct stat *status, int type, struct FTW *place)
{
	if (type != FTW_D)
		return FTW_CONTINUE;
	if (!node_is_enabled(path))
		return FTW_SKIP_SUBTREE;

	/* Leave out our own nodes: the panel and its backlight. */
	if (!access(format("%s/pinctrl-0", path), F_OK) && user_count < ARRAY_SIZE(users) &&
	    strncmp(path + place->base, "ks0108", 6) &&
	    strcmp(read_line(format("%s/compatible", path)), "samsung,ks0108"))
		users[user_count++] = format("%s", path);

	return FTW_CONTINUE;
}

/* A pin group lists pin numbers up to the Pi 4. On the Pi 5 it lists names, perhaps in subnodes. */
static bool group_has_pin(const char *group, unsigned int pin)
{
	uint32_t numbers[MAX_GROUP_PINS];
	unsigned int count = read_cells(format("%s/brcm,pins", group), numbers, MAX_GROUP_PINS);
	size_t size = 0;
	const char *names = read_file(format("%s/pins", group), &size);
	glob_t subnodes = find_paths(format("%s/*/name", group));
	bool found = false;

	while (count--)
		found |= numbers[count] == pin;
	for (size_t at = 0; at < size; at += strlen(names + at) + 1)
		found |= !strcmp(names + at, format("gpio%u", pin));
	for (size_t i = 0; i < subnodes.gl_pathc; i++)
		found |= group_has_pin(dirname(subnodes.gl_pathv[i]), pin);

	return found;
}

static const char *group_user(const char *group, const char *controller)
{
	uint32_t phandle, used[16];

	if (!read_cells(format("%s/phandle", group), &phandle, 1))
		return NULL;

	for (unsigned int i = 0; i < user_count; i++) {
		unsigned int count = read_cells(format("%s/pinctrl-0", users[i]), used,
						ARRAY_SIZE(used));

		/* A group that the controller itself uses only sets defaults, and claims no pin. */
		while (count-- && strcmp(users[i], controller))
			if (used[count] == phandle)
				return strrchr(users[i], '/') + 1;
	}

	return NULL;
}

/* Return: the peripheral whose pin group has @line, or NULL. The driver makes the same check. */
const char *line_peripheral(const struct line *line)
{
	static bool walked;
	const char *controller, *user = NULL;
	glob_t groups;

	if (!line->controller)
		return NULL;
	if (!walked)
		nftw(DEVICE_TREE, add_if_user, 16, FTW_PHYS | FTW_ACTIONRETVAL);
	walked = true;

	controller = realpath(format("/sys/bus/gpio/devices%s/of_node",
				     strrchr(line->controller, '/')), NULL);
	if (!controller)
		return NULL;

	groups = find_paths(format("%s/*/phandle", controller));
	for (size_t i = 0; i < groups.gl_pathc && !user; i++) {
		const char *group = dirname(groups.gl_pathv[i]);

		if (group_has_pin(group, line->offset))
			user = group_user(group, controller);
	}

	return user;
}

/* Return: the peripheral, driver or program that holds @line, or NULL. */
const char *line_holder(const struct line *line)
{
	struct gpio_v2_line_info info = { .offset = line->offset };
	const char *peripheral = line_peripheral(line);
	bool used;
	int fd;

	if (peripheral || !line->controller)
		return peripheral;

	fd = open(line->controller, O_RDONLY | O_CLOEXEC);
	used = !ioctl(fd, GPIO_V2_GET_LINEINFO_IOCTL, &info) && info.flags & GPIO_V2_LINE_FLAG_USED;
	close(fd);
	if (!used)
		return NULL;

	return info.consumer[0] ? format("\"%s\"", info.consumer) :
				  "another function, such as I2C, SPI or a UART";
}
