// SPDX-License-Identifier: GPL-2.0
/* Panels that a test describes at run time, since stock kernels cannot apply overlays. */

#include <linux/gpio/machine.h>
#include <linux/i2c.h>
#include <linux/property.h>
#include <linux/slab.h>
#include <linux/spi/spi.h>

#include "sim.h"

static struct slot {
	struct sim_device description;
	char name[48];
	struct gpiod_lookup_table *lookups;
	/* The panel, or the controller of its bus */
	struct platform_device *device;
	struct property_entry entries[ARRAY_SIZE(((struct sim_device *)0)->properties)];
	struct software_node node;
} slots[SIM_PANELS];

static void add_lookups(struct slot *slot)
{
	static const char *const labels[] = SIM_CONTROLLER_LABELS;
	unsigned int first = (slot - slots) * SIM_LINES_PER_PANEL;
	const struct sim_line *lines = slot->description.lines;

	slot->lookups->dev_id = slot->name;
	for (unsigned int i = 0; lines[i].name[0]; i++)
		slot->lookups->table[i] =
			GPIO_LOOKUP_IDX(labels[lines[i].controller], first + lines[i].pin,
					lines[i].name, lines[i].index,
					lines[i].active_low ? GPIO_ACTIVE_LOW : GPIO_ACTIVE_HIGH);
	gpiod_add_lookup_table(slot->lookups);
}

/* The device goes when its controller does. */
static int add_on_bus(struct slot *slot)
{
	const struct sim_device *device = &slot->description;
	const struct property_entry clock[] = {
		PROPERTY_ENTRY_U32("clock-frequency", device->hz),
		PROPERTY_ENTRY_U32("test,model", device->pi_5 ? 5 : 4),
		{ }
	};
	struct i2c_board_info i2c = { .addr = 0x20 + sim.expander.address, .swnode = &slot->node };
	struct spi_board_info spi = { .max_speed_hz = device->hz, .swnode = &slot->node };
	struct platform_device_info info = {
		.name = device->bus == SIM_I2C ? "sim-i2c" : "sim-pi-spi",
		.properties = device->bus == SIM_I2C && device->hz ? clock : NULL,
	};
	void *controller;

	slot->node = (struct software_node){ .properties = slot->entries };
	slot->device = platform_device_register_full(&info);
	if (IS_ERR(slot->device))
		return PTR_ERR(slot->device);

	controller = platform_get_drvdata(slot->device);
	strscpy(i2c.type, device->driver);
	strscpy(spi.modalias, device->driver);
	if (device->bus == SIM_I2C)
		return PTR_ERR_OR_ZERO(i2c_new_client_device(controller, &i2c));

	return spi_new_device(controller, &spi) ? 0 : -ENODEV;
}

int sim_add_device(unsigned int index, const struct sim_device *description)
{
	struct slot *slot = &slots[index];
	struct property_entry *entries = slot->entries;
	const struct sim_property *properties = slot->description.properties;
	struct platform_device_info info = {
		.name = slot->description.driver,
		.id = index,
		.properties = entries,
	};

	if (slot->lookups)
		return -EBUSY;

	slot->lookups = kzalloc(struct_size(slot->lookups, table, ARRAY_SIZE(description->lines)),
				GFP_KERNEL);
	if (!slot->lookups)
		return -ENOMEM;

	slot->description = *description;
	snprintf(slot->name, sizeof(slot->name), "%s.%u", description->driver, index);
	add_lookups(slot);
	memset(slot->entries, 0, sizeof(slot->entries));

	for (unsigned int i = 0; properties[i].name[0]; i++) {
		if (properties[i].count)
			entries[i] = PROPERTY_ENTRY_U32_ARRAY_LEN(properties[i].name,
								  properties[i].values,
								  properties[i].count);
		else
			entries[i] = PROPERTY_ENTRY_BOOL(properties[i].name);
	}

	if (description->bus != SIM_PLATFORM)
		return add_on_bus(slot);

	slot->device = platform_device_register_full(&info);

	return PTR_ERR_OR_ZERO(slot->device);
}

void sim_shut_down_device(unsigned int index)
{
	struct device *dev = &slots[index].device->dev;

	device_lock(dev);
	dev->bus->shutdown(dev);
	device_unlock(dev);
}

/* A backpack is a descendant of the slot's device. */
static int call_pm(struct device *dev, void *suspend)
{
	const struct dev_pm_ops *pm = dev->driver ? dev->driver->pm : NULL;

	if (!pm || !pm->suspend)
		return device_for_each_child(dev, suspend, call_pm);

	return *(bool *)suspend ? pm->suspend(dev) : pm->resume(dev);
}

int sim_suspend_device(unsigned int index, bool suspend)
{
	return call_pm(&slots[index].device->dev, &suspend);
}

void sim_remove_device(unsigned int index)
{
	struct slot *slot = &slots[index];

	if (!slot->lookups)
		return;

	platform_device_unregister(slot->device);
	gpiod_remove_lookup_table(slot->lookups);
	kfree(slot->lookups);
	slot->lookups = NULL;
}
