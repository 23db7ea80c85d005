/* SPDX-License-Identifier: GPL-2.0 */

#ifndef KS0108_GPIO_H
#define KS0108_GPIO_H

#include "ks0108.h"
#include "ks0108_bus.h"

/* The transport for a panel on GPIOs. &ks0108_device.io_lock protects all members. */
struct ks0108_gpio {
	struct ks0108_device *lcd;
	struct ks0108_bus bus;
	/* The panel's 5 V, or NULL */
	struct regulator *supply;
	bool supply_on;
	/* The chips have power, are out of reset, and accept commands. */
	bool awake;
	/* A bit for each chip that is in use */
	unsigned long chip_mask;
	/* The chips, in the order that changes the fewest select lines */
	u8 order[KS0108_MAX_CHIPS];
	struct ks0108_gpio_addons *addons;
};

int ks0108_claim_wiring(struct ks0108_gpio *gpio);
void ks0108_disable_supply(struct ks0108_gpio *gpio);

#endif
