// SPDX-License-Identifier: GPL-2.0
/* Switch a screen on or off, and tell why it is off. */

#include <err.h>
#include <linux/fb.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "blanking.h"

#define PATIENCE_MS	10000
#define NAP_MS		5

/* Return: what to say of a connector that is off, or NULL. */
const char *connector_fault(const struct panel_device *panel)
{
	glob_t files = find_paths(format("%s/drm/card*/card*/status", panel->path));

	if (!files.gl_pathc || strcmp(read_line(files.gl_pathv[0]), "disconnected"))
		return NULL;

	return format("its connector is forced off, as by video=...:d in cmdline.txt. Remove that and reboot, or write \"on\" to %s",
		      files.gl_pathv[0]);
}

/* Return: why nothing shows, and the cure; or NULL. */
const char *blanked_reason(const struct panel_device *panel)
{
	const char *fault;

	if (strcmp(read_line(format("%s/blanked", panel->path)), "1"))
		return NULL;

	fault = connector_fault(panel);
	if (fault)
		return fault;
	if (console_is_on(panel))
		return "the screen is switched off, perhaps by the console's blanking: ks0108ctl screen on lights it. To stop the console from blanking it again, also run sudo ks0108ctl console off";

	return "the screen is switched off: ks0108ctl screen on lights it";
}

void warn_if_blanked(const struct panel_device *panel)
{
	const char *reason = blanked_reason(panel);

	/* A service that draws all night would fill the journal. */
	if (reason && (isatty(STDERR_FILENO) || !getenv("JOURNAL_STREAM")))
		warnx("%s", reason);
}

/* Return: whether it has come about. The driver lets a DRM program have its way. */
bool switch_screen(const struct panel_device *panel, bool on)
{
	const char *path = format("%s/blanked", panel->path), *before = on ? "1" : "0";
	int fd = open_fb(panel->fb);

	if (ioctl(fd, FBIOBLANK, on ? FB_BLANK_UNBLANK : FB_BLANK_POWERDOWN))
		err(EXIT_FAILURE, "cannot switch /dev/fb%d", panel->fb);
	close(fd);
	if (on && connector_fault(panel))
		return false;

	for (unsigned int ms = 0; ms < PATIENCE_MS; ms += NAP_MS) {
		if (strcmp(read_line(path), before))
			return true;
		sleep_us(NAP_MS * 1000);
	}

	return false;
}
