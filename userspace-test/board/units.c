// SPDX-License-Identifier: GPL-2.0
/*
 * When the panel is unbound, systemd stops the units that are bound to it. When the panel
 * returns, systemd starts every unit that the panel wants, even one that the user has stopped.
 *
 * A mask in /run cannot override a unit in /etc. So each such unit gets a drop-in, whose condition
 * fails while this process's working directory has a file with the unit's name. If this process
 * is killed, the condition holds no unit back.
 */

#include <libgen.h>
#include <sys/stat.h>
#include <wordexp.h>

#include "units.h"

#define SYSTEMD		"/run/systemd/system"
#define DROP_IN		"ks0108-check.conf"
#define HOLD_DIRECTORY	"/run/ks0108-check"

/* The properties that name the units which start, stop, or conflict with a unit */
#define STARTS		"Wants,Requires,BindsTo,Upholds"
#define STOPS		"BoundBy,RequiredBy,ConsistsOf,PropagatesStopTo"
#define CONFLICTS	"Conflicts,ConflictedBy"

enum state { INACTIVE, WITHOUT_PROCESS, RUNNING, STARTING };

static struct unit {
	const char *name, *properties;
	/* Before the check */
	enum state state;
	bool to_stop, to_hold, to_restart;
	struct unit *next;
} *units;

static char *property(const char *properties, const char *name)
{
	const char *line = strstr(properties, format("\n%s=", name));
	const char *value = line ? strchr(line, '=') + 1 : "";

	return strndup(value, strcspn(value, "\n"));
}

static struct unit *known_unit(const char *name)
{
	struct unit *unit = units;

	while (unit && strcmp(unit->name, name))
		unit = unit->next;

	return unit;
}

static enum state state_of(const char *properties)
{
	const char *state = property(properties, "ActiveState");

	if (!strcmp(state, "activating"))
		return STARTING;
	if (strcmp(state, "active") && strcmp(state, "reloading"))
		return INACTIVE;

	return atoi(property(properties, "MainPID")) ? RUNNING : WITHOUT_PROCESS;
}

/* @name may also be the path of a device. Return: NULL for a unit that is absent or masked. */
static struct unit *get_unit(const char *name)
{
	struct unit *unit = known_unit(name);
	const char *properties;

	if (unit)
		return unit;

	properties = run(format("echo; systemctl show -p Id,LoadState,ActiveState,MainPID,%s,%s,%s -- '%s'",
				STARTS, STOPS, CONFLICTS, name));
	if (!properties || strcmp(property(properties, "LoadState"), "loaded"))
		return NULL;

	unit = calloc(1, sizeof(*unit));
	if (!unit)
		abort();
	unit->name = property(properties, "Id");
	unit->properties = properties;
	unit->state = state_of(properties);
	unit->next = units;
	units = unit;

	return unit;
}

static void visit_related(const struct unit *unit, const char *relations,
			  void (*visit)(struct unit *))
{
	for (char *rest = strdup(relations); rest;) {
		wordexp_t names;

		/* systemctl quotes the names as for a shell. */
		if (wordexp(property(unit->properties, strsep(&rest, ",")), &names, WRDE_NOCMD))
			continue;
		for (size_t i = 0; i < names.we_wordc; i++) {
			const char *name = names.we_wordv[i];
			bool is_device = !strcmp(strrchr(name, '.') ?: "", ".device");
			struct unit *related = is_device ? NULL : get_unit(name);

			if (related)
				visit(related);
		}
	}
}

static void plan_to_hold(struct unit *unit);

static void plan_to_restart(struct unit *unit)
{
	unit->to_restart = unit->state != INACTIVE;
}

static void plan_to_stop(struct unit *unit)
{
	if (unit->state == INACTIVE || unit->to_stop)
		return;

	unit->to_stop = true;
	unit->to_restart = true;
	visit_related(unit, STOPS, plan_to_stop);
	plan_to_hold(unit);
}

static void plan_to_hold(struct unit *unit)
{
	if (unit->to_hold || (unit->state != INACTIVE && !unit->to_stop))
		return;

	unit->to_hold = true;
	visit_related(unit, STARTS, plan_to_hold);
	/* A start stops these units, even if its condition fails. */
	visit_related(unit, CONFLICTS, plan_to_restart);
}

/* A program that the panel has started is likely to draw on it. */
static void plan_for_wanted(struct unit *unit)
{
	if (unit->state == RUNNING || unit->state == STARTING)
		plan_to_stop(unit);
	plan_to_hold(unit);
}

static void plan_for_device(const char *path)
{
	const struct unit *device = get_unit(path);

	if (!device)
		return;
	visit_related(device, STOPS, plan_to_stop);
	visit_related(device, STARTS, plan_for_wanted);
}

void find_units(void)
{
	glob_t nodes = find_paths("/dev/fb*");

	if (access(SYSTEMD, F_OK))
		return;

	/* Each name of a device is a unit of its own. The first comes from our udev rule. */
	plan_for_device("sys-subsystem-graphics-ks0108.device");
	plan_for_device(lcd_file(format("graphics/fb%d", lcd.number)));
	for (size_t i = 0; i < nodes.gl_pathc; i++)
		if (fb_number(nodes.gl_pathv[i]) == lcd.number)
			plan_for_device(nodes.gl_pathv[i]);
}

bool belongs_to_a_unit(int pid)
{
	const char *groups = read_file(format("/proc/%d/cgroup", pid), NULL) ?: "";

	for (const struct unit *unit = units; unit; unit = unit->next)
		if (unit->to_stop && strstr(groups, format("/%s\n", unit->name)))
			return true;

	return false;
}

/* With no @names, there is nothing to do. */
static const char *command_units(const char *command, const char *names)
{
	if (!*names || run(format("systemctl --quiet %s --%s", command, names)))
		return NULL;

	return format("\"systemctl %s%s\" has failed", command, names);
}

static const char *reread_units(void)
{
	return run("systemctl daemon-reload") ? NULL : "\"systemctl daemon-reload\" has failed";
}

/* Also those of a run that was killed. Return: whether there were any. */
static bool remove_holds(void)
{
	glob_t files = find_paths("{" SYSTEMD "/*.d/" DROP_IN "," HOLD_DIRECTORY "/*}");

	for (size_t i = 0; i < files.gl_pathc; i++) {
		unlink(files.gl_pathv[i]);
		rmdir(dirname(files.gl_pathv[i]));
	}
	rmdir(HOLD_DIRECTORY);

	return files.gl_pathc;
}

static bool hold(const struct unit *unit)
{
	const char *folder = format(SYSTEMD "/%s.d", unit->name);

	mkdir(HOLD_DIRECTORY, 0755);
	mkdir(folder, 0755);

	return !chdir(HOLD_DIRECTORY) && create_file(unit->name, "") &&
	       create_file(format("%s/" DROP_IN, folder),
			   format("[Unit]\nConditionPathExists=!/proc/%d/cwd/%%n\n", getpid()));
}

const char *hold_units(void)
{
	bool changed = remove_holds();
	const char *names = "";

	for (const struct unit *unit = units; unit; unit = unit->next) {
		if (unit->to_hold && !hold(unit))
			return format("cannot hold %s back: %s", unit->name, strerror(errno));
		if (unit->to_stop)
			names = format("%s '%s'", names, unit->name);
		changed |= unit->to_hold;
	}
	if (*names)
		printf("# stopping, until the check ends:%s\n", names);

	return (changed ? reread_units() : NULL) ?: command_units("stop", names);
}

static const char *restart(enum state state)
{
	const char *names = "";

	for (const struct unit *unit = units; unit; unit = unit->next) {
		if (!unit->to_restart || unit->state != state)
			continue;
		unlink(format(HOLD_DIRECTORY "/%s", unit->name));
		names = format("%s '%s'", names, unit->name);
	}

	/* A unit that had not finished starting may never do so. */
	if (state == STARTING)
		return command_units("start --no-block", names);

	return command_units("start", names);
}

/* A start that still waits in systemd's queue would run as soon as its unit is released. */
static void cancel_starts(void)
{
	const char *names = "";

	for (const struct unit *unit = units; unit; unit = unit->next)
		if (unit->to_hold && !access(format(HOLD_DIRECTORY "/%s", unit->name), F_OK))
			names = format("%s '%s'", names, unit->name);

	/* This fails, and does no harm, for a unit that refuses to be stopped by hand. */
	command_units("stop --job-mode=ignore-dependencies", names);
}

const char *restart_setup_units(void)
{
	cancel_starts();

	return restart(WITHOUT_PROCESS);
}

const char *restart_program_units(void)
{
	const char *fault = restart(RUNNING);

	return restart(STARTING) ?: fault;
}

const char *release_units(void)
{
	cancel_starts();

	return remove_holds() ? reread_units() : NULL;
}
