// SPDX-License-Identifier: GPL-2.0
/* Finding with a voltmeter where each wire ends, whatever their order. */

#include "setup.h"

/* Besides a line's number, what an answer about a pin can mean */
enum { GO_BACK = -1, NOWHERE = -2, UNKNOWN = -3 };

/* The pins that no signal wire may reach, by every name that modules print */
static const char forbidden_pins[] =
	" vss gnd vdd vcc 5v v0 vo vee vout a k bla blk r/w rw rst reset ";

static bool is_signal(const struct panel_config *config, unsigned int line)
{
	return line != LINE_RW && line != LINE_RESET && config->lines[line].controller;
}

static bool is_one_of(const char *answer, const char *words)
{
	return *answer && strstr(words, format(" %s ", answer));
}

/* Return: the line that is meant for the panel's pin of this @name, or UNKNOWN. */
static int find_pin(const struct panel_config *config, const char *name)
{
	if (name[0] == 'd' && strspn(name + 1, "01234567"))
		name = format("db%s", name + 1);
	if (is_one_of(name, " d/i di "))
		name = "rs";

	for (unsigned int line = 0; line < LINE_COUNT; line++)
		if (is_signal(config, line) && !strcasecmp(name, line_name(line)))
			return line;

	return UNKNOWN;
}

static int ask_for_pin(const struct panel_config *config, unsigned int wire, const char *question)
{
	for (;;) {
		const char *answer = ask(question);

		if (is_back(answer))
			return GO_BACK;
		if (is_none(answer))
			return NOWHERE;
		if (find_pin(config, answer) != UNKNOWN)
			return find_pin(config, answer);

		if (is_one_of(answer, forbidden_pins))
			stop_for_safety(format("The wire from %s is on a pin that no GPIO may be on.\n"
					       "With the power off, move it to the panel's %s.",
					       pin_name(&config->lines[wire]), line_name(wire)));

		if (atoi(answer))
			puts("Type the name that is printed beside the pin: modules number them differently.");
		else
			puts("Type a name such as \"DB3\", \"E\", \"RS\", \"CS1\" or \"VDD\"; or \"none\" or \"back\".");
	}
}

/* Return: the pin at which @wire ends, NOWHERE if it is to be measured again, or GO_BACK. */
static int measure_wire(const struct panel_config *config, unsigned int wire)
{
	const char *from = pin_name(&config->lines[wire]);
	enum answer answer;
	int pin;

	set_voltage(wire, true);
	answer = ask_yes_or_no(format("Touch the panel's %s. Does the meter show about 3.3 V?",
				      line_name(wire)), NO_DEFAULT);
	pin = answer == YES ? (int)wire : GO_BACK;
	if (answer == NO)
		pin = ask_for_pin(config, wire, "Try the other pins of DB0 to DB7, E, RS and the selects. Which one shows 3.3 V?\n"
						"Type its name, such as \"DB3\", or \"none\".");
	set_voltage(wire, false);
	if (answer != NO || pin >= 0)
		return pin;
	if (pin == GO_BACK)
		return NOWHERE;

	/* The meter cannot find a wire that ends on a supply pin, so the user must look. */
	pin = ask_for_pin(config, wire, format("Follow the wire from %s with your eye. On which pin of the panel does it end?\n"
					       "Type the name that is printed there, such as \"VDD\", or \"none\" if it is loose.",
					       from));
	if (pin != GO_BACK)
		printf("The wire from %s is loose or broken. Mend it, and then measure again.\n",
		       from);

	return NOWHERE;
}

/* Return: an earlier wire than @wire that also ends at @pin, or -1. */
static int wire_at(const int *ends, unsigned int wire, int pin)
{
	while (wire--)
		if (ends[wire] == pin)
			return wire;

	return -1;
}

void measure_wires(struct findings *found, unsigned int first)
{
	const struct panel_config config = found->config;
	int ends[LINE_COUNT], step = 1;
	bool moved = false;

	puts("\nCheck the wires with a voltmeter, at the panel's end. Keep the black probe on the\n"
	     "pin marked VSS or GND. Go by the printed names, since modules number their pins\n"
	     "differently. One wire at a time is at 3.3 V. Keep the red probe off Vee and V0,\n"
	     "and never let it touch two pins at once.");
	for (unsigned int line = 0; line < LINE_COUNT; line++) {
		ends[line] = line;
		if (is_signal(&config, line))
			set_voltage(line, false);
	}

	for (int wire = first; wire < LINE_COUNT; wire += step) {
		int other;

		if (wire < (int)first)
			return;
		if (!is_signal(&config, wire))
			continue;

		ends[wire] = measure_wire(&config, wire);
		other = ends[wire] < 0 ? -1 : wire_at(ends, wire, ends[wire]);
		if (other >= 0)
			printf("The wire from %s is on %s too. If the two touch, part them. If that was a slip, type \"back\".\n",
			       pin_name(&config.lines[other]), line_name(ends[wire]));
		step = ends[wire] == GO_BACK ? -1 : ends[wire] >= 0 && other < 0;
	}

	for (unsigned int wire = 0; wire < LINE_COUNT; wire++) {
		found->config.lines[ends[wire]] = config.lines[wire];
		moved |= ends[wire] != (int)wire;
	}
	found->measured = true;
	if (moved)
		use_crossed_wires(found);
	else
		puts("Each of those wires reaches its pin. If the picture is still wrong, look for two\n"
		     "that touch. A module with a pin PSB has an ST7920, which is not a KS0108.");
}
