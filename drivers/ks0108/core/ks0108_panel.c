// SPDX-License-Identifier: GPL-2.0
/* A panel's description and its life. It lasts until its device and its last user have gone. */

#include <linux/export.h>
#include <linux/fb.h>
#include <linux/property.h>
#include <linux/ratelimit.h>
#include <linux/slab.h>

#include "ks0108_core.h"

/* An fbdev cannot be smaller. */
#define KS0108_MIN_DOTS	8
#define KS0108_MAX_DOTS	(KS0108_MAX_CHIPS * KS0108_COLUMNS)
#define KS0108_MAX_MM	U16_MAX

#define KS0108_FAULT_INTERVAL	(60 * HZ)
#define KS0108_FAULT_BURST	10

/* Read an optional number, and explain a wrong one. Without it, @value keeps its default. */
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
EXPORT_SYMBOL_GPL(ks0108_read_property);

/* For transports that time the strobes. A time that is not given keeps its value. */
int ks0108_read_times(struct device *dev, u32 *busy_ns, u32 *enable_ns)
{
	return ks0108_read_property(dev, "samsung,busy-time-ns", KS0108_MIN_BUSY_NS,
				    KS0108_MAX_BUSY_NS, busy_ns) ?:
	       ks0108_read_property(dev, "samsung,enable-time-ns", KS0108_MIN_ENABLE_NS,
				    KS0108_MAX_ENABLE_NS, enable_ns);
}
EXPORT_SYMBOL_GPL(ks0108_read_times);

static int ks0108_default_selects(struct device *dev, u32 *selects, unsigned int chips,
				  const char *list, unsigned int lines)
{
	if (chips > 1 && lines < chips)
		return dev_err_probe(dev, -EINVAL,
				     "%s has %u lines, but %u chips need %u, or a samsung,chip-selects table\n",
				     list, lines, chips, chips);

	if (lines > chips)
		dev_warn(dev, "%s has %u lines for %u chips: are samsung,width and samsung,height right?\n",
			 list, lines, chips);

	for (unsigned int i = 0; i < min(chips, lines); i++)
		selects[i] = BIT(i);

	return 0;
}

/* Get each chip's levels of the select @lines, which the property @list names. */
int ks0108_read_selects(struct ks0108_device *lcd, u32 *selects, const char *list,
			unsigned int lines)
{
	static const char name[] = "samsung,chip-selects";
	unsigned int chips = lcd->chip_count;
	struct device *dev = lcd->dev;

	if (!device_property_present(dev, name))
		return ks0108_default_selects(dev, selects, chips, list, lines);

	if (BIT(lines) < chips)
		return dev_err_probe(dev, -EINVAL,
				     "%s has %u lines, but %u chips need at least %u\n",
				     list, lines, chips, order_base_2(chips));

	if (device_property_count_u32(dev, name) != chips ||
	    device_property_read_u32_array(dev, name, selects, chips))
		return dev_err_probe(dev, -EINVAL,
				     "%s must have %u values, one for each chip of samsung,width and samsung,height\n",
				     name, chips);

	for (unsigned int i = 0; i < chips; i++) {
		if (selects[i] >= BIT(lines))
			return dev_err_probe(dev, -EINVAL,
					     "%s has %u, but %u %s allow 0 to %lu\n",
					     name, selects[i], lines, list, BIT(lines) - 1);

		for (unsigned int j = 0; j < i; j++)
			if (selects[i] == selects[j])
				return dev_err_probe(dev, -EINVAL,
						     "%s has %u twice, but its values must differ\n",
						     name, selects[i]);
	}

	return 0;
}
EXPORT_SYMBOL_GPL(ks0108_read_selects);

static int ks0108_read_glass(struct ks0108_device *lcd, struct device *dev)
{
	struct ks0108_glass *glass = &lcd->glass;
	int ret;

	*glass = (struct ks0108_glass){ .width = 128, .height = 64 };
	ret = ks0108_read_property(dev, "samsung,width", KS0108_MIN_DOTS, KS0108_MAX_DOTS,
				   &glass->width) ?:
	      ks0108_read_property(dev, "samsung,height", KS0108_MIN_DOTS, KS0108_MAX_DOTS,
				   &glass->height) ?:
	      ks0108_read_property(dev, "rotation", 0, U32_MAX, &glass->rotation) ?:
	      ks0108_read_property(dev, "width-mm", 0, KS0108_MAX_MM, &lcd->width_mm) ?:
	      ks0108_read_property(dev, "height-mm", 0, KS0108_MAX_MM, &lcd->height_mm);
	if (ret)
		return ret;

	if (ks0108_chip_count(glass) > KS0108_MAX_CHIPS)
		return dev_err_probe(dev, -EINVAL,
				     "samsung,width and samsung,height need %u chips of 64x64, but at most %u are allowed\n",
				     ks0108_chip_count(glass), KS0108_MAX_CHIPS);

	if (glass->rotation % 90 || glass->rotation > 270)
		return dev_err_probe(dev, -EINVAL,
				     "rotation is %u, but must be 0, 90, 180 or 270\n",
				     glass->rotation);

	lcd->chip_count = ks0108_chip_count(glass);
	lcd->width = glass->width;
	lcd->height = glass->height;
	if (glass->rotation % 180) {
		swap(lcd->width, lcd->height);
		swap(lcd->width_mm, lcd->height_mm);
	}
	lcd->look.invert = device_property_read_bool(dev, "samsung,invert");

	return 0;
}

/*
 * The backlight core counts every unblanked fbdev of the machine as a user, and
 * switches off when the last has gone. Outnumber them: only our worker decides.
 */
#define KS0108_BACKLIGHT_USERS (FB_MAX + 1)

static void ks0108_release_backlight(void *data)
{
	struct backlight_device *backlight = data;

	guard(mutex)(&backlight->ops_lock);

	backlight->use_count = max(backlight->use_count - KS0108_BACKLIGHT_USERS, 0);
}

static int ks0108_find_backlight(struct ks0108_device *lcd, struct device *dev)
{
	lcd->backlight = devm_of_find_backlight(dev);
	if (IS_ERR(lcd->backlight))
		return dev_err_probe(dev, PTR_ERR(lcd->backlight), "cannot get backlight\n");
	if (!lcd->backlight)
		return 0;

	scoped_guard(mutex, &lcd->backlight->ops_lock)
		lcd->backlight->use_count += KS0108_BACKLIGHT_USERS;

	return devm_add_action_or_reset(dev, ks0108_release_backlight, lcd->backlight);
}

static void ks0108_free(struct kref *ref)
{
	struct ks0108_device *lcd = container_of(ref, struct ks0108_device, ref);

	if (lcd->flush_queue)
		destroy_workqueue(lcd->flush_queue);
	kfree(lcd->front_data);
	kfree(lcd->chips);
	kfree(lcd->luma);
	kfree(lcd);
}

void ks0108_put(void *lcd)
{
	kref_put(&((struct ks0108_device *)lcd)->ref, ks0108_free);
}

/* Set up a panel from the properties that all transports share, as the driver data of @dev. */
struct ks0108_device *devm_ks0108_alloc(struct device *dev)
{
	struct ks0108_device *lcd = kzalloc(sizeof(*lcd), GFP_KERNEL);
	int ret;

	if (!lcd)
		return ERR_PTR(-ENOMEM);

	lcd->dev = dev;
	kref_init(&lcd->ref);
	mutex_init(&lcd->frame_lock);
	mutex_init(&lcd->io_lock);
	INIT_DELAYED_WORK(&lcd->flush_work, ks0108_flush_work);
	/* Until the panel is registered: a probe that fails would not end it. */
	disable_delayed_work(&lcd->flush_work);
	INIT_DELAYED_WORK(&lcd->repair_work, ks0108_repair_work);
	lcd->repair_ms = KS0108_DEFAULT_REPAIR_MS;
	init_waitqueue_head(&lcd->flushed);
	ratelimit_state_init(&lcd->fault_limit, KS0108_FAULT_INTERVAL, KS0108_FAULT_BURST);
	ratelimit_set_flags(&lcd->fault_limit, RATELIMIT_MSG_ON_RELEASE);

	ret = devm_add_action_or_reset(dev, ks0108_put, lcd) ?: ks0108_read_glass(lcd, dev) ?:
	      ks0108_find_backlight(lcd, dev);
	if (ret)
		return ERR_PTR(ret);

	lcd->luma = kcalloc(lcd->width, lcd->height, GFP_KERNEL);
	lcd->chips = kcalloc(lcd->chip_count, sizeof(*lcd->chips), GFP_KERNEL);
	/* A flush spins for milliseconds, and must not hold up a CPU's other work. */
	lcd->flush_queue = alloc_ordered_workqueue("ks0108", 0);
	if (!lcd->luma || !lcd->chips || !lcd->flush_queue)
		return ERR_PTR(-ENOMEM);

	for (unsigned int i = 0; i < lcd->chip_count; i++)
		lcd->chips[i].area = ks0108_chip_area(&lcd->glass, i);
	ks0108_forget_chips(lcd);
	dev_set_drvdata(dev, lcd);

	return lcd;
}
EXPORT_SYMBOL_GPL(devm_ks0108_alloc);
