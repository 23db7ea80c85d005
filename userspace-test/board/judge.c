// SPDX-License-Identifier: GPL-2.0

#include "judge.h"
#include "programs.h"
#include "replay.h"
#include "tap.h"

#define DEBUGFS "/sys/kernel/debug"

static bool tracing;
static unsigned int ram_pictures, wrong_ram_pictures;

bool is_tracing(void)
{
	return tracing;
}

bool ram_has_held_every_picture(void)
{
	return ram_pictures && !wrong_ram_pictures;
}

void start_judging(bool can_trace)
{
	const char *obstacle = can_trace ? start_replay() : "this kernel cannot trace";

	tracing = !obstacle;
	report("evidence", format("%s%s",
				  obstacle ? format("WEAKER: the driver's own \"dots\", since %s",
						    obstacle) :
				  format("the tracepoint %s, replayed into the panel model",
					 lcd.connection == ON_I2C ? "i2c:i2c_write" :
					 "gpio:gpio_value"),
				  wiring.readable ? "; also the chips' RAM" : ""));
	/* Tracing stretches each pulse, and its cost cannot be told apart from a wait. */
	report("limits", "times under a microsecond are not checked");
	if (wiring.readable)
		mount_privately("debugfs", DEBUGFS, "dri");
}

/* Only the dots of @chip count, unless that is -1. */
static unsigned int wrong_dots(const struct panel *panel, const struct picture *expected, int chip)
{
	unsigned int across = howmany(wiring.model.width, 64), wrong = 0;

	for (unsigned int y = 0; y < wiring.model.height; y++)
		for (unsigned int x = 0; x < wiring.model.width; x++)
			if (chip < 0 || (int)(y / 64 * across + x / 64) == chip)
				wrong += panel_dot(panel, x, y) !=
					 expected->dots[picture_index(x, y)];

	return wrong;
}

bool model_shows(const struct picture *expected)
{
	return !wrong_dots(&model, expected, -1);
}

/* With this line, a judge outside the machine can compare what it has seen. */
static void print_summary(void)
{
	uint32_t checksum = 0;

	for (unsigned int y = 0; y < wiring.model.height; y++)
		for (unsigned int x = 0; x < wiring.model.width; x++)
			checksum = 31 * checksum + panel_dot(&model, x, y);
	printf("# the pins: %llu strobes so far, picture %08x",
	       (unsigned long long)model.tally.strobes, checksum);
	/* That judge can hold up this second write, so the picture stays while the judge looks. */
	fflush(stdout);
	putchar('\n');
}

static const char *judge_pins(const struct picture *expected)
{
	unsigned int busy_ns = atoi(read_line(lcd_file("busy_time_ns"))), wrong;
	static unsigned int least_busy_ns = UINT32_MAX;
	const char *fault;

	/* The user's setting, or on a readable panel a measurement, may shorten the wait. */
	least_busy_ns = MIN(least_busy_ns, MIN(busy_ns ?: UINT32_MAX, wiring.busy_ns));
	panel_set_health(&model, &(struct panel_health){ .busy_ns = least_busy_ns });
	fault = replay();
	print_summary();

	for (enum violation kind = 0; kind < VIOLATION_KINDS; kind++) {
		if (model.tally.violations[kind] && !fault)
			fault = format("the pins break the data sheet: %s, %u times",
				       violation_name(kind), model.tally.violations[kind]);
		model.tally.violations[kind] = 0;
	}
	wrong = wrong_dots(&model, expected, -1);

	return fault ?: wrong ? format("%u dots are wrong at the pins", wrong) : NULL;
}

/* A chip cannot be asked for its start line, so any start line that gives the picture will do. */
static const char *judge_ram(const struct picture *expected)
{
	const char *path = find_path(format(DEBUGFS "/{dri/,}%s/ram", lcd.name));
	char *text = path ? read_file(path, NULL) : NULL, *line;
	static struct panel real;

	if (!text)
		return "the chips' RAM cannot be read through debugfs";

	panel_init(&real, &wiring.model);
	while ((line = strsep(&text, "\n"))) {
		unsigned int chip, page;
		int start;

		if (sscanf(line, "chip %u page %u: %n", &chip, &page, &start) != 2 ||
		    chip - 1 >= MAX_CHIPS || page >= 8 || strlen(line + start) != 2 * 64)
			continue;
		for (unsigned int column = 0; column < 64; column++)
			sscanf(line + start + 2 * column, "%2hhx",
			       &real.chips[chip - 1].ram[page][column]);
	}

	for (unsigned int index = 0; index < real.chip_count; index++) {
		struct chip *chip = &real.chips[index];

		chip->on = true;
		for (chip->start = 0; wrong_dots(&real, expected, index); chip->start++)
			if (chip->start == 63)
				return format("the RAM of chip %u does not hold the picture",
					      index + 1);
	}

	return NULL;
}

static const char *judge_dots(const struct picture *expected)
{
	static struct picture dots;

	if (wait_for_dots(expected))
		return NULL;

	return read_dots(&dots) ? "the driver shows another picture" :
				  "the driver cannot reach the panel";
}

const char *judge_picture(const struct picture *expected)
{
	const char *dots = judge_dots(expected), *pins = tracing ? judge_pins(expected) : NULL;
	const char *fault = dots ?: pins;

	if (!fault && wiring.readable) {
		fault = judge_ram(expected);
		ram_pictures++;
		wrong_ram_pictures += !!fault;
	}
	if (fault)
		stop_if_disturbed();

	return fault;
}

const char *judge_dark(void)
{
	static const struct picture dark;
	const char *dots = lcd_is_bound() ? judge_dots(&dark) : NULL;
	const char *pins = tracing ? judge_pins(&dark) : NULL;

	for (unsigned int chip = 0; tracing && !pins && chip < model.chip_count; chip++)
		if (model.chips[chip].on)
			pins = format("chip %u is still switched on", chip + 1);
	if (dots || pins)
		stop_if_disturbed();

	return dots ?: pins;
}
