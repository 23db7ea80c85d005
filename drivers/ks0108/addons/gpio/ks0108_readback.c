// SPDX-License-Identifier: GPL-2.0
/* Checking the status of a readable panel's chips, and showing the chips in debugfs. */

#include <linux/debugfs.h>
#include <linux/ratelimit.h>
#include <linux/seq_file.h>
#include <linux/string_choices.h>

#include "ks0108_gpio_addons.h"

/* The message can appear on this panel's console and cause another flush, so limit its rate. */
static void ks0108_report_chip(struct ks0108_device *lcd, unsigned int chip, const char *fault)
{
	lcd->addons->errors++;
	if (__ratelimit(&lcd->fault_limit))
		dev_err(lcd->dev, "chip %u %s\n", chip + 1, fault);
}

/* Return the status that the chip has when the busy time after a write is over; or an error. */
static int ks0108_status_after_write(struct ks0108_gpio *gpio, unsigned int chip)
{
	int status, ret;

	status = ks0108_read_status(gpio, chip, gpio->bus.busy_ns);
	if (status)
		return status;

	/* A slow chip drops a byte while it is busy, and then looks ready. So write once more. */
	ret = ks0108_write(gpio, chip, KS0108_SET_START_LINE | gpio->lcd->chips[chip].cache.start);
	if (ret)
		return ret;

	return ks0108_read_status(gpio, chip, gpio->bus.busy_ns);
}

/* For a chip that was stuck. Return 1 if the chip works again and needs a redraw, 0 or an error. */
static int ks0108_check_stuck_chip(struct ks0108_gpio *gpio, unsigned int chip)
{
	int status = ks0108_read_status(gpio, chip, gpio->bus.busy_ns);

	if (status < 0)
		return status;
	if (status & (KS0108_STATUS_BUSY | KS0108_STATUS_RESET))
		return 0;

	gpio->chip_mask |= BIT(chip);
	gpio->addons->upset_chips |= BIT(chip);

	return 1;
}

/* For a chip in use. Return 1 if the chip needs a redraw, 0 or an error. */
static int ks0108_check_chip(struct ks0108_gpio *gpio, unsigned int chip)
{
	struct ks0108_device *lcd = gpio->lcd;
	int status;
	bool slow;

	status = ks0108_status_after_write(gpio, chip);
	if (status < 0)
		return status;

	slow = status & KS0108_STATUS_BUSY;
	if (slow) {
		status = ks0108_read_status(gpio, chip, KS0108_MAX_BUSY_NS);
		if (status < 0)
			return status;
	}

	if (status & (KS0108_STATUS_BUSY | KS0108_STATUS_RESET)) {
		ks0108_report_chip(lcd, chip, status & KS0108_STATUS_RESET ?
				   "is stuck in reset, going on without it" :
				   "is stuck busy, going on without it");
		gpio->chip_mask &= ~BIT(chip);
		lcd->chips[chip].cache_valid = false;
		return 0;
	}

	if (!slow && !(status & KS0108_STATUS_OFF)) {
		gpio->addons->upset_chips &= ~BIT(chip);
		return 0;
	}

	if (!__test_and_set_bit(chip, &gpio->addons->upset_chips))
		ks0108_report_chip(lcd, chip, slow ? "has become slower, redrawing" :
						     "was reset, redrawing");

	return 1;
}

/* Call this after the plans have been sent. Return 0, KS0108_AGAIN for a redraw, or an error. */
int ks0108_check_chips(struct ks0108_gpio *gpio)
{
	bool redraw = false;
	int ret;

	for (unsigned int chip = 0; chip < gpio->lcd->chip_count; chip++) {
		if (gpio->chip_mask & BIT(chip))
			ret = ks0108_check_chip(gpio, chip);
		else
			ret = ks0108_check_stuck_chip(gpio, chip);
		if (ret < 0)
			return ret;
		redraw |= ret;
	}

	if (!redraw)
		return ks0108_end_reading(gpio);

	/* The chips share a clock and a supply, so the fault may have hit all of them. */
	ks0108_invalidate_chips(gpio->lcd);

	ret = ks0108_measure_busy_time(gpio);
	if (ret)
		return ret;

	return KS0108_AGAIN;
}

static int ks0108_print_status(struct seq_file *m, struct ks0108_gpio *gpio, unsigned int chip)
{
	int status = ks0108_read_status(gpio, chip, gpio->bus.busy_ns);

	if (status < 0)
		return status;

	seq_printf(m, "chip %u: %#04x %s%s%s\n", chip + 1, status,
		   str_on_off(!(status & KS0108_STATUS_OFF)),
		   status & KS0108_STATUS_BUSY ? " busy" : "",
		   status & KS0108_STATUS_RESET ? " reset" : "");

	return ks0108_end_reading(gpio);
}

static int ks0108_print_ram(struct seq_file *m, struct ks0108_gpio *gpio, unsigned int chip)
{
	u8 bytes[KS0108_COLUMNS];

	if (!(gpio->chip_mask & BIT(chip)))
		return 0;

	for (unsigned int page = 0; page < KS0108_PAGES; page++) {
		int ret = ks0108_read_page(gpio, chip, page, bytes);

		if (ret)
			return ret;

		seq_printf(m, "chip %u page %u: %*phN\n", chip + 1, page, KS0108_COLUMNS, bytes);
	}

	return 0;
}

static int ks0108_print_chips(struct seq_file *m,
			      int (*print)(struct seq_file *, struct ks0108_gpio *, unsigned int))
{
	struct ks0108_device *lcd = m->private;
	struct ks0108_gpio *gpio = lcd->transport_data;
	int ret;

	guard(mutex)(&lcd->io_lock);

	if (!gpio->awake) {
		seq_puts(m, "blanked\n");
		return 0;
	}

	for (unsigned int chip = 0; chip < lcd->chip_count; chip++) {
		ret = print(m, gpio, chip);
		if (ret)
			return ret;
	}

	return 0;
}

static int ks0108_status_show(struct seq_file *m, void *unused)
{
	return ks0108_print_chips(m, ks0108_print_status);
}
DEFINE_SHOW_ATTRIBUTE(ks0108_status);

static int ks0108_ram_show(struct seq_file *m, void *unused)
{
	return ks0108_print_chips(m, ks0108_print_ram);
}
DEFINE_SHOW_ATTRIBUTE(ks0108_ram);

void ks0108_readback_add_debugfs(struct ks0108_device *lcd, struct dentry *directory)
{
	struct ks0108_gpio *gpio = lcd->transport_data;

	if (gpio->addons->readable) {
		debugfs_create_file("status", 0444, directory, lcd, &ks0108_status_fops);
		debugfs_create_file("ram", 0444, directory, lcd, &ks0108_ram_fops);
	}
}
