/* SPDX-License-Identifier: GPL-2.0 */
/* Results as TAP, and the closing report. No headers package has kselftest.h, so this is ours. */

#ifndef BOARD_TAP_H
#define BOARD_TAP_H

#include "system.h"

#define KSFT_SKIP 4

void skip_all(const char *reason) __attribute__((noreturn));
/* A process that is forked after this adds to the same results. */
void tap_start(unsigned int tests);
/* @failure is NULL for a pass. */
void tap_result(const char *name, const char *failure);
void tap_skip(const char *name, const char *reason);
/* A skip that keeps the whole check from passing */
void tap_undecided(const char *name, const char *reason);
/* End the process that runs the tests, for a reason that is not the driver's fault. */
void bail_out(const char *reason) __attribute__((noreturn));
/* Add a line to the report. */
void report(const char *label, const char *text);
/* Print the report. Return: the exit code. */
int tap_finish(void);

#endif
