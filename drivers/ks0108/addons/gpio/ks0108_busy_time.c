// SPDX-License-Identifier: GPL-2.0
/*
 * Measuring for how long the chips of a readable panel are busy after an access.
 *
 * Polling the busy flag before each byte would change the direction of eight GPIOs twice,
 * which takes longer than a fast chip is busy. So the busy time is measured at probe,
 * and again whenever a chip is found busy after that time.
 */

#include <linux/sort.h>

#include "ks0108_gpio_addons.h"

/* The busy time varies with the phase of the chip's clock, so one sample is not enough. */
#define KS0108_READY_SAMPLES	40
#define KS0108_POLL_STEP_NS	(KS0108_MAX_BUSY_NS / 8)
/* Returned in place of a status: the chip has stayed busy for longer than a working chip can. */
#define KS0108_STUCK		BIT(8)

/* Return 0, KS0108_STUCK or an error. */
static int ks0108_wait_ready(struct ks0108_gpio *gpio, unsigned int chip)
{
	for (u32 waited = 0; waited < KS0108_MAX_BUSY_NS; waited += KS0108_POLL_STEP_NS) {
		int status = ks0108_read_status(gpio, chip, KS0108_POLL_STEP_NS);

		if (status < 0)
			return status;
		if (!(status & KS0108_STATUS_BUSY))
			return 0;
	}

	return KS0108_STUCK;
}

/*
 * Make the chip busy, and read its status @delay ns later. Return the status, KS0108_STUCK
 * or an error. @elapsed is set to the actual delay.
 */
static int ks0108_sample_busy(struct ks0108_gpio *gpio, unsigned int chip, u32 delay, u32 *elapsed)
{
	u64 accessed_at;
	int ret;

	ret = ks0108_wait_ready(gpio, chip);
	if (ret)
		return ret;

	/* Each read advances the column, and the data sheet promises no wrap after 63. */
	ret = ks0108_write(gpio, chip, KS0108_SET_COLUMN);
	if (ret)
		return ret;

	ret = ks0108_wait_ready(gpio, chip);
	if (ret)
		return ret;

	/* After a read, unlike a write, the status can be read without changing direction. */
	ret = ks0108_read_data(gpio, chip);
	if (ret < 0)
		return ret;

	accessed_at = gpio->bus.fell_at;
	ret = ks0108_read_status(gpio, chip, delay);
	*elapsed = min_t(u64, gpio->bus.rose_at - accessed_at, KS0108_MAX_BUSY_NS);

	return ret;
}

static int ks0108_compare_times(const void *a, const void *b)
{
	return *(const u32 *)a - *(const u32 *)b;
}

/*
 * Increase the delay until the chip is ready in every sample. Return a safe busy time, or
 * 0 if the chip is stuck, or an error.
 */
static int ks0108_measure_chip(struct ks0108_gpio *gpio, unsigned int chip)
{
	u32 times[KS0108_READY_SAMPLES], delay = 0, count = 0, safe;
	const struct ks0108_bus *bus = &gpio->bus;

	while (count < KS0108_READY_SAMPLES) {
		int status = ks0108_sample_busy(gpio, chip, delay, &times[count++]);

		if (status < 0)
			return status;
		/* The next ks0108_check_chips() reports this chip. */
		if (status == KS0108_STUCK)
			return 0;
		if (!(status & KS0108_STATUS_BUSY))
			continue;
		if (delay > KS0108_MAX_BUSY_NS)
			return KS0108_MAX_BUSY_NS;

		delay = max(delay + delay / 16, KS0108_MIN_BUSY_NS);
		count = 0;
	}

	/* Drop the longest quarter, which preemption may have delayed. Add 25% for drift. */
	sort(times, count, sizeof(*times), ks0108_compare_times, NULL);
	safe = min(times[count * 3 / 4] * 5 / 4, KS0108_MAX_BUSY_NS);
	if (delay)
		return safe;

	/*
	 * The chip was never seen busy, so there is no evidence for a shorter time. On an
	 * expander, the samples show only how slow the expander is.
	 */
	return bus->on_expander ? bus->busy_ns : max(safe, bus->busy_ns);
}

/* Set the busy time to that of the slowest chip. */
int ks0108_measure_busy_time(struct ks0108_gpio *gpio)
{
	unsigned int chip;
	int slowest = 0;

	for_each_set_bit(chip, &gpio->chip_mask, KS0108_MAX_CHIPS) {
		int ns = ks0108_measure_chip(gpio, chip);

		if (ns < 0)
			return ns;

		slowest = max(slowest, ns);
	}

	if (slowest)
		ks0108_set_busy_time(gpio, max_t(u32, slowest, gpio->addons->min_busy_ns));
	WRITE_ONCE(gpio->lcd->addons->busy_ns, gpio->bus.busy_ns);

	return ks0108_end_reading(gpio);
}
