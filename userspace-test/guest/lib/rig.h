/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A panel under test. On the emulated Pi it is the overlay's, and the model runs
 * on the host; anywhere else a case describes it, and the model is in lcd-sim.ko.
 */

#ifndef RIG_H
#define RIG_H

#include "../../sim/sim_ioctl.h"
#include "picture.h"

/* All zeros is the common 128x64 panel. */
struct spec {
	const char *name;
	unsigned int index;
	unsigned int width;
	unsigned int height;
	/* Each chip's select levels, first line first, such as "10 01"; "-" for no lines */
	const char *levels;
	bool active_low;
	/* A decoder watches the selects; a table in the properties implies it */
	bool decoded;
	/* Besides the size, such as "samsung,invert samsung,chip-selects=0,1" */
	const char *properties;
	bool rw;
	bool reset;
	/* Implies rw, and a level shifter */
	bool readable;
	/* Pins behind the first and the second expander */
	uint32_t expander_pins[2];
	uint32_t missing_pins;
	/* A backpack, with the clock of its bus; the rest is as in struct sim_expander */
	enum sim_bus bus;
	unsigned int hz;
	/* From GPA0 up: E, S for RS, W for R/W, X for reset, L for the backlight, a select, or - */
	const char *port_a;
	unsigned int address;
	unsigned int earlier_state;
	unsigned int core_mhz;
	unsigned int idle_mhz;
	bool pi_5;
	struct panel_health health;
	bool jitter;
	bool bare_chip;
	unsigned int slowness;
	/* A node of the device tree to use instead of a description */
	const char *node;
	bool switched_supply;
	/* Run the staging driver fb_agm1264k-fl instead of ours */
	bool peer;
	const char *module_options;
	/* Leave the console on the panel */
	bool console;
	/* See stop_repair(). */
	bool no_repair;
};

/* The default of refresh_interval_ms */
#define ROUND_MS 10000

#define IDLE_PI_3 .core_mhz = 400, .idle_mhz = 250
#define IDLE_PI_4 .core_mhz = 500, .idle_mhz = 200

struct lcd {
	unsigned int index;
	const char *name;
	const char *driver_path;
	const char *path;
	unsigned int rotation;
	/* Violations that the case provokes */
	uint32_t tolerated;

	const char *fb_path;
	const char *card_path;
	int fb;
	unsigned int width;
	unsigned int height;
	unsigned int bpp;
	unsigned int pitch;
};

/* sim.c */

bool on_pi(void);
void sim_call(unsigned int command, struct sim_request *request);
void set_health(const struct lcd *lcd, struct panel_health health);
void upset(const struct lcd *lcd, struct upset upset);
/* Return: the time at which the driver next touched its bus. */
uint64_t await_traffic(void);
void set_trouble(struct sim_trouble trouble);
struct sim_trouble get_trouble(void);

/* rig.c, which calls glass.c and console.c; and they call sim.c. */

/* Power the model on and offer it to the driver, which may refuse it. */
struct lcd *describe(const struct spec *spec);
/* The same, and it must work: /dev/fbN is open, and the glass has settled. */
struct lcd *plug(const struct spec *spec);
#define PLUG(...) plug(&(struct spec){ __VA_ARGS__ })
/* The device of a node in the tree. From now on only bind_lcd() binds devices of its bus. */
struct lcd *device_by_node(const char *bus, const char *driver, const char *node);
bool is_bound(const struct lcd *lcd);
/* These two return 0, or -1 with errno set. */
int bind_lcd(const struct lcd *lcd);
int unbind_lcd(const struct lcd *lcd);
void open_lcd(struct lcd *lcd, bool console);
/* Ask for a depth and a virtual height as fbset does. Return: 0, or -1 with errno set. */
int set_layout(struct lcd *lcd, unsigned int bpp, unsigned int rows);
/* A shared mapping of so many screens */
void *map_screens(const struct lcd *lcd, unsigned int screens);
void detach_console(void);
/* It skips the case on a kernel that cannot, so what else is checked belongs in another. */
void suspend_and_resume(void);
void power_expander_on(const struct spec *spec);
int set_setting(const struct lcd *lcd, const char *name, const char *value);
long get_setting(const struct lcd *lcd, const char *name);
/* For a case that counts strobes, or needs a silent bus */
void stop_repair(const struct lcd *lcd);
void start_repair(const struct lcd *lcd);
char *read_debugfs(const struct lcd *lcd, const char *name);
long long read_counter(const struct lcd *lcd, const char *name);
/* Lines that libgpiod finds in use on the controller that the panel is wired to */
uint64_t claimed_lines(void);
struct gpiod_chip *open_controller(void);

/* glass.c */

/* @tolerated has a bit for each kind that does not fail the case. */
void check_violations(const struct tally *tally, uint32_t tolerated);
struct report look(const struct lcd *lcd);
/* Wait until the bus is quiet but for the repair; any violation fails the case. */
struct report settle(const struct lcd *lcd);
struct picture *glass(const struct lcd *lcd);
bool glass_shows(const struct lcd *lcd, const struct picture *picture);
/* The glass must come to show @picture, which is as the user sees it, and not by the repair. */
struct report expect_glass(const struct lcd *lcd, const struct picture *picture);
/* Reset the first chip, and scramble its RAM. This works on the emulated Pi too. */
void brown_out(const struct lcd *lcd);
struct report expect_dark(const struct lcd *lcd);
/* @pins must come to rest at @levels. A backlight or a supply follows the picture. */
void expect_levels(const struct lcd *lcd, uint32_t pins, uint32_t levels);
#define ALL_PINS UINT32_MAX
/* What the glass must show when the kernel has ended. Then lcd-sim.ko gives the verdict. */
void foretell(struct sim_crash crash, const struct lcd *lcd, const struct picture *glass);
void write_picture(const struct lcd *lcd, const struct picture *picture);
/* Write it and expect it. Return: the strobes that took, and any of the repair's. */
unsigned int show(const struct lcd *lcd, const struct picture *picture);
struct picture *show_noise(const struct lcd *lcd);
void blank(const struct lcd *lcd, bool blanked);

/* hang.c */

/* One message, no long wait for a writer or an unbind, and the picture returns. */
void expect_a_hang_holds_nobody_up(struct lcd *lcd, struct sim_trouble trouble);
void expect_a_hang_holds_no_suspend_up(struct lcd *lcd, struct sim_trouble trouble);

/* console.c */

/* Clear tty1, hide its cursor and return it open. */
int open_console(void);
/* Undo what a case has left of its place, mode, rotation and font. */
void reset_console(void);
/* What tty1's font makes of @text */
struct picture *text_picture(const struct lcd *lcd, const char *text);

#endif
