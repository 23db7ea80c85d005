// SPDX-License-Identifier: GPL-2.0
/* Registering a panel as a DRM device with fbdev emulation, and power management. */

#include <linux/export.h>

#include <drm/clients/drm_client_setup.h>
#include <drm/drm_atomic_helper.h>
#include <drm/drm_fbdev_shmem.h>
#include <drm/drm_fourcc.h>
#include <drm/drm_modeset_helper.h>

#include "ks0108_drm.h"

static const u32 ks0108_formats[] = {
	DRM_FORMAT_XRGB8888,
	DRM_FORMAT_RGB565,
	DRM_FORMAT_R8,
	DRM_FORMAT_R1,
	DRM_FORMAT_ARGB8888,
};

static const struct drm_driver ks0108_drm_driver = {
	KS0108_DRM_DRIVER,
	DRM_FBDEV_SHMEM_DRIVER_OPS,
};

/* Make the panel available to programs. If this fails, it powers the panel down. */
int ks0108_register(struct ks0108_device *lcd)
{
	int ret;

	ret = ks0108_card_register(lcd, &ks0108_drm_driver, ks0108_formats,
				   ARRAY_SIZE(ks0108_formats));
	if (ret) {
		ks0108_flush_stop(lcd);
		return dev_err_probe(lcd->dev, ret, "cannot register the display\n");
	}

	drm_client_setup(&lcd->card->drm, NULL);
	ks0108_hook_registered(lcd);
	ks0108_flush_start(lcd);

	return 0;
}
EXPORT_SYMBOL_GPL(ks0108_register);

void ks0108_unregister(struct ks0108_device *lcd)
{
	ks0108_flush_stop(lcd);
	drm_dev_unplug(&lcd->card->drm);
	drm_atomic_helper_shutdown(&lcd->card->drm);
}
EXPORT_SYMBOL_GPL(ks0108_unregister);

static int ks0108_suspend(struct device *dev)
{
	struct ks0108_device *lcd = dev_get_drvdata(dev);
	int ret;

	ret = drm_mode_config_helper_suspend(&lcd->card->drm);
	if (ret)
		return ret;

	/* The panel must be off before its bus is suspended. */
	ks0108_flush_stop(lcd);

	return 0;
}

static int ks0108_resume(struct device *dev)
{
	struct ks0108_device *lcd = dev_get_drvdata(dev);

	ks0108_flush_start(lcd);

	return drm_mode_config_helper_resume(&lcd->card->drm);
}

EXPORT_GPL_SIMPLE_DEV_PM_OPS(ks0108_pm_ops, ks0108_suspend, ks0108_resume);
