// SPDX-License-Identifier: GPL-2.0
/* Registering our own fbdev, with or without a DRM device. This replaces ks0108_drv.c. */

#include <linux/debugfs.h>
#include <linux/export.h>
#include <linux/moduleparam.h>
#include <linux/slab.h>

#include "ks0108_fbdev.h"

/* Many programs use the first DRM device that they find. This keeps them off the panel. */
static bool ks0108_fbdev_only;
module_param_named(fbdev_only, ks0108_fbdev_only, bool, 0444);
MODULE_PARM_DESC(fbdev_only, "Offer /dev/fbN and the console, but no /dev/dri/cardN");

static int ks0108_add_devices(struct ks0108_device *lcd)
{
	struct ks0108_fbdev *fbdev;
	int ret;

	fbdev = kzalloc_obj(*fbdev);
	if (!fbdev)
		return -ENOMEM;

	fbdev->lcd = lcd;
	lcd->addons->fbdev = fbdev;

	if (ks0108_fbdev_only) {
		fbdev->debugfs = debugfs_create_dir(dev_name(lcd->dev), NULL);
	} else {
		ret = ks0108_client_add_card(fbdev, ks0108_fbdev_bpp == 1);
		if (ret)
			return ret;
	}

	ret = ks0108_fbdev_register(fbdev);
	if (ret)
		return ret;

	ks0108_addons_register(lcd, lcd->card ? lcd->card->drm.debugfs_root : fbdev->debugfs);

	return 0;
}

int ks0108_register(struct ks0108_device *lcd)
{
	int ret;

	ret = ks0108_add_devices(lcd);
	if (ret) {
		ks0108_unregister(lcd);
		return dev_err_probe(lcd->dev, ret, "cannot register the display\n");
	}

	ks0108_flush_start(lcd);

	return 0;
}
EXPORT_SYMBOL_GPL(ks0108_register);

void ks0108_unregister(struct ks0108_device *lcd)
{
	struct ks0108_fbdev *fbdev = lcd->addons->fbdev;

	/* Stop first, so that an fsync() in progress does not wait for a slow or hung bus. */
	ks0108_flush_stop(lcd);
	if (!fbdev)
		return;

	if (fbdev->registered)
		ks0108_fbdev_unregister(fbdev);
	if (lcd->card)
		ks0108_client_remove_card(fbdev);
	debugfs_remove(fbdev->debugfs);
}
EXPORT_SYMBOL_GPL(ks0108_unregister);

static int ks0108_suspend(struct device *dev)
{
	struct ks0108_device *lcd = dev_get_drvdata(dev);
	int ret;

	if (lcd->card) {
		ret = ks0108_client_suspend(lcd->addons->fbdev);
		if (ret)
			return ret;
	}

	ks0108_flush_stop(lcd);

	return 0;
}

static int ks0108_resume(struct device *dev)
{
	struct ks0108_device *lcd = dev_get_drvdata(dev);

	ks0108_flush_start(lcd);

	return lcd->card ? ks0108_client_resume(lcd->addons->fbdev) : 0;
}

EXPORT_GPL_SIMPLE_DEV_PM_OPS(ks0108_pm_ops, ks0108_suspend, ks0108_resume);
