/* SPDX-License-Identifier: GPL-2.0 */

#ifndef PANEL_H
#define PANEL_H

#include "util.h"

#define MAX_PANELS	16
/* Exists from "console on" until "console off" or a reboot. */
#define CONSOLE_ON_FILE	"/run/ks0108-console"

struct panel_device {
	const char *name;
	/* Its directory in sysfs */
	const char *path;
	/* The kernel module that drives the panel, and whether its driver is bound */
	const char *module;
	bool bound;
	/* The N of /dev/fbN, or -1 */
	int fb;
};

extern const char *const setting_names[4];

/* panel.c */

int find_fb(const char *device);
unsigned int find_panels(struct panel_device *panels);
bool find_only_panel(struct panel_device *panel);
char *default_panel(void);
bool has_picture_suffix(const char *name);
bool is_picture_file(const char *name);
char *panel_argument(int argc, char **argv);
struct panel_device choose_panel(int argc, char **argv);
const char *fb_node(int fb);
int open_fb(int fb);
void read_panel_size(const struct panel_device *panel, unsigned int *width, unsigned int *height);
bool is_backpack(const struct panel_device *panel);
bool is_unreachable(const struct panel_device *panel);
const char *fbcon_bind_path(void);
bool console_is_on(const struct panel_device *panel);

/* blanking.c */

const char *connector_fault(const struct panel_device *panel);
const char *blanked_reason(const struct panel_device *panel);
void warn_if_blanked(const struct panel_device *panel);

#endif
