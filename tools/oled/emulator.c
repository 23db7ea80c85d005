// SPDX-License-Identifier: GPL-2.0
/* The emulator is a process beside the program. It turns the program's messages into frames. */

#include <dirent.h>
#include <fnmatch.h>
#include <linux/netlink.h>

#include "oled.h"

#define PAUSE_NS	50000000	/* A pause this long ends a frame. */
#define MAX_FRAME_NS	2000000000	/* Even without a pause, a frame ends after this time. */
#define SILENCE_NS	10000000000	/* After this time, a warning explains an empty panel. */
#define SEARCHES	5		/* See find_descendant(). */
#define NEVER		UINT64_MAX

static struct oled oleds[2], *shown = oleds;
static unsigned int unanswered_address;
static bool addressed;
static uint64_t now, end_frame_at, explain_at;

static void explain_empty_panel(void)
{
	if (!addressed && unanswered_address)
		WARN_ONCE("the program has not addressed an OLED at 0x3c or 0x3d, and address %#04x did not answer. Only the OLED is emulated, not a multiplexer or any other device",
			  unanswered_address);
	else if (!addressed)
		WARN_ONCE("the program has not addressed an OLED at 0x3c or 0x3d on I2C. Unless it reports another error, see \"What does not work\" in docs/oled.md");
	else if (shown->got_data && !shown->was_on)
		WARN_ONCE("the program has drawn, but never switched its OLED on (command 0xAF). If another program sets the OLED up, run both from one script");
	explain_at = NEVER;
}

static void write_to_oled(unsigned int address, const uint8_t *bytes, size_t count)
{
	addressed = true;
	/* The first OLED that is drawn on stays the one that is shown. */
	if (!shown->got_data && !shown->view[ALL_ON]) {
		shown = &oleds[address % 2];
		explain_at = now + SILENCE_NS;
	}
	if (shown == &oleds[address % 2]) {
		oled_receive(shown, bytes, count);
		if (shown->written.any && !shown->written.deadline)
			shown->written.deadline = now + MAX_FRAME_NS;
		end_frame_at = MIN(now + count * BYTE_NS + PAUSE_NS, shown->written.deadline);
	} else if (count > 1) {
		WARN_ONCE("the program's second OLED, at %#x, is not shown", address);
	}
}

/*
 * Return: a pidfd of a running descendant of the program, or -1. Descendants inherit the link's id
 * as their RLIMIT_LOCKS, which Linux ignores. An inherited descriptor would be closed by a daemon.
 */
static int find_descendant(const struct link *link, int searches)
{
	DIR *processes = opendir("/proc");
	struct pollfd pidfd = { -1, POLLIN, 0 };
	struct dirent *entry;
	struct rlimit limit;

	while (pidfd.fd < 0 && (entry = readdir(processes))) {
		unsigned int pid = atoi(entry->d_name);

		if (pid != link->program_pid && !prlimit(pid, RLIMIT_LOCKS, NULL, &limit) &&
		    limit.rlim_cur == link->id)
			pidfd.fd = syscall(SYS_pidfd_open, pid, 0);
		/* Skip a zombie, whose pidfd is readable. */
		if (poll(&pidfd, 1, 0) && !close(pidfd.fd))
			pidfd.fd = -1;
	}
	closedir(processes);

	/* A search can miss a process whose parent forks and exits meanwhile, so search again. */
	return pidfd.fd < 0 && searches > 1 ? find_descendant(link, searches - 1) : pidfd.fd;
}

/* Return: false if no message is waiting. */
static bool receive(const struct link *link)
{
	static struct { struct header header; uint8_t bytes[MAX_MESSAGE]; } message;
	ssize_t count = recv(STDIN_FILENO, &message, sizeof(message), MSG_DONTWAIT);
	unsigned int address = message.header.address;

	if (count < (ssize_t)sizeof(message.header) || message.header.secret != link->secret)
		return count >= 0;

	if (is_oled(address)) {
		write_to_oled(address, message.bytes, count - sizeof(message.header));
	} else if (address == PROGRAM_EXITS) {
		oled_end_frame(shown);
		stop_painter();
		/* Warn only if no descendant is left to draw: close(-1) then fails. */
		if (message.bytes[0] < EXIT_CANNOT_RUN && close(find_descendant(link, SEARCHES)))
			explain_empty_panel();
	} else if (!unanswered_address) {
		unanswered_address = address;
	}

	return true;
}

/* The kernel's "add" comes too early. udev repeats that event when the framebuffer is ready. */
static bool framebuffers_changed(struct pollfd uevents)
{
	char event[4096];
	ssize_t length = uevents.revents ? read(uevents.fd, event, sizeof(event)) : 0;

	return length > 0 && memmem(event, length, "=graphics", 9) && strncmp(event, "add@", 4);
}

/* Serve the program, and then its descendants. @pidfd is one process that is still running. */
static void serve(const struct link *link, int pidfd, int uevents)
{
	enum { MESSAGES, PROCESS, UEVENTS, PAINTER };
	bool program_has_exited = false;

	now = now_ns();
	explain_at = now + SILENCE_NS;
	while (pidfd >= 0) {
		struct pollfd fds[] = { { STDIN_FILENO, POLLIN, 0 }, { pidfd, POLLIN, 0 },
					{ uevents, POLLIN, 0 }, { painter_socket, POLLIN, 0 } };
		uint64_t due = shown->written.any ? end_frame_at :
			       shown->was_on ? NEVER : explain_at;

		poll(fds, 4, due == NEVER ? -1 : due > now ? (int)((due - now) / 1000000 + 1) : 0);
		now = now_ns();
		if (fds[PAINTER].revents || framebuffers_changed(fds[UEVENTS])) {
			stop_painter();
			paint(shown);
		}
		if (fds[PROCESS].revents && !close(pidfd))
			pidfd = find_descendant(link, SEARCHES);
		for (int left = 1024; left && receive(link); left--)
			;
		if (now >= end_frame_at || fds[PROCESS].revents)
			oled_end_frame(shown);
		if (now >= explain_at || (pidfd < 0 && program_has_exited))
			explain_empty_panel();
		if (fds[PROCESS].revents) {
			program_has_exited = true;
			if (stop_painter() != EXIT_SUCCESS && pidfd >= 0)
				paint(shown);
			/* If stderr is a pipe, point it at /dev/null so the reader gets EOF. */
			if (fcntl(STDERR_FILENO, F_GETPIPE_SZ) > 0)
				dup2(STDOUT_FILENO, STDERR_FILENO);
		}
	}
}

/* systemd can guess a service's main process only if no other orphan is in the service's cgroup. */
static void move_to_child_cgroup(void)
{
	const char *line = read_line("/proc/self/cgroup"), *folder;

	if (fnmatch("0::/*.service", line, 0))
		return;

	folder = format("/sys/fs/cgroup%s/ks0108-oled", strchr(line, '/'));
	mkdir(folder, 0755);
	dprintf(open(format("%s/cgroup.procs", folder), O_WRONLY), "%d", getpid());
}

/* The calling process exits once the emulator runs, so the emulator is no child of the program. */
void start_emulator(const struct link *link, const struct oled *blank_oled, char **program)
{
	struct sockaddr_nl kernel_and_udev = { .nl_family = AF_NETLINK, .nl_groups = 1 | 2 };
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	int pidfd, uevents;
	sigset_t all;

	/* The emulator outlives a stop signal, to show what the program draws in response. */
	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, NULL);
	/* "pgrep -f" must not mistake the emulator for the program. */
	for (char **word = program; *word; word++)
		memset(*word, 0, strlen(*word));
	move_to_child_cgroup();
	sprintf(address.sun_path + 1, SOCKET_NAME, link->id);
	dup2(socket(AF_UNIX, SOCK_DGRAM, 0), STDIN_FILENO);
	if (bind(STDIN_FILENO, (struct sockaddr *)&address, sizeof(address)))
		errx(EXIT_FAILURE, "cannot make a Unix socket");
	dup2(open("/dev/null", O_WRONLY), STDOUT_FILENO);
	closefrom(STDERR_FILENO + 1);
	uevents = socket(AF_NETLINK, SOCK_DGRAM, NETLINK_KOBJECT_UEVENT);
	bind(uevents, (struct sockaddr *)&kernel_and_udev, sizeof(kernel_and_udev));

	oleds[0] = *blank_oled;
	oleds[1] = *blank_oled;
	paint(shown);
	if (stop_painter() == EXIT_USAGE)
		exit(EXIT_USAGE);
	pidfd = syscall(SYS_pidfd_open, link->program_pid, 0);
	if (pidfd < 0 || daemon(true, true))
		err(EXIT_FAILURE, "cannot start the emulator");
	serve(link, pidfd, uevents);
	exit(EXIT_SUCCESS);
}
