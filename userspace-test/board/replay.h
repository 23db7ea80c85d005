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

#endif
