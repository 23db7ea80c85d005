// SPDX-License-Identifier: GPL-2.0

#include <sys/inotify.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

#include "programs.h"
#include "tap.h"
#include "units.h"

static int watcher = -1;
static bool disturbed;

/* A rebind would take the device away from a program that has it open. */
const char *find_user(void)
{
	glob_t nodes = find_paths(lcd_file("{graphics/fb,drm/card}*/dev"));
	glob_t files = find_paths("/proc/[0-9]*/fd/*");

	for (size_t i = 0; i < files.gl_pathc; i++) {
		int pid = atoi(files.gl_pathv[i] + strlen("/proc/"));
		struct stat file;

		if (pid == getpid() || stat(files.gl_pathv[i], &file) || !S_ISCHR(file.st_mode))
			continue;
		for (size_t node = 0; node < nodes.gl_pathc; node++)
			if (!strcmp(read_line(nodes.gl_pathv[node]),
				    format("%u:%u", major(file.st_rdev), minor(file.st_rdev))) &&
			    !belongs_to_a_unit(pid))
				return format("%s (process %d) has the panel open; stop it first",
					      read_line(format("/proc/%d/comm", pid)), pid);
	}

	return NULL;
}

void watch_for_programs(void)
{
	const char *const paths[] = {
		format("/dev/fb%d", lcd.number),
		find_card() ?: "",
		lcd_file("invert"),
		lcd_file(format("graphics/fb%d/blank", lcd.number)),
	};

	close(watcher);
	watcher = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
	for (size_t i = 0; i < COUNT(paths); i++)
		inotify_add_watch(watcher, paths[i], IN_CLOSE_WRITE);
}

/* Return: whether a writer has closed a watched file since the last call. */
static bool writer_has_left(void)
{
	struct inotify_event event;
	bool left = false;

	while (read(watcher, &event, sizeof(event)) > 0)
		left |= !!(event.mask & IN_CLOSE_WRITE);

	return left;
}

void close_unnoticed(int fd)
{
	disturbed |= writer_has_left();
	close(fd);
	writer_has_left();
}

void stop_if_disturbed(void)
{
	const char *user = find_user();

	if (user)
		bail_out(user);
	if (disturbed || writer_has_left())
		bail_out("another program draws on the panel; stop it first");
}

void stop_if_console_changed(const struct picture *before)
{
	static struct picture now;

	if (read_framebuffer(&now) && !same_picture(&now, before))
		bail_out("another program writes on the console; stop it first");
}
