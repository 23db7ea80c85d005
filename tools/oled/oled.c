// SPDX-License-Identifier: GPL-2.0
/* ks0108ctl oled starts the emulator, and then becomes the program, with our library preloaded. */

#include <elf.h>
#include <sys/xattr.h>

#include "../commands.h"
#include "oled.h"

/* Go's linker writes 0xff and then this string. The 0xff is omitted, or ks0108ctl would match. */
#define GO_MARK		" Go buildinf:"
#define CANNOT_DRAW	", so it cannot reach the emulated OLED; see docs/oled.md"

/* Warn if the library cannot take effect in the program @name. */
static void warn_of_obstacle(const char *name)
{
	char *folders = format("%s", getenv("PATH") ?: "/bin:/usr/bin");
	const char *path = strchr(name, '/') ? name : "", *bytes, *mark;
	struct stat file;

	while (path != name && folders && access(path, X_OK))
		path = format("%s/%s", strsep(&folders, ":"), name);
	if (stat(path, &file) || !S_ISREG(file.st_mode))
		return;
	if (file.st_mode & (S_ISUID | S_ISGID) || getxattr(path, "security.capability", "", 0) > 0)
		return warnx("%s is setuid or has capabilities" CANNOT_DRAW, name);

	bytes = mmap(NULL, file.st_size, PROT_READ, MAP_PRIVATE, open(path, O_CLOEXEC), 0);
	if (bytes == MAP_FAILED || memcmp(bytes, ELFMAG, SELFMAG))
		return;
	mark = memmem(bytes, file.st_size, GO_MARK, strlen(GO_MARK));
	if (mark && mark[-1] == '\xff')
		warnx("%s is written in Go" CANNOT_DRAW, name);
	/* A dynamically linked program names its loader, such as /lib/ld-linux.so.3, early on. */
	else if (!memmem(bytes, MIN(file.st_size, 4096), "/ld-", 4))
		warnx("%s is statically linked" CANNOT_DRAW, name);
}

/* If the emulator cannot start, the program runs without it. Only a usage error stops both. */
static void prepare_emulation(const struct oled *blank_oled, char **program)
{
	const char *library = library_path("oled.so"), *others = getenv("LD_PRELOAD");
	struct link link = { 0, arc4random(), getpid(), blank_oled->is_sh1106 };
	int status = -1;
	pid_t child;

	arc4random_buf(&link.secret, sizeof(link.secret));
	signal(SIGCHLD, SIG_DFL);
	child = fork();
	if (!child)
		start_emulator(&link, blank_oled, program);
	waitpid(child, &status, 0);
	if (WEXITSTATUS(status) == EXIT_USAGE)
		exit(EXIT_USAGE);
	if (status)
		return warnx("the program runs without an OLED" SANDBOX_HINT);

	setenv("LD_PRELOAD", others ? format("%s:%s", library, others) : library, true);
	setenv(LINK_VARIABLE,
	       format(LINK_FORMAT, link.secret, link.id, link.program_pid, link.is_sh1106), true);
}

int oled_command(int argc, char **argv)
{
	static const struct option options[] = {
		{ "sh1106", no_argument, NULL, 's' }, { "rotate", required_argument, NULL, 'r' },
		{ "panel", required_argument, NULL, 'p' }, { "box", required_argument, NULL, 'b' },
		{ "invert", no_argument, NULL, 'i' }, { "help", no_argument, NULL, 'h' }, { }
	};
	struct oled oled = { OLED_RESET_STATE, .frame_done = paint };
	int option;

	while ((option = next_option(argc, argv, "+h", options)) != -1) {
		if (option == 'h')
			return help_command(0, NULL);
		if (option == 'r' && strcmp(optarg, "0") && strcmp(optarg, "180"))
			errx(EXIT_USAGE, "--rotate takes 0 or 180");
		if (option == 'r')
			oled.upside_down = atoi(optarg) == 180;
		oled.is_sh1106 |= option == 's';
		parse_draw_option(&painter_options, option);
	}
	argv += optind - 1;
	if (!*argv)
		errx(EXIT_USAGE, "name the program to run, such as: ks0108ctl oled python3 stats.py");

	prepare_emulation(&oled, argv);
	warn_of_obstacle(*argv);
	execvp(*argv, argv);
	err(errno == ENOENT ? 127 : EXIT_CANNOT_RUN, "cannot run %s", *argv);
}
