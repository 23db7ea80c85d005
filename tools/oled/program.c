// SPDX-License-Identifier: GPL-2.0

#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <link.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/signalfd.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <sys/xattr.h>
#include <unistd.h>

#include "../common/util.h"
#include "program.h"

/* Go's linker writes this after a byte 0xff. With that byte here, ks0108ctl itself would match. */
#define GO_MARK " Go buildinf:"
#define elf_header	ElfW(Ehdr)
#define elf_segment	ElfW(Phdr)

static const char *find_in_path(const char *name)
{
	char *folders = format("%s", getenv("PATH") ?: "/bin:/usr/bin");

	while (!strchr(name, '/') && folders) {
		const char *path = format("%s/%s", strsep(&folders, ":"), name);

		if (!access(path, X_OK))
			return path;
	}

	return name;
}

/* Return: why the library cannot take effect in the program at @path, or NULL. */
static const char *find_obstacle(const char *path)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC);
	const elf_header *elf;
	const uint8_t *mark;
	struct stat file;

	if (stat(path, &file) || !S_ISREG(file.st_mode))
		return NULL;
	if (file.st_mode & (S_ISUID | S_ISGID) ||
	    getxattr(path, "security.capability", NULL, 0) > 0)
		return "is setuid, setgid or has capabilities (sudo belongs before ks0108ctl)";

	elf = mmap(NULL, file.st_size, PROT_READ, MAP_PRIVATE, fd, 0);
	if (elf == MAP_FAILED || file.st_size < (off_t)sizeof(*elf) || memcmp(elf, ELFMAG, SELFMAG))
		return NULL;
	if (elf->e_ident[EI_CLASS] != (sizeof(long) == 8 ? ELFCLASS64 : ELFCLASS32))
		return "and ks0108ctl are not both 32-bit or both 64-bit";
	mark = memmem(elf, file.st_size, GO_MARK, strlen(GO_MARK));
	if (mark && mark[-1] == 0xff)
		return "is written in Go, which makes its own system calls";

	for (uint64_t i = 0, at = elf->e_phoff; i < elf->e_phnum && at + sizeof(elf_segment) <=
	     (uint64_t)file.st_size; i++, at += sizeof(elf_segment))
		if (((elf_segment *)((char *)elf + at))->p_type == PT_INTERP)
			return NULL;

	return "is statically linked";
}

static void run_child(char **argv, const struct link *link, int family)
{
	const char *obstacle = find_obstacle(find_in_path(*argv));
	const char *library = library_path("oled.so"), *others = getenv("LD_PRELOAD");

	if (access(library, R_OK) || strpbrk(library, " :"))
		errx(EXIT_FAILURE, "cannot preload %s: it is missing, or has a space or colon in its path",
		     library);
	/* It may still start other programs that can be served. */
	if (obstacle)
		warnx("%s %s, so it cannot reach the emulated OLED", *argv, obstacle);

	setenv("LD_PRELOAD", others ? format("%s:%s", library, others) : library, true);
	setenv(LINK_VARIABLE, format(LINK_FORMAT, link->name, link->secret, link->status), true);
	/* Shell scripts use the numbers below 10 for their own files. */
	fcntl(family, F_DUPFD, 100);
	prctl(PR_SET_PDEATHSIG, SIGTERM);
	execvp(*argv, argv);
	err(errno == ENOENT ? 127 : 126, "cannot run %s", *argv);
}

struct program start_program(char **argv, const struct link *link)
{
	static const int stoppers[] = { SIGTSTP, SIGTTIN, SIGTTOU };
	struct program program = { };
	sigset_t taken, before;
	int family[2];

	sigfillset(&taken);
	for (size_t i = 0; i < ARRAY_SIZE(stoppers); i++)
		sigdelset(&taken, stoppers[i]);
	signal(SIGCHLD, SIG_DFL);
	sigprocmask(SIG_BLOCK, &taken, &before);
	program.signals = signalfd(-1, &taken, SFD_CLOEXEC);
	if (program.signals < 0)
		err(EXIT_FAILURE, "oled needs signalfd(), and so a kernel with CONFIG_SIGNALFD");
	program.pid = pipe2(family, O_CLOEXEC) ? -1 : fork();
	if (program.pid < 0)
		err(EXIT_FAILURE, "cannot start %s", *argv);
	if (!program.pid) {
		sigprocmask(SIG_SETMASK, &before, NULL);
		run_child(argv, link, family[1]);
	}
	close(family[1]);
	program.family = family[0];

	return program;
}

bool take_signal(struct program *program)
{
	struct signalfd_siginfo info;

	if (read(program->signals, &info, sizeof(info)) != sizeof(info))
		return false;
	if (info.ssi_signo == SIGCHLD)
		return waitpid(program->pid, &program->status, WNOHANG) == program->pid;

	/* A terminal sends Ctrl-C to the program too, but a hangup only to the session leader. */
	if (info.ssi_code == SI_KERNEL ? info.ssi_signo == SIGHUP && getsid(0) == getpid() :
	    (pid_t)info.ssi_pid != program->pid && (pid_t)info.ssi_pid != getpid())
		kill(program->pid, info.ssi_signo);

	return false;
}

void exit_like(const struct program *program)
{
	sigset_t fatal;

	if (WIFSIGNALED(program->status)) {
		setrlimit(RLIMIT_CORE, &(struct rlimit){ });
		signal(WTERMSIG(program->status), SIG_DFL);
		raise(WTERMSIG(program->status));
		sigemptyset(&fatal);
		sigaddset(&fatal, WTERMSIG(program->status));
		sigprocmask(SIG_UNBLOCK, &fatal, NULL);
	}

	exit(WEXITSTATUS(program->status));
}
