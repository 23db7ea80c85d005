// SPDX-License-Identifier: GPL-2.0
/* ks0108-backpack, through the kernel's I2C and SPI cores and a model of the expander. */

#include <linux/i2c-dev.h>

#include "../lib/rig.h"

#define MESSAGE "cannot reach the panel"
#define EIGHT_CHIPS .width = 512, .levels = "000 100 010 110 001 101 011 111", \
		    .port_a = "123-SEWX", .properties = "samsung,chip-selects=0,1,2,3,4,5,6,7"

/* The overlays' two devices are wired to the same model, so each is bound only when wanted. */
static void __attribute__((constructor)) bind_by_hand(void)
{
	write_file("/sys/bus/i2c/drivers_autoprobe", "0");
	write_file("/sys/bus/spi/drivers_autoprobe", "0");
}

static const struct spec buses[] = {
	{ "I2C", .bus = SIM_I2C, .hz = 400000 },
	{ "SPI", .bus = SIM_SPI, .hz = 8000000 },
};

static void expect_lit(const struct lcd *lcd, bool lit)
{
	expect_levels(lcd, PIN(PIN_BACKLIGHT), lit ? PIN(PIN_BACKLIGHT) : 0);
}

TEST_EACH(the_overlay_fits_the_backpack_that_shops_sell, buses)
{
	struct lcd *lcd = PLUG(.bus = row->bus, .node = "ks0108");
	char *brightness = format("/sys/class/backlight/%s/brightness", lcd->name);
	struct picture *picture = show_noise(lcd);

	expect_lit(lcd, true);
	CHECK(!write_file(brightness, "0"));
	expect_lit(lcd, false);
	CHECK(!write_file(brightness, "1"));
	expect_lit(lcd, true);

	blank(lcd, true);
	expect_dark(lcd);
	expect_levels(lcd, ALL_PINS, PIN(PIN_SUPPLY));
	blank(lcd, false);
	expect_glass(lcd, picture);
	expect_lit(lcd, true);

	/* Both overlays call their panel ks0108. */
	expect_text(must_run("ks0108ctl status; true"), format("ks0108-%s: working", lcd->name));
	must_run(format("ks0108ctl pattern ks0108-%s && ks0108ctl screenshot /tmp/shot.png",
			lcd->name));
	CHECK(DOT(glass(lcd), 127, 63) && !DOT(glass(lcd), 124, 5));
	expect_exit("ks0108ctl setup", 1, "through a backpack. Instead:");

	CHECK(!unbind_lcd(lcd));
	expect_dark(lcd);
	expect_levels(lcd, ALL_PINS, PIN(PIN_SUPPLY));
}

TEST_EACH(the_picture_and_the_backlight_return_after_a_suspend, buses)
{
	struct lcd *lcd = plug(row);
	struct picture *picture = show_noise(lcd);

	suspend_and_resume();
	expect_glass(lcd, picture);
	expect_lit(lcd, true);
}

static const struct spec panels[] = {
	{ "100 kHz", .bus = SIM_I2C, .hz = 100000 },
	{ "1.7 MHz, slow chips", .bus = SIM_I2C, .hz = 1700000, .health.busy_ns = 28000,
	  .properties = "samsung,busy-time-ns=28000" },
	{ "an I2C bus that does not tell its speed", .bus = SIM_I2C },
	{ "10 MHz", .bus = SIM_SPI, .hz = 10000000, .core_mhz = 200, .health.busy_ns = 20000 },
	{ "too fast for the expander", .bus = SIM_SPI, .hz = 125000000 },
	{ "1 MHz, one chip", .bus = SIM_SPI, .hz = 1000000, .width = 64, .levels = "-" },
	{ "10 MHz, one chip", .bus = SIM_SPI, .hz = 10000000, .core_mhz = 200, .width = 64,
	  .levels = "1" },
	{ "10 MHz, eight chips", .bus = SIM_SPI, .hz = 10000000, .core_mhz = 200, EIGHT_CHIPS },
	{ "I2C, eight chips", .bus = SIM_I2C, .hz = 1000000, EIGHT_CHIPS },
	{ "long pulses", .bus = SIM_SPI, .hz = 10000000, .slowness = 30, .port_a = "-L-21EWS",
	  .properties = "samsung,enable-time-ns=21000" },
	{ "a Pi 5's I2C", .bus = SIM_I2C, .hz = 100000, .pi_5 = true },
	{ "an idle Pi 4, 100 kHz", .bus = SIM_I2C, .hz = 100000, IDLE_PI_4 },
	{ "an idle Pi 4, 400 kHz", .bus = SIM_I2C, .hz = 400000, IDLE_PI_4 },
	{ "an idle Pi 4, slow SPI", .bus = SIM_SPI, .hz = 125000, IDLE_PI_4 },
	{ "an idle Pi 4, 8 MHz", .bus = SIM_SPI, .hz = 8000000, IDLE_PI_4 },
	{ "Arduino's wiring", .bus = SIM_I2C, .hz = 400000, .port_a = "--12XSWE", .address = 7 },
	{ "mikroC's wiring", .bus = SIM_SPI, .hz = 8000000, .port_a = "12SWEX--",
	  .levels = "01 10", .active_low = true, .address = 5 },
};

TEST_EACH(every_time_is_kept, panels)
{
	struct lcd *lcd = plug(row);
	struct picture *picture = show_noise(lcd);

	stop_repair(lcd);
	scroll_picture(picture, 8);
	COMPARE(show(lcd, picture), <=, lcd->width / 64 * 67);
	start_repair(lcd);
	await_traffic();

	/* The chips end at different times, and the next frame follows at once. */
	for (int frame = 0; frame < 20; frame++) {
		invert_area(picture, random_below(lcd->width - 40), random_below(40),
			    1 + random_below(40), 1 + random_below(24));
		write_picture(lcd, picture);
		CHECK(!fsync(lcd->fb));
	}
	COMPARE(expect_glass(lcd, picture).tally.longest_transfer_ns, <=, 10000000);
	COMPARE(read_counter(lcd, "errors"), ==, 0);
}

TEST(the_busy_time_can_be_changed)
{
	struct lcd *lcd = plug(&buses[1]);

	COMPARE(get_setting(lcd, "busy_time_ns"), ==, 20000);
	CHECK(!set_setting(lcd, "busy_time_ns", "60000"));
	settle(lcd);
	set_health(lcd, (struct panel_health){ .busy_ns = 60000 });
	show_noise(lcd);
}

TEST_EACH(sequential_sends_one_strobe_a_transfer, buses)
{
	struct lcd *lcd = PLUG(.bus = row->bus, .hz = row->hz, .properties = "samsung,sequential",
			       .no_repair = true);
	struct tally before = look(lcd).tally, after;

	show_noise(lcd);
	after = look(lcd).tally;
	COMPARE(after.longest_transfer_bytes, <=, 2 + 4);
	COMPARE(after.chip_switches - before.chip_switches, <=, 2);
}

TEST_EACH(it_is_set_up_from_any_state_with_rw_low, buses)
{
	for (unsigned int state = 0; state < 24; state++) {
		struct spec spec = *row;
		struct lcd *lcd;

		/* R/W on each kind of pin, and each address; every third state is power-on. */
		spec.port_a = state % 2 ? "12SWEX--" : "-LX21ESW";
		spec.address = state / 2 % 8;
		spec.earlier_state = state % 3 ? state : 0;
		lcd = describe(&spec);
		/* All lines leave their earlier levels at once. */
		lcd->tolerated = 1 << BAD_RESET_PULSE;
		open_lcd(lcd, false);
		show_noise(lcd);
		close(lcd->fb);
		clean_up();
	}
}

TEST_EACH(absent_at_boot, buses)
{
	struct picture *picture = noise_picture(128, 64);
	struct lcd *lcd;

	set_trouble((struct sim_trouble){ .expander_absent = true });
	lcd = describe(row);
	open_lcd(lcd, false);
	write_picture(lcd, picture);
	sleep_ms(1000);
	expect_exit("ks0108ctl status", 3, format("backpack at %s does not answer", lcd->name));
	if (row->bus == SIM_SPI) {
		expect_exit("ks0108ctl status", 3, "lower the SPI clock");
		expect_text(kernel_log(), "lower the SPI clock");
	}

	set_trouble((struct sim_trouble){ });
	expect_glass(lcd, picture);
	COMPARE(occurrences(kernel_log(), MESSAGE), ==, 1);
	expect_text(kernel_log(), "check the backpack's power, wires and address");
}

TEST_EACH(the_picture_returns_by_itself, buses)
{
	struct lcd *lcd = plug(row);
	struct picture *picture = show_noise(lcd);

	/* What the lines do while the expander wakes is beyond the driver. */
	lcd->tolerated = ~(1U << BAD_CONTENTION | 1U << BAD_UNSAFE_READ);

	/* Without the repair, only polling can detect a loss of power while the panel is idle. */
	stop_repair(lcd);

	/* It loses power while idle, and just before a frame; then it stops answering. */
	for (int fault = 0; fault < 3; fault++) {
		if (fault < 2) {
			set_health(lcd, (struct panel_health){ .brown_out_chips = 3 });
			power_expander_on(row);
		}
		set_trouble((struct sim_trouble){ .expander_absent = fault == 2 });
		if (fault) {
			picture = noise_picture(128, 64);
			write_picture(lcd, picture);
		}
		EVENTUALLY(read_counter(lcd, "errors") > fault);
		set_trouble((struct sim_trouble){ });
		expect_glass(lcd, picture);
		expect_lit(lcd, true);
		COMPARE(occurrences(kernel_log(), MESSAGE), ==, fault + 1);
		start_repair(lcd);
	}
}

static const struct spec flaky_buses[] = {
	{ "a Pi 5's I2C", .bus = SIM_I2C, .hz = 400000, .pi_5 = true },
	{ "SPI", .bus = SIM_SPI, .hz = 8000000 },
};

TEST_EACH(eagain_during_an_unblank_is_a_fault_like_any_other, flaky_buses)
{
	struct lcd *lcd = plug(row);
	struct picture *picture = show_noise(lcd);

	blank(lcd, true);
	expect_dark(lcd);
	set_trouble((struct sim_trouble){ .bus_fails = true });
	blank(lcd, false);
	EVENTUALLY(get_trouble().failed_transfers);
	sleep_ms(50);
	set_trouble((struct sim_trouble){ });
	expect_glass(lcd, picture);
	COMPARE(occurrences(kernel_log(), MESSAGE), ==, 1);
}

TEST(a_message_that_the_i2c_core_sends_again_leaves_no_wrong_dot)
{
	struct lcd *lcd = plug(&flaky_buses[0]);

	/* What the lines do when a transfer is cut short is beyond the driver. */
	lcd->tolerated = ~(1U << BAD_CONTENTION | 1U << BAD_UNSAFE_READ);
	for (unsigned int round = 1; round <= 12; round++) {
		set_trouble((struct sim_trouble){ .arbitration_countdown = 301 * round });
		show_noise(lcd);
		COMPARE(get_trouble().arbitration_countdown, ==, 0);
		COMPARE(read_counter(lcd, "errors"), ==, round);
	}
}

TEST(a_controller_that_retries_but_cannot_read_first)
{
	struct lcd *lcd = plug(&buses[0]);
	int bus;

	must_run("modprobe i2c-dev 2>/dev/null; true");
	bus = open(format("/dev/i2c-%d", atoi(lcd->name)), O_RDWR);
	if (bus < 0)
		skip("this kernel lacks CONFIG_I2C_CHARDEV");
	CHECK(!ioctl(bus, I2C_RETRIES, 3));
	close(bus);

	CHECK(!unbind_lcd(lcd) && !bind_lcd(lcd));
	open_lcd(lcd, false);
	show_noise(lcd);
	COMPARE(read_counter(lcd, "errors"), ==, 0);
}

static unsigned int tries_in(unsigned int ms)
{
	unsigned int before = get_trouble().failed_transfers;

	sleep_ms(ms);
	progress();

	/* The I2C core makes up to four of each. */
	return (get_trouble().failed_transfers - before + 3) / 4;
}

static void keep_printing(void)
{
	write_file("/dev/tty1", "text\n");
	sleep_ms(20);
}

TEST(retries_back_off_and_drawing_does_not_hurry_them)
{
	struct spec spec = flaky_buses[0];
	struct lcd *lcd;
	uint64_t mended;

	spec.console = true;
	lcd = plug(&spec);
	lcd->tolerated = ~(1U << BAD_CONTENTION | 1U << BAD_UNSAFE_READ);
	start_worker(keep_printing);

	set_trouble((struct sim_trouble){ .bus_fails = true });
	sleep_ms(2000);
	set_trouble((struct sim_trouble){ });
	mended = now_ns();
	EVENTUALLY(!shell(format("cat %s/dots", lcd->path), NULL));
	if (!getenv("HOST_TIME"))
		COMPARE(now_ns() - mended, <, 1000000000);

	set_trouble((struct sim_trouble){ .bus_fails = true });
	if (!getenv("HOST_TIME")) {
		COMPARE(tries_in(16000), <=, 18);
		COMPARE(tries_in(12000), ==, 3);
	}
	stop_workers();

	/* Someone who has mended it need not wait. */
	EVENTUALLY(tries_in(10));
	set_trouble((struct sim_trouble){ });
	mended = now_ns();
	must_run("ks0108ctl refresh");
	dprintf(open_console(), "healed");
	expect_glass(lcd, text_picture(lcd, "healed"));
	if (!getenv("HOST_TIME"))
		COMPARE(now_ns() - mended, <, 1000000000);
}

TEST_EACH(a_bus_that_times_out, buses)
{
	expect_a_hang_holds_nobody_up(plug(row), (struct sim_trouble){ .bus_times_out = true });
}

TEST_EACH(a_suspend_while_the_bus_times_out, buses)
{
	expect_a_hang_holds_no_suspend_up(plug(row), (struct sim_trouble){ .bus_times_out = true });
}

TEST(unbinding_in_the_middle_of_a_frame)
{
	struct lcd *lcd = PLUG(.bus = SIM_I2C, .hz = 20000);
	uint64_t before = look(lcd).tally.strobes;

	write_picture(lcd, noise_picture(128, 64));
	EVENTUALLY(look(lcd).tally.strobes > before + 20);
	CHECK(!unbind_lcd(lcd));
	COMPARE(expect_dark(lcd).tally.strobes - before, <, 1024);
}

static const struct {
	const char *name;
	struct spec spec;
} refusals[] = {
	{ "samsung,enable-pin must be a pin of port A", { .port_a = "-LX21-WS" } },
	{ "samsung,rs-pin and samsung,rw-pin both have GPA7",
	  { .port_a = "-LX21E-S", .properties = "samsung,rw-pin=7" } },
	{ "samsung,cs-pins has 2 lines, but 3 chips need 3", { .width = 192 } },
};

TEST_EACH(refuses, refusals)
{
	struct spec spec = row->spec;
	struct lcd *lcd;

	spec.bus = SIM_I2C;
	lcd = describe(&spec);
	CHECK(!is_bound(lcd));
	expect_exit("ks0108ctl status", 3, row->name);
	COMPARE(look(lcd).tally.gpio_writes, ==, 0);
}
