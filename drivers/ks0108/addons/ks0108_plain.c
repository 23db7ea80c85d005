// SPDX-License-Identifier: GPL-2.0
/* The hooks of the plain build, which has the kernel's fbdev emulation in place of fbdev/. */

#include <linux/console.h>
#include <linux/vt_kern.h>

#include "../ks0108_drm.h"
#include "ks0108_addons.h"

void ks0108_hook_registered(struct ks0108_device *lcd)
{
	ks0108_addons_register(lcd, lcd->card->drm.debugfs_root);

	/* fbcon has unblanked the display, but draws nothing until the VT is unblanked. */
	if (IS_ENABLED(CONFIG_VT) && READ_ONCE(lcd->enabled)) {
		console_lock();
		do_unblank_screen(0);
		console_unlock();
	}
}

bool ks0108_hook_plane_update(struct ks0108_device *lcd, struct drm_framebuffer *fb)
{
	return false;
}
