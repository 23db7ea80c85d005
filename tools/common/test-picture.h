/* SPDX-License-Identifier: GPL-2.0 */

#ifndef TEST_PICTURE_H
#define TEST_PICTURE_H

#include "tree.h"

void to_picture(const struct panel_config *wiring, unsigned int *x, unsigned int *y);
bool upright_dot(unsigned int width, unsigned int height, unsigned int x, unsigned int y);
bool pattern_dot(const struct panel_config *wiring, unsigned int x, unsigned int y);

#endif
