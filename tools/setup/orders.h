/* SPDX-License-Identifier: GPL-2.0 */
/* Pictures that show which wires are crossed. An "order" is one way to connect the wires. */

#ifndef ORDERS_H
#define ORDERS_H

#include <stdbool.h>
#include <stdint.h>

/* DB0 to DB7, E and RS */
#define ORDER_WIRES	10
#define LETTER_COLUMNS	5

/* For each of those pins of the panel, the GPIO line that is really wired to it */
struct order {
	uint8_t lines[ORDER_WIRES];
};

/* Each picture tries some orders, and shows the true order's name. Draw them in this sequence. */
enum order_picture { FIRST_WORDS, FIRST_ROWS, LAST_ROWS, LAST_WORDS, ORDER_PICTURES };

void draw_orders(enum order_picture picture);
/* Look up the @name that the user has read. Return: false if that picture has no such name. */
bool find_order(enum order_picture picture, const char *name, struct order *order);

/* In drawing.c: add a letter's dots to LETTER_COLUMNS bytes of a chip's RAM. */
void letter_columns(char letter, uint8_t *columns);

#endif
