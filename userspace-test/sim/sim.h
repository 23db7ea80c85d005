/* SPDX-License-Identifier: GPL-2.0 */

#ifndef SIM_H
#define SIM_H

#include <linux/platform_device.h>
#include <linux/spinlock.h>

#include "../model/mcp23x17.h"
#include "sim_ioctl.h"

/* What a Pi 5's I2C says of lost arbitration. A driver might take it for "not yet". */
#define SIM_ERROR (-EAGAIN)

struct sim {
	/* Guards the rest. */
	spinlock_t lock;
	struct panel panels[SIM_PANELS];
	struct d108 d108;
	struct ks0073 ks0073;
	struct mcp23x17 expander;
	u32 core_mhz;
	u32 idle_mhz;
	struct sim_trouble trouble;
	struct sim_film film;
};

extern struct sim sim;
extern struct platform_driver sim_gpio_driver;
extern struct platform_driver sim_i2c_driver;
extern struct platform_driver sim_uart_driver;
extern struct platform_driver sim_spi_driver;
extern struct platform_driver sim_pi_spi_driver;

/* Bring the models up to date with the GPIOs; call it with the lock held. */
void sim_catch_up(void);
/* Add the glass to the film if it has changed and the bus is at rest; the lock is held. */
void sim_expose(u64 now);
/* A line of the first controller reaches its pin; the lock is held. */
void sim_drive(unsigned int line, bool level, u64 now);
void sim_expander_power_on(const struct sim_expander *setup);
/* Its pins follow the byte that has just ended, as late as the data sheet allows or at once. */
void sim_expander_byte_ends(u64 now);
void sim_expander_note_transfer(u32 bytes, u64 ns);
/* The period of a bus clock, which a Pi gets by dividing its core clock by an even number */
u32 sim_divided_clock_ns(u32 hz);
/* Return: whether the transfer that begins is to fail at once. That is logged, as on a Pi 5. */
bool sim_transfer_fails(struct device *controller);
void sim_sleep_until(ktime_t end);
int sim_crash(const struct sim_crash *request);
/* The first controller calls @watcher after each write, unless that is NULL. */
void sim_watch_edges(void (*watcher)(unsigned int line, bool level));
/* After a change of the trouble */
void sim_choose_gpio_calls(void);
/* Wake the caller of sim_await_traffic(), if there is one. */
void sim_note_traffic(void);
int sim_await_traffic(u64 *ns);
int sim_add_device(unsigned int index, const struct sim_device *description);
void sim_shut_down_device(unsigned int index);
int sim_suspend_device(unsigned int index, bool suspend);
void sim_remove_device(unsigned int index);

#endif
