// SPDX-License-Identifier: GPL-2.0
/* ks0108ctl wiring: the panel without the driver, slowly. R/W is never raised. */

#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "ks0108ctl.h"

#ifdef HAVE_GPIOD
#include <gpiod.h>

/* Longer than any time in the data sheet, the busy time included. */
#define EDGE_US		100
#define RESET_US	50000

static struct wiring wiring;
static struct gpiod_line_request *requests[LINE_COUNT];

static const char *find_pi_controller(void)
{
	glob_t paths = find_paths("/dev/gpiochip*");

	for (size_t i = 0; i < paths.gl_pathc; i++) {
		struct gpiod_chip *chip = gpiod_chip_open(paths.gl_pathv[i]);
		struct gpiod_chip_info *info = chip ? gpiod_chip_get_info(chip) : NULL;
		const char *label = info ? gpiod_chip_info_get_label(info) : "";

		if (!strncmp(label, "pinctrl-bcm2", 12) || !strcmp(label, "pinctrl-rp1"))
			return paths.gl_pathv[i];
	}

	errx(EXIT_NO_PANEL, "no overlay is loaded, and no Raspberry Pi GPIOs can be opened");
}

static void use_default_pins(void)
{
	const char *controller = find_pi_controller();

	puts("No overlay is loaded: using the default pins of a 128x64 panel.");
	wiring = (struct wiring){ .width = 128, .height = 64, .selects = { 1, 2 } };
	for (unsigned int bit = 0; bit < 8; bit++)
		wiring.lines[LINE_DB0 + bit] = (struct line){ controller, 20 + bit, false };
	wiring.lines[LINE_E] = (struct line){ controller, 17, false };
	wiring.lines[LINE_RS] = (struct line){ controller, 16, false };
	wiring.lines[LINE_CS1] = (struct line){ controller, 5, false };
	wiring.lines[LINE_CS1 + 1] = (struct line){ controller, 6, false };
}

static void find_wiring(const char *name)
{
	struct panel panels[MAX_PANELS];
	unsigned int count = find_panels(panels);

	for (unsigned int i = 0; i < count; i++) {
		if (strcmp(panels[i].module, "ks0108-drm") ||
		    (name && strcmp(name, panels[i].name)))
			continue;
		if (panels[i].bound)
			errx(EXIT_FAILURE, "the driver holds the pins: run sudo modprobe -r ks0108-drm");

		wiring = read_wiring(&panels[i]);
		for (unsigned int line = 0; line <= LINE_RS; line++)
			if (!wiring.lines[line].controller)
				errx(EXIT_FAILURE, "%s has no GPIO for %s", panels[i].name,
				     line_name(line));
		return;
	}

	if (name)
		errx(EXIT_NO_PANEL, "no panel is called \"%s\"; see ks0108ctl status", name);
	use_default_pins();
}

static void claim_line(unsigned int index)
{
	const struct line *line = &wiring.lines[index];
	struct gpiod_line_settings *settings = gpiod_line_settings_new();
	struct gpiod_request_config *request = gpiod_request_config_new();
	struct gpiod_line_config *config = gpiod_line_config_new();
	const char *holder = line_holder(line);
	struct gpiod_chip *chip;

	if (!line->controller || requests[index])
		return;
	if (holder)
		errx(EXIT_FAILURE, "GPIO %u (%s) is held by %s", line->offset, line_name(index),
		     holder);

	chip = gpiod_chip_open(line->controller);
	if (!chip || !settings || !request || !config)
		err(EXIT_FAILURE, "cannot open %s", line->controller);

	gpiod_request_config_set_consumer(request, "ks0108ctl");
	gpiod_line_settings_set_direction(settings, GPIOD_LINE_DIRECTION_OUTPUT);
	gpiod_line_settings_set_active_low(settings, line->active_low);
	if (!gpiod_line_config_add_line_settings(config, &line->offset, 1, settings))
		requests[index] = gpiod_chip_request_lines(chip, request, config);
	if (!requests[index])
		err(EXIT_FAILURE, "cannot claim GPIO %u (%s)", line->offset, line_name(index));
}

/* With R/W and E low first, the panel cannot drive the bus. */
static void claim_all(void)
{
	claim_line(LINE_RW);
	claim_line(LINE_E);
	for (unsigned int line = 0; line < LINE_COUNT; line++)
		claim_line(line);
}

static void set_line(unsigned int line, bool active)
{
	if (requests[line] &&
	    gpiod_line_request_set_value(requests[line], wiring.lines[line].offset, active))
		err(EXIT_FAILURE, "cannot set %s", line_name(line));
}

static void set_voltage(unsigned int line, bool high)
{
	set_line(line, high != wiring.lines[line].active_low);
}

static void send(unsigned int chip, bool data, unsigned int byte)
{
	for (unsigned int line = 0; line < MAX_SELECTS; line++)
		set_line(LINE_CS1 + line, wiring.selects[chip] >> line & 1);
	for (unsigned int bit = 0; bit < 8; bit++)
		set_line(LINE_DB0 + bit, byte >> bit & 1);
	set_line(LINE_RS, data);

	for (int level = 1; level >= 0; level--) {
		sleep_us(EDGE_US);
		set_line(LINE_E, level);
	}
	sleep_us(EDGE_US);
}

static void draw_chip(unsigned int chip, unsigned int left, unsigned int top)
{
	/* Display off, start line 0 */
	send(chip, false, 0x3e);
	send(chip, false, 0xc0);

	for (unsigned int page = 0; page < 8; page++) {
		send(chip, false, 0xb8 + page);
		send(chip, false, 0x40);
		for (unsigned int x = left; x < left + 64; x++) {
			unsigned int byte = 0;

			for (unsigned int bit = 0; bit < 8; bit++)
				byte |= pattern_dot(&wiring, x, top + 8 * page + bit) << bit;
			send(chip, true, byte);
		}
	}

	/* Display on */
	send(chip, false, 0x3f);
}

static void wait_for_enter(const char *state)
{
	int key;

	printf("%s Press Enter to go on.\n", state);
	do {
		key = getchar();
	} while (key != '\n' && key != EOF);
}

static void draw(void)
{
	unsigned int chip = 0;

	claim_all();
	for (int active = 1; active >= 0; active--) {
		set_line(LINE_RESET, active);
		sleep_us(RESET_US);
	}

	for (unsigned int top = 0; top < wiring.height && chip < MAX_CHIPS; top += 64)
		for (unsigned int left = 0; left < wiring.width && chip < MAX_CHIPS; left += 64)
			draw_chip(chip++, left, top);

	wait_for_enter("The panel should show the test picture.");
}

static unsigned int parse_line(const char *name)
{
	if (!strcasecmp(name, "RW") || !strcasecmp(name, "R/W"))
		errx(EXIT_USAGE, "R/W is never raised: the panel would put 5 V on the data lines");

	for (unsigned int line = 0; line < LINE_COUNT; line++)
		if (wiring.lines[line].controller && !strcasecmp(name, line_name(line)))
			return line;

	errx(EXIT_USAGE, "no line \"%s\" is wired; try DB0 to DB7, E, RS, CS1 or CS2", name);
}

static void hold(unsigned int line)
{
	set_voltage(line, true);
	wait_for_enter(format("%s (GPIO %u) is high, the rest are low.", line_name(line),
			      wiring.lines[line].offset));
	set_voltage(line, false);
}

static void hold_lines(int count, char **names)
{
	for (int i = 0; i < count; i++)
		parse_line(names[i]);

	claim_all();
	for (unsigned int line = 0; line < LINE_COUNT; line++)
		if (line != LINE_RW)
			set_voltage(line, false);

	for (int i = 0; i < count; i++)
		hold(parse_line(names[i]));
	for (unsigned int line = 0; line < LINE_COUNT && !count; line++)
		if (requests[line] && line != LINE_RW)
			hold(line);
}

int wiring_command(int argc, char **argv)
{
	int named = argc && strcmp(argv[0], "hold");

	if (argc > named && strcmp(argv[named], "hold"))
		errx(EXIT_USAGE, "unexpected argument \"%s\"", argv[named]);

	find_wiring(named ? argv[0] : NULL);
	if (argc > named)
		hold_lines(argc - named - 1, argv + named + 1);
	else
		draw();

	return EXIT_SUCCESS;
}

#else

int wiring_command(int argc, char **argv)
{
	errx(EXIT_FAILURE, "this command needs libgpiod 2, which was missing when ks0108ctl was built");
}

#endif
