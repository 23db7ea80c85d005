// SPDX-License-Identifier: GPL-2.0

#include <gpiod.h>

#include "bus.h"

/* Longer than any chip is busy */
#define BUSY_NS		60000
#define RESET_US	50000

static struct line lines[LINE_COUNT];
static struct gpiod_line_request *requests[LINE_COUNT];
static bool levels[LINE_COUNT];
static unsigned int level_ns;

bool is_pi_controller(const char *path)
{
	struct gpiod_chip *chip = gpiod_chip_open(path);
	struct gpiod_chip_info *info = chip ? gpiod_chip_get_info(chip) : NULL;
	const char *label = info ? gpiod_chip_info_get_label(info) : "";

	if (chip)
		gpiod_chip_close(chip);

	return !strncmp(label, "pinctrl-bcm2", 12) || !strcmp(label, "pinctrl-rp1");
}

static const char *find_pi_controller(void)
{
	glob_t paths = find_paths("/dev/gpiochip*");

	for (size_t i = 0; i < paths.gl_pathc; i++)
		if (is_pi_controller(paths.gl_pathv[i]))
			return paths.gl_pathv[i];

	errx(EXIT_NO_PANEL, "the device tree has no panel, and there are no Raspberry Pi GPIOs to try; see docs/boards.md");
}

const char *pin_name(const struct line *line)
{
	static const uint8_t header_pins[] = {
		27, 28, 3, 5, 7, 29, 31, 26, 24, 21, 19, 23, 32, 33,
		8, 10, 36, 11, 12, 35, 38, 40, 15, 16, 18, 22, 37, 13,
	};
	const char *chip = format("/sys/bus/gpio/devices%s", strrchr(line->controller, '/'));

	if (strstr(read_line(format("%s/of_node/compatible", chip)), "mcp23017"))
		return format("GP%c%u", 'A' + line->offset / 8, line->offset % 8);
	if (line->offset < ARRAY_SIZE(header_pins) && is_pi_controller(line->controller))
		return format("GPIO %u (header pin %u)", line->offset, header_pins[line->offset]);

	return format("GPIO %u (<%s>)", line->offset, line->reference);
}

struct line numbered_line(const char *controller, unsigned int offset)
{
	return (struct line){ controller, offset, false, true, format("&gpio %u", offset) };
}

static void use_default_pins(struct panel_config *config)
{
	const char *controller = find_pi_controller();

	puts("No overlay is loaded: using the default pins.");
	*config = (struct panel_config){ .width = 128, .height = 64, .selects = { 1, 2 } };
	for (unsigned int bit = 0; bit < 8; bit++)
		config->lines[LINE_DB0 + bit] = numbered_line(controller, 20 + bit);
	config->lines[LINE_E] = numbered_line(controller, 17);
	config->lines[LINE_RS] = numbered_line(controller, 16);
	config->lines[LINE_CS1] = numbered_line(controller, 5);
	config->lines[LINE_CS1 + 1] = numbered_line(controller, 6);
}

struct panel_device find_gpio_panel(const char *name, struct panel_config *config)
{
	struct panel_device panels[MAX_PANELS], *found = NULL;
	unsigned int count = find_panels(panels);
	bool backpack = false;

	for (struct panel_device *panel = panels; panel < panels + count; panel++) {
		if (name && strcmp(name, panel->name))
			continue;
		backpack |= is_backpack(panel);
		if (strcmp(panel->module, "ks0108-drm"))
			continue;
		if (found)
			errx(EXIT_USAGE, "there are several panels: name one from ks0108ctl status");
		found = panel;
	}

	if (!found && backpack)
		errx(EXIT_FAILURE, "this command cannot reach a panel's pins through a backpack. Instead:\n"
		     " 1. Run: sudo ks0108ctl console off; ks0108ctl pattern\n"
		     " 2. Find what you see among the pictures in docs/troubleshooting.md.\n"
		     " 3. Add that cure, or your panel's preset from docs/panels.md, to the\n"
		     "    backpack's line in config.txt, and reboot.");
	if (!found && name)
		errx(EXIT_NO_PANEL, "no panel is called \"%s\"; see ks0108ctl status", name);
	if (!found) {
		use_default_pins(config);
		return (struct panel_device){ .fb = -1 };
	}

	*config = read_config(found);
	for (unsigned int line = 0; line <= LINE_RS; line++)
		if (!config->lines[line].controller)
			errx(EXIT_FAILURE, "%s has no GPIO for %s; see ks0108ctl status",
			     found->name, line_name(line));

	return *found;
}

static void claim_line(unsigned int index)
{
	const struct line *line = &lines[index];
	struct gpiod_line_settings *settings = gpiod_line_settings_new();
	struct gpiod_request_config *request = gpiod_request_config_new();
	struct gpiod_line_config *config = gpiod_line_config_new();
	struct gpiod_chip *chip;

	if (!line->controller || requests[index])
		return;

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
	gpiod_chip_close(chip);
	levels[index] = false;
}

void claim_lines(const struct panel_config *config, unsigned int edge_ns)
{
	memcpy(lines, config->lines, sizeof(lines));
	level_ns = edge_ns;

	for (unsigned int line = 0; line < LINE_COUNT; line++) {
		const char *holder = line_holder(&lines[line]);

		if (holder)
			errx(EXIT_FAILURE, "GPIO %u (%s) is held by %s", lines[line].offset,
			     line_name(line), holder);
	}

	/* With R/W and E low first, the panel cannot drive the bus. */
	claim_line(LINE_RW);
	claim_line(LINE_E);
	for (unsigned int line = 0; line < LINE_COUNT; line++)
		claim_line(line);
}

void release_lines(void)
{
	for (unsigned int line = 0; line < LINE_COUNT; line++) {
		gpiod_line_request_release(requests[line]);
		requests[line] = NULL;
	}
}

static void set_line(unsigned int line, bool active)
{
	if (!requests[line] || levels[line] == active)
		return;

	if (gpiod_line_request_set_value(requests[line], lines[line].offset, active))
		err(EXIT_FAILURE, "cannot set %s", line_name(line));
	levels[line] = active;
}

void set_voltage(unsigned int line, bool high)
{
	set_line(line, high != lines[line].active_low);
}

void reset_chips(void)
{
	for (int active = 1; active >= 0; active--) {
		set_line(LINE_RESET, active);
		usleep(RESET_US);
	}
}

static void spin_until(uint64_t deadline)
{
	while (now_ns() < deadline)
		;
}

void set_selects(uint32_t select)
{
	for (unsigned int line = 0; line < MAX_SELECTS; line++)
		set_line(LINE_CS1 + line, select >> line & 1);
}

void pulse_line(unsigned int line)
{
	for (int level = 1; level >= 0; level--) {
		spin_until(now_ns() + level_ns);
		set_line(line, level);
	}
	/* Spin, because a sleep this short would take twice as long. */
	spin_until(now_ns() + BUSY_NS + level_ns);
}

static void send(uint32_t select, bool data, unsigned int byte)
{
	set_selects(select);
	for (unsigned int bit = 0; bit < 8; bit++)
		set_line(LINE_DB0 + bit, byte >> bit & 1);
	set_line(LINE_RS, data);
	pulse_line(LINE_E);
}

void write_bytes(uint32_t select, unsigned int page, unsigned int column, const uint8_t *bytes,
		 unsigned int count)
{
	send(select, false, SET_PAGE + page);
	send(select, false, SET_COLUMN + column);
	while (count--)
		send(select, true, *bytes++);
}

void draw_chip(uint32_t select, const struct ram *ram)
{
	send(select, false, DISPLAY_OFF);
	send(select, false, SET_START_LINE);
	for (unsigned int page = 0; page < CHIP_PAGES; page++)
		write_bytes(select, page, 0, ram->bytes[page], CHIP_DOTS);
	send(select, false, DISPLAY_ON);
}

void draw_test_picture(const struct panel_config *config)
{
	for (unsigned int chip = 0; chip < chip_count(config) && chip < MAX_CHIPS; chip++) {
		unsigned int left = chip % chips_across(config) * CHIP_DOTS;
		unsigned int top = chip / chips_across(config) * CHIP_DOTS;
		struct ram ram = { };

		for (unsigned int y = 0; y < CHIP_DOTS; y++)
			for (unsigned int x = 0; x < CHIP_DOTS; x++)
				if (test_picture_panel_dot(config, left + x, top + y))
					ram.bytes[y / 8][x] |= 1 << y % 8;
		draw_chip(config->selects[chip], &ram);
	}
}

static int compare_times(const void *a, const void *b)
{
	return *(const int *)a - *(const int *)b;
}

/*
 * A gap is the time from E's falling edge to its next rising edge. Only E changes, so a gap can be
 * as short as one system call. Each edge comes a fixed time before its system call returns, so
 * the time between two returns is the time between the two edges.
 */
unsigned int erase_quickly(uint32_t select, unsigned int page, unsigned int column,
			   unsigned int count, unsigned int gap_ns)
{
	uint64_t fell = now_ns(), call_ns = 0;
	int gaps[CHIP_DOTS];

	write_bytes(select, page, column, (const uint8_t[]){ 0 }, 1);

	for (unsigned int i = 1; i < count; i++) {
		uint64_t rose, called;

		spin_until(fell + (gap_ns > call_ns ? gap_ns - call_ns : 0));
		set_line(LINE_E, true);
		rose = now_ns();
		gaps[i - 1] = rose - fell < 1000000000 ? rose - fell : 1000000000;

		spin_until(rose + level_ns);
		called = now_ns();
		set_line(LINE_E, false);
		fell = now_ns();
		if (!call_ns || fell - called < call_ns)
			call_ns = fell - called;
	}
	usleep(BUSY_NS / 1000);

	/* Ignore the longest gaps, which an interrupt may have stretched. */
	qsort(gaps, count - 1, sizeof(*gaps), compare_times);

	return gaps[(count - 1) * 3 / 4];
}
