// SPDX-License-Identifier: GPL-2.0
/* Calls to lcd-sim.ko. */

#include "rig.h"

bool on_pi(void)
{
	return !exists("/dev/lcd-sim");
}

void sim_call(unsigned int command, struct sim_request *request)
{
	static int fd;

	if (!fd)
		fd = open("/dev/lcd-sim", O_RDWR | O_CLOEXEC);
	CHECK(!ioctl(fd, command, request));
}

void set_health(const struct lcd *lcd, struct panel_health health)
{
	sim_call(SIM_SET_HEALTH, &(struct sim_request){ lcd->index, .health = health });
}

void upset(const struct lcd *lcd, struct upset upset)
{
	sim_call(SIM_UPSET, &(struct sim_request){ lcd->index, .upset = upset });
}

uint64_t await_traffic(void)
{
	struct sim_request request = { };

	sim_call(SIM_AWAIT_TRAFFIC, &request);

	return request.traffic_ns;
}

void set_trouble(struct sim_trouble trouble)
{
	sim_call(SIM_SET_TROUBLE, &(struct sim_request){ .trouble = trouble });
}

struct sim_trouble get_trouble(void)
{
	struct sim_request request = { };

	sim_call(SIM_GET_TROUBLE, &request);

	return request.trouble;
}
