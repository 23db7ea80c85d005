// SPDX-License-Identifier: GPL-2.0
/* Panics, and the verdict on the glass when no test program is left to give it. */

#include <linux/hex.h>
#include <linux/hrtimer.h>
#include <linux/panic_notifier.h>
#include <linux/reboot.h>

#include "../../drivers/compat.h"
#include "sim.h"

#define MAX_PANIC_MS 100

static struct sim_crash crash;
static struct hrtimer timer;
static u64 began_at;

static enum hrtimer_restart panic_in_interrupt(struct hrtimer *unused)
{
	panic("%s", crash.reason);
}

static void panic_at_edge(unsigned int line, bool level)
{
	if (line == crash.pin && level == crash.level && !--crash.edges) {
		sim_watch_edges(NULL);
		panic("%s", crash.reason);
	}
}

static int note_time(struct notifier_block *block, unsigned long action, void *reason)
{
	began_at = ktime_get_ns();

	return NOTIFY_DONE;
}

/* Getting here shows that the reboot was not stopped. */
static int judge(struct notifier_block *block, unsigned long action, void *command)
{
	static struct report report;
	static char digits[2 * 128 * 64 / 8 + 1];
	u64 ms = div_u64(ktime_get_ns() - began_at, NSEC_PER_MSEC);
	const char *fault = NULL;

	sim_catch_up();
	if (crash.index == SIM_D108)
		d108_report(&sim.d108, &report);
	else
		panel_report(&sim.panels[crash.index], &report);

	for (enum violation kind = 0; kind < VIOLATION_KINDS; kind++)
		if (report.tally.violations[kind])
			fault = violation_name(kind);
	if (memcmp(report.dots, crash.dots, report_size(&report) - offsetof(struct report, dots)))
		fault = "the picture is wrong";
	if (ms >= (crash.patience_ms ?: MAX_PANIC_MS))
		fault = "it took too long";

	for (unsigned int i = 0; i < sizeof(digits) - 1; i++)
		digits[i] = hex_asc_lo(report.dots[i / 2] >> i % 2 * 4);

	/* A line of the kernel's log is too short for a whole picture. */
	for (unsigned int i = 0; i < sizeof(digits) - 1; i += 512)
		pr_emerg("glass: %.512s\n", digits + i);
	pr_emerg("verdict: %s, after %llu ms\n", fault ?: "right", ms);

	return NOTIFY_DONE;
}

static int judge_power_off(struct sys_off_data *unused)
{
	return judge(NULL, 0, NULL);
}

int sim_crash(const struct sim_crash *request)
{
	static struct notifier_block first = { .notifier_call = note_time, .priority = INT_MAX };
	static struct notifier_block last = { .notifier_call = judge, .priority = 255 };

	crash = *request;
	began_at = ktime_get_ns();
	atomic_notifier_chain_register(&panic_notifier_list, &first);
	register_restart_handler(&last);
	register_sys_off_handler(SYS_OFF_MODE_POWER_OFF, SYS_OFF_PRIO_FIRMWARE + 1, judge_power_off,
				 NULL);

	switch (crash.how) {
	case SIM_PANIC_IN_INTERRUPT:
		hrtimer_setup(&timer, panic_in_interrupt, CLOCK_MONOTONIC, HRTIMER_MODE_REL);
		hrtimer_start(&timer, crash.delay_us * NSEC_PER_USEC, HRTIMER_MODE_REL);
		break;
	case SIM_PANIC_AT_EDGE:
		sim_watch_edges(panic_at_edge);
		break;
	case SIM_ONLY_JUDGE:
		break;
	}

	return 0;
}
