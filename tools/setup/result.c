// SPDX-License-Identifier: GPL-2.0
/* What setup has found, as parameters of our overlay or as properties of a device tree. */

#include <stdio.h>

#include "setup.h"

/* Whether each chip has a line of its own, on which it wants @level */
static bool is_one_line_each(const struct findings *found, bool level)
{
	unsigned int all = (1U << found->select_lines) - 1;
	bool is = chip_count(&found->wiring) == found->select_lines;

	for (unsigned int chip = 0; chip < found->select_lines; chip++)
		is &= found->wiring.selects[chip] == (level ? 1U << chip : all ^ 1U << chip);

	return is;
}

void list_parameters(const struct findings *found, char **list)
{
	const struct panel_config *wiring = &found->wiring;
	bool one_chip_one_line = found->select_lines == 1 && chip_count(wiring) == 1;

	for (unsigned int line = 0; line < ORDER_WIRES; line++)
		if (wiring->lines[line].offset != found->described->lines[line].offset)
			*list++ = format("%s=%u", line < LINE_E ? format("d%u", line) :
					 line == LINE_E ? "e" : "rs", wiring->lines[line].offset);

	if (found->select_lines == 1)
		*list++ = one_chip_one_line ? "lcd64x64" : "one_cs";
	for (unsigned int line = 0; line < found->select_lines; line++) {
		unsigned int pin = wiring->lines[LINE_CS1 + line].offset;

		if (line >= 2 || pin != found->described->lines[LINE_CS1 + line].offset)
			*list++ = format("cs%u=%u", line + 1, pin);
	}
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

static void print_gpios(const char *name, const struct line *lines, unsigned int count, bool invert)
{
	printf("\t%s-gpios =", name);
	for (const struct line *line = lines; line < lines + count; line++)
		printf("%s<%s%s>%c", line > lines && (line - lines) % 4 == 0 ? "\n\t\t" : " ",
		       line->reference, !line->has_flags ? "" : line->active_low != invert ? " 1" : " 0",
		       line == lines + count - 1 ? ';' : ',');
	putchar('\n');
}

void print_properties(const struct findings *found)
{
	const struct panel_config *wiring = &found->wiring;
	bool active_low = is_one_line_each(found, false) && wiring->lines[LINE_CS1].has_flags;

	puts("\nPut these properties into the panel's device-tree node, and reboot. They replace any\n"
	     "with the same names; also delete samsung,chip-selects if it is not among them.\n");
	print_gpios("data", &wiring->lines[LINE_DB0], 8, false);
	print_gpios("enable", &wiring->lines[LINE_E], 1, false);
	print_gpios("rs", &wiring->lines[LINE_RS], 1, false);
	print_gpios("cs", &wiring->lines[LINE_CS1], found->select_lines, active_low);
	if (!active_low && !is_one_line_each(found, true))
		for (unsigned int chip = 0; chip < chip_count(wiring); chip++)
			printf("%s%u%s", chip ? " " : "\tsamsung,chip-selects = <",
			       wiring->selects[chip], chip + 1 < chip_count(wiring) ? "" : ">;\n");
	printf("\tsamsung,width = <%u>;\n\tsamsung,height = <%u>;\n\trotation = <%u>;\n",
	       wiring->width, wiring->height, wiring->rotation);
	if (found->busy_ns)
		printf("\tsamsung,busy-time-ns = <%u>;\n", found->busy_ns);
}
