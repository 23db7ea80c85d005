/* SPDX-License-Identifier: GPL-2.0 */
/* The installed fonts, read without ks0108ctl's help. */

#ifndef FONT_H
#define FONT_H

#include "picture.h"

/* @character is one, in UTF-8. It fails the case if the font lacks it. */
struct picture *glyph_picture(const char *font, const char *character);
/* Lines of UTF-8, which must fit */
struct picture *printed_picture(const char *font, unsigned int width, unsigned int height,
				const char *text);

#endif
