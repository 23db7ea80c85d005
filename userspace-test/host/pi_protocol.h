/* SPDX-License-Identifier: GPL-2.0 */
/* A guest on the emulated Pi sends one of these on its console, and gets a struct report back. */

#ifndef PI_PROTOCOL_H
#define PI_PROTOCOL_H

#define ASK_FOR_PANEL	'\001'
#define ASK_FOR_D108	'\002'

#endif
