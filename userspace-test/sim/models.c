// SPDX-License-Identifier: GPL-2.0
/* The models inside the guest, and what all of their controllers need. */

#include <linux/cleanup.h>
#include <linux/hrtimer.h>

#include "sim.h"

struct sim sim = { .lock = __SPIN_LOCK_UNLOCKED(sim.lock) };

u32 sim_divided_clock_ns(u32 hz)
{
	u32 mhz = READ_ONCE(sim.core_mhz) ?: 250;

	/* The divider is made for the top speed. */
	return round_up(DIV_ROUND_UP(mhz * 1000000, hz), 2) * 1000 /
	       (READ_ONCE(sim.idle_mhz) ?: mhz);
}

bool sim_transfer_fails(struct device *controller)
{
	scoped_guard(spinlock_irqsave, &sim.lock) {
		if (!sim.trouble.bus_fails)
			return false;
		sim.trouble.failed_transfers++;
	}
	dev_err(controller, "lost arbitration\n");

	return true;
}

void sim_sleep_until(ktime_t end)
{
	do {
		set_current_state(TASK_UNINTERRUPTIBLE);
	} while (schedule_hrtimeout(&end, HRTIMER_MODE_ABS));
}

void sim_expose(u64 now)
{
	const struct panel *panel = &sim.panels[0];
	u32 width = panel->config.width, height = panel->config.height;
	struct sim_film *film = &sim.film;
	struct sim_still *still = &film->stills[film->count];

	if (now - panel->tally.last_strobe_ns < NSEC_PER_MSEC || width < 16 ||
	    film->count == ARRAY_SIZE(film->stills))
		return;

	*still = (struct sim_still){ div_u64(panel->tally.last_change_ns, NSEC_PER_USEC) };
	for (unsigned int x = 0; x < 16; x++) {
		still->top |= panel_dot(panel, x, 0) << x;
		still->bottom |= panel_dot(panel, width - 16 + x, height - 1) << x;
	}

	if (!film->count || still->top != still[-1].top || still->bottom != still[-1].bottom)
		film->count++;
}
