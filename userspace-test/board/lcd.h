/* SPDX-License-Identifier: GPL-2.0 */
/* The panel under test, as its users see it: sysfs, the fbdev and the DRM device */

#ifndef BOARD_LCD_H
#define BOARD_LCD_H

#include <linux/fb.h>

#include "../model/report.h"
#include "system.h"

/* As those of ks0108ctl */
#define EXIT_USAGE	2
#define EXIT_NO_PANEL	3

enum connection { ON_GPIOS, ON_I2C, ON_SPI, ON_UART };

/* Row by row, as the user sees it */
struct picture {
	bool dots[MAX_DOTS];
};

extern struct lcd {
	/* The device's name, its directory in sysfs, and its driver's */
	const char *name, *path, *driver;
	enum connection connection;
	/* The N of /dev/fbN, and that file; it is -1 while closed */
	int number, fb;
	/* Of the picture, after any rotation */
	unsigned int width, height;
	struct fb_var_screeninfo var;
	struct fb_fix_screeninfo fix;
} lcd;

/* Choose as ks0108ctl does, or exit. @name may be NULL. Return: false if there is no panel. */
bool choose_lcd(const char *name);
/* Return: the N of /dev/fbN if @path is such a node under any name, or else -1. */
int fb_number(const char *path);
/* Return: the path of the panel's DRM device, or NULL. */
const char *find_card(void);
char *lcd_file(const char *name);
bool lcd_is_bound(void);
bool unbind_lcd(void);
void wait_for_udev(void);
/* These two return false if /dev/fbN is not open afterwards. */
bool bind_lcd(void);
bool open_lcd(void);
void close_lcd(void);
bool switch_lcd(bool on);

/* picture.c */

bool same_picture(const struct picture *one, const struct picture *other);
void fill_with_noise(struct picture *picture);
void pack_picture(const struct picture *picture, uint8_t *pixels, size_t pitch, unsigned int bpp);
bool write_picture(const struct picture *picture);
/* What the framebuffer holds */
bool read_framebuffer(struct picture *picture);
/* What the driver believes that the panel shows. Return: false if it cannot reach the panel. */
bool read_dots(struct picture *picture);
/* Return: whether the driver comes to believe that it has sent @picture. */
bool wait_for_dots(const struct picture *picture);

/* drm.c */

/* Return: the open DRM device, which shows @picture until it is closed; or -1. */
int show_through_drm(const char *card, const struct picture *picture);

#endif
