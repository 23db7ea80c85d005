// SPDX-License-Identifier: GPL-2.0
/* Plymouth's boot splash beside a monitor, and the advice of docs/install.md. */

#include "../lib/rig.h"

/* After 8 s, Plymouth also takes the framebuffers that have no DRM device. */
#define PAST_THE_TIMEOUT_MS 10000

static const struct {
	const char *name;
	const char *module_options;
	const char *command_line;
	const char *settings;
	bool covers_panel;
} setups[] = {
	{ "returns after the default splash", "", "splash", "", true },
	{ "stays without splash", "fbdev_only=1", "", "" },
	{ "stays with fbdev_only and a long timeout", "fbdev_only=1", "splash",
	  "[Daemon]\\nDeviceTimeout=86400\\n" },
};

TEST_EACH(the_picture, setups)
{
	struct picture *picture;
	uint64_t changes;
	struct lcd *lcd;
	char *files;

	must_run("modprobe virtio_gpu");
	lcd = PLUG(.node = "ks0108", .module_options = row->module_options);
	must_run("udevadm settle");
	picture = show_noise(lcd);
	changes = look(lcd).tally.changes;

	must_run(format("printf '%s' >/etc/plymouth/plymouthd.conf", row->settings));
	must_run(format("plymouthd --pid-file=/run/splash.pid --tty=/dev/tty1 --kernel-command-line='%s plymouth.splash=spinner plymouth.ignore-serial-consoles' >/dev/null 2>&1",
			row->command_line));
	must_run("plymouth show-splash");
	sleep_ms(PAST_THE_TIMEOUT_MS);
	/* On a slow host too, the daemon has handled its timeout before it answers again. */
	must_run("plymouth --ping && plymouth --ping");
	files = must_run("ls -l /proc/$(cat /run/splash.pid)/fd");
	must_run("plymouth quit --wait");

	COMPARE(expect_glass(lcd, picture).tally.changes != changes, ==, row->covers_panel);
	COMPARE(!!strstr(files, "/dev/dri/card0"), ==, !!*row->command_line);
}
