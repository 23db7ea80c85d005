// SPDX-License-Identifier: GPL-2.0
/* The debugfs file "counters". */

#include <linux/debugfs.h>
#include <linux/seq_file.h>

#include "ks0108_addons.h"

static int ks0108_counters_show(struct seq_file *m, void *unused)
{
	struct ks0108_device *lcd = m->private;
	const struct ks0108_addons *addons = lcd->addons;

	guard(mutex)(&lcd->io_lock);

	scoped_guard(mutex, &lcd->frame_lock)
		seq_printf(m, "frames: %lu\nconvert_ns: %llu\n", addons->frames,
			   addons->convert_ns);
	seq_printf(m, "flushes: %llu\nplan_ns: %llu\nbus_ns: %llu\nscrolls: %llu\nerrors: %llu\n",
		   addons->flushes, addons->plan_ns, addons->bus_ns, addons->scrolls,
		   addons->errors);
	addons->ops->print_counters(lcd, m);

	return 0;
}
DEFINE_SHOW_ATTRIBUTE(ks0108_counters);

void ks0108_debugfs_init(struct ks0108_device *lcd, struct dentry *directory)
{
	debugfs_create_file("counters", 0444, directory, lcd, &ks0108_counters_fops);
	if (lcd->addons->ops->add_debugfs)
		lcd->addons->ops->add_debugfs(lcd, directory);
}
