// SPDX-License-Identifier: GPL-2.0

#include "charlcd.h"

struct lcd *describe_ks0073(const char *node)
{
	struct lcd *lcd = device_by_node("spi", "ks0073", node);

	must_run("modprobe hd44780 && modprobe ks0073");
	sim_call(SIM_KS0073_POWER_ON, &(struct sim_request){ });
	bind_lcd(lcd);

	return lcd;
}

struct ks0073 look_at_ks0073(void)
{
	struct sim_request request = { };

	sim_call(SIM_GET_KS0073, &request);
	check_violations(&request.ks0073.tally, 0);

	return request.ks0073;
}
