// SPDX-License-Identifier: GPL-2.0
/* ks0108ctl setup */

#include <linux/kd.h>
#include <linux/major.h>
#include <linux/vt.h>
#include <sys/ioctl.h>
#include <sys/sysmacros.h>

#include "../commands.h"
#include "setup.h"

/* Where the overlays put CS1 to CS4: on a Pi's GPIOs, and on an expander */
static const unsigned int default_selects[2][SETUP_SELECTS] = { { 5, 6, 13, 19 }, { 2, 3, 1, 0 } };

/* Our overlays need a config.txt, and keep all lines on one controller. */
static bool uses_our_overlay(const struct panel_config *config)
{
	for (const struct line *line = config->lines; line < config->lines + LINE_COUNT; line++)
		if (line->controller && strcmp(line->controller, config->lines[LINE_E].controller))
			return false;

	return find_paths("/boot/{firmware/,}config.txt").gl_pathc;
}

/* Fill in unset select lines with their default pins, until a pin is taken. Return: the total. */
static unsigned int offer_selects(struct panel_config *config, bool expander)
{
	const char *controller = config->lines[LINE_E].controller;
	unsigned int count;

	for (count = 0; count < SETUP_SELECTS; count++) {
		struct line *line = &config->lines[LINE_CS1 + count];
		struct line spare = numbered_line(controller, default_selects[expander][count]);
		const char *holder = line->controller ? NULL : line_holder(&spare);

		/* On another board, anything may be on the pin with that number. */
		if (!line->controller && !uses_our_overlay(config) && !is_pi_controller(controller))
			break;
		for (unsigned int i = 0; i < LINE_COUNT && !line->controller; i++)
			if (same_line(&config->lines[i], &spare))
				holder = line_name(i);
		if (holder) {
			printf("CS%u cannot be on %s, which is held by %s. If you need it, give cs%u= in config.txt and reboot.\n",
			       count + 1, pin_name(&spare), holder, count + 1);
			break;
		}

		if (!line->controller)
			*line = spare;
		line->active_low = false;
	}

	return count;
}

/* Ask instead of trying: a GPIO that is not wired to the panel may drive something else. */
static bool count_selects(struct findings *found)
{
	struct line *selects = &found->config.lines[LINE_CS1];
	const char *pins = "", *answer;
	int most;

	for (most = 0; most < SETUP_SELECTS && selects[most].controller; most++)
		pins = format("%s\n  CS%u belongs on %s", pins, most + 1, pin_name(&selects[most]));

	for (;;) {
		answer = ask(format("How many select lines have you wired? Most panels have 2.%s",
				    pins));
		if (is_back(answer))
			return false;
		if (strlen(answer) == 1 && *answer >= '1' && *answer <= '0' + most)
			break;
		printf("Please give a number from 1 to %u.\n", most);
	}

	found->select_lines = *answer - '0';
	for (unsigned int line = found->select_lines; line < MAX_SELECTS; line++)
		selects[line].controller = NULL;

	return true;
}

static bool run_config_txt(char *command, const struct findings *found)
{
	char *argv[16 + ORDER_WIRES + MAX_CHIPS] = {
		library_path("config-txt"), command, "-",
		format("%s", found->panel->name ?: "ks0108"),
	};

	list_parameters(found, argv + 4);

	return run(argv);
}

static bool offer_result(struct findings *found)
{
	enum answer answer;

	draw_test_picture(&found->config);
	printf("\nThe panel should now have a frame, a wedge at the top left, and the number%s.\n"
	       "If it has not, type \"back\".\n", chip_count(&found->config) > 1 ?
	       "s 1, 2 and\nso on in reading order" : " 1");
	if (found->crossed) {
		puts("\nThe settings below allow for these crossed wires:");
		print_crossed_wires(found);
	}
	if (!uses_our_overlay(found->described)) {
		print_properties(found);
		return ask_yes_or_no("Is the picture right?", YES) == YES;
	}

	puts("\nThis is its line for config.txt:\n");
	if (!run_config_txt("propose", found))
		errx(EXIT_FAILURE, "cannot make the line");

	answer = ask_yes_or_no("Write it to config.txt, with a backup?", NO_DEFAULT);
	if (answer == YES && !run_config_txt("set", found))
		errx(EXIT_FAILURE, "put the line into config.txt yourself");
	if (answer != BACK)
		puts(answer == YES ? "Reboot to use it: sudo reboot" : "config.txt was left alone.");

	return answer != BACK;
}

static void keep_measurements(struct findings *earlier, const struct findings *later)
{
	for (unsigned int line = 0; line < LINE_COUNT; line++)
		if (later->config.lines[line].controller)
			earlier->config.lines[line] = later->config.lines[line];
	earlier->crossed = later->crossed;
	earlier->measured = true;
}

/* Going back to a step forgets what later steps have found, except for the meter's results. */
static void take_steps(const struct findings *start, bool expander)
{
	static bool (*const steps[])(struct findings *found) = {
		count_selects, find_rotation, find_selects, find_size, find_speed, offer_result,
	};
	struct findings known[ARRAY_SIZE(steps) + 1] = { *start };
	bool forward = true;

	for (size_t step = 0; step < ARRAY_SIZE(steps);) {
		known[step + 1] = known[step];
		if (step)
			take_over_lines(&known[step]);

		/* Skip the speed test behind an expander, which is slower than any chip. */
		if (!expander || steps[step] != find_speed)
			forward = steps[step](&known[step + 1]);
		for (size_t i = 0; i <= step && known[step + 1].measured; i++)
			keep_measurements(&known[i], &known[step + 1]);
		step = forward ? step + 1 : step - !!step;
	}
}

/* sudo runs its command on a new pty, so the terminals of our ancestors count too. */
static bool runs_on_text_console(void)
{
	int pid = getpid(), tty, mode;

	while (sscanf(strrchr(read_line(format("/proc/%d/stat", pid)), ')') ?: "",
		      ") %*c %d %*d %*d %d", &pid, &tty) == 2) {
		/* A desktop that was started from a console has put that into graphics mode. */
		if (major(tty) == TTY_MAJOR && minor(tty) <= MAX_NR_CONSOLES)
			return ioctl(open(format("/dev/tty%u", minor(tty)), O_RDONLY | O_NOCTTY),
				     KDGETMODE, &mode) || mode == KD_TEXT;
	}

	return false;
}

int setup_command(int argc, char **argv)
{
	struct panel_config config;
	struct panel_device panel;
	bool expander;

	if (argc > 1)
		errx(EXIT_USAGE, "unexpected argument \"%s\"", argv[1]);
	if (geteuid())
		errx(EXIT_FAILURE, "only root can set up a panel; try sudo");

	panel = find_gpio_panel(argc ? argv[0] : NULL, &config);
	if (panel.fb >= 0 && console_is_on(&panel) && runs_on_text_console())
		errx(EXIT_FAILURE, "this console is on the panel, and would go dark; use another terminal");

	expander = panel.name && find_expander(&panel);
	puts("This shows pictures on the panel, and asks what you see. R/W is never raised.\n"
	     "Type \"back\" to return to the question before; Ctrl-C leaves everything as it was.");
	if (!offer_selects(&config, expander))
		errx(EXIT_FAILURE, "setup needs at least one select line");

	take_steps(&(struct findings){ .panel = &panel, .described = &config, .config = config },
		   expander);

	return EXIT_SUCCESS;
}
