/* SPDX-License-Identifier: GPL-2.0 */
/* Replaying the kernel's trace of the pins into the model of the panel */

#ifndef BOARD_REPLAY_H
#define BOARD_REPLAY_H

#include "wiring.h"

extern struct panel model;

/*
 * A trace holds only changes, so call this while the driver is unbound.
 * Return: why the pins cannot be traced, or NULL.
 */
const char *start_replay(void);
/* Bring the model up to date. Return: why the trace is no evidence, or NULL. */
const char *replay(void);
/*
 * Return: the least time that the driver has waited with E high since the last call,
 * without what tracing adds; or UINT64_MAX.
 */
uint64_t take_shortest_pulse(void);

#endif
