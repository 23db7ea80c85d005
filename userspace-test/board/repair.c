// SPDX-License-Identifier: GPL-2.0
/*
 * The driver's repair. The other tests switch it off, because it would hide a wrong frame.
 * This test upsets only the model of the panel, and expects the traced writes to mend the model.
 */

#include "judge.h"
#include "replay.h"
#include "tap.h"
#include "tests.h"

#define INTERVAL_MS	"1000"
/* On a slow bus the driver stretches the interval, so each try is longer than the last. */
static const unsigned int try_seconds[] = { 2, 6, 18 };
/* Even the slowest bus gets a slice of the repair in that time. */
#define SILENT_SECONDS	6
/* So many writes to each chip are well over two rounds of the repair. */
#define ENOUGH_WRITES	(3 * 8 * 64)

static uint64_t writes(void)
{
	return model.tally.strobes - model.tally.reads;
}

static void upset_model(void)
{
	struct panel_health health = model.health;

	health.scramble_chips = (1 << model.chip_count) - 1;
	panel_set_health(&model, &health);
	/* The driver switches a readable chip on only if the real chip says that it is off. */
	for (unsigned int chip = 0; chip < model.chip_count && !wiring.readable; chip++)
		model.chips[chip].on = false;
}

/* The trace can be read in order only while the bus is silent. */
static const char *let_it_repair(const struct picture *picture, unsigned int seconds)
{
	if (!write_file(lcd_file("refresh_interval_ms"), INTERVAL_MS))
		return "refresh_interval_ms cannot be set";
	sleep(seconds);
	if (!write_file(lcd_file("refresh_interval_ms"), "0") || !wait_for_dots(picture))
		return "the driver has lost the picture";

	return replay();
}

void test_repair(const struct picture *picture)
{
	const char *name = "repairing an upset panel";

	if (!is_tracing()) {
		tap_skip(name, "only a trace can show it");
		return;
	}

	upset_model();
	for (size_t i = 0; i < COUNT(try_seconds); i++) {
		uint64_t before = writes();
		const char *fault = let_it_repair(picture, try_seconds[i]);

		if (writes() == before && try_seconds[i] >= SILENT_SECONDS)
			fault = fault ?: "the driver rewrites nothing";
		if (fault || model_shows(picture) ||
		    writes() - before > ENOUGH_WRITES * model.chip_count) {
			tap_result(name, fault ?: judge_picture(picture));
			return;
		}
	}
	tap_skip(name, "on this bus, one round takes too long to wait for");
}
