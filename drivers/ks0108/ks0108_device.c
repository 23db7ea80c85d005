// SPDX-License-Identifier: GPL-2.0
/* Allocating and freeing a panel. */

#include <linux/backlight.h>
#include <linux/export.h>
#include <linux/ratelimit.h>
#include <linux/slab.h>

#include "ks0108.h"

#define KS0108_FAULT_INTERVAL	(60 * HZ)
#define KS0108_FAULT_BURST	10

static void ks0108_free(struct kref *ref)
{
	struct ks0108_device *lcd = container_of(ref, struct ks0108_device, ref);

	if (lcd->queue)
		destroy_workqueue(lcd->queue);
	ks0108_hook_free(lcd);
	kfree(lcd->chips);
	kfree(lcd->luma);
	kfree(lcd);
}

void ks0108_put(struct ks0108_device *lcd)
{
	kref_put(&lcd->ref, ks0108_free);
}

static void ks0108_put_action(void *lcd)
{
	ks0108_put(lcd);
}

/* Allocate a panel as the properties of @dev describe it, and make it the driver data. */
struct ks0108_device *devm_ks0108_alloc(struct device *dev)
{
	struct ks0108_device *lcd;
	int ret;

	lcd = kzalloc_obj(*lcd);
	if (!lcd)
		return ERR_PTR(-ENOMEM);

	lcd->dev = dev;
	lcd->repair_ms = KS0108_REPAIR_MS;
	lcd->repair_pause = KS0108_REPAIR_PAUSE;
	kref_init(&lcd->ref);
	mutex_init(&lcd->frame_lock);
	mutex_init(&lcd->io_lock);
	INIT_DELAYED_WORK(&lcd->flush_work, ks0108_flush_work);
	INIT_DELAYED_WORK(&lcd->repair_work, ks0108_repair_work);
	/* The workers must not run before ks0108_flush_start(). */
	disable_delayed_work(&lcd->flush_work);
	disable_delayed_work(&lcd->repair_work);
	ratelimit_state_init(&lcd->fault_limit, KS0108_FAULT_INTERVAL, KS0108_FAULT_BURST);
	ratelimit_set_flags(&lcd->fault_limit, RATELIMIT_MSG_ON_RELEASE);

	ret = devm_add_action_or_reset(dev, ks0108_put_action, lcd);
	if (ret)
		return ERR_PTR(ret);

	ret = ks0108_read_geometry(lcd);
	if (ret)
		return ERR_PTR(ret);

	lcd->backlight = devm_of_find_backlight(dev);
	if (IS_ERR(lcd->backlight))
		return dev_err_cast_probe(dev, lcd->backlight, "cannot get backlight\n");

	lcd->luma = kcalloc(lcd->width, lcd->height, GFP_KERNEL);
	lcd->chips = kzalloc_objs(*lcd->chips, lcd->chip_count);
	/* A flush spins for milliseconds, so it must not hold up a CPU's other work items. */
	lcd->queue = alloc_ordered_workqueue("ks0108", 0);
	if (!lcd->luma || !lcd->chips || !lcd->queue)
		return ERR_PTR(-ENOMEM);

	ret = ks0108_hook_init(lcd);
	if (ret)
		return ERR_PTR(ret);

	for (unsigned int i = 0; i < lcd->chip_count; i++)
		lcd->chips[i].area = ks0108_chip_area(&lcd->geometry, i);
	dev_set_drvdata(dev, lcd);

	return lcd;
}
EXPORT_SYMBOL_GPL(devm_ks0108_alloc);
