// SPDX-License-Identifier: GPL-2.0
/*
 * check [PANEL]: test the running driver against the panel that is wired to this board.
 *
 * A child process runs the tests. However the child ends, this process puts everything back.
 */

#include <signal.h>
#include <stdatomic.h>
#include <sys/file.h>
#include <sys/prctl.h>
#include <sys/utsname.h>
#include <sys/wait.h>

#include "programs.h"
#include "state.h"
#include "tap.h"
#include "tests.h"
#include "trace.h"
#include "units.h"
#include "wiring.h"

static const int stop_signals[] = { SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE };
static atomic_int child, stopped;

static void stop_child(int signal)
{
	stopped = true;
	if (child > 0)
		kill(child, SIGKILL);
}

static void on_stop_signals(void (*action)(int))
{
	for (size_t i = 0; i < COUNT(stop_signals); i++)
		signal(stop_signals[i], action);
}

/* The report is meant to be published, so it has no host name, serial number or address. */
static void report_system(void)
{
	const char *board = read_line("/sys/firmware/devicetree/base/model");
	bool plain = access("/sys/module/ks0108_drm/parameters/fbdev_only", F_OK);
	const char *busy = read_line(lcd_file("busy_time_ns"));
	struct utsname system;

	uname(&system);
	report("board", *board ? board : "unknown");
	report("kernel", format("%s %s", system.release, system.machine));
	report("driver", format("the %s build%s", plain ? "plain" : "default",
				*busy ? format(", busy time %s ns", busy) : ""));
	report("wiring", describe_wiring());
}

static void run_tests(bool can_trace)
{
	const struct picture *picture = test_drawing(can_trace);

	if (!picture)
		return;
	test_repair(picture);
	stop_trace();
	test_timing();
	test_busy_time(ask_questions());
}

static void run_child(void)
{
	bool can_trace = create_trace();

	child = fork();
	if (!child) {
		on_stop_signals(SIG_DFL);
		prctl(PR_SET_PDEATHSIG, SIGKILL);
		if (!stopped)
			run_tests(can_trace);
		exit(EXIT_SUCCESS);
	}

	/* A signal may have come before fork() returned. */
	if (stopped)
		stop_child(SIGINT);
	waitpid(child, NULL, 0);
	child = 0;
}

/* Otherwise the framebuffer could get the number of standard output, and be printed into. */
static void fill_closed_streams(void)
{
	int fd;

	do {
		fd = open("/dev/null", O_RDWR);
	} while (fd >= 0 && fd <= STDERR_FILENO);
	close(fd);
}

/* One check at a time, since all panels share the consoles. This lock leaves no file behind. */
static bool another_check_runs(void)
{
	int fd = open("/sys/class/graphics", O_RDONLY | O_CLOEXEC);

	return flock(fd, LOCK_EX | LOCK_NB) && errno == EWOULDBLOCK;
}

/* Return: why no panel can be tested, or NULL. */
static const char *find_obstacle(const char *name)
{
	if (another_check_runs())
		return "another check is running";
	if (!choose_lcd(name))
		return "no working panel; ks0108ctl status says why";
	if (geteuid())
		return "this needs root; run it with sudo";
	if (!open_lcd())
		return "the panel has no /dev/fbN";
	find_units();

	return find_user();
}

int main(int argc, char **argv)
{
	const char *obstacle, *fault;

	fill_closed_streams();
	setlinebuf(stdout);
	if (argc > 2 || (argc == 2 && *argv[1] == '-')) {
		fputs("Usage: ks0108ctl check [PANEL]\n", stderr);
		return EXIT_USAGE;
	}
	obstacle = find_obstacle(argv[1]);
	if (obstacle)
		skip_all(obstacle);

	tap_start(DRAWING_TESTS + TIMING_TESTS + QUESTIONS + OTHER_TESTS);
	read_wiring();
	report_system();
	save_state();
	close_lcd();

	on_stop_signals(stop_child);
	obstacle = hold_units();
	if (obstacle)
		report("stopped", obstacle);
	else
		run_child();
	/* The commands that put things back inherit this. */
	on_stop_signals(SIG_IGN);

	fault = remove_traces() ? NULL : "the trace instance could not be removed";
	fault = restore_state() ?: fault;
	tap_result("putting everything back", release_units() ?: fault);

	return tap_finish();
}
