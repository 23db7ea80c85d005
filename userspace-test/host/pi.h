/* SPDX-License-Identifier: GPL-2.0 */
/* QEMU's Raspberry Pi with a panel, by default on the overlay's pins, watched from outside. */

#ifndef PI_H
#define PI_H

#include "../model/d108.h"
#include "../model/panel.h"

struct pi {
	struct panel panel;
	struct d108 d108;
	/* Readable when pi_watch() has something to do */
	int trace;
	int keyboard;
	int gpios[PIN_COUNT];
	__u32 outputs;
	__u32 levels;
};

/* Start QEMU with these arguments and a few more. It ends when we do. */
void pi_start(struct pi *pi, char **qemu);
/* Follow the pins, and pass on each byte of the console. Return: false once QEMU has gone. */
bool pi_watch(struct pi *pi, void (*console)(char byte));
/* Send bytes to the Pi's console. */
void pi_type(struct pi *pi, const void *bytes, size_t count);

#endif
