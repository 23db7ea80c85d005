// SPDX-License-Identifier: GPL-2.0
/* A KS0108 module that takes its data sheet literally. Times are in nanoseconds. */

#include "panel.h"

#define SLOW_CORNER_BUSY_NS	19000
#define SLOW_RESET_EDGE_NS	20000000
#define RUN_GAP_NS		1000000
/* Added to the caller's clock, so that "0" is long ago */
#define EPOCH			1000000000ULL

/* The least time allowed, on a Topway module and on the bare chip */
static const __u32 minimum[][2] = {
	[BAD_E_CYCLE] = { 1500, 1000 },
	[BAD_E_HIGH] = { 700, 450 },
	[BAD_E_LOW] = { 700, 450 },
	[BAD_ADDRESS_SETUP] = { 210, 140 },
	[BAD_ADDRESS_HOLD] = { 15, 10 },
	[BAD_DATA_SETUP] = { 300, 200 },
	[BAD_DATA_HOLD] = { 15, 10 },
	[BAD_READ_DELAY] = { 480, 320 },
	/* Some modules have needed far more than Topway's 2000. */
	[BAD_RESET_PULSE] = { 5000000, 1000 },
};

#define for_each_chip(i, panel, mask) \
	for (unsigned int i = 0; i < (panel)->chip_count; i++) \
		if ((mask) >> i & 1)

static void violate(struct panel *panel, enum violation kind)
{
	panel->tally.violations[kind]++;
}

static void check_time(struct panel *panel, enum violation rule, __u64 elapsed)
{
	__u32 least = minimum[rule][panel->config.bare_chip] * (panel->config.slowness ?: 1);

	if (!panel->config.untimed && elapsed < least)
		violate(panel, rule);
}

static bool is_high(const struct panel *panel, enum pin pin)
{
	return panel->levels & PIN(pin);
}

static void scramble(struct panel *panel, struct chip *chip)
{
	for (unsigned int page = 0; page < 8; page++)
		for (unsigned int column = 0; column < 64; column++)
			chip->ram[page][column] = next_random(&panel->random);

	chip->page = next_random(&panel->random) % 8;
	chip->column = next_random(&panel->random) % 64;
	chip->start = next_random(&panel->random) % 64;
	chip->output = next_random(&panel->random);
	chip->wrapped = false;
}

static void reset_chip(struct chip *chip)
{
	chip->on = false;
	chip->start = 0;
}

static void lose_power(struct panel *panel, struct chip *chip)
{
	scramble(panel, chip);
	memset(chip->garbage, 0xff, sizeof(chip->garbage));
	reset_chip(chip);
}

void panel_init(struct panel *panel, const struct panel_config *config)
{
	memset(panel, 0, sizeof(*panel));
	panel->config = *config;
	panel->health.busy_ns = SLOW_CORNER_BUSY_NS;
	panel->chip_count = ((config->width + 63) / 64) * ((config->height + 63) / 64);
	panel->random = config->seed * 2654435761U | 1;
	panel->levels = PIN(PIN_RESET) | (config->switched_supply ? 0 : PIN(PIN_SUPPLY));
	panel->inputs = DATA_PINS;

	/* With reset tied high, nothing says that a chip starts switched off. */
	for_each_chip(i, panel, ~0U) {
		lose_power(panel, &panel->chips[i]);
		panel->chips[i].on = !config->switched_supply && (config->seed + i) % 2;
		panel->chips[i].start = next_random(&panel->random) % 64;
	}
}

void panel_set_health(struct panel *panel, const struct panel_health *health)
{
	panel->health = *health;
	if (!health->busy_ns)
		panel->health.busy_ns = SLOW_CORNER_BUSY_NS;

	for_each_chip(i, panel, health->brown_out_chips)
		lose_power(panel, &panel->chips[i]);
	for_each_chip(i, panel, health->scramble_chips)
		scramble(panel, &panel->chips[i]);
}

static __u8 through_wires(const struct panel *panel, __u8 byte)
{
	const struct panel_health *health = &panel->health;

	if ((byte & health->bridged_lines) != health->bridged_lines)
		byte &= ~health->bridged_lines;

	return (byte | health->stuck_high_lines) & ~health->stuck_low_lines;
}

/* The pin that the host's wire for @pin really reaches */
static enum pin far_end(const struct panel *panel, enum pin pin)
{
	const struct panel_health *health = &panel->health;

	if (pin < sizeof(health->shifts) && health->shifts[pin])
		return pin + health->shifts[pin];
	if (health->crossed_pins & PIN(pin))
		return __builtin_ctz(health->crossed_pins ^ PIN(pin));

	return health->reversed_lines && pin < PIN_E ? 7 - pin : pin;
}

static bool in_reset(const struct panel *panel, __u64 now)
{
	return !is_high(panel, PIN_RESET) || (!panel->config.untimed && now < panel->awake_from);
}

static bool is_busy(const struct panel *panel, unsigned int i, __u64 now)
{
	return panel->health.stuck_busy_chips >> i & 1 ||
	       (!panel->config.untimed && now < panel->chips[i].busy_until);
}

static bool reading_status(const struct panel *panel)
{
	return is_high(panel, PIN_RW) && !is_high(panel, PIN_RS);
}

static __u8 chip_output(const struct panel *panel, unsigned int i)
{
	if (!reading_status(panel))
		return panel->chips[i].output;

	return is_busy(panel, i, panel->rose) << 7 | !panel->chips[i].on << 5 |
	       in_reset(panel, panel->rose) << 4;
}

/* A floating bus reads 0. Where chips disagree, a low output wins. */
static __u8 bus_output(const struct panel *panel)
{
	__u8 byte = panel->active ? 0xff : 0;

	for_each_chip(i, panel, panel->active)
		byte &= chip_output(panel, i);

	return byte;
}

static void check_garbage(struct panel *panel, const struct chip *chip)
{
	for (unsigned int page = 0; page < 8 && chip->on; page++) {
		if (chip->garbage[page]) {
			violate(panel, BAD_GARBAGE_SHOWN);
			return;
		}
	}
}

static void advance(struct chip *chip)
{
	chip->column = (chip->column + 1) % 64;
	chip->wrapped |= !chip->column;
}

/* Return: false for an unknown command. */
static bool write_command(struct panel *panel, struct chip *chip, __u8 byte)
{
	if (byte >> 1 == 0x1f) {
		panel->tally.changes += chip->on != (byte & 1);
		chip->on = byte & 1;
		check_garbage(panel, chip);
	} else if (byte >> 6 == 1) {
		chip->column = byte % 64;
		chip->wrapped = false;
	} else if (byte >> 3 == 0x17) {
		chip->page = byte % 8;
	} else if (byte >> 6 == 3) {
		panel->tally.changes += chip->on && chip->start != byte % 64;
		chip->start = byte % 64;
	} else {
		return false;
	}

	return true;
}

static void write_data(struct panel *panel, struct chip *chip, __u8 byte)
{
	if (chip->wrapped)
		violate(panel, BAD_COLUMN_WRAP);

	panel->tally.changes += chip->on && chip->ram[chip->page][chip->column] != byte;
	chip->ram[chip->page][chip->column] = byte;
	chip->garbage[chip->page] &= ~(1ULL << chip->column);
	check_garbage(panel, chip);
	advance(chip);
}

/* The chip has shown its output register; now it fetches the next byte into it. */
static void read_data(struct chip *chip)
{
	chip->output = chip->ram[chip->page][chip->column];
	chip->output_wrapped = chip->wrapped;
	advance(chip);
}

static void flip_bits(struct panel *panel, struct chip *chip, unsigned int count)
{
	while (count--) {
		__u32 bit = next_random(&panel->random) >> 8;

		chip->ram[bit / 8 / 64 % 8][bit / 8 % 64] ^= 1 << bit % 8;
	}
}

static void suffer_upset(struct panel *panel, __u64 now)
{
	const struct upset *upset = &panel->upset;
	struct chip *chip = &panel->chips[upset->chip];

	panel->tally.upsets++;
	panel->tally.last_upset_ns = now - EPOCH;

	switch (upset->kind) {
	case UPSET_FLIPPED_BITS:
		flip_bits(panel, chip, upset->bits);
		break;
	case UPSET_BROWN_OUT:
		scramble(panel, chip);
		reset_chip(chip);
		break;
	case UPSET_RESET:
		reset_chip(chip);
		break;
	case UPSET_LOST_STROBE:
		panel->active = 0;
		break;
	default:
		if (upset->is_data) {
			chip->ram[chip->page][chip->column] = upset->byte;
			advance(chip);
		} else {
			write_command(panel, chip, upset->byte);
		}
	}
}

/* This replaces an upset that is still counting down. */
void panel_upset(struct panel *panel, const struct upset *upset, __u64 now)
{
	panel->upset = *upset;
	if (!upset->countdown)
		suffer_upset(panel, now + EPOCH);
}

static __u32 selected_chips(const struct panel *panel)
{
	__u32 levels = panel->levels >> PIN_CS1 & (PIN(panel->config.select_lines) - 1);
	__u32 chips = panel->health.always_selected_chips;

	for_each_chip(i, panel, ~0U) {
		__u32 watched = panel->config.decoded ? ~0U : PIN(i);

		if (!((levels ^ panel->config.selects[i]) & watched))
			chips |= 1U << i;
	}

	return chips & ~panel->health.dead_chips;
}

static void enable_rises(struct panel *panel, __u64 now)
{
	__u32 chips = selected_chips(panel);

	check_time(panel, BAD_E_CYCLE, now - panel->rose);
	check_time(panel, BAD_E_LOW, now - panel->fell);
	check_time(panel, BAD_ADDRESS_SETUP, now - panel->address_changed);
	panel->rose = now;

	if (chips & (chips - 1))
		violate(panel, BAD_SEVERAL_CHIPS);

	if (!is_high(panel, PIN_SUPPLY) || (in_reset(panel, now) && !reading_status(panel))) {
		violate(panel, BAD_NOT_AWAKE);
		chips = 0;
	}

	for_each_chip(i, panel, chips) {
		if (is_busy(panel, i, now) && !reading_status(panel)) {
			violate(panel, BAD_BUSY);
			chips &= ~(1U << i);
		}
	}
	panel->active = chips;

	for_each_chip(i, panel, chips)
		if (is_high(panel, PIN_RW) && chip_output(panel, i) != bus_output(panel))
			violate(panel, BAD_CONTENTION);
}

static void count_strobe(struct panel *panel, __u64 now)
{
	struct tally *tally = &panel->tally;

	tally->strobes++;
	tally->reads += is_high(panel, PIN_RW);
	tally->chip_switches += panel->active != panel->last_active;
	if (!is_high(panel, PIN_RW))
		tally->bus_ns += now - (now - panel->fell < RUN_GAP_NS ? panel->fell : panel->rose);
	tally->last_strobe_ns = now - EPOCH;
	panel->last_active = panel->active;
}

static void enable_falls(struct panel *panel, __u64 now)
{
	__u8 byte = through_wires(panel, panel->levels & DATA_PINS);
	__u64 changes = panel->tally.changes;

	check_time(panel, BAD_E_HIGH, now - panel->rose);
	count_strobe(panel, now);
	panel->fell = now;

	if (!is_high(panel, PIN_RW)) {
		check_time(panel, BAD_DATA_SETUP, now - panel->data_changed);
		if (panel->inputs & DATA_PINS)
			violate(panel, BAD_FLOATING_DATA);
		if (panel->upset.countdown && !--panel->upset.countdown)
			suffer_upset(panel, now);
	}

	for_each_chip(i, panel, reading_status(panel) ? 0 : panel->active) {
		struct chip *chip = &panel->chips[i];
		__u32 busy = panel->health.busy_ns;

		if (is_high(panel, PIN_RW))
			read_data(chip);
		else if (is_high(panel, PIN_RS))
			write_data(panel, chip, byte);
		else if (!write_command(panel, chip, byte))
			violate(panel, BAD_COMMAND);

		/* Addressing leaves the output stale, and nobody may rely on it. */
		if (!is_high(panel, PIN_RW))
			chip->output_wrapped = false;

		if (panel->config.jitter)
			busy -= next_random(&panel->random) % (2 * busy / 3);
		chip->busy_until = now + busy;
	}
	panel->active = 0;
	if (panel->tally.changes != changes)
		panel->tally.last_change_ns = now - EPOCH;
}

static void power_changes(struct panel *panel, enum pin pin, bool level, __u64 now)
{
	if (level) {
		if (pin == PIN_RESET)
			check_time(panel, BAD_RESET_PULSE, now - panel->reset_fell);
		panel->awake_from = now + (panel->config.bare_chip ? 0 : SLOW_RESET_EDGE_NS);
		return;
	}

	if (pin == PIN_RESET)
		panel->reset_fell = now;

	for_each_chip(i, panel, ~0U) {
		if (pin == PIN_RESET)
			reset_chip(&panel->chips[i]);
		else
			lose_power(panel, &panel->chips[i]);
	}
}

/* The host drives @pin. */
void panel_drive(struct panel *panel, enum pin pin, bool level, __u64 now)
{
	bool changes;

	pin = far_end(panel, pin);
	level &= !(panel->health.loose_pins & PIN(pin));
	changes = is_high(panel, pin) != level || panel->inputs & PIN(pin) & DATA_PINS;
	now += EPOCH;
	panel->inputs &= ~PIN(pin);
	panel->levels = (panel->levels & ~PIN(pin)) | (level ? PIN(pin) : 0);
	if (!changes || pin == PIN_BACKLIGHT)
		return;

	/* A level shifter drives the host's side for as long as R/W is high. */
	if ((pin == PIN_RW || pin < PIN_E) && is_high(panel, PIN_RW)) {
		if (~panel->inputs & DATA_PINS)
			violate(panel, BAD_CONTENTION);
		if (!panel->config.level_shifter)
			violate(panel, BAD_UNSAFE_READ);
	}

	if (pin < PIN_E) {
		if (!is_high(panel, PIN_E))
			check_time(panel, BAD_DATA_HOLD, now - panel->fell);
		panel->data_changed = now;
	} else if (pin == PIN_E) {
		(level ? enable_rises : enable_falls)(panel, now);
	} else if (pin == PIN_RESET || pin == PIN_SUPPLY) {
		power_changes(panel, pin, level, now);
	} else {
		if (is_high(panel, PIN_E))
			violate(panel, BAD_ADDRESS_HOLD);
		else
			check_time(panel, BAD_ADDRESS_HOLD, now - panel->fell);
		panel->address_changed = now;
	}
}

/* The host makes @pin an input. A control line keeps its level. */
void panel_release(struct panel *panel, enum pin pin)
{
	panel->inputs |= PIN(far_end(panel, pin));
}

/* The host reads @pin. */
bool panel_sense(struct panel *panel, enum pin pin, __u64 now)
{
	pin = far_end(panel, pin);
	if (!(panel->inputs & PIN(pin) & DATA_PINS))
		return is_high(panel, pin);

	if (!is_high(panel, PIN_RW) || !is_high(panel, PIN_E))
		return through_wires(panel, 0) >> pin & 1;

	check_time(panel, BAD_READ_DELAY, now + EPOCH - panel->rose);
	for_each_chip(i, panel, panel->active)
		if (!reading_status(panel) && panel->chips[i].output_wrapped)
			violate(panel, BAD_COLUMN_WRAP);

	return through_wires(panel, bus_output(panel)) >> pin & 1;
}

bool panel_dot(const struct panel *panel, unsigned int x, unsigned int y)
{
	unsigned int across = (panel->config.width + 63) / 64;
	const struct chip *chip = &panel->chips[y / 64 * across + x / 64];
	unsigned int line = (y + chip->start) % 64;

	return chip->on && chip->ram[line / 8][x % 64] >> (line % 8) & 1;
}

void panel_report(const struct panel *panel, struct report *report)
{
	memset(report, 0, sizeof(*report));
	report->tally = panel->tally;
	report->width = panel->config.width;
	report->height = panel->config.height;
	report->levels = panel->levels;
	report->inputs = panel->inputs;

	for_each_chip(i, panel, ~0U) {
		report->chips_on |= panel->chips[i].on << i;
		report->start_lines[i] = panel->chips[i].start;
	}

	for (unsigned int y = 0; y < report->height; y++)
		for (unsigned int x = 0; x < report->width; x++)
			if (panel_dot(panel, x, y))
				report_set_dot(report, x, y);
}
