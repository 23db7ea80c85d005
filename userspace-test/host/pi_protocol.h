/* SPDX-License-Identifier: GPL-2.0 */
/* Bytes that a guest on the emulated Pi sends on its console, for the host's models. */

#ifndef PI_PROTOCOL_H
#define PI_PROTOCOL_H

/* The answer is a struct report. */
#define ASK_FOR_PANEL	'\001'
#define ASK_FOR_D108	'\002'
/* The panel's first chip suffers UPSET_BROWN_OUT. There is no answer. */
#define BROWN_OUT	'\003'

#endif
