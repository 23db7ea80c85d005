/* SPDX-License-Identifier: GPL-2.0 */
/* Panels behind a DFL-D108 of d108.dtsi, or the shared expander of the overlay ks0108-mcp23017. */

#ifndef BUSES_H
#define BUSES_H

#include "rig.h"

struct lcd *describe_bridge(const char *node, unsigned int width);
struct lcd *plug_bridge(const char *node, unsigned int width, bool console);

extern const struct spec expander_wiring;
struct lcd *describe_expander(struct spec spec, bool present);
/* Wait for a probe that the kernel has put off, and open the panel. */
struct lcd *await_panel(struct lcd *lcd);
struct lcd *plug_expander(void);

#endif
