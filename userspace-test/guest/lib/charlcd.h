/* SPDX-License-Identifier: GPL-2.0 */

#ifndef CHARLCD_H
#define CHARLCD_H

#include "rig.h"

/* Power the model on, and offer the driver this node of ks0073.dtsi. */
struct lcd *describe_ks0073(const char *node);
/* Any violation fails the case. */
struct ks0073 look_at_ks0073(void);

#endif
