/* SPDX-License-Identifier: GPL-2.0 */
/* How a transport offers its panel to users, without knowing a front end. */

#ifndef KS0108_H
#define KS0108_H

#include <linux/pm.h>

#include "core/ks0108_core.h"

extern const struct dev_pm_ops ks0108_pm_ops;
extern const struct attribute_group *ks0108_groups[];

int ks0108_register(struct ks0108_device *lcd);
void ks0108_unregister(struct ks0108_device *lcd);

#endif
