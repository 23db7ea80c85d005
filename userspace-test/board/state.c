// SPDX-License-Identifier: GPL-2.0

#include "console.h"
#include "programs.h"
#include "state.h"
#include "units.h"

enum { BUSY_TIME };
static const char *const settings[] = {
	[BUSY_TIME] = "busy_time_ns", "invert", "dither", "refresh_interval_ms",
	"backlight/*/brightness",
};

static struct {
	const char *settings[COUNT(settings)];
	struct fb_var_screeninfo var;
	const char *pixels;
	size_t size;
	bool dark;
} saved;

void save_state(void)
{
	for (size_t i = 0; i < COUNT(settings); i++)
		saved.settings[i] = read_line(find_path(lcd_file(settings[i])) ?: "");
	saved.var = lcd.var;
	saved.pixels = read_file(format("/dev/fb%d", lcd.number), &saved.size);
	saved.dark = atoi(read_line(lcd_file("blanked")));
	save_consoles();
}

static bool restore_setting(size_t index)
{
	const char *path = find_path(lcd_file(settings[index])) ?: "";

	return !strcmp(read_line(path), saved.settings[index]) ||
	       write_file(path, saved.settings[index]);
}

bool bind_for_test(void)
{
	if (!bind_lcd())
		return false;
	keep_console_away();

	/* The user's panel may need the user's busy time. The repair would hide a wrong frame. */
	if (!restore_setting(BUSY_TIME) || !write_file(lcd_file("invert"), "0") ||
	    !write_file(lcd_file("refresh_interval_ms"), "0"))
		return false;
	watch_for_programs();

	return switch_lcd(true);
}

static bool restore_picture(void)
{
	if (output_is_on_panel())
		return true;
	if (saved.var.yoffset)
		ioctl(lcd.fb, FBIOPAN_DISPLAY, &saved.var);

	return saved.pixels && pwrite(lcd.fb, saved.pixels, saved.size, 0) == (ssize_t)saved.size;
}

static const char *restore_panel(void)
{
	struct fb_var_screeninfo var = saved.var;
	const char *fault = NULL;

	if (!open_lcd())
		return "/dev/fbN cannot be opened";

	for (size_t i = 0; i < COUNT(settings); i++)
		if (!restore_setting(i))
			fault = format("%s could not be put back", settings[i]);
	switch_lcd(true);
	if (!restore_consoles())
		fault = "the console could not be put back";

	var.activate = FB_ACTIVATE_NOW;
	if ((var.bits_per_pixel != lcd.var.bits_per_pixel ||
	     var.yres_virtual != lcd.var.yres_virtual) &&
	    ioctl(lcd.fb, FBIOPUT_VSCREENINFO, &var))
		fault = "the depth could not be put back";
	if (!restore_picture() || (saved.dark && !switch_lcd(false)))
		fault = "the picture could not be put back";
	fsync(lcd.fb);
	close_lcd();

	return fault;
}

/* What a unit sets up must not replace the saved state, but what a program draws is newer. */
const char *restore_state(void)
{
	const char *fault;

	if (!lcd_is_bound() && !bind_lcd())
		return "the driver did not take the panel back; see ks0108ctl status";

	/* The tests may have been stopped just after a bind. */
	wait_for_udev();
	fault = restart_setup_units();
	fault = restore_panel() ?: fault;

	return restart_program_units() ?: fault;
}
