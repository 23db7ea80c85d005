// SPDX-License-Identifier: GPL-2.0
/* ks0108ctl setup */

#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "setup.h"

#define SPEED_OFFER "Find the panel's real speed too? It takes up to three more questions."

/* Slow enough for long wires; the chips ask for 700 ns. */
#define EDGE_NS 3000

/* Where the overlays put CS1 to CS4: on a Pi's GPIOs, and on an expander */
static const unsigned int default_selects[2][SETUP_SELECTS] = { { 5, 6, 13, 19 }, { 2, 3, 1, 0 } };

/* Add the overlay's next select lines, as far as they are free. Return: how many there are. */
static unsigned int offer_selects(struct wiring *wiring, bool expander)
{
	unsigned int count;

	for (count = 0; count < SETUP_SELECTS; count++) {
		struct line *line = &wiring->lines[LINE_CS1 + count];
		struct line spare = { wiring->lines[LINE_E].controller,
				      default_selects[expander][count], false };
		const char *holder = line->controller ? NULL : line_holder(&spare);

		for (unsigned int i = 0; i < LINE_COUNT && !line->controller; i++)
			if (wiring->lines[i].controller && wiring->lines[i].offset == spare.offset)
				holder = line_name(i);
		if (holder) {
			printf("CS%u cannot be on pin %u, which is held by %s. If you need it, give cs%u= in config.txt and reboot.\n",
			       count + 1, spare.offset, holder, count + 1);
			break;
		}

		if (!line->controller)
			*line = spare;
		line->active_low = false;
	}

	return count;
}

/* A pin that is not the panel's may have anything on it, so none is driven on a guess. */
static unsigned int ask_for_selects(const struct wiring *wiring, unsigned int most)
{
	const char *pins = "";

	for (unsigned int i = 0; i < most; i++)
		pins = format("%s%sCS%u on %u", pins, i ? ", " : "", i + 1,
			      wiring->lines[LINE_CS1 + i].offset);

	for (;;) {
		const char *answer = ask(format("How many select lines have you wired? (1 to %u: %s)",
						most, pins));

		if (strlen(answer) == 1 && *answer >= '1' && *answer <= '0' + (int)most)
			return *answer - '0';
		printf("Please give a number from 1 to %u.\n", most);
	}
}

/* Whether each chip has a line of its own, on which it wants @level */
static bool is_one_line_each(const struct findings *found, bool level)
{
	unsigned int all = (1U << found->select_lines) - 1;
	bool is = chip_count(&found->wiring) == found->select_lines;

	for (unsigned int chip = 0; chip < found->select_lines; chip++)
		is &= found->wiring.selects[chip] == (level ? 1U << chip : all ^ 1U << chip);

	return is;
}

/* Fill @list with the overlay's parameters, and a NULL. */
static void list_parameters(const struct findings *found, char **list)
{
	const struct wiring *wiring = &found->wiring;
	bool one_chip_one_line = found->select_lines == 1 && chip_count(wiring) == 1;

	if (found->select_lines == 1)
		*list++ = one_chip_one_line ? "lcd64x64" : "one_cs";
	for (unsigned int line = 2; line < found->select_lines; line++)
		*list++ = format("cs%u=%u", line + 1, wiring->lines[LINE_CS1 + line].offset);
	if (wiring->width != (one_chip_one_line ? 64 : 128))
		*list++ = format("width=%u", wiring->width);
	if (wiring->height != 64)
		*list++ = format("height=%u", wiring->height);

	if (is_one_line_each(found, false))
		*list++ = "cs_low";
	else if (!is_one_line_each(found, true))
		for (unsigned int chip = 0; chip < chip_count(wiring); chip++)
			*list++ = format("sel%u=%u", chip + 1, wiring->selects[chip]);

	if (wiring->rotation)
		*list++ = format("rotate=%u", wiring->rotation);
	if (found->busy_ns)
		*list++ = format("busy=%u", found->busy_ns);
	*list = NULL;
}

static bool run_config_txt(char *command, const struct panel *panel, const struct findings *found)
{
	char *argv[16 + MAX_CHIPS] = {
		library_path("config-txt"), command, "-", format("%s", panel->name ?: "ks0108"),
	};

	list_parameters(found, argv + 4);

	return run(argv);
}

static struct findings find_settings(const struct panel *panel, const struct wiring *offered,
				     unsigned int most_selects)
{
	struct findings found;

	do {
		found = (struct findings){ *offered, ask_for_selects(offered, most_selects), 0 };
		for (unsigned int line = found.select_lines; line < MAX_SELECTS; line++)
			found.wiring.lines[LINE_CS1 + line].controller = NULL;

		borrow_panel(panel);
		release_lines();
		claim_lines(&found.wiring, EDGE_NS);
	} while (!find_geometry(&found));

	return found;
}

/* Return: false if the user wants to start again. */
static bool conclude(const struct panel *panel, const struct findings *found)
{
	draw_pattern(&found->wiring);
	puts("\nThe panel should now have a frame, numbered blocks, and a wedge at the top left.\n"
	     "This is its line for config.txt:\n");
	if (!run_config_txt("propose", panel, found))
		errx(EXIT_FAILURE, "cannot make the line");

	for (;;) {
		const char *answer = ask("Write it to config.txt, with a backup? (yes, no; or back, if the picture is wrong)");

		if (!strcmp(answer, "back"))
			return false;

		if (!strcmp(answer, "n") || !strcmp(answer, "no")) {
			puts("config.txt was left alone.");
			return true;
		}

		if (!strcmp(answer, "y") || !strcmp(answer, "yes")) {
			if (!run_config_txt("set", panel, found))
				errx(EXIT_FAILURE, "put the line into config.txt yourself");
			puts("Reboot to use it.");
			return true;
		}
		puts("That is none of those.");
	}
}

int setup_command(int argc, char **argv)
{
	unsigned int most_selects;
	struct findings found;
	struct wiring wiring;
	struct panel panel;
	bool expander;

	if (argc > 1)
		errx(EXIT_USAGE, "unexpected argument \"%s\"", argv[1]);
	if (geteuid())
		errx(EXIT_FAILURE, "only root can set up a panel; try sudo");

	panel = find_wiring(argc ? argv[0] : NULL, &wiring);
	if (panel.fb >= 0 && console_is_on(&panel) &&
	    !strncmp(ttyname(STDIN_FILENO) ?: "", "/dev/tty", 8) &&
	    strspn(ttyname(STDIN_FILENO) + 8, "0123456789"))
		errx(EXIT_FAILURE, "this console is on the panel, and would go dark; use another terminal");

	expander = panel.name && find_expander(&panel);
	puts("This shows pictures on the panel, and asks what you see. R/W is never raised.\n"
	     "Say back to start again; Ctrl-C leaves everything as it was.");
	most_selects = offer_selects(&wiring, expander);
	if (!most_selects)
		return EXIT_FAILURE;

	do {
		found = find_settings(&panel, &wiring, most_selects);
		/* An expander is slower than any chip. */
		if (!expander && ask_yes_or_no(SPEED_OFFER, true))
			find_speed(&found);
	} while (!conclude(&panel, &found));

	return EXIT_SUCCESS;
}
