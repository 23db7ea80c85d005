// SPDX-License-Identifier: GPL-2.0
/* Finding the panel, and binding its driver. */

#include <err.h>
#include <libgen.h>
#include <linux/major.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

#include "lcd.h"

struct lcd lcd = { .fb = -1 };

int fb_number(const char *path)
{
	struct stat node;

	if (stat(path, &node) || !S_ISCHR(node.st_mode) || major(node.st_rdev) != FB_MAJOR)
		return -1;

	return minor(node.st_rdev);
}

static const char *device_name(const char *path)
{
	return strrchr(path, '/') + 1;
}

/* A backpack's device has only a number, so it goes by the name of its node. */
static const char *short_name(const char *path)
{
	const char *node = read_line(format("%s/of_node/name", path));

	return *node && strstr(path, "/ks0108-backpack/") ? node : device_name(path);
}

/* The name that "ks0108ctl status" lists */
static const char *listed_name(const glob_t *panels, const char *path)
{
	const char *name = short_name(path);
	unsigned int namesakes = 0;

	for (size_t i = 0; i < panels->gl_pathc; i++)
		namesakes += !strcmp(name, short_name(panels->gl_pathv[i]));

	return namesakes > 1 && strcmp(name, device_name(path)) ?
	       format("%s-%s", name, device_name(path)) : name;
}

static bool is_called(const glob_t *panels, const char *path, const char *name)
{
	return !strcmp(name, listed_name(panels, path)) || !strcmp(name, device_name(path)) ||
	       !access(format("%s/graphics/fb%d", path, fb_number(name)), F_OK);
}

/* The variable may name a picture file instead, which is for the drawing commands. */
static const char *default_panel(void)
{
	const char *name = getenv("KS0108_PANEL") ?: "", *suffix = strrchr(name, '.') ?: "";
	bool is_file = !strcasecmp(suffix, ".png") || !strcasecmp(suffix, ".pbm") ||
		       (strchr(name, '/') && strncmp(name, "/dev/fb", 7) && fb_number(name) < 0);

	return *name && !is_file ? name : NULL;
}

bool choose_lcd(const char *name)
{
	glob_t panels = find_paths("/sys/bus/*/drivers/{ks0108,ks0108-backpack,dfl-d108}/*/dots");
	unsigned int matches = 0;
	const char *names = "";
	char *path = NULL;

	name = name ?: default_panel();
	for (size_t i = 0; i < panels.gl_pathc; i++)
		panels.gl_pathv[i] = dirname(panels.gl_pathv[i]);
	for (size_t i = 0; i < panels.gl_pathc; i++) {
		if (name && !is_called(&panels, panels.gl_pathv[i], name))
			continue;
		path = panels.gl_pathv[i];
		names = format("%s%s%s", names, matches++ ? ", " : "", listed_name(&panels, path));
	}

	if (matches > 1)
		errx(EXIT_USAGE, "there are %u panels: name one of %s", matches, names);
	if (!path && name)
		errx(EXIT_NO_PANEL, "no working panel is called \"%s\"; see ks0108ctl status",
		     name);
	if (!path)
		return false;

	lcd.path = realpath(path, NULL);
	lcd.name = device_name(lcd.path);
	lcd.driver = dirname(path);
	lcd.connection = strstr(lcd.driver, "/i2c/") ? ON_I2C :
			 strstr(lcd.driver, "/spi/") ? ON_SPI :
			 strstr(lcd.driver, "/serial/") ? ON_UART : ON_GPIOS;

	return true;
}

const char *find_card(void)
{
	const char *card = find_path(lcd_file("drm/card*"));

	return card ? format("/dev/dri/%s", device_name(card)) : NULL;
}

char *lcd_file(const char *name)
{
	return format("%s/%s", lcd.path, name);
}

bool lcd_is_bound(void)
{
	return !access(lcd_file("driver"), F_OK);
}

bool open_lcd(void)
{
	const char *fb = find_path(lcd_file("graphics/fb*"));

	close_lcd();
	lcd.number = fb ? atoi(strrchr(fb, '/') + strlen("/fb")) : -1;
	lcd.fb = open(format("/dev/fb%d", lcd.number), O_RDWR | O_CLOEXEC);
	if (ioctl(lcd.fb, FBIOGET_VSCREENINFO, &lcd.var) ||
	    ioctl(lcd.fb, FBIOGET_FSCREENINFO, &lcd.fix))
		return false;

	/* A program may have set a smaller xres and yres, but "dots" has the real size. */
	sscanf(read_file(lcd_file("dots"), NULL) ?: format("P4 %u %u", lcd.var.xres, lcd.var.yres),
	       "P4 %u %u", &lcd.width, &lcd.height);

	return true;
}

void close_lcd(void)
{
	close(lcd.fb);
	lcd.fb = -1;
}

bool unbind_lcd(void)
{
	close_lcd();

	return write_file(format("%s/unbind", lcd.driver), lcd.name);
}

/*
 * Our udev rules may move the console when a panel appears. On some systems udev also
 * starts the unit that sets the console's font, and that unit ends by doing the same.
 */
void wait_for_udev(void)
{
	const char *job = "systemctl show -p Job --value systemd-vconsole-setup.service";

	if (!access("/run/udev/control", F_OK) && !run("udevadm settle"))
		puts("# udev has not finished with the panel");
	if (access("/run/systemd/system", F_OK))
		return;
	for (unsigned int tries = 0; tries < 300 && atoi(run(job) ?: ""); tries++)
		usleep(100000);
}

bool bind_lcd(void)
{
	if (!write_file(format("%s/bind", lcd.driver), lcd.name))
		return false;
	wait_for_udev();

	return open_lcd();
}

bool switch_lcd(bool on)
{
	return !ioctl(lcd.fb, FBIOBLANK, on ? FB_BLANK_UNBLANK : FB_BLANK_POWERDOWN);
}
