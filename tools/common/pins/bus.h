/* SPDX-License-Identifier: GPL-2.0 */
/* Driving a panel's GPIOs through libgpiod, without the kernel driver. R/W is never raised. */

#ifndef BUS_H
#define BUS_H

#include "../tree.h"

#define CHIP_DOTS	64
#define CHIP_PAGES	8

#define DISPLAY_OFF	0x3e
#define DISPLAY_ON	0x3f
#define SET_COLUMN	0x40
#define SET_PAGE	0xb8
#define SET_START_LINE	0xc0

/* A chip's RAM */
struct ram {
	uint8_t bytes[CHIP_PAGES][CHIP_DOTS];
};

/* If the device tree has no panel, @config gets the default pins and the panel's name is NULL. */
struct panel_device find_gpio_panel(const char *name, struct panel_config *config);
/* Each level of a pulse will last at least @edge_ns. Exits if something else holds a line. */
void claim_lines(const struct panel_config *config, unsigned int edge_ns);
void release_lines(void);
bool is_pi_controller(const char *path);
struct line numbered_line(const char *controller, unsigned int offset);
/* Such as "GPIO 17 (header pin 11)" */
const char *pin_name(const struct line *line);
void reset_chips(void);
void set_voltage(unsigned int line, bool high);
/* @select has a bit for each select line that is active. */
void set_selects(uint32_t select);
/* Raise the line and lower it, and wait until the chips have finished. */
void pulse_line(unsigned int line);
void write_bytes(uint32_t select, unsigned int page, unsigned int column, const uint8_t *bytes,
		 unsigned int count);
/* Rewrite all of a chip, and switch it on. */
void draw_chip(uint32_t select, const struct ram *ram);
void draw_test_picture(const struct panel_config *config);
/* Write @count zero bytes about @gap_ns apart. Return: the 75th percentile of the measured gaps. */
unsigned int erase_quickly(uint32_t select, unsigned int page, unsigned int column,
			   unsigned int count, unsigned int gap_ns);

#endif
