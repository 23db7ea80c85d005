// SPDX-License-Identifier: GPL-2.0
/* Telling the user why a screen is off. */

#include "panel.h"

/* Return: a message if the panel's DRM connector is forced off, or else NULL. */
const char *connector_fault(const struct panel_device *panel)
{
	glob_t files = find_paths(format("%s/drm/card*/card*/status", panel->path));

	if (!files.gl_pathc || strcmp(read_line(files.gl_pathv[0]), "disconnected"))
		return NULL;

	return format("its connector is forced off, as by video=...:d in cmdline.txt. Remove that and reboot, or write \"on\" to %s",
		      files.gl_pathv[0]);
}

/* Return: why the screen is off and how to switch it on, or NULL if the screen is on. */
const char *blanked_reason(const struct panel_device *panel)
{
	const char *fault;

	if (strcmp(read_line(format("%s/blanked", panel->path)), "1"))
		return NULL;

	fault = connector_fault(panel);
	if (fault)
		return fault;
	if (console_is_on(panel))
		return format("the screen is switched off, perhaps by the console's blanking: ks0108ctl screen on lights it. To keep it lit, also run sudo ks0108ctl console off");

	return "the screen is switched off: ks0108ctl screen on lights it";
}

void warn_if_blanked(const struct panel_device *panel)
{
	const char *reason = blanked_reason(panel);

	/* A service that draws all night would fill the journal. */
	if (reason && (isatty(STDERR_FILENO) || !getenv("JOURNAL_STREAM")))
		warnx("%s", reason);
}
