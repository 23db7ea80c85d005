/* SPDX-License-Identifier: GPL-2.0 */

#ifndef BLANKING_H
#define BLANKING_H

#include "panel.h"

const char *connector_fault(const struct panel_device *panel);
const char *blanked_reason(const struct panel_device *panel);
void warn_if_blanked(const struct panel_device *panel);
bool switch_screen(const struct panel_device *panel, bool on);

#endif
