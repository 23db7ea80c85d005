/* SPDX-License-Identifier: GPL-2.0 */
/* Whether the panel shows a picture, by the best evidence that there is */

#ifndef BOARD_JUDGE_H
#define BOARD_JUDGE_H

#include "wiring.h"

/* Call this while the driver is unbound. It adds the kind of evidence to the report. */
void start_judging(bool can_trace);
bool is_tracing(void);
bool ram_has_held_every_picture(void);
/* As far as the trace has been replayed */
bool model_shows(const struct picture *expected);
/* These return what is wrong, or NULL. */
const char *judge_picture(const struct picture *expected);
const char *judge_dark(void);

#endif
