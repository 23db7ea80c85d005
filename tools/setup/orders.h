/* SPDX-License-Identifier: GPL-2.0 */
/* Pictures that tell in which order the wires reach the panel. */

#ifndef ORDERS_H
#define ORDERS_H

#include <stdbool.h>
#include <stdint.h>

/* DB0 to DB7, E and RS */
#define ORDER_WIRES	10
#define LETTER_COLUMNS	5

/* For each of those pins of the panel, the line that really reaches it */
struct order {
	uint8_t lines[ORDER_WIRES];
};

/* Each shows the name of the true order, if that is among its own. They go in this sequence. */
enum order_picture { FIRST_WORDS, FIRST_ROWS, LAST_ROWS, LAST_WORDS, ORDER_PICTURES };

void draw_orders(enum order_picture picture);
/* Return: false if that picture has no such name. */
bool find_order(enum order_picture picture, const char *name, struct order *order);

/* What these need of the bus and the font */

void set_voltage(unsigned int line, bool high);
void set_selects(uint32_t select);
/* Raise the line and lower it, and wait until the chips have finished. */
void pulse_line(unsigned int line);
void letter_columns(char letter, uint8_t *columns);

#endif
