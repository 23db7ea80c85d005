// SPDX-License-Identifier: GPL-2.0
/*
 * What a readable bus is good for: the chips' true speed, and their health.
 *
 * Polling the busy flag before each byte would turn eight GPIOs around twice,
 * which takes longer than a quick chip is busy. So the busy time is measured
 * once, and again if a chip is ever found busy after it.
 */

#include <linux/cleanup.h>
#include <linux/ktime.h>
#include <linux/seq_file.h>
#include <linux/string_choices.h>

#include <drm/drm_debugfs.h>
#include <drm/drm_drv.h>

#include "ks0108_gpio.h"

/* The busy time depends on the phase of the chip's clock, so one look is not enough. */
#define KS0108_READY_STREAK	32
#define KS0108_POLL_STEP_NS	(KS0108_MAX_BUSY_NS / 8)

/* Return: the status once the chip is ready, or after the longest busy time; or an error. */
static int ks0108_wait_ready(struct ks0108_bus *bus, unsigned int chip)
{
	int status = KS0108_STATUS_BUSY;

	for (u32 waited = 0; waited < KS0108_MAX_BUSY_NS; waited += KS0108_POLL_STEP_NS) {
		status = ks0108_bus_read_status(bus, chip, KS0108_POLL_STEP_NS);
		if (status < 0 || !(status & KS0108_STATUS_BUSY))
			break;
	}

	return status;
}

/*
 * Look at the status ever later after a write, until it is ready every time.
 * Being preempted makes one look late; the earliest of the streak counts.
 *
 * Return: nanoseconds after which the chip is ready, 0 if unknown, or an error.
 */
static int ks0108_measure_chip(struct ks0108_bus *bus, unsigned int chip)
{
	u32 delay = KS0108_MIN_BUSY_NS;
	u64 earliest = U64_MAX;

	for (unsigned int streak = 0; streak < KS0108_READY_STREAK; streak++) {
		u64 written;
		int ret;

		ret = ks0108_bus_write(bus, chip, KS0108_SET_COLUMN);
		if (ret)
			return ret;

		written = bus->fell;
		ret = ks0108_bus_read_status(bus, chip, delay);
		if (ret < 0)
			return ret;

		earliest = min(earliest, bus->rose - written);
		if (!(ret & KS0108_STATUS_BUSY))
			continue;

		delay = min(earliest + earliest / 16, KS0108_MAX_BUSY_NS + 1ULL);
		earliest = U64_MAX;
		streak = 0;

		ret = ks0108_wait_ready(bus, chip);
		if (ret < 0)
			return ret;
		if (ret & KS0108_STATUS_BUSY || delay > KS0108_MAX_BUSY_NS)
			return 0;
	}

	/* All that an expander has shown is how slow it is itself. */
	if (bus->sleeps && delay == KS0108_MIN_BUSY_NS)
		return 0;

	return min_t(u64, earliest, KS0108_MAX_BUSY_NS);
}

/* Set the busy time to the slowest chip's, if that can be measured. */
int ks0108_measure_busy_time(struct ks0108_gpio *gpio)
{
	u32 slowest = 0;

	for (unsigned int chip = 0; chip < gpio->lcd->chip_count; chip++) {
		int ns;

		if (gpio->mute & BIT(chip))
			continue;

		ks0108_forget_address(&gpio->lcd->chips[chip].held);
		ns = ks0108_measure_chip(&gpio->bus, chip);
		if (ns < 0)
			return ns;

		slowest = max_t(u32, slowest, ns);
	}

	/* The chips' RC clock drifts with temperature. */
	if (slowest)
		ks0108_bus_set_busy_time(&gpio->bus, clamp(slowest + slowest / 4,
							   gpio->least_busy_ns, KS0108_MAX_BUSY_NS));

	return ks0108_bus_end_read(&gpio->bus);
}

/* Return: 1 if the chip needs redrawing, else 0; or an error. */
static int ks0108_check_chip(struct ks0108_gpio *gpio, unsigned int chip)
{
	struct ks0108_bus *bus = &gpio->bus;
	struct ks0108_device *lcd = gpio->lcd;
	bool was_mute = gpio->mute & BIT(chip), late;
	int status;

	status = ks0108_bus_read_status(bus, chip, chip ? 0 : bus->busy_ns);
	late = status >= 0 && status & KS0108_STATUS_BUSY && !was_mute;
	if (late)
		status = ks0108_wait_ready(bus, chip);
	if (status < 0)
		return status;

	if (status & ~KS0108_STATUS_OFF) {
		if (!was_mute)
			ks0108_report_fault(lcd, "chip %u is stuck %s (status %#04x), going on without it\n",
					    chip + 1,
					    status & KS0108_STATUS_RESET ? "in reset" : "busy", status);
		gpio->mute |= BIT(chip);
		ks0108_forget(&lcd->chips[chip].held);
		return 0;
	}

	gpio->mute &= ~BIT(chip);
	if (!was_mute && !late && !status) {
		gpio->lost &= ~BIT(chip);
		return 0;
	}

	if (!__test_and_set_bit(chip, &gpio->lost) && !was_mute)
		ks0108_report_fault(lcd, "chip %u %s, redrawing\n", chip + 1,
				    late ? "has become slower" : "was reset");

	return 1;
}

/* Call this with every chip switched on. Return: 0, -EAGAIN to redraw, or an error. */
int ks0108_check_chips(struct ks0108_gpio *gpio)
{
	bool redraw = false;

	for (unsigned int chip = 0; chip < gpio->lcd->chip_count; chip++) {
		int ret = ks0108_check_chip(gpio, chip);

		if (ret < 0)
			return ret;
		redraw |= ret;
	}

	if (!redraw)
		return ks0108_bus_end_read(&gpio->bus);

	/* The chips share a clock and a supply: what has hit one may have hit all. */
	ks0108_forget_chips(gpio->lcd);

	return ks0108_measure_busy_time(gpio) ?: -EAGAIN;
}

int ks0108_read_page(struct ks0108_gpio *gpio, unsigned int chip, unsigned int page, u8 *bytes)
{
	struct ks0108_bus *bus = &gpio->bus;
	int ret;

	ks0108_forget_address(&gpio->lcd->chips[chip].held);

	ret = ks0108_bus_write(bus, chip, KS0108_SET_PAGE | page) ?:
	      ks0108_bus_write(bus, chip, KS0108_SET_COLUMN);
	if (ret)
		return ret;

	/* The first read after addressing is stale. */
	ret = ks0108_bus_read_data(bus, chip);

	for (unsigned int column = 0; column < KS0108_COLUMNS && ret >= 0; column++) {
		ret = ks0108_bus_read_data(bus, chip);
		bytes[column] = ret;
	}

	return ret < 0 ? ret : ks0108_bus_end_read(bus);
}

static int ks0108_print_status(struct seq_file *m, struct ks0108_gpio *gpio, unsigned int chip)
{
	int status = ks0108_bus_read_status(&gpio->bus, chip, gpio->bus.busy_ns);

	if (status < 0)
		return status;

	seq_printf(m, "chip %u: %#04x %s%s%s\n", chip + 1, status,
		   str_on_off(!(status & KS0108_STATUS_OFF)),
		   status & KS0108_STATUS_BUSY ? " busy" : "",
		   status & KS0108_STATUS_RESET ? " reset" : "");

	return ks0108_bus_end_read(&gpio->bus);
}

static int ks0108_print_ram(struct seq_file *m, struct ks0108_gpio *gpio, unsigned int chip)
{
	u8 bytes[KS0108_COLUMNS];

	for (unsigned int page = 0; page < KS0108_PAGES && !(gpio->mute & BIT(chip)); page++) {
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
	struct drm_debugfs_entry *entry = m->private;
	struct ks0108_device *lcd = to_ks0108(entry->dev);
	struct ks0108_gpio *gpio = lcd->transport_data;
	int idx, ret = 0;

	if (!drm_dev_enter(&lcd->drm, &idx))
		return -ENODEV;

	mutex_lock(&lcd->io_lock);
	if (!gpio->awake)
		seq_puts(m, "blanked\n");
	for (unsigned int chip = 0; chip < lcd->chip_count && gpio->awake && !ret; chip++)
		ret = print(m, gpio, chip);
	mutex_unlock(&lcd->io_lock);

	drm_dev_exit(idx);

	return ret;
}

static int ks0108_status_show(struct seq_file *m, void *unused)
{
	return ks0108_print_chips(m, ks0108_print_status);
}

static int ks0108_ram_show(struct seq_file *m, void *unused)
{
	return ks0108_print_chips(m, ks0108_print_ram);
}

void ks0108_readback_debugfs_init(struct ks0108_gpio *gpio)
{
	drm_debugfs_add_file(&gpio->lcd->drm, "status", ks0108_status_show, NULL);
	drm_debugfs_add_file(&gpio->lcd->drm, "ram", ks0108_ram_show, NULL);
}
