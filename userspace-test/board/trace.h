/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A trace instance of our own. It is read in its binary form, since the text form rounds
 * times to microseconds and cuts an I2C message at 64 bytes.
 */

#ifndef BOARD_TRACE_H
#define BOARD_TRACE_H

#include "system.h"

struct event {
	uint64_t ns;
	/* The order in which it was read, which settles equal times */
	size_t order;
	const uint8_t *record;
};

struct event_type {
	const char *format;
	unsigned int id;
};

/* Return: false if this kernel cannot trace. A child process can then use the instance. */
bool create_trace(void);
/* Also the instance of a run that was killed. Return: whether none is left. */
bool remove_traces(void);
void stop_trace(void);
/* @name is such as "gpio/gpio_value". Return: false if the kernel lacks the event. */
bool enable_event(struct event_type *type, const char *name, const char *filter);
/* Return: the events since the last call, in order of time. They last until the next call. */
const struct event *read_events(size_t *count);
unsigned long lost_events(void);
bool is_event(const struct event *event, const struct event_type *type);
/* A negative field comes out as a negative number only if it has two or four bytes. */
int event_field(const struct event *event, const struct event_type *type, const char *name);

#endif
