// SPDX-License-Identifier: GPL-2.0
/* What setup has found, as parameters of our overlay or as properties of a device tree. */

#include "setup.h"

/* Return: whether each chip has its own select line, which is active at @level. */
static bool has_line_per_chip(const struct findings *found, bool level)
{
	unsigned int all = (1U << found->select_lines) - 1;
	bool matches = chip_count(&found->config) == found->select_lines;

	for (unsigned int chip = 0; chip < found->select_lines; chip++)
		matches &= found->config.selects[chip] == (level ? 1U << chip : all ^ 1U << chip);

	return matches;
}

void print_crossed_wires(const struct findings *found)
{
	const struct line *real = found->config.lines, *described = found->described->lines;

	for (unsigned int wire = 0; wire < LINE_COUNT; wire++)
		for (unsigned int meant = 0; meant < LINE_COUNT; meant++)
			if (meant != wire && same_line(&real[wire], &described[meant]))
				printf("  %s goes to the panel's %s, but was meant for its %s.\n",
				       pin_name(&real[wire]), line_name(wire), line_name(meant));
}

void list_parameters(const struct findings *found, char **list)
{
	const struct panel_config *config = &found->config;
	bool one_chip_one_line = found->select_lines == 1 && chip_count(config) == 1;

	for (unsigned int line = 0; line < ORDER_WIRES; line++)
		if (config->lines[line].offset != found->described->lines[line].offset)
			*list++ = format("%s=%u", line < LINE_E ? format("d%u", line) :
					 line == LINE_E ? "e" : "rs", config->lines[line].offset);

	if (found->select_lines == 1)
		*list++ = one_chip_one_line ? "lcd64x64" : "one_cs";
	for (unsigned int line = 0; line < found->select_lines; line++) {
		unsigned int pin = config->lines[LINE_CS1 + line].offset;

		if (line >= 2 || pin != found->described->lines[LINE_CS1 + line].offset)
			*list++ = format("cs%u=%u", line + 1, pin);
	}
	if (config->width != (one_chip_one_line ? 64 : 128))
		*list++ = format("width=%u", config->width);
	if (config->height != 64)
		*list++ = format("height=%u", config->height);

	if (has_line_per_chip(found, false))
		*list++ = "cs_low";
	else if (!has_line_per_chip(found, true))
		for (unsigned int chip = 0; chip < chip_count(config); chip++)
			*list++ = format("sel%u=%u", chip + 1, config->selects[chip]);

	if (config->rotation)
		*list++ = format("rotate=%u", config->rotation);
	if (found->busy_ns)
		*list++ = format("busy=%u", found->busy_ns);
	*list = NULL;
}

static void print_gpios(const char *name, const struct line *lines, unsigned int count, bool invert)
{
	printf("\t%s-gpios =", name);
	for (const struct line *line = lines; line < lines + count; line++)
		printf("%s<%s%s>%c", line > lines && (line - lines) % 4 == 0 ? "\n\t\t" : " ",
		       line->reference,
		       !line->has_flags_cell ? "" : line->active_low != invert ? " 1" : " 0",
		       line == lines + count - 1 ? ';' : ',');
	putchar('\n');
}

void print_properties(const struct findings *found)
{
	const struct panel_config *config = &found->config;
	bool active_low = has_line_per_chip(found, false) && config->lines[LINE_CS1].has_flags_cell;

	puts("\nPut these properties into the panel's device-tree node, and reboot. They replace any\n"
	     "with the same names; also delete samsung,chip-selects if it is not among them.\n");
	print_gpios("data", &config->lines[LINE_DB0], 8, false);
	print_gpios("enable", &config->lines[LINE_E], 1, false);
	print_gpios("rs", &config->lines[LINE_RS], 1, false);
	print_gpios("cs", &config->lines[LINE_CS1], found->select_lines, active_low);
	if (!active_low && !has_line_per_chip(found, true))
		for (unsigned int chip = 0; chip < chip_count(config); chip++)
			printf("%s%u%s", chip ? " " : "\tsamsung,chip-selects = <",
			       config->selects[chip], chip + 1 < chip_count(config) ? "" : ">;\n");
	printf("\tsamsung,width = <%u>;\n\tsamsung,height = <%u>;\n\trotation = <%u>;\n",
	       config->width, config->height, config->rotation);
	if (found->busy_ns)
		printf("\tsamsung,busy-time-ns = <%u>;\n", found->busy_ns);
}
