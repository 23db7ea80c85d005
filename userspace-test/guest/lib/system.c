// SPDX-License-Identifier: GPL-2.0

#include <glob.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <time.h>

#include "../../model/report.h"
#include "system.h"

static __u32 random_state = 1;

uint64_t now_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);

	return now.tv_sec * 1000000000ULL + now.tv_nsec;
}

uint64_t deadline(unsigned int seconds)
{
	progress();

	return now_ns() + seconds * (getenv("HOST_TIME") ? 8 : 1) * 1000000000ULL;
}

void progress(void)
{
	static uint64_t last;

	if (now_ns() - last < 2000000000)
		return;
	if (last)
		dprintf(STDOUT_FILENO, "# %s\n", __func__);
	last = now_ns();
}

void sleep_ms(unsigned int ms)
{
	usleep(ms * 1000);
}

void seed_random(unsigned int seed)
{
	random_state = seed * 2654435761U | 1;
}

int load_factor(void)
{
	return atoi(getenv("LOAD") ?: "1");
}

unsigned int random_below(unsigned int limit)
{
	return (uint64_t)next_random(&random_state) * limit >> 32;
}

bool exists(const char *path)
{
	return !access(path, F_OK);
}

char *find_path(const char *pattern)
{
	glob_t paths;

	return glob(pattern, 0, NULL, &paths) ? NULL : paths.gl_pathv[0];
}

char *read_file(const char *path)
{
	int fd = open(path, O_RDONLY);
	char *text;

	if (fd < 0)
		fail("cannot read %s: %m", path);
	text = read_all(fd, NULL);
	close(fd);

	return text;
}

int write_file(const char *path, const char *text)
{
	int fd = open(path, O_WRONLY), error;
	bool written = fd >= 0 && write(fd, text, strlen(text)) >= 0;

	error = errno;
	close(fd);
	errno = error;

	return written ? 0 : -1;
}

int shell(const char *command, char **output)
{
	FILE *child = popen(format("exec 2>&1 </dev/null; %s", command), "r");
	char *text;
	int status;

	CHECK(child);
	progress();
	text = read_all(fileno(child), NULL);
	status = pclose(child);
	if (output)
		*output = text;

	return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

char *must_run(const char *command)
{
	char *output;
	int code = shell(command, &output);

	if (code)
		fail("exit code %d from: %s\n%s", code, command, output);

	return output;
}

void expect_text(const char *text, const char *part)
{
	if (!strstr(text, part))
		fail("\"%s\" is not in:\n%s", part, text);
}

void expect_exit(const char *command, int code, const char *message)
{
	char *output;
	int actual = shell(command, &output);

	if (actual != code)
		fail("exit code %d, not %d, from: %s\n%s", actual, code, command, output);
	expect_text(output, message);
}

char *kernel_log(void)
{
	static char *log;
	static int fd;
	bool overflowed;

	if (!log) {
		fd = open("/dev/kmsg", O_RDONLY | O_NONBLOCK | O_CLOEXEC);
		lseek(fd, 0, SEEK_END);
	}
	/* EPIPE says that the log has overflowed. */
	do {
		const char *news = read_all(fd, NULL);

		overflowed = errno == EPIPE;
		log = format("%s%s", log ?: "", news);
	} while (overflowed);

	return log;
}

unsigned int occurrences(const char *text, const char *part)
{
	unsigned int count = 0;

	for (; (text = strstr(text, part)); text++)
		count++;

	return count;
}

static pid_t workers[16];
static unsigned int worker_count;
static bool *stopping;

void start_worker(void (*work)(void))
{
	if (!stopping)
		stopping = mmap(NULL, 1, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);

	workers[worker_count] = fork();
	if (workers[worker_count++])
		return;

	seed_random(worker_count);
	do {
		work();
	} while (!__atomic_load_n(stopping, __ATOMIC_RELAXED));
	_exit(0);
}

void stop_workers(void)
{
	*stopping = true;
	while (worker_count) {
		int status;

		CHECK(waitpid(workers[--worker_count], &status, 0) > 0);
		COMPARE(status, ==, 0);
	}
	*stopping = false;
}
