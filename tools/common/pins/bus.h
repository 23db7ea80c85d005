/* SPDX-License-Identifier: GPL-2.0 */
/* The panel without the driver, through libgpiod. R/W is never raised. */

#ifndef BUS_H
#define BUS_H

#include "../../setup/orders.h"
#include "../tree.h"
#include "chip.h"

/* A chip's RAM */
struct ram {
	uint8_t bytes[CHIP_PAGES][CHIP_DOTS];
};

/* The overlay's pins, or the default ones. Return: the panel, whose name is NULL for the latter. */
struct panel_device find_wiring(const char *name, struct panel_config *wiring);
/* Each level lasts at least @edge_ns. It exits if a line belongs to something else. */
void claim_lines(const struct panel_config *wiring, unsigned int edge_ns);
void release_lines(void);
bool is_pi_controller(const char *path);
struct line numbered_line(const char *controller, unsigned int offset);
/* Such as "GPIO 17 (header pin 11)" */
const char *pin_name(const struct line *line);
void reset_chips(void);
/* @select has a bit for each select line that is active. */
void write_bytes(uint32_t select, unsigned int page, unsigned int column, const uint8_t *bytes,
		 unsigned int count);
/* Rewrite all of a chip, and switch it on. */
void draw_chip(uint32_t select, const struct ram *ram);
void draw_pattern(const struct panel_config *wiring);
/* Write zeros with about @gap_ns between them. Return: the gap that most of them kept. */
unsigned int erase_quickly(uint32_t select, unsigned int page, unsigned int column,
			   unsigned int count, unsigned int gap_ns);

#endif
