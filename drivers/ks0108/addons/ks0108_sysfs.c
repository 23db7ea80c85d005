// SPDX-License-Identifier: GPL-2.0
/* A panel's sysfs files, which docs/settings.md describes. */

#include <linux/device.h>
#include <linux/export.h>
#include <linux/kstrtox.h>
#include <linux/slab.h>
#include <linux/sysfs.h>

#include "ks0108_addons.h"

#define KS0108_MIN_REFRESH_MS	100
#define KS0108_MAX_REFRESH_MS	(24 * 60 * 60 * MSEC_PER_SEC)

static ssize_t ks0108_store_flag(struct ks0108_device *lcd, bool *flag, const char *buf,
				 size_t count)
{
	/* kstrtobool() would accept "10" and "nonsense". */
	if (!sysfs_streq(buf, "0") && !sysfs_streq(buf, "1"))
		return -EINVAL;

	scoped_guard(mutex, &lcd->frame_lock)
		WRITE_ONCE(*flag, buf[0] == '1');

	/* The user may just have mended a bus fault, so do not wait for the next retry. */
	WRITE_ONCE(lcd->retry_at, 0);
	ks0108_queue_flush(lcd);

	return count;
}

static ssize_t invert_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct ks0108_device *lcd = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%d\n", READ_ONCE(lcd->invert));
}

static ssize_t invert_store(struct device *dev, struct device_attribute *attr, const char *buf,
			    size_t count)
{
	struct ks0108_device *lcd = dev_get_drvdata(dev);

	return ks0108_store_flag(lcd, &lcd->invert, buf, count);
}
static DEVICE_ATTR_RW(invert);

static ssize_t dither_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct ks0108_device *lcd = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%d\n", READ_ONCE(lcd->addons->dither));
}

static ssize_t dither_store(struct device *dev, struct device_attribute *attr, const char *buf,
			    size_t count)
{
	struct ks0108_device *lcd = dev_get_drvdata(dev);

	return ks0108_store_flag(lcd, &lcd->addons->dither, buf, count);
}
static DEVICE_ATTR_RW(dither);

/* The fbdev's own "blank" cannot be read on every kernel, and knows nothing of DRM clients. */
static ssize_t blanked_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct ks0108_device *lcd = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%d\n", !READ_ONCE(lcd->enabled));
}
static DEVICE_ATTR_RO(blanked);

/* "refresh" redraws everything at once. "refresh_interval_ms" sets the pace of the repair. */
static ssize_t refresh_store(struct device *dev, struct device_attribute *attr, const char *buf,
			     size_t count)
{
	struct ks0108_device *lcd = dev_get_drvdata(dev);

	if (!sysfs_streq(buf, "1"))
		return -EINVAL;

	return ks0108_store_flag(lcd, &lcd->redraw, buf, count);
}
static DEVICE_ATTR_WO(refresh);

static ssize_t refresh_interval_ms_show(struct device *dev, struct device_attribute *attr,
					char *buf)
{
	struct ks0108_device *lcd = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%u\n", READ_ONCE(lcd->repair_ms));
}

static ssize_t refresh_interval_ms_store(struct device *dev, struct device_attribute *attr,
					 const char *buf, size_t count)
{
	struct ks0108_device *lcd = dev_get_drvdata(dev);
	unsigned int ms;

	if (kstrtouint(buf, 10, &ms) || (ms && ms < KS0108_MIN_REFRESH_MS) ||
	    ms > KS0108_MAX_REFRESH_MS)
		return -EINVAL;

	guard(mutex)(&lcd->io_lock);

	WRITE_ONCE(lcd->repair_ms, ms);
	/* An interval below the default may use proportionally more of the bus's time. */
	lcd->repair_pause = KS0108_REPAIR_PAUSE * min(ms, KS0108_REPAIR_MS) / KS0108_REPAIR_MS;
	ks0108_restart_repair(lcd);

	return count;
}
static DEVICE_ATTR_RW(refresh_interval_ms);

static ssize_t busy_time_ns_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct ks0108_device *lcd = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%u\n", READ_ONCE(lcd->addons->busy_ns));
}

static ssize_t busy_time_ns_store(struct device *dev, struct device_attribute *attr,
				  const char *buf, size_t count)
{
	struct ks0108_device *lcd = dev_get_drvdata(dev);
	u32 ns;

	if (kstrtou32(buf, 10, &ns) || ns < KS0108_MIN_BUSY_NS || ns > KS0108_MAX_BUSY_NS)
		return -EINVAL;

	guard(mutex)(&lcd->io_lock);

	lcd->addons->busy_ns = ns;
	if (lcd->addons->ops->set_busy_time)
		lcd->addons->ops->set_busy_time(lcd);

	/* Redraw, because bytes may have been lost with the old time. */
	ks0108_invalidate_chips(lcd);
	ks0108_queue_flush(lcd);

	return count;
}
static DEVICE_ATTR_RW(busy_time_ns);

static umode_t ks0108_attribute_mode(struct kobject *kobj, struct attribute *attr, int index)
{
	struct ks0108_device *lcd = dev_get_drvdata(kobj_to_dev(kobj));

	if (attr == &dev_attr_busy_time_ns.attr && !lcd->addons->busy_ns)
		return 0;

	return attr->mode;
}

static struct attribute *ks0108_attributes[] = {
	&dev_attr_blanked.attr,
	&dev_attr_busy_time_ns.attr,
	&dev_attr_invert.attr,
	&dev_attr_dither.attr,
	&dev_attr_refresh.attr,
	&dev_attr_refresh_interval_ms.attr,
	NULL
};

/* Whether pixel (x, y) of the upright picture is on, according to the chips' caches */
static bool ks0108_pixel_is_on(const struct ks0108_device *lcd, int x, int y)
{
	const struct ks0108_geometry *geometry = &lcd->geometry;
	unsigned int index = ks0108_luma_index(geometry, x, y);
	unsigned int column = index / geometry->height, row = index % geometry->height;
	unsigned int chips_per_row = DIV_ROUND_UP(geometry->width, KS0108_COLUMNS);
	const struct ks0108_chip *chip =
		&lcd->chips[row / KS0108_ROWS * chips_per_row + column / KS0108_COLUMNS];

	if (!lcd->display_on || !chip->cache_valid)
		return false;

	return chip->cache.ram[column % KS0108_COLUMNS] &
	       BIT_ULL((row + chip->cache.start) % KS0108_ROWS);
}

static ssize_t dots_read(struct file *file, struct kobject *kobj,
			 BIN_ATTRIBUTE_CONST struct bin_attribute *attr, char *buf, loff_t offset,
			 size_t count)
{
	struct ks0108_device *lcd = dev_get_drvdata(kobj_to_dev(kobj));
	int width = lcd->width, height = lcd->height;
	int pitch = DIV_ROUND_UP(width, 8), header = sizeof("P4\n512 512\n");

	char *image __free(kfree) = kzalloc(header + pitch * height, GFP_KERNEL);
	if (!image)
		return -ENOMEM;

	header = scnprintf(image, header, "P4\n%d %d\n", width, height);

	/* The reader wants the newest frame, which the worker may have yet to send. */
	if (!offset && !READ_ONCE(lcd->failing))
		flush_work(&lcd->flush_work.work);

	guard(mutex)(&lcd->io_lock);

	if (lcd->failing)
		return -EIO;

	for (int y = 0; y < height; y++)
		for (int x = 0; x < width; x++)
			if (ks0108_pixel_is_on(lcd, x, y))
				image[header + y * pitch + x / 8] |= BIT(7 - x % 8);

	return memory_read_from_buffer(buf, count, &offset, image, header + pitch * height);
}

/* The screen can show secrets, so not everyone may read it. */
static BIN_ATTR(dots, 0440, dots_read, NULL, 0);

static BIN_ATTRIBUTE_CONST struct bin_attribute *ks0108_bin_attributes[] = {
	&bin_attr_dots,
	NULL
};

static const struct attribute_group ks0108_group = {
	.is_visible = ks0108_attribute_mode,
	.attrs = ks0108_attributes,
	.bin_attrs = ks0108_bin_attributes,
};

const struct attribute_group *ks0108_hook_groups[] = { &ks0108_group, NULL };
EXPORT_SYMBOL_GPL(ks0108_hook_groups);
