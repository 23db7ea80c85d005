// SPDX-License-Identifier: GPL-2.0
/* Setting up and releasing the add-ons' state. */

#include <linux/backlight.h>
#include <linux/fb.h>
#include <linux/slab.h>

#include "ks0108_addons.h"

/*
 * The backlight core counts every unblanked fbdev of the machine as a user of every
 * backlight, and switches the backlights off when that count reaches 0. Add more users
 * than there can be fbdevs, so that blanking another display leaves our backlight alone.
 */
#define KS0108_BACKLIGHT_USERS (FB_MAX + 1)

static void ks0108_add_backlight_users(struct backlight_device *backlight, int users)
{
	if (!backlight)
		return;

	guard(mutex)(&backlight->ops_lock);
	backlight->use_count = max(backlight->use_count + users, 0);
}

static void ks0108_addons_release(void *data)
{
	struct ks0108_device *lcd = data;

	kmsg_dump_unregister(&lcd->addons->panic_dumper);
	cancel_delayed_work_sync(&lcd->addons->poll_work);
	ks0108_add_backlight_users(lcd->backlight, -KS0108_BACKLIGHT_USERS);
}

int ks0108_hook_init(struct ks0108_device *lcd)
{
	struct ks0108_addons *addons;

	addons = kzalloc_obj(*addons);
	if (!addons)
		return -ENOMEM;

	addons->lcd = lcd;
	lcd->addons = addons;
	init_waitqueue_head(&addons->result_wait);
	INIT_DELAYED_WORK(&addons->poll_work, ks0108_poll_work);
	ks0108_add_backlight_users(lcd->backlight, KS0108_BACKLIGHT_USERS);

	return devm_add_action_or_reset(lcd->dev, ks0108_addons_release, lcd);
}

/* Add the debugfs files to the directory @debugfs, and arm the panic message. */
void ks0108_addons_register(struct ks0108_device *lcd, struct dentry *debugfs)
{
	struct ks0108_addons *addons = lcd->addons;

	ks0108_debugfs_init(lcd, debugfs);

	/* A dumper runs after kdump, and after earlier dumpers such as pstore. */
	if (IS_REACHABLE(CONFIG_FONT_SUPPORT) && addons->ops->show_in_panic) {
		addons->panic_dumper.dump = ks0108_panic;
		addons->panic_dumper.max_reason = KMSG_DUMP_PANIC;
		kmsg_dump_register(&addons->panic_dumper);
	}
}

void ks0108_hook_free(struct ks0108_device *lcd)
{
	if (lcd->addons)
		kfree(lcd->addons->fbdev);
	kfree(lcd->addons);
}
