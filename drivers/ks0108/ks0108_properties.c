// SPDX-License-Identifier: GPL-2.0
/* Reading and checking the firmware properties that describe a panel. */

#include <linux/device.h>
#include <linux/export.h>
#include <linux/log2.h>
#include <linux/property.h>

#include "ks0108.h"

/* An fbdev needs at least 8x8 pixels. */
#define KS0108_MIN_SIZE	8
#define KS0108_MAX_SIZE	(KS0108_MAX_CHIPS * KS0108_COLUMNS)

/* Read an optional number. If the property is absent, @value is left as it is. */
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

int ks0108_read_geometry(struct ks0108_device *lcd)
{
	struct ks0108_geometry *geometry = &lcd->geometry;
	const struct {
		const char *name;
		u32 min, max;
		u32 *value;
	} numbers[] = {
		{ "samsung,width", KS0108_MIN_SIZE, KS0108_MAX_SIZE, &geometry->width },
		{ "samsung,height", KS0108_MIN_SIZE, KS0108_MAX_SIZE, &geometry->height },
		{ "rotation", 0, U32_MAX, &geometry->rotation },
		{ "width-mm", 0, U16_MAX, &lcd->width_mm },
		{ "height-mm", 0, U16_MAX, &lcd->height_mm },
	};
	struct device *dev = lcd->dev;
	int ret;

	geometry->width = 128;
	geometry->height = 64;
	for (unsigned int i = 0; i < ARRAY_SIZE(numbers); i++) {
		ret = ks0108_read_property(dev, numbers[i].name, numbers[i].min, numbers[i].max,
					   numbers[i].value);
		if (ret)
			return ret;
	}

	lcd->chip_count = DIV_ROUND_UP(geometry->width, KS0108_COLUMNS) *
			  DIV_ROUND_UP(geometry->height, KS0108_ROWS);
	if (lcd->chip_count > KS0108_MAX_CHIPS)
		return dev_err_probe(dev, -EINVAL,
				     "samsung,width and samsung,height need %u chips of 64x64, but at most %u are allowed\n",
				     lcd->chip_count, KS0108_MAX_CHIPS);

	if (geometry->rotation % 90 || geometry->rotation > 270)
		return dev_err_probe(dev, -EINVAL,
				     "rotation is %u, but must be 0, 90, 180 or 270\n",
				     geometry->rotation);

	lcd->width = geometry->width;
	lcd->height = geometry->height;
	if (geometry->rotation % 180) {
		swap(lcd->width, lcd->height);
		swap(lcd->width_mm, lcd->height_mm);
	}
	lcd->invert = device_property_read_bool(dev, "samsung,invert");

	return 0;
}

int ks0108_read_times(struct device *dev, u32 *busy_ns, u32 *enable_ns)
{
	int ret;

	*busy_ns = KS0108_DEFAULT_BUSY_NS;
	*enable_ns = KS0108_DEFAULT_ENABLE_NS;

	ret = ks0108_read_property(dev, "samsung,busy-time-ns", KS0108_MIN_BUSY_NS,
				   KS0108_MAX_BUSY_NS, busy_ns);
	if (ret)
		return ret;

	return ks0108_read_property(dev, "samsung,enable-time-ns", KS0108_MIN_ENABLE_NS,
				    KS0108_MAX_ENABLE_NS, enable_ns);
}
EXPORT_SYMBOL_GPL(ks0108_read_times);

/* Without a table, each chip has a select line of its own. */
static int ks0108_default_selects(struct device *dev, u32 *selects, unsigned int chips,
				  const char *property, unsigned int lines)
{
	if (chips > 1 && lines < chips)
		return dev_err_probe(dev, -EINVAL,
				     "%s has %u lines, but %u chips need %u, or a samsung,chip-selects table\n",
				     property, lines, chips, chips);

	if (lines > chips)
		dev_warn(dev, "%s has %u lines for %u chips: are samsung,width and samsung,height right?\n",
			 property, lines, chips);

	for (unsigned int i = 0; i < min(chips, lines); i++)
		selects[i] = BIT(i);

	return 0;
}

/*
 * Fill in @selects: for each chip, a bit for each select line that is active to select
 * that chip. There are @lines select lines, and @property names them in error messages.
 */
int ks0108_read_selects(struct ks0108_device *lcd, u32 *selects, const char *property,
			unsigned int lines)
{
	static const char table[] = "samsung,chip-selects";
	unsigned int chips = lcd->chip_count;
	struct device *dev = lcd->dev;

	if (!device_property_present(dev, table))
		return ks0108_default_selects(dev, selects, chips, property, lines);

	if (BIT(lines) < chips)
		return dev_err_probe(dev, -EINVAL,
				     "%s has %u lines, but %u chips need at least %u\n",
				     property, lines, chips, order_base_2(chips));

	if (device_property_count_u32(dev, table) != chips ||
	    device_property_read_u32_array(dev, table, selects, chips))
		return dev_err_probe(dev, -EINVAL,
				     "%s must have %u values, one for each chip of samsung,width and samsung,height\n",
				     table, chips);

	for (unsigned int i = 0; i < chips; i++) {
		if (selects[i] >= BIT(lines))
			return dev_err_probe(dev, -EINVAL,
					     "%s has %u, but %u %s allow 0 to %lu\n",
					     table, selects[i], lines, property, BIT(lines) - 1);

		for (unsigned int j = 0; j < i; j++)
			if (selects[i] == selects[j])
				return dev_err_probe(dev, -EINVAL,
						     "%s has %u twice, but its values must differ\n",
						     table, selects[i]);
	}

	return 0;
}
EXPORT_SYMBOL_GPL(ks0108_read_selects);
