// SPDX-License-Identifier: GPL-2.0

#include "buses.h"

const struct spec expander_wiring = { .port_a = "4312XSWE" };

struct lcd *describe_bridge(const char *node, unsigned int width)
{
	struct lcd *lcd = device_by_node("serial", "dfl-d108", node);

	lcd->index = SIM_D108;
	must_run("modprobe dfl-d108");
	if (!on_pi())
		sim_call(SIM_POWER_ON, &(struct sim_request){ SIM_D108, .config.width = width });
	bind_lcd(lcd);

	return lcd;
}

struct lcd *plug_bridge(const char *node, unsigned int width, bool console)
{
	struct lcd *lcd = describe_bridge(node, width);

	open_lcd(lcd, console);
	if (console)
		open_console();
	expect_glass(lcd, blank_picture(width, 64));

	return lcd;
}

struct lcd *describe_expander(struct spec spec, bool present)
{
	struct lcd *lcd;

	must_run("rmmod pinctrl_mcp23s08_i2c 2>/dev/null; true");
	spec.node = "ks0108";
	lcd = describe(&spec);
	power_expander_on(&expander_wiring);
	set_trouble((struct sim_trouble){ .expander_absent = !present });
	must_run("modprobe pinctrl-mcp23s08_i2c");

	return lcd;
}

struct lcd *await_panel(struct lcd *lcd)
{
	EVENTUALLY(exists(format("%s/invert", lcd->path)));
	open_lcd(lcd, false);
	expect_glass(lcd, blank_picture(128, 64));

	return lcd;
}

struct lcd *plug_expander(void)
{
	return await_panel(describe_expander((struct spec){ }, true));
}
