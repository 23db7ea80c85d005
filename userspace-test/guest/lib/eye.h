/* SPDX-License-Identifier: GPL-2.0 */
/* Reading setup's pictures as a person does, from the glass alone. Each returns what is typed. */

#ifndef EYE_H
#define EYE_H

#include "picture.h"

const char *read_arrows(const struct picture *view);
const char *read_boxes(const struct picture *view);
const char *read_rulers(const struct picture *view);
const char *read_bars(const struct picture *view, unsigned int rotation);
/* These two turn the panel round until they can read it. */
const char *read_word(const struct picture *view);
const char *read_lone_letter(const struct picture *view);

#endif
