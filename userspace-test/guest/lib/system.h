/* SPDX-License-Identifier: GPL-2.0 */
/* Files, commands, time and random numbers. Allocated memory lasts until the case ends. */

#ifndef SYSTEM_H
#define SYSTEM_H

#include <fcntl.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/types.h>
#include <unistd.h>

#include "../../board/text.h"
#include "verdict.h"

#define COUNT(array) (sizeof(array) / sizeof(*(array)))

/* Poll until @condition holds. Speed is not the test. */
#define EVENTUALLY(condition) do { \
	uint64_t limit_ = deadline(30); \
	while (!(condition)) { \
		if (now_ns() > limit_) \
			fail("%s:%d: never true: %s", __FILE__, __LINE__, #condition); \
		sleep_ms(2); \
	} \
} while (0)

uint64_t now_ns(void);
/* So many seconds from now, and far more where the guest's clock is a slow host's */
uint64_t deadline(unsigned int seconds);
/* Tell the host that a long case is not hung. Only a loop with an end may call this. */
void progress(void);
void sleep_ms(unsigned int ms);
/* Return: how many times as long $LOAD asks the long tests to run. */
int load_factor(void);
unsigned int random_below(unsigned int limit);
void seed_random(unsigned int seed);
bool exists(const char *path);
/* Return: the first match, or NULL. */
char *find_path(const char *pattern);
char *read_file(const char *path);
/* Return: 0, or -1 with errno set. */
int write_file(const char *path, const char *text);
/* Run a shell command. Return: its exit code; @output, unless NULL, gets all it printed. */
int shell(const char *command, char **output);
/* Run a shell command that must succeed. Return: what it printed. */
char *must_run(const char *command);
void expect_exit(const char *command, int code, const char *message);
void expect_text(const char *text, const char *part);
/* What the kernel has logged since the case began */
char *kernel_log(void);
unsigned int occurrences(const char *text, const char *part);
/* Run @work again and again in a child, until stop_workers(). */
void start_worker(void (*work)(void));
void stop_workers(void);

#endif
