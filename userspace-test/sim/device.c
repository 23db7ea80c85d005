// SPDX-License-Identifier: GPL-2.0
/* Panels that a test describes at run time, since stock kernels cannot apply overlays. */

#include <linux/gpio/machine.h>
#include <linux/property.h>
#include <linux/slab.h>

#include "sim.h"

static struct slot {
	struct sim_device description;
	char name[48];
	struct gpiod_lookup_table *lookups;
	struct platform_device *device;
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

int sim_add_device(unsigned int index, const struct sim_device *description)
{
	struct property_entry entries[ARRAY_SIZE(description->properties)] = { };
	struct slot *slot = &slots[index];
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

	for (unsigned int i = 0; properties[i].name[0]; i++) {
		if (properties[i].count)
			entries[i] = PROPERTY_ENTRY_U32_ARRAY_LEN(properties[i].name,
								  properties[i].values,
								  properties[i].count);
		else
			entries[i] = PROPERTY_ENTRY_BOOL(properties[i].name);
	}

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
