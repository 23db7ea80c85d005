// SPDX-License-Identifier: GPL-2.0
/* ks0108ctl wiring */

#include "commands.h"
#include "common/pins/bus.h"

/* Each level lasts this long: far more than the data sheet or a long wire needs. */
#define EDGE_NS 100000

static struct panel_config config;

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
	claim_lines(&config, EDGE_NS);
	reset_chips();
	draw_test_picture(&config);
	wait_for_enter("The panel should show the test picture.");
}

static unsigned int parse_line(const char *name)
{
	if (!strcasecmp(name, "RW") || !strcasecmp(name, "R/W"))
		errx(EXIT_USAGE, "R/W is never raised: the panel would put 5 V on the data lines");

	for (unsigned int line = 0; line < LINE_COUNT; line++)
		if (config.lines[line].controller && !strcasecmp(name, line_name(line)))
			return line;

	errx(EXIT_USAGE, "no line \"%s\" is wired; try DB0 to DB7, E, RS, CS1 or CS2", name);
}

static void hold(unsigned int line)
{
	set_voltage(line, true);
	wait_for_enter(format("%s, on %s, is high; the rest are low.", line_name(line),
			      pin_name(&config.lines[line])));
	set_voltage(line, false);
}

static void hold_lines(int count, char **names)
{
	for (int i = 0; i < count; i++)
		parse_line(names[i]);

	claim_lines(&config, EDGE_NS);
	for (unsigned int line = 0; line < LINE_COUNT; line++)
		if (line != LINE_RW)
			set_voltage(line, false);

	for (int i = 0; i < count; i++)
		hold(parse_line(names[i]));
	for (unsigned int line = 0; line < LINE_COUNT && !count; line++)
		if (config.lines[line].controller && line != LINE_RW)
			hold(line);
}

int wiring_command(int argc, char **argv)
{
	int named = argc && strcmp(argv[0], "hold");

	if (argc > named && strcmp(argv[named], "hold"))
		errx(EXIT_USAGE, "unexpected argument \"%s\"", argv[named]);

	if (find_gpio_panel(named ? argv[0] : NULL, &config).bound)
		errx(EXIT_FAILURE, "the driver holds the pins: run sudo modprobe -r ks0108-drm");

	if (argc > named)
		hold_lines(argc - named - 1, argv + named + 1);
	else
		draw();

	return EXIT_SUCCESS;
}
