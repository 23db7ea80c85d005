// SPDX-License-Identifier: GPL-2.0
/* Waking a test just as the driver starts to use its bus. */

#include <linux/completion.h>
#include <linux/timekeeping.h>

#include "sim.h"

/* Longer than any pause of the repair, also on a slow host */
#define PATIENCE (120 * HZ)

static DECLARE_COMPLETION(traffic_seen);
static u64 seen_at;
static int waiting;

void sim_note_traffic(void)
{
	if (!READ_ONCE(waiting) || !xchg(&waiting, 0))
		return;

	seen_at = ktime_get_ns();
	complete(&traffic_seen);
}

static void note_edge(unsigned int line, bool level)
{
	sim_note_traffic();
}

int sim_await_traffic(u64 *ns)
{
	long left;

	reinit_completion(&traffic_seen);
	WRITE_ONCE(waiting, 1);
	sim_watch_edges(note_edge);
	left = wait_for_completion_interruptible_timeout(&traffic_seen, PATIENCE);
	sim_watch_edges(NULL);
	*ns = seen_at;

	return left > 0 ? 0 : left ?: -ETIMEDOUT;
}
