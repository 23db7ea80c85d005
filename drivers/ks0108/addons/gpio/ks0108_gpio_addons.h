/* SPDX-License-Identifier: GPL-2.0 */
/* The add-ons for a panel on GPIOs. Chips are numbered from 0 in code, and from 1 in messages. */

#ifndef KS0108_GPIO_ADDONS_H
#define KS0108_GPIO_ADDONS_H

#include "../../ks0108_gpio.h"
#include "../ks0108_addons.h"

#define KS0108_STATUS_RESET	BIT(4)
#define KS0108_STATUS_OFF	BIT(5)
#define KS0108_STATUS_BUSY	BIT(7)

/* &ks0108_device.io_lock protects all members. */
struct ks0108_gpio_addons {
	/* The driver's own transport, which the add-ons' transport wraps */
	const struct ks0108_transport *write_only;

	/* The panel is wired so that a read does not harm the host. */
	bool readable;
	/* The data lines may be inputs, and R/W may be high. */
	bool reading;
	/* The busy time that the user has set, or 0. A measurement never goes below it. */
	u32 min_busy_ns;
	/* A bit for each chip whose last status showed a reset or lost bytes; logged already */
	unsigned long upset_chips;

	/* The GPIO expander has failed, and its lines must be made outputs again. */
	bool expander_failed;
	/* The expander has been seen to read back the levels of its outputs. */
	bool expander_reads_outputs;
};

void ks0108_set_busy_time(struct ks0108_gpio *gpio, u32 busy_ns);

int ks0108_expander_check(struct ks0108_gpio *gpio, int result);
int ks0108_expander_recover(struct ks0108_gpio *gpio);

int ks0108_read_status(struct ks0108_gpio *gpio, unsigned int chip, u32 after_ns);
int ks0108_read_data(struct ks0108_gpio *gpio, unsigned int chip);
int ks0108_read_page(struct ks0108_gpio *gpio, unsigned int chip, unsigned int page, u8 *bytes);
int ks0108_end_reading(struct ks0108_gpio *gpio);
int ks0108_write(struct ks0108_gpio *gpio, unsigned int chip, u16 op);
int ks0108_write_page_address(struct ks0108_gpio *gpio, unsigned int chip, unsigned int page);

int ks0108_measure_busy_time(struct ks0108_gpio *gpio);
int ks0108_check_chips(struct ks0108_gpio *gpio);
int ks0108_self_test(struct ks0108_gpio *gpio);
void ks0108_readback_add_debugfs(struct ks0108_device *lcd, struct dentry *directory);

void ks0108_gpio_show_in_panic(struct ks0108_device *lcd);

#endif
