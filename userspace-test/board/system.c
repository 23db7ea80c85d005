// SPDX-License-Identifier: GPL-2.0

#include <sched.h>
#include <sys/mount.h>
#include <time.h>

#include "system.h"

glob_t find_paths(const char *pattern)
{
	glob_t paths = { };

	if (glob(pattern, GLOB_BRACE, NULL, &paths))
		paths.gl_pathc = 0;

	return paths;
}

const char *find_path(const char *pattern)
{
	glob_t paths = find_paths(pattern);

	return paths.gl_pathc ? paths.gl_pathv[0] : NULL;
}

char *read_file(const char *path, size_t *size)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC);
	char *contents = read_all(fd, size);
	bool failed = errno;

	close(fd);

	return failed ? NULL : contents;
}

char *read_line(const char *path)
{
	char *text = read_file(path, NULL) ?: format("\n");

	return strsep(&text, "\n");
}

static bool write_with_flags(const char *path, const char *text, int flags)
{
	int fd = open(path, O_WRONLY | O_CLOEXEC | flags, 0644);
	bool written = write(fd, text, strlen(text)) >= 0;

	close(fd);

	return written;
}

bool write_file(const char *path, const char *text)
{
	return write_with_flags(path, text, 0);
}

bool create_file(const char *path, const char *text)
{
	return write_with_flags(path, text, O_CREAT | O_TRUNC);
}

char *run(const char *command)
{
	FILE *program = popen(command, "re");
	char *output;

	if (!program)
		return NULL;
	output = read_all(fileno(program), NULL);

	return pclose(program) ? NULL : output;
}

void mount_privately(const char *type, const char *place, const char *sign)
{
	if (access(format("%s/%s", place, sign), F_OK) && !unshare(CLONE_NEWNS) &&
	    !mount(NULL, "/", NULL, MS_REC | MS_SLAVE, NULL))
		mount(type, place, type, 0, NULL);
}

uint64_t now_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);

	return now.tv_sec * 1000000000ULL + now.tv_nsec;
}
