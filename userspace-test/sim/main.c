// SPDX-License-Identifier: GPL-2.0
/* /dev/lcd-sim. Behind it the models see each edge with the guest's time. */

#include <linux/cleanup.h>
#include <linux/fs.h>
#include <linux/miscdevice.h>
#include <linux/module.h>
#include <linux/slab.h>
#include <linux/string.h>
#include <linux/uaccess.h>

#include "sim.h"

static int sim_model_request(unsigned int command, struct sim_request *request)
{
	struct panel *panel = &sim.panels[request->index % SIM_PANELS];
	bool d108 = request->index == SIM_D108;

	guard(spinlock_irqsave)(&sim.lock);

	sim_catch_up();

	switch (command) {
	case SIM_POWER_ON:
		if (d108)
			d108_init(&sim.d108, request->config.width, ktime_get_ns());
		else
			panel_init(panel, &request->config);
		return 0;
	case SIM_SET_HEALTH:
		panel_set_health(panel, &request->health);
		return 0;
	case SIM_UPSET:
		if (d108)
			d108_scramble(&sim.d108);
		else
			panel_upset(panel, &request->upset, ktime_get_ns());
		return 0;
	case SIM_SET_TROUBLE:
		sim.trouble = request->trouble;
		sim_choose_gpio_calls();
		return 0;
	case SIM_GET_TROUBLE:
		request->trouble = sim.trouble;
		return 0;
	case SIM_TAKE_FILM:
		sim_expose(ktime_get_ns());
		request->film = sim.film;
		sim.film.count = 0;
		return 0;
	case SIM_EXPANDER_POWER_ON:
		sim.core_mhz = request->expander.core_mhz;
		sim.idle_mhz = request->expander.idle_mhz;
		sim_expander_power_on(&request->expander);
		return 0;
	case SIM_KS0073_POWER_ON:
		ks0073_init(&sim.ks0073, ktime_get_ns());
		return 0;
	case SIM_GET_KS0073:
		request->ks0073 = sim.ks0073;
		return 0;
	case SIM_GET_REPORT:
		if (d108)
			d108_report(&sim.d108, &request->report);
		else
			panel_report(panel, &request->report);
		return 0;
	default:
		return -ENOTTY;
	}
}

static long sim_ioctl(struct file *file, unsigned int command, unsigned long argument)
{
	void __user *user = (void __user *)argument;
	struct sim_request *request __free(kfree) = memdup_user(user, sizeof(*request));
	int ret = 0;

	if (IS_ERR(request))
		return PTR_ERR(no_free_ptr(request));

	if (command == SIM_ADD_DEVICE)
		ret = sim_add_device(request->index % SIM_PANELS, &request->device);
	else if (command == SIM_SHUT_DOWN_DEVICE)
		sim_shut_down_device(request->index % SIM_PANELS);
	else if (command == SIM_REMOVE_DEVICE)
		sim_remove_device(request->index % SIM_PANELS);
	else if (command == SIM_SUSPEND_DEVICE || command == SIM_RESUME_DEVICE)
		ret = sim_suspend_device(request->index % SIM_PANELS,
					 command == SIM_SUSPEND_DEVICE);
	else if (command == SIM_AWAIT_TRAFFIC)
		ret = sim_await_traffic(&request->traffic_ns);
	else if (command == SIM_CRASH)
		ret = sim_crash(&request->crash);
	else
		ret = sim_model_request(command, request);

	return copy_to_user(user, request, sizeof(*request)) ? -EFAULT : ret;
}

static const struct file_operations sim_fops = {
	.owner = THIS_MODULE,
	.unlocked_ioctl = sim_ioctl,
};

static struct miscdevice sim_misc = {
	.minor = MISC_DYNAMIC_MINOR,
	.name = "lcd-sim",
	.fops = &sim_fops,
};

/* There is no exit: the module lasts as long as the guest. */
static int __init sim_init(void)
{
	static struct platform_driver *const drivers[] = {
		&sim_gpio_driver, &sim_i2c_driver, &sim_uart_driver, &sim_spi_driver,
		&sim_pi_spi_driver,
	};
	int ret;

	ret = platform_register_drivers(drivers, ARRAY_SIZE(drivers));
	if (ret)
		return ret;

	/* The first controller is in the device tree, where there is one. */
	for (int id = IS_ENABLED(CONFIG_X86) ? 0 : 1; id < SIM_CONTROLLERS; id++) {
		ret = PTR_ERR_OR_ZERO(platform_device_register_simple("sim-gpio", id, NULL, 0));
		if (ret)
			return ret;
	}

	return misc_register(&sim_misc);
}
module_init(sim_init);

MODULE_DESCRIPTION("Simulated LCDs for the ks0108 tests");
MODULE_LICENSE("GPL");
