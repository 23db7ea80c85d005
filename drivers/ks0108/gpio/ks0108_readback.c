// SPDX-License-Identifier: GPL-2.0
/*
 * What a readable bus is good for: the chips' true speed, and their health.
 *
 * Polling the busy flag before each byte would turn eight GPIOs around twice,
 * which takes longer than a quick chip is busy. So the busy time is measured
 * once, and again if a chip is ever found busy after it.
 */

#include <linux/debugfs.h>
#include <linux/seq_file.h>
#include <linux/sort.h>
#include <linux/string_choices.h>

#include "ks0108_gpio.h"

/* The busy time depends on the phase of the chip's clock, so one look is not enough. */
#define KS0108_READY_STREAK	40
#define KS0108_POLL_STEP_NS	(KS0108_MAX_BUSY_NS / 8)
/* Neither a status nor an error: a chip has stayed busy for longer than any can be. */
#define KS0108_STUCK		BIT(8)

/* Return: 0, KS0108_STUCK or an error. */
static int ks0108_wait_ready(struct ks0108_bus *bus, unsigned int chip)
{
	for (u32 waited = 0; waited < KS0108_MAX_BUSY_NS; waited += KS0108_POLL_STEP_NS) {
		int status = ks0108_bus_read_status(bus, chip, KS0108_POLL_STEP_NS);

		if (status < 0 || !(status & KS0108_STATUS_BUSY))
			return min(status, 0);
	}

	return KS0108_STUCK;
}

/*
 * Make the chip busy, and read its status @delay later. A data read does that
 * without a turn of the bus in between.
 *
 * Return: the status, KS0108_STUCK or an error. @elapsed gets the delay as it really was.
 */
static int ks0108_sample_busy(struct ks0108_bus *bus, unsigned int chip, u32 delay, u32 *elapsed)
{
	u64 accessed;
	int ret;

	ret = ks0108_wait_ready(bus, chip) ?: ks0108_bus_write(bus, chip, KS0108_SET_COLUMN) ?:
	      ks0108_wait_ready(bus, chip) ?: ks0108_bus_read_data(bus, chip);
	if (ret < 0 || ret == KS0108_STUCK)
		return ret;

	accessed = bus->fell;
	ret = ks0108_bus_read_status(bus, chip, delay);
	*elapsed = min_t(u64, bus->rose - accessed, KS0108_MAX_BUSY_NS);

	return ret;
}

static int ks0108_compare_times(const void *a, const void *b)
{
	return *(const u32 *)a - *(const u32 *)b;
}

/* Look ever later, until the chip is ready every time. Return: a safe time, 0 or an error. */
static int ks0108_measure_chip(struct ks0108_bus *bus, unsigned int chip)
{
	u32 times[KS0108_READY_STREAK], delay = 0, streak = 0, safe;

	while (streak < KS0108_READY_STREAK) {
		int status = ks0108_sample_busy(bus, chip, delay, &times[streak++]);

		/* A chip that has just got stuck is named by the next check. */
		if (status < 0 || status == KS0108_STUCK)
			return min(status, 0);
		if (!(status & KS0108_STATUS_BUSY))
			continue;
		if (delay > KS0108_MAX_BUSY_NS)
			return KS0108_MAX_BUSY_NS;

		delay = max(delay + delay / 16, KS0108_MIN_BUSY_NS);
		streak = 0;
	}

	/* Leave out the looks that preemption made late; allow for the RC clock's drift. */
	sort(times, streak, sizeof(*times), ks0108_compare_times, NULL);
	safe = min(times[streak * 3 / 4] * 5 / 4, KS0108_MAX_BUSY_NS);
	if (delay)
		return safe;

	/* A chip that never looked busy gives no reason to go faster; an expander is just slow. */
	return bus->sleeps ? bus->busy_ns : max(safe, bus->busy_ns);
}

/* Set the busy time to the slowest chip's. */
int ks0108_measure_busy_time(struct ks0108_gpio *gpio)
{
	int slowest = 0;

	for (unsigned int chip = 0; chip < gpio->lcd->chip_count; chip++) {
		int ns;

		if (gpio->mute & BIT(chip))
			continue;

		ns = ks0108_measure_chip(&gpio->bus, chip);
		if (ns < 0)
			return ns;

		slowest = max(slowest, ns);
	}

	if (slowest)
		ks0108_bus_set_busy_time(&gpio->bus, max_t(u32, slowest, gpio->least_busy_ns));
	WRITE_ONCE(gpio->lcd->busy_ns, gpio->bus.busy_ns);

	return ks0108_bus_end_read(&gpio->bus);
}

/* Return: 1 if the chip needs redrawing, else 0; or an error. */
static int ks0108_check_chip(struct ks0108_gpio *gpio, unsigned int chip)
{
	struct ks0108_bus *bus = &gpio->bus;
	struct ks0108_device *lcd = gpio->lcd;
	bool was_mute = gpio->mute & BIT(chip), late;
	int status;

	status = ks0108_bus_read_status(bus, chip, bus->busy_ns);
	/* A chip that has ignored the last bytes may be ready by chance, so try once more. */
	if (!status && !was_mute)
		status = ks0108_bus_write(bus, chip,
					  KS0108_SET_START_LINE | lcd->chips[chip].held.start) ?:
			 ks0108_bus_read_status(bus, chip, bus->busy_ns);

	late = status >= 0 && status & KS0108_STATUS_BUSY && !was_mute;
	if (late)
		status = ks0108_bus_read_status(bus, chip, KS0108_MAX_BUSY_NS);
	if (status < 0)
		return status;

	if (status & (KS0108_STATUS_BUSY | KS0108_STATUS_RESET)) {
		if (!was_mute)
			ks0108_report_fault(lcd, "chip %u is stuck %s, going on without it\n",
					    chip + 1,
					    status & KS0108_STATUS_RESET ? "in reset" : "busy");
		gpio->mute |= BIT(chip);
		ks0108_forget(&lcd->chips[chip].held);
		return 0;
	}

	gpio->mute &= ~BIT(chip);
	if (!was_mute && !late && !(status & KS0108_STATUS_OFF)) {
		gpio->lost &= ~BIT(chip);
		return 0;
	}

	if (!__test_and_set_bit(chip, &gpio->lost) && !was_mute)
		ks0108_report_fault(lcd, "chip %u %s, redrawing\n", chip + 1,
				    late ? "has become slower" : "was reset");

	return 1;
}

/* Call this with every chip switched on. Return: 0, KS0108_AGAIN to redraw, or an error. */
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

	return ks0108_measure_busy_time(gpio) ?: KS0108_AGAIN;
}

int ks0108_read_page(struct ks0108_gpio *gpio, unsigned int chip, unsigned int page, u8 *bytes)
{
	struct ks0108_bus *bus = &gpio->bus;
	int ret;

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
	struct ks0108_device *lcd = m->private;
	struct ks0108_gpio *gpio = lcd->transport_data;
	int ret = 0;

	guard(mutex)(&lcd->io_lock);

	if (!gpio->awake)
		seq_puts(m, "blanked\n");
	for (unsigned int chip = 0; chip < lcd->chip_count && gpio->awake && !ret; chip++)
		ret = print(m, gpio, chip);

	return ret;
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

	if (gpio->readable) {
		debugfs_create_file("status", 0444, directory, lcd, &ks0108_status_fops);
		debugfs_create_file("ram", 0444, directory, lcd, &ks0108_ram_fops);
	}
}
