// SPDX-License-Identifier: GPL-2.0
/* Finding the panels, and their state, in sysfs. */

#include <linux/fb.h>
#include <linux/major.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

#include "panel.h"

const char *const setting_names[] = { "invert", "dither", "busy_time_ns", "refresh_interval_ms" };

static const char *module_for(const char *path)
{
	const char *alias = read_line(format("%s/modalias", path));

	if (strstr(alias, "ks0108-mcp23"))
		return "ks0108-backpack";
	if (strstr(alias, "Csamsung,ks0108") || !strcmp(alias, "platform:ks0108"))
		return "ks0108-drm";

	return strstr(alias, "Cdafulai,dfl-d108") ? "dfl-d108" : NULL;
}

/* If two panels have the same name, add a backpack's bus address to its name, as udev does. */
static void make_names_unique(struct panel_device *panels, unsigned int count)
{
	unsigned int clashes[MAX_PANELS] = { };

	for (unsigned int i = 0; i < count; i++)
		for (unsigned int other = 0; other < count; other++)
			clashes[i] += other != i && !strcmp(panels[i].name, panels[other].name);

	for (unsigned int i = 0; i < count; i++)
		if (clashes[i] && is_backpack(&panels[i]))
			panels[i].name = format("%s-%s", panels[i].name, basename(panels[i].path));
}

/* Return: the N of /dev/fbN for this directory in sysfs, or -1. */
int find_fb(const char *device)
{
	glob_t fbs = find_paths(format("%s/graphics/fb*", device));

	return fbs.gl_pathc ? atoi(basename(fbs.gl_pathv[0]) + 2) : -1;
}

/* List every panel that the kernel knows, even if no driver is bound. Return: their number. */
unsigned int find_panels(struct panel_device *panels)
{
	glob_t devices = find_paths("/sys/bus/{platform,serial,i2c,spi}/devices/*");
	unsigned int count = 0;

	for (size_t i = 0; i < devices.gl_pathc && count < MAX_PANELS; i++) {
		const char *path = devices.gl_pathv[i], *module = module_for(path), *node;

		if (!module)
			continue;

		node = read_line(format("%s/of_node/name", path));
		panels[count++] = (struct panel_device){
			.name = *node && strstr(module, "backpack") ? node : basename(path),
			.path = path,
			.module = module,
			.bound = !access(format("%s/driver", path), F_OK),
			.fb = find_fb(path),
		};
	}
	make_names_unique(panels, count);

	return count;
}

/* Return: whether exactly one panel works. Much faster than find_panels(), but finds no name. */
bool find_only_panel(struct panel_device *panel)
{
	glob_t devices = find_paths("/sys/class/graphics/fb[0-9]*/device");
	unsigned int count = 0;

	for (size_t i = 0; i < devices.gl_pathc; i++) {
		const char *path = devices.gl_pathv[i], *module = module_for(path);

		if (module && !count++)
			*panel = (struct panel_device){ "", path, module, true,
							atoi(strstr(path, "/fb") + 3) };
	}

	return count == 1;
}

/* Return: the panel or the picture file that the environment names, or NULL. */
char *default_panel(void)
{
	char *name = getenv("KS0108_PANEL");

	return name && *name ? name : NULL;
}

bool has_picture_suffix(const char *name)
{
	const char *suffix = strrchr(name, '.') ?: "";

	return !strcasecmp(suffix, ".png") || !strcasecmp(suffix, ".pbm");
}

/* Return: the fbdev's number if @path is an fbdev node, whatever its name; or else -1. */
static int fb_number(const char *path)
{
	struct stat node;

	if (stat(path, &node) || !S_ISCHR(node.st_mode) || major(node.st_rdev) != FB_MAJOR)
		return -1;

	return minor(node.st_rdev);
}

bool is_picture_file(const char *name)
{
	return has_picture_suffix(name) ||
	       (strchr(name, '/') && strncmp(name, "/dev/fb", 7) && fb_number(name) < 0);
}

/* Return: the PANEL that may end a command's arguments, or NULL. */
char *panel_argument(int argc, char **argv)
{
	if (argc)
		refuse_option(argv[0]);
	if (argc > 1)
		errx(EXIT_USAGE, "unexpected argument \"%s\"", argv[1]);
	/* "show *" can put a user's picture here, and we must not draw in that file. */
	if (argc && (is_picture_file(*argv) || (strchr(*argv, '.') && !access(*argv, F_OK))))
		errx(EXIT_USAGE, "unexpected argument \"%s\": only --panel and KS0108_PANEL can name a picture file as the panel",
		     argv[0]);

	return argc ? argv[0] : NULL;
}

/* Return: the working panel that the arguments or KS0108_PANEL name, or the only one. Or exit. */
struct panel_device choose_panel(int argc, char **argv)
{
	const char *name = panel_argument(argc, argv), *names = "";
	unsigned int count, matches = 0, chosen = 0;
	struct panel_device panels[MAX_PANELS];

	if (!name && default_panel() && !is_picture_file(default_panel()))
		name = default_panel();
	if (!name && find_only_panel(panels))
		return panels[0];

	count = find_panels(panels);
	for (unsigned int i = 0; i < count; i++) {
		if (panels[i].fb >= 0 &&
		    (!name || !strcmp(name, panels[i].name) || fb_number(name) == panels[i].fb)) {
			chosen = i;
			names = format("%s%s%s", names, matches++ ? ", " : "", panels[i].name);
		}
	}

	if (!matches)
		errx(EXIT_NO_PANEL, "no working panel%s; see ks0108ctl status",
		     name ? format(" is called \"%s\"", name) : "");
	if (matches > 1)
		errx(EXIT_USAGE, "there are %u panels: name one of %s, or see ks0108ctl status",
		     matches, names);

	return panels[chosen];
}

/* Return: the fbdev's node, or NULL. In a container, the node may have another name than fbN. */
const char *fb_node(int fb)
{
	const char *usual = format("/dev/fb%d", fb);
	glob_t nodes;

	if (fb_number(usual) == fb)
		return usual;

	nodes = find_paths("/dev/*");
	for (size_t i = 0; i < nodes.gl_pathc; i++)
		if (fb_number(nodes.gl_pathv[i]) == fb)
			return nodes.gl_pathv[i];

	return NULL;
}

int open_fb(int fb)
{
	const char *node = fb_node(fb);
	int fd = node ? open(node, O_RDWR | O_CLOEXEC) : -1;

	if (!node)
		errx(EXIT_FAILURE, "/dev lacks the panel's node fb%d; a container needs --device",
		     fb);
	if (fd < 0)
		err(EXIT_FAILURE, "cannot open %s%s", node, errno == EACCES ? VIDEO_HINT : "");

	return fd;
}

/*
 * Any program can shrink xres and yres, so read the fbdev's original mode. It is the last one in
 * the list, in the form "U:128x64p-0".
 */
void read_panel_size(const struct panel_device *panel, unsigned int *width, unsigned int *height)
{
	const char *path = format("/sys/class/graphics/fb%d/modes", panel->fb);
	const char *mode = strrchr(read_file(path, NULL) ?: "", ':');

	if (!mode || sscanf(mode, ":%ux%u", width, height) != 2)
		errx(EXIT_FAILURE, "cannot read the panel's size from %s", path);
}

/* Reading "dots" waits for the current frame, and fails while the driver cannot reach the panel. */
bool is_unreachable(const struct panel_device *panel)
{
	int fd = open(format("%s/dots", panel->path), O_RDONLY | O_CLOEXEC);
	char byte;
	bool failed = read(fd, &byte, 1) < 0 && errno == EIO;

	close(fd);

	return failed;
}

bool is_backpack(const struct panel_device *panel)
{
	return !strcmp(panel->module, "ks0108-backpack");
}

/* Return: the sysfs file that binds fbcon, or NULL if fbcon has never had a framebuffer. */
const char *fbcon_bind_path(void)
{
	glob_t consoles = find_paths("/sys/class/vtconsole/vtcon*");

	for (size_t i = 0; i < consoles.gl_pathc; i++)
		if (strstr(read_line(format("%s/name", consoles.gl_pathv[i])), "frame buffer"))
			return format("%s/bind", consoles.gl_pathv[i]);

	return NULL;
}

bool console_is_on(const struct panel_device *panel)
{
	struct fb_con2fbmap map = { .console = 1 };
	const char *bind = fbcon_bind_path();
	int fd = open(fb_node(panel->fb) ?: "", O_RDONLY | O_CLOEXEC);
	bool mapped = !ioctl(fd, FBIOGET_CON2FBMAP, &map) && (int)map.framebuffer == panel->fb;

	close(fd);

	return mapped && bind && !strcmp(read_line(bind), "1");
}
