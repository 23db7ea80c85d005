// SPDX-License-Identifier: GPL-2.0
/* What setup does when the first picture is not right: checks, and a search for crossed wires. */

#include "setup.h"

static void use_order(struct findings *found, const struct order *order)
{
	struct panel_config before = found->config;

	for (unsigned int wire = 0; wire < ORDER_WIRES; wire++)
		found->config.lines[wire] = before.lines[order->lines[wire]];
	use_crossed_wires(found);
}

/* Return: YES if wires are crossed. @found then has their real order. */
static enum answer find_crossing(struct findings *found)
{
	static const char *const questions[ORDER_PICTURES] = {
		[FIRST_WORDS] = "Is there a word of three letters on the panel? It may be upside down, or have\n"
				"specks around it. Type the word, or \"none\".",
		[FIRST_ROWS] = "Do you see a few letters, with stripes in line with them? They may be broken,\n"
			       "or upside down. If one has no stripes at all, type that letter. If not, type \"none\".",
		[LAST_ROWS] = "Here are other letters. If one has no stripes, type it. If not, type \"none\".",
		[LAST_WORDS] = "Once more: is there a word of three letters now? Type the word, or \"none\".",
	};
	struct order order;

	puts("\nTwo wires may be crossed. Trying each way takes a few seconds.");
	for (enum order_picture picture = 0; picture < ORDER_PICTURES;) {
		const char *answer;

		draw_orders(picture);
		while (!is_back(answer = ask(questions[picture])) && !is_none(answer) &&
		       !find_order(picture, answer, &order))
			puts("This picture cannot show that. If you are not sure of it, type \"none\".");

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

/* Return: YES if contrast and reset are right, and the panel is still empty. */
static enum answer check_dark_panel(const struct findings *found)
{
	static const struct {
		const char *question;
		const char *hint;
	} checks[] = {
		{ "Turn the contrast potentiometer slowly from end to end. Near one end, all dots\n"
		  "should go dark; leave it just short of that. Did they go dark?",
		  "Then the panel lacks 5 V or ground, or V0 does not get its voltage from Vee." },
		{ "The panel's RST needs 5 V; 3.3 V may not be enough.\n"
		  "Does it have 5 V?",
		  "Wire RST to 5 V. If a wire from a GPIO is on it, take that off first." },
	};
	enum answer answer;

	for (int i = 0; i < (int)ARRAY_SIZE(checks); i += answer == BACK ? -1 : 1) {
		if (i < 0)
			return BACK;

		answer = ask_yes_or_no(checks[i].question, NO_DEFAULT);
		if (answer == NO) {
			ask(format("%s\nSwitch off before you move a wire, and then run setup again.\n"
				   "If it was only a loose contact, press Enter.", checks[i].hint));
			return NO;
		}

		/* A chip that was without power, or in reset, has lost the picture. */
		draw_arrows(found);
	}

	return ask_yes_or_no("The picture has been drawn again. Is the panel still empty?",
			     NO_DEFAULT);
}

void look_for_fault(struct findings *found, bool dark)
{
	/* If R/W is on a GPIO, it may be one of the crossed wires, and a trial could raise it. */
	bool grounded = !found->config.lines[LINE_RW].controller;
	enum answer answer = YES;

	if (grounded)
		answer = ask_yes_or_no("Is the panel's R/W wired to ground?", NO_DEFAULT);
	if (answer == NO)
		stop_for_safety("Left open, R/W can damage it. With the power off, wire R/W to ground.");
	if (answer == YES && dark) {
		draw_arrows(found);
		answer = check_dark_panel(found);
	}
	if (answer != YES)
		return;

	/* If correcting crossed wires has not brought the arrows either, only the meter is left. */
	if (found->crossed || !grounded || find_crossing(found) == NO)
		measure_wires(found, 0);
}
