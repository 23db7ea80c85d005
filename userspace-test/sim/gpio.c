// SPDX-License-Identifier: GPL-2.0
/* GPIO controllers whose lines end at the models. */

#include <linux/cleanup.h>
#include <linux/delay.h>
#include <linux/gpio/driver.h>
#include <linux/mod_devicetable.h>
#include <linux/of.h>
#include <linux/property.h>
#include <linux/timekeeping.h>
#include <linux/vmalloc.h>

#include "../../drivers/compat.h"
#include "sim.h"

/* Four bytes at 400 kHz */
#define EXPANDER_TRANSFER_US	90
#define POSTED_NS		2000
/* From raspberrypi/linux pull request 6279; and the round trip that RP1's PIO library states */
#define PCIE_WRITE_NS		200
#define PCIE_READ_NS		1000
/* A slow host spins through each write; a sleep would also give up the CPU. */
#define SLOW_HOST_US		13
/* Enough for seconds of video; but under KASAN, catching up on that would be a lock-up. */
#define JOURNAL_WRITES		(IS_ENABLED(CONFIG_KASAN) ? 1 << 16 : 1 << 20)

static DECLARE_BITMAP(written_levels, SIM_PANELS * SIM_LINES_PER_PANEL);

/*
 * A write is only noted, and reaches the model when someone looks. So it takes
 * about as long as on a Pi, and the model's work does not count as the driver's.
 */
static struct {
	unsigned int count;
	/* The writes from this one on are still posted, and have not reached their pins. */
	unsigned int arrived;
	struct {
		u64 ns;
		u8 line;
		bool level;
	} *writes;
} journal;

static unsigned long spi_levels = BIT(SIM_LINE_CS);
static u32 stall_random = 1;
static struct gpio_chip *first_chip;
static void (*edge_watcher)(unsigned int line, bool level);

static struct panel *panel_of(unsigned int line)
{
	return &sim.panels[line / SIM_LINES_PER_PANEL];
}

static __always_inline bool fails(u32 *countdown)
{
	if (!*countdown || --*countdown)
		return false;

	if (sim.trouble.more_failures) {
		sim.trouble.more_failures--;
		*countdown = 1;
	}

	return true;
}

void sim_drive(unsigned int line, bool level, u64 now)
{
	if (line == PIN_E && level && !(sim.panels[0].levels & PIN(PIN_E)))
		sim_expose(now);

	if (line % SIM_LINES_PER_PANEL < PIN_COUNT) {
		panel_drive(panel_of(line), line % SIM_LINES_PER_PANEL, level, now);
	} else if (line < SIM_LINES_PER_PANEL && level != test_bit(line, &spi_levels)) {
		__change_bit(line, &spi_levels);
		if (line == SIM_LINE_CS && level)
			ks0073_deselect(&sim.ks0073);
		if (line == SIM_LINE_SCLK && level && !test_bit(SIM_LINE_CS, &spi_levels))
			ks0073_clock(&sim.ks0073, test_bit(SIM_LINE_SID, &spi_levels), now);
	}
}

static void flush_posted(u64 now)
{
	while (journal.arrived < journal.count)
		journal.writes[journal.arrived++].ns = now;
}

void sim_catch_up(void)
{
	unsigned int posted = journal.count - journal.arrived;

	for (unsigned int i = 0; i < journal.arrived; i++)
		sim_drive(journal.writes[i].line, journal.writes[i].level, journal.writes[i].ns);

	memmove(journal.writes, journal.writes + journal.arrived, posted * sizeof(*journal.writes));
	journal.count = posted;
	journal.arrived = 0;
}

static __always_inline void note_write(unsigned int line, bool level, u64 now)
{
	if (unlikely(journal.count == JOURNAL_WRITES))
		sim_catch_up();

	__assign_bit(line, written_levels, level);
	journal.writes[journal.count++] = (typeof(*journal.writes)){ now, line, level };
	if (likely(!sim.trouble.posted_writes))
		journal.arrived = journal.count;
	else if (now - journal.writes[journal.arrived].ns >= POSTED_NS)
		flush_posted(now);
}

static __always_inline void maybe_stall(void)
{
	u32 one_in = READ_ONCE(sim.trouble.stall_one_in);

	if (!one_in)
		return;

	if (one_in == SIM_SLOW_HOST)
		udelay(SLOW_HOST_US);
	else if (!(next_random(&stall_random) % (2 * one_in)))
		fsleep(11 + next_random(&stall_random) % 100);
}

static void transfer(struct gpio_chip *chip)
{
	if (chip->can_sleep)
		fsleep(EXPANDER_TRANSFER_US);
}

/* One write that sets the @mask lines, counted from @first, which are all of one panel. */
static __always_inline int write_lines(struct gpio_chip *chip, unsigned int first,
				       unsigned long mask, unsigned long levels, u32 *countdown)
{
	bool atomic = irqs_disabled() || preempt_count();

	transfer(chip);
	maybe_stall();

	scoped_guard(spinlock_irqsave, &sim.lock) {
		struct tally *tally = &panel_of(first + __ffs(mask))->tally;
		u64 now = ktime_get_ns();

		if (fails(countdown))
			return SIM_ERROR;

		tally->gpio_writes++;
		tally->atomic_calls += atomic && first % SIM_LINES_PER_PANEL != PIN_BACKLIGHT;
		for (; mask; mask &= mask - 1)
			note_write(first + __ffs(mask), levels >> __ffs(mask) & 1, now);
	}

	maybe_stall();

	return 0;
}

static GPIO_SET_TYPE sim_set(struct gpio_chip *chip, unsigned int line, int level)
{
	return GPIO_SET_RESULT(write_lines(chip, line, 1, !!level, &sim.trouble.set_countdown));
}

static void spin(u64 ns)
{
	u64 end = ktime_get_mono_fast_ns() + ns;

	while (ktime_get_mono_fast_ns() < end)
		;
}

static GPIO_SET_TYPE sim_set_and_more(struct gpio_chip *chip, unsigned int line, int level)
{
	int ret = write_lines(chip, line, 1, !!level, &sim.trouble.set_countdown);

	if (sim.trouble.across_pcie)
		spin(PCIE_WRITE_NS);
	if (edge_watcher)
		edge_watcher(line, level);

	return GPIO_SET_RESULT(ret);
}

static GPIO_SET_TYPE sim_set_multiple(struct gpio_chip *chip, unsigned long *mask,
				      unsigned long *levels)
{
	unsigned int word = find_first_bit(mask, chip->ngpio) / BITS_PER_LONG;

	return GPIO_SET_RESULT(write_lines(chip, word * BITS_PER_LONG, mask[word], levels[word],
					   &sim.trouble.set_countdown));
}

static int sim_direction_output(struct gpio_chip *chip, unsigned int line, int level)
{
	return write_lines(chip, line, 1, !!level, &sim.trouble.direction_countdown);
}

static int sim_direction_input(struct gpio_chip *chip, unsigned int line)
{
	struct panel *panel = panel_of(line);

	transfer(chip);
	guard(spinlock_irqsave)(&sim.lock);

	if (fails(&sim.trouble.direction_countdown))
		return SIM_ERROR;

	flush_posted(ktime_get_ns());
	sim_catch_up();
	if (line % SIM_LINES_PER_PANEL < PIN_COUNT) {
		panel->tally.violations[BAD_UNSAFE_READ] += !panel->config.level_shifter;
		panel_release(panel, line % SIM_LINES_PER_PANEL);
	}

	return 0;
}

static int sim_get(struct gpio_chip *chip, unsigned int line)
{
	u64 now;

	transfer(chip);

	/* Only a data line can be driven by the panel. */
	if (line % SIM_LINES_PER_PANEL >= PIN_E && !READ_ONCE(sim.trouble.posted_writes))
		return test_bit(line, written_levels);

	guard(spinlock_irqsave)(&sim.lock);

	now = ktime_get_ns();
	flush_posted(now);
	sim_catch_up();

	return panel_sense(panel_of(line), line % SIM_LINES_PER_PANEL, now);
}

static int sim_get_across_pcie(struct gpio_chip *chip, unsigned int line)
{
	spin(PCIE_READ_NS);

	return sim_get(chip, line);
}

/* Not tests in sim_set() and sim_get(), which would slow every measurement down. */
void sim_choose_gpio_calls(void)
{
	if (!first_chip)
		return;

	first_chip->set = edge_watcher || sim.trouble.across_pcie ? sim_set_and_more : sim_set;
	first_chip->get = sim.trouble.across_pcie ? sim_get_across_pcie : sim_get;
}

void sim_watch_edges(void (*watcher)(unsigned int line, bool level))
{
	edge_watcher = watcher;
	sim_choose_gpio_calls();
}

static int sim_request(struct gpio_chip *chip, unsigned int line)
{
	guard(spinlock_irqsave)(&sim.lock);

	return fails(&sim.trouble.request_countdown) ? -EIO : 0;
}

#ifdef CONFIG_OF_GPIO
/* As on Allwinner's controllers: a bank, a pin and flags */
static int sim_translate_banked(struct gpio_chip *chip, const struct of_phandle_args *gpio,
				u32 *flags)
{
	if (flags)
		*flags = gpio->args[2];

	return 32 * gpio->args[0] + gpio->args[1];
}
#endif

static int sim_gpio_probe(struct platform_device *pdev)
{
	static const char *const labels[] = SIM_CONTROLLER_LABELS;
	struct gpio_chip *chip = devm_kzalloc(&pdev->dev, sizeof(*chip), GFP_KERNEL);
	int id = max(pdev->id, 0);

	journal.writes = journal.writes ?: vcalloc(JOURNAL_WRITES, sizeof(*journal.writes));
	if (!chip || !journal.writes)
		return -ENOMEM;

	*chip = (struct gpio_chip){
		.label = labels[id],
		.parent = &pdev->dev,
		.base = -1,
		.ngpio = SIM_PANELS * SIM_LINES_PER_PANEL,
		.can_sleep = id > 0,
		.request = sim_request,
		.direction_input = sim_direction_input,
		.direction_output = sim_direction_output,
		.get = sim_get,
		.set = sim_set,
		/* A Pi's controller has none. */
		.set_multiple = id ? sim_set_multiple : NULL,
	};

#ifdef CONFIG_OF_GPIO
	if (device_property_present(&pdev->dev, "test,banked")) {
		chip->of_gpio_n_cells = 3;
		chip->of_xlate = sim_translate_banked;
		return devm_gpiochip_add_data(&pdev->dev, chip, NULL);
	}
#endif
	if (!id)
		first_chip = chip;

	return devm_gpiochip_add_data(&pdev->dev, chip, NULL);
}

static const struct of_device_id sim_gpio_match[] = {
	{ .compatible = "test,sim-gpio" },
	{ }
};

struct platform_driver sim_gpio_driver = {
	.driver = { .name = "sim-gpio", .of_match_table = sim_gpio_match },
	.probe = sim_gpio_probe,
};
