// SPDX-License-Identifier: GPL-2.0
/* Wiring a panel up, and taking it away again. */

#include <gpiod.h>
#include <linux/fb.h>
#include <sys/mman.h>
#include <sys/syscall.h>

#include "rig.h"

static struct panel_config model_config(const struct spec *spec)
{
	char *levels = format("%s", spec->levels ?: "10 01");
	struct panel_config config = {
		.width = spec->width ?: 128,
		.height = spec->height ?: 64,
		.select_lines = strcspn(levels, " -"),
		.seed = random_below(1000),
		.decoded = spec->decoded || strstr(spec->properties ?: "", "chip-selects"),
		.bare_chip = spec->bare_chip,
		.slowness = spec->slowness,
		.jitter = spec->jitter,
		.level_shifter = spec->readable,
		.switched_supply = spec->switched_supply,
	};

	for (unsigned int chip = 0; levels && chip < MAX_CHIPS; chip++) {
		const char *own = strsep(&levels, " ");

		for (unsigned int line = 0; line < config.select_lines; line++)
			config.selects[chip] |= (own[line] == '1') << line;
	}

	return config;
}

static void add_properties(struct sim_device *device, const char *text)
{
	struct sim_property *property = device->properties;

	while (property->name[0])
		property++;

	for (char *word = strtok(format("%s", text), " "); word; word = strtok(NULL, " ")) {
		strcpy(property->name, strsep(&word, "="));
		while (word)
			property->values[property->count++] = strtoul(strsep(&word, ","), NULL, 0);
		property++;
	}
}

static void add_lines(struct sim_device *device, const struct spec *spec, const char *name,
		      enum pin first, unsigned int count, bool active_low)
{
	struct sim_line *line = device->lines;
	unsigned int index = 0;

	for (; line->name[0]; line++)
		index += !strcmp(line->name, name);

	for (enum pin pin = first; pin < first + count; pin++) {
		if (spec->missing_pins & PIN(pin))
			continue;
		*line = (struct sim_line){ "", index++, 0, pin, active_low };
		for (unsigned int i = 0; i < 2; i++)
			if (spec->expander_pins[i] & PIN(pin))
				line->controller = i + 1;
		strcpy(line++->name, name);
	}
}

static void add_glass(struct sim_device *device, const struct spec *spec)
{
	add_properties(device, format("%s %s %s %s",
				      spec->width ? format("samsung,width=%u", spec->width) : "",
				      spec->height ? format("samsung,height=%u", spec->height) : "",
				      spec->readable ? "samsung,readable" : "",
				      spec->properties ?: ""));
}

static void describe_ours(struct sim_device *device, const struct spec *spec, unsigned int selects)
{
	strcpy(device->driver, "ks0108");
	add_glass(device, spec);
	add_lines(device, spec, "data", PIN_DB0, 8, false);
	add_lines(device, spec, "enable", PIN_E, 1, false);
	add_lines(device, spec, "rs", PIN_RS, 1, false);
	add_lines(device, spec, "cs", PIN_CS1, selects, spec->active_low);
	add_lines(device, spec, "rw", PIN_RW, spec->rw || spec->readable, false);
	add_lines(device, spec, "reset", PIN_RESET, spec->reset, true);
}

static void describe_peer(struct sim_device *device, const struct spec *spec)
{
	strcpy(device->driver, "fb_agm1264k-fl");
	add_properties(device, "buswidth=8");
	add_lines(device, spec, "db", PIN_DB0, 8, false);
	add_lines(device, spec, "wr", PIN_E, 1, true);
	add_lines(device, spec, "dc", PIN_RS, 1, false);
	add_lines(device, spec, "aux", PIN_CS1, 2, false);
	add_lines(device, spec, "aux", PIN_RW, 1, false);
}

#define RETAIL_PORT_A "-LX21EWS"

void power_expander_on(const struct spec *spec)
{
	static const enum pin pins[] = {
		['-'] = PIN_COUNT, ['E'] = PIN_E, ['S'] = PIN_RS, ['W'] = PIN_RW, ['X'] = PIN_RESET,
		['L'] = PIN_BACKLIGHT, ['1'] = PIN_CS1, PIN_CS1 + 1, PIN_CS1 + 2, PIN_CS1 + 3,
	};
	struct sim_request request = {
		.expander = { { }, spec->address, spec->earlier_state, spec->core_mhz,
			      spec->idle_mhz },
	};

	for (unsigned int line = 0; line < 8; line++)
		request.expander.port_a[line] = pins[(int)(spec->port_a ?: RETAIL_PORT_A)[line]];
	sim_call(SIM_EXPANDER_POWER_ON, &request);
}

static void describe_backpack(struct sim_device *device, const struct spec *spec,
			      unsigned int selects)
{
	static const char *const names[] = { "enable", "rs", "rw", "reset", "backlight" };
	const char *port = spec->port_a ?: RETAIL_PORT_A, *list = "";

	strcpy(device->driver, spec->bus == SIM_I2C ? "ks0108-mcp23017" : "ks0108-mcp23s17");
	device->bus = spec->bus;
	device->hz = spec->hz;
	device->pi_5 = spec->pi_5;
	add_glass(device, spec);
	for (size_t i = 0; i < COUNT(names); i++)
		if (strchr(port, "ESWXL"[i]))
			add_properties(device, format("samsung,%s-pin=%td", names[i],
						      strchr(port, "ESWXL"[i]) - port));
	for (unsigned int line = 0; line < selects; line++)
		list = format("%s%s%td", list, line ? "," : "samsung,cs-pins=",
			      strchr(port, '1' + line) - port);
	add_properties(device, format("%s %s samsung,expander-address=%u", list,
				      spec->active_low ? "samsung,cs-active-low" : "",
				      spec->address));
}

/* With a node, it is the overlay's device on that bus. */
static struct lcd *attach_backpack(struct lcd *lcd, const struct spec *spec, unsigned int selects)
{
	const char *bus = spec->bus == SIM_I2C ? "i2c" : "spi";
	struct sim_request add = { };

	power_expander_on(spec);
	if (!spec->node) {
		describe_backpack(&add.device, spec, selects);
		sim_call(SIM_ADD_DEVICE, &add);
	}

	lcd->path = find_path(format("/sys/devices/platform/%s/%s", spec->node ? bus : "sim-*.0",
				     spec->bus == SIM_I2C ? "i2c-*/*-002?" : "spi_master/*/spi*"));
	CHECK(lcd->path);
	lcd->name = basename(lcd->path);
	lcd->driver_path = format("/sys/bus/%s/drivers/ks0108-backpack", bus);
	if (!exists(lcd->driver_path))
		must_run("modprobe ks0108-backpack");
	if (!is_bound(lcd))
		bind_lcd(lcd);

	return lcd;
}

struct lcd *describe(const struct spec *spec)
{
	struct sim_request power_on = { spec->index, .config = model_config(spec) };
	const char *driver = spec->peer ? "fb_agm1264k-fl" : "ks0108";
	const char *rotation = strstr(spec->properties ?: "", "rotation=");
	struct sim_request add = { spec->index };
	struct lcd *lcd = calloc(1, sizeof(*lcd));

	lcd->index = spec->index;
	lcd->name = on_pi() ? driver : spec->node ?: format("%s.%u", driver, spec->index);
	lcd->path = format("/sys/bus/platform/devices/%s", lcd->name);
	lcd->driver_path = format("/sys/bus/platform/drivers/%s", driver);
	lcd->rotation = rotation ? atoi(rotation + 9) : 0;

	if (!on_pi()) {
		sim_call(SIM_POWER_ON, &power_on);
		set_health(lcd, spec->health);
	}
	if (spec->pi_5 && !spec->bus)
		set_trouble((struct sim_trouble){ .across_pcie = true });

	if (!exists(lcd->driver_path))
		must_run(format("modprobe %s %s", spec->peer ? driver : "ks0108-drm",
				spec->module_options ?: ""));

	if (spec->bus)
		return attach_backpack(lcd, spec, power_on.config.select_lines);
	if (on_pi() || spec->node)
		return lcd;

	if (spec->peer)
		describe_peer(&add.device, spec);
	else
		describe_ours(&add.device, spec, power_on.config.select_lines);
	sim_call(SIM_ADD_DEVICE, &add);

	return lcd;
}

struct lcd *device_by_node(const char *bus, const char *driver, const char *node)
{
	char *devices = format("/sys/bus/%s/devices", bus);
	struct lcd *lcd = calloc(1, sizeof(*lcd));

	CHECK(!write_file(format("/sys/bus/%s/drivers_autoprobe", bus), "0"));
	lcd->name = strtok(must_run(format("cd %s; grep -l %s */of_node/name", devices, node)), "/");
	lcd->path = format("%s/%s", devices, lcd->name);
	lcd->driver_path = format("/sys/bus/%s/drivers/%s", bus, driver);

	return lcd;
}

bool is_bound(const struct lcd *lcd)
{
	return exists(format("%s/driver", lcd->path));
}

int bind_lcd(const struct lcd *lcd)
{
	return write_file(format("%s/bind", lcd->driver_path), lcd->name);
}

int unbind_lcd(const struct lcd *lcd)
{
	return write_file(format("%s/unbind", lcd->driver_path), lcd->name);
}

void detach_console(void)
{
	write_file("/sys/class/vtconsole/vtcon1/bind", "0");
}

void suspend_and_resume(void)
{
	if (!exists("/sys/module/suspend/parameters/pm_test_delay"))
		skip("this kernel lacks CONFIG_SUSPEND or CONFIG_PM_DEBUG");

	CHECK(!write_file("/sys/module/suspend/parameters/pm_test_delay", "0"));
	CHECK(!write_file("/sys/power/pm_test", "devices"));
	CHECK(!write_file("/sys/power/state", "freeze"));
}

static void read_layout(struct lcd *lcd)
{
	struct fb_fix_screeninfo fix;
	struct fb_var_screeninfo var;

	CHECK(!ioctl(lcd->fb, FBIOGET_VSCREENINFO, &var));
	CHECK(!ioctl(lcd->fb, FBIOGET_FSCREENINFO, &fix));
	lcd->width = var.xres;
	lcd->height = var.yres;
	lcd->bpp = var.bits_per_pixel;
	lcd->pitch = fix.line_length;
}

int set_layout(struct lcd *lcd, unsigned int bpp, unsigned int rows)
{
	struct fb_var_screeninfo var;

	CHECK(!ioctl(lcd->fb, FBIOGET_VSCREENINFO, &var));
	var.bits_per_pixel = bpp;
	var.yres_virtual = rows;
	var.yoffset = 0;
	if (ioctl(lcd->fb, FBIOPUT_VSCREENINFO, &var))
		return -1;
	read_layout(lcd);

	return 0;
}

void *map_screens(const struct lcd *lcd, unsigned int screens)
{
	void *pixels = mmap(NULL, screens * lcd->height * lcd->pitch, PROT_READ | PROT_WRITE,
			    MAP_SHARED, lcd->fb, 0);

	CHECK(pixels != MAP_FAILED);

	return pixels;
}

void open_lcd(struct lcd *lcd, bool console)
{
	const char *fb = find_path(format("%s/graphics/fb*", lcd->path));
	const char *card = find_path(format("%s/drm/card*", lcd->path));

	if (!fb)
		fail("%s has no fbdev:\n%s", lcd->name, kernel_log());

	lcd->fb_path = format("/dev/%s", basename(fb));
	lcd->card_path = card ? format("/dev/dri/%s", basename(card)) : NULL;
	lcd->fb = open(lcd->fb_path, O_RDWR | O_CLOEXEC);
	read_layout(lcd);

	if (console)
		return;

	detach_console();
	write_picture(lcd, blank_picture(lcd->width, lcd->height));
}

struct lcd *plug(const struct spec *spec)
{
	struct lcd *lcd = describe(spec);

	open_lcd(lcd, spec->console);
	EVENTUALLY(look(lcd).chips_on);
	if (!spec->console)
		expect_glass(lcd, blank_picture(lcd->width, lcd->height));
	if (spec->no_repair)
		stop_repair(lcd);

	return lcd;
}

void clean_up(void)
{
	reset_console();
	for (unsigned int index = 0; index < SIM_PANELS && !on_pi(); index++) {
		set_trouble((struct sim_trouble){ });
		sim_call(SIM_REMOVE_DEVICE, &(struct sim_request){ index });
	}

	/* The case's children may still be dying, with files open. */
	for (char *modules = format("ks0108_backpack dfl_d108 ks0108_drm hd44780 ks0073");
	     modules;) {
		const char *module = strsep(&modules, " ");

		EVENTUALLY(!syscall(SYS_delete_module, module, O_NONBLOCK) || errno == ENOENT);
	}
}

int set_setting(const struct lcd *lcd, const char *name, const char *value)
{
	return write_file(format("%s/%s", lcd->path, name), value);
}

long get_setting(const struct lcd *lcd, const char *name)
{
	return atol(read_file(format("%s/%s", lcd->path, name)));
}

void stop_repair(const struct lcd *lcd)
{
	CHECK(!set_setting(lcd, "refresh_interval_ms", "0"));
	settle(lcd);
}

void start_repair(const struct lcd *lcd)
{
	CHECK(!set_setting(lcd, "refresh_interval_ms", format("%u", ROUND_MS)));
}

char *read_debugfs(const struct lcd *lcd, const char *name)
{
	return read_file(format("/sys/kernel/debug/%s%s/%s",
				find_path(format("%s/drm", lcd->path)) ? "dri/" : "", lcd->name,
				name));
}

long long read_counter(const struct lcd *lcd, const char *name)
{
	const char *counters = read_debugfs(lcd, "counters"), *label = format("%s: ", name);

	expect_text(counters, label);

	return atoll(strstr(counters, label) + strlen(label));
}

struct gpiod_chip *open_controller(void)
{
	for (unsigned int i = 0; i < 8; i++) {
		struct gpiod_chip *chip = gpiod_chip_open(format("/dev/gpiochip%u", i));

		if (chip && !strcmp(gpiod_chip_info_get_label(gpiod_chip_get_info(chip)),
				    on_pi() ? "pinctrl-bcm2835" : "sim-gpio"))
			return chip;
		if (chip)
			gpiod_chip_close(chip);
	}

	fail("there is no GPIO controller");
}

uint64_t claimed_lines(void)
{
	struct gpiod_chip *chip = open_controller();
	uint64_t lines = 0;

	for (unsigned int line = 0; line < 28; line++)
		if (gpiod_line_info_is_used(gpiod_chip_get_line_info(chip, line)))
			lines |= 1U << line;
	gpiod_chip_close(chip);

	return lines;
}
