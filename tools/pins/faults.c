// SPDX-License-Identifier: GPL-2.0
/* What setup does when the first picture is not right: checks, crossed wires, and a meter. */

#include <stdio.h>
#include <string.h>

#include "setup.h"

static void use_order(struct findings *found, const struct order *order)
{
	struct wiring before = found->wiring;

	for (unsigned int wire = 0; wire < ORDER_WIRES; wire++)
		found->wiring.lines[wire] = before.lines[order->lines[wire]];
	found->crossed = true;
	claim_found(found);
}

void name_crossed_wires(const struct findings *found)
{
	const struct line *real = found->wiring.lines, *described = found->described->lines;

	for (unsigned int wire = 0; wire < ORDER_WIRES; wire++)
		for (unsigned int meant = 0; meant < ORDER_WIRES; meant++)
			if (meant != wire && real[wire].offset == described[meant].offset)
				printf("  %s goes to the panel's %s, but was meant for its %s.\n",
				       pin_name(&real[wire]), line_name(wire), line_name(meant));
}

/* Return: YES if wires are crossed; @found then has them as they are. */
static enum answer find_crossing(struct findings *found)
{
	static const char *const questions[ORDER_PICTURES] = {
		[FIRST_WORDS] = "Is there a word of three letters on the panel? It may be upside down, or have\n"
				"specks around it. Type the word, or none.",
		[FIRST_ROWS] = "Do you see a few letters, with stripes in line with them? They may be broken,\n"
			       "or upside down. If one has no stripes at all, type that letter. If not, say none.",
		[LAST_ROWS] = "Here are other letters. If one has no stripes, type it. If not, say none.",
		[LAST_WORDS] = "Once more: is there a word of three letters now? Type the word, or none.",
	};
	struct order order;

	puts("\nTwo wires may be crossed. Trying each way takes a few seconds.");
	for (enum order_picture picture = 0; picture < ORDER_PICTURES;) {
		const char *answer;

		draw_orders(picture);
		while (!is_back(answer = ask(questions[picture])) && !is_none(answer) &&
		       !find_order(picture, answer, &order))
			puts("This picture cannot show that. If you are not sure of it, say none.");

		if (is_back(answer)) {
			if (!picture--)
				return BACK;
		} else if (is_none(answer)) {
			picture++;
		} else {
			use_order(found, &order);
			return YES;
		}
	}

	return NO;
}

/* In the common order of a module's 20 pins */
static const char *usual_pin(unsigned int line)
{
	if (line > LINE_CS1 + 1)
		return "";

	return format(" (usually its pin %u)", line < LINE_E ? 7 + line : line == LINE_E ? 6 :
		      line == LINE_RS ? 4 : 15 + line - LINE_CS1);
}

static enum answer check_wire(const struct wiring *wiring, unsigned int line)
{
	enum answer answer;

	set_voltage(line, true);
	answer = ask_yes_or_no(format("Touch the panel's %s%s. Does the meter show about 3.3 V?",
				      line_name(line), usual_pin(line)), NO_DEFAULT);
	while (answer == NO) {
		printf("The wire from %s does not reach %s: it is loose, broken, or on another pin.\n",
		       pin_name(&wiring->lines[line]), line_name(line));
		answer = ask_yes_or_no("Mend it, and measure again. Is there about 3.3 V now?",
				       NO_DEFAULT);
	}
	set_voltage(line, false);

	return answer;
}

void walk_wires(const struct findings *found, unsigned int first)
{
	const struct wiring *wiring = &found->wiring;

	puts("\nCheck the wires with a voltmeter, at the panel's end. Keep the black probe on the\n"
	     "panel's ground (usually its pin 1). Only the wire that is asked about is high.\n"
	     "Keep the red probe off Vee and V0. To leave this walk, say back.");
	for (unsigned int line = 0; line < LINE_COUNT; line++)
		if (line != LINE_RW && line != LINE_RESET)
			set_voltage(line, false);

	for (unsigned int line = first; line < LINE_COUNT; line++)
		if (line != LINE_RW && line != LINE_RESET && wiring->lines[line].controller &&
		    check_wire(wiring, line) == BACK)
			return;

	puts("Each of those wires now reaches its pin. If the picture is still wrong, look for two\n"
	     "that touch. A module with a pin PSB has an ST7920, which is not a KS0108.");
}

void look_for_fault(struct findings *found, bool dark)
{
	static const char checks[] =
		"The picture stays up while you check these:\n"
		" 1. Contrast. Turn the potentiometer from end to end; near one end all dots go dark.\n"
		"    If they never do, check 5 V, ground, and that V0 gets its voltage from Vee.\n"
		" 2. Reset. RST must be at 5 V; 3.3 V may not be enough.\n";
	/* With R/W on a line, that may be one of the two, and must not be raised on a guess. */
	bool grounded = !found->wiring.lines[LINE_RW].controller;
	enum answer answer = YES;

	if (dark)
		answer = ask_yes_or_no(format("%s%sIs all that right, and is there still no arrow?",
					      checks,
					      grounded ? " 3. R/W must be wired to ground.\n" : ""),
				       NO_DEFAULT);
	else if (grounded)
		answer = ask_yes_or_no("Is the panel's R/W (usually its pin 5) wired to ground?",
				       NO_DEFAULT);
	if (answer == NO && !dark)
		puts("Left open, it gives garbage, and can damage the Pi. Switch off, and ground it.");
	if (answer != YES)
		return;

	/* An order that has been tried, and gave no arrows either, was misread. */
	if (found->crossed) {
		memcpy(found->wiring.lines, found->described->lines,
		       ORDER_WIRES * sizeof(struct line));
		found->crossed = false;
		claim_found(found);
	} else if (grounded) {
		answer = find_crossing(found);
		if (answer == YES) {
			puts("\nThese wires are crossed. You need not move them; setup goes on with them as they are.");
			name_crossed_wires(found);
		}
		if (answer != NO)
			return;
	}

	walk_wires(found, 0);
}
