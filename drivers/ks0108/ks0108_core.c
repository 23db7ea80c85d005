// SPDX-License-Identifier: GPL-2.0
/*
 * The life of a panel, from its description to its removal.
 */

#include <linux/backlight.h>
#include <linux/cleanup.h>
#include <linux/debugfs.h>
#include <linux/dma-mapping.h>
#include <linux/export.h>
#include <linux/fb.h>
#include <linux/moduleparam.h>
#include <linux/property.h>

#include <drm/drm_atomic_helper.h>
#include <drm/drm_drv.h>
#include <drm/drm_managed.h>
#include <drm/drm_modeset_helper.h>

#include "ks0108.h"

/* An fbdev cannot be smaller. */
#define KS0108_MIN_DOTS	8
#define KS0108_MAX_DOTS	(KS0108_MAX_CHIPS * KS0108_COLUMNS)
#define KS0108_MAX_MM	U16_MAX

/* Programs take whichever card they find first, so only a panel without one is passed over. */
static bool ks0108_fbdev_only;
module_param_named(fbdev_only, ks0108_fbdev_only, bool, 0444);
MODULE_PARM_DESC(fbdev_only, "Offer /dev/fbN and the console, but no /dev/dri/cardN");

/**
 * ks0108_read_property - read an optional number, and explain a wrong one
 * @dev: the device being probed
 * @name: the property
 * @min: the smallest value allowed
 * @max: the largest value allowed
 * @value: keeps its default if the property is absent
 *
 * Return: 0 or -EINVAL.
 */
int ks0108_read_property(struct device *dev, const char *name, u32 min, u32 max, u32 *value)
{
	if (!device_property_present(dev, name))
		return 0;

	if (device_property_count_u32(dev, name) != 1 || device_property_read_u32(dev, name, value))
		return dev_err_probe(dev, -EINVAL, "%s must be one number from %u to %u\n",
				     name, min, max);

	if (*value < min || *value > max)
		return dev_err_probe(dev, -EINVAL, "%s is %u, but must be from %u to %u\n",
				     name, *value, min, max);

	return 0;
}

static int ks0108_read_glass(struct device *dev, struct ks0108_glass *glass)
{
	int ret;

	glass->width = 128;
	ret = ks0108_read_property(dev, "samsung,width", KS0108_MIN_DOTS, KS0108_MAX_DOTS,
				   &glass->width);
	if (ret)
		return ret;

	glass->height = 64;
	ret = ks0108_read_property(dev, "samsung,height", KS0108_MIN_DOTS, KS0108_MAX_DOTS,
				   &glass->height);
	if (ret)
		return ret;

	if (ks0108_chip_count(glass) > KS0108_MAX_CHIPS)
		return dev_err_probe(dev, -EINVAL,
				     "samsung,width and samsung,height need %u chips of 64x64, but at most %u are allowed\n",
				     ks0108_chip_count(glass), KS0108_MAX_CHIPS);

	ret = ks0108_read_property(dev, "rotation", 0, U32_MAX, &glass->rotation);
	if (ret)
		return ret;

	if (glass->rotation % 90 || glass->rotation > 270)
		return dev_err_probe(dev, -EINVAL,
				     "rotation is %u, but must be 0, 90, 180 or 270\n",
				     glass->rotation);

	return 0;
}

/*
 * The backlight core counts every unblanked fbdev of the machine as a user, and
 * switches off when the last has gone. Outnumber them: only our pipeline decides.
 */
#define KS0108_BACKLIGHT_USERS (FB_MAX + 1)

static void ks0108_release_backlight(void *data)
{
	struct backlight_device *backlight = data;

	guard(mutex)(&backlight->ops_lock);

	backlight->use_count = max(backlight->use_count - KS0108_BACKLIGHT_USERS, 0);
}

static int ks0108_keep_backlight(struct device *dev, struct backlight_device *backlight)
{
	if (!backlight)
		return 0;

	scoped_guard(mutex, &backlight->ops_lock)
		backlight->use_count += KS0108_BACKLIGHT_USERS;

	return devm_add_action_or_reset(dev, ks0108_release_backlight, backlight);
}

static int ks0108_init(struct ks0108_device *lcd, struct device *dev)
{
	u32 width_mm = 0, height_mm = 0;
	int ret;

	ret = ks0108_read_glass(dev, &lcd->glass);
	if (ret)
		return ret;

	ret = ks0108_read_property(dev, "width-mm", 0, KS0108_MAX_MM, &width_mm);
	if (ret)
		return ret;

	ret = ks0108_read_property(dev, "height-mm", 0, KS0108_MAX_MM, &height_mm);
	if (ret)
		return ret;

	lcd->look.invert = device_property_read_bool(dev, "samsung,invert");

	lcd->backlight = devm_of_find_backlight(dev);
	if (IS_ERR(lcd->backlight))
		return dev_err_probe(dev, PTR_ERR(lcd->backlight), "cannot get backlight\n");

	ret = ks0108_keep_backlight(dev, lcd->backlight);
	if (ret)
		return ret;

	/* Importing a buffer maps it for DMA, though only the CPU will read it. */
	dma_coerce_mask_and_coherent(dev, DMA_BIT_MASK(64));

	lcd->chip_count = ks0108_chip_count(&lcd->glass);
	lcd->chips = drmm_kcalloc(&lcd->drm, lcd->chip_count, sizeof(*lcd->chips), GFP_KERNEL);
	if (!lcd->chips)
		return -ENOMEM;

	for (unsigned int i = 0; i < lcd->chip_count; i++) {
		lcd->chips[i].area = ks0108_chip_area(&lcd->glass, i);
		ks0108_forget(&lcd->chips[i].held);
	}

	ret = ks0108_flush_init(lcd);
	if (ret)
		return ret;

	ret = ks0108_modeset_init(lcd, width_mm, height_mm);
	if (ret)
		return ret;

	return ks0108_fbdev_init(lcd);
}

/*
 * A card takes its number even if it is never registered. Keep it from taking
 * the lowest, which a monitor may yet want: some programs open only card0.
 */
static struct ks0108_device *ks0108_alloc_card(struct device *dev)
{
	struct drm_device *lowest = NULL;
	struct ks0108_device *lcd;

	/* On the parent, since debugfs has room for one card a device. */
	if (ks0108_fbdev_only)
		lowest = drm_dev_alloc(&ks0108_drm_driver, dev->parent);
	if (IS_ERR(lowest))
		return ERR_CAST(lowest);

	lcd = devm_drm_dev_alloc(dev, &ks0108_drm_driver, struct ks0108_device, drm);
	drm_dev_put(lowest);

	return lcd;
}

/**
 * devm_ks0108_alloc - set up a panel from the properties that all transports share
 * @dev: the transport's device; the panel becomes its driver data
 *
 * Return: the panel, or an error pointer.
 */
struct ks0108_device *devm_ks0108_alloc(struct device *dev)
{
	struct ks0108_device *lcd;
	int ret;

	lcd = ks0108_alloc_card(dev);
	if (IS_ERR(lcd))
		return lcd;

	ret = ks0108_init(lcd, dev);
	if (ret)
		return ERR_PTR(ret);

	dev_set_drvdata(dev, lcd);

	return lcd;
}
EXPORT_SYMBOL_GPL(devm_ks0108_alloc);

/**
 * ks0108_register - offer a panel to its users
 * @lcd: the panel, with its transport filled in
 *
 * Return: 0, or a negative error code with the panel blanked.
 */
int ks0108_register(struct ks0108_device *lcd)
{
	int ret;

	/* A backlight may start out on, and would light power-on garbage. */
	backlight_disable(lcd->backlight);

	ret = ks0108_fbdev_only ? 0 : drm_dev_register(&lcd->drm, 0);
	if (ret) {
		/* A late failure leaves this set, and the clean-up would warn of it. */
		lcd->drm.registered = false;
		ks0108_flush_stop(lcd);
		return ret;
	}

	ret = ks0108_fbdev_register(lcd);
	if (ret) {
		ks0108_unregister(lcd);
		return dev_err_probe(lcd->drm.dev, ret, "cannot register the fbdev\n");
	}

	ks0108_panic_register(lcd);

	/* Without an fbdev nothing has set a mode, and this cuts the power again. */
	ks0108_flush_soon(lcd);

	return 0;
}
EXPORT_SYMBOL_GPL(ks0108_register);

/**
 * ks0108_shutdown - blank a panel for good; its transport is not called again
 * @lcd: the panel
 */
void ks0108_shutdown(struct ks0108_device *lcd)
{
	ks0108_fbdev_pause(lcd);
	drm_atomic_helper_shutdown(&lcd->drm);
	ks0108_flush_stop(lcd);
}
EXPORT_SYMBOL_GPL(ks0108_shutdown);

/* Only debugfs leads into a card that was never registered, and removal waits for its readers. */
static void ks0108_unplug_hidden_card(struct drm_device *drm)
{
	drm->unplugged = true;
	debugfs_remove(drm->debugfs_root);
	drm->debugfs_root = NULL;
}

/**
 * ks0108_unregister - take a panel from its users and shut it down
 * @lcd: the panel
 */
void ks0108_unregister(struct ks0108_device *lcd)
{
	ks0108_panic_unregister(lcd);
	ks0108_fbdev_unregister(lcd);
	if (lcd->drm.registered)
		drm_dev_unplug(&lcd->drm);
	else
		ks0108_unplug_hidden_card(&lcd->drm);
	ks0108_shutdown(lcd);
}
EXPORT_SYMBOL_GPL(ks0108_unregister);

static int ks0108_suspend(struct device *dev)
{
	struct ks0108_device *lcd = dev_get_drvdata(dev);
	int ret;

	ks0108_fbdev_pause(lcd);

	ret = drm_mode_config_helper_suspend(&lcd->drm);
	if (ret) {
		ks0108_fbdev_resume(lcd);
		return ret;
	}

	/* The panel must be dark before the GPIOs or the UART go to sleep. */
	ks0108_flush_stop(lcd);

	return 0;
}

static int ks0108_resume(struct device *dev)
{
	struct ks0108_device *lcd = dev_get_drvdata(dev);
	int ret;

	ks0108_flush_resume(lcd);
	ret = drm_mode_config_helper_resume(&lcd->drm);
	ks0108_fbdev_resume(lcd);

	return ret;
}

EXPORT_GPL_SIMPLE_DEV_PM_OPS(ks0108_pm_ops, ks0108_suspend, ks0108_resume);
