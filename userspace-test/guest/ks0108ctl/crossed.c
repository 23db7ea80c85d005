// SPDX-License-Identifier: GPL-2.0
/* ks0108ctl setup, with wires that are crossed or loose. */

#include <ctype.h>

#include "../../../tools/setup/orders.h"
#include "../lib/eye.h"
#include "../lib/font.h"
#include "../lib/user.h"

#define CONFIG		"/boot/firmware/config.txt"
/* Without a fault: the selects, three pictures, the offer of a speed, and the line */
#define USUAL_QUESTIONS	6

static const char *const parameters[ORDER_WIRES] = {
	"d0", "d1", "d2", "d3", "d4", "d5", "d6", "d7", "e", "rs",
};

static unsigned int line_to(struct panel_health health, enum pin pin)
{
	if (health.crossed_pins & PIN(pin))
		return __builtin_ctz(health.crossed_pins ^ PIN(pin));

	return health.reversed_lines && pin < PIN_E ? 7 - pin : pin;
}

static struct user wire_up(struct spec spec, unsigned int rotation)
{
	struct panel_health health = spec.health;
	struct lcd *lcd;

	must_run("rm -rf /boot; mkdir -p /boot/firmware; echo dtoverlay=ks0108 >" CONFIG);
	spec.node = "ks0108";
	/* A chip that is never selected could show garbage, which leads to the meter too. */
	spec.health.loose_pins &= DATA_PINS;
	lcd = describe(&spec);
	lcd->rotation = rotation;
	lcd->tolerated = ~(1U << BAD_UNSAFE_READ);
	open_lcd(lcd, false);
	close(lcd->fb);
	settle(lcd);
	set_health(lcd, health);

	return (struct user){ lcd, strcspn(spec.levels ?: "10", " ") };
}

static void finish(struct user *user)
{
	if (run_setup(user))
		fail("%s", user->transcript);
	COMPARE(settle(user->lcd).tally.reads, ==, 0);
	/* "Say nothing" makes people press Enter. */
	CHECK(!strstr(user->transcript, "modprobe") && !strcasestr(user->transcript, "say "));
}

static struct user set_up(struct spec spec, unsigned int rotation, bool hesitant)
{
	struct user user = wire_up(spec, rotation);

	user.hesitant = hesitant;
	finish(&user);

	return user;
}

static const struct spec crossings[] = {
	{ "DB3 and DB4", .health.crossed_pins = PIN(3) | PIN(4) },
	{ "reversed", .health.reversed_lines = true, .levels = "01 10" },
	{ "E and RS", .health.crossed_pins = PIN(PIN_E) | PIN(PIN_RS) },
	{ "RS and DB0", .health.crossed_pins = PIN(0) | PIN(PIN_RS) },
	{ "seeded, 192x64", .width = 192, .levels = "011 101 110" },
};

TEST_EACH(setup_names_crossed_wires, crossings)
{
	struct spec spec = *row;
	const char *line = "dtoverlay=ks0108";
	struct user user;

	seed_random(load_factor());
	while (!spec.health.reversed_lines && __builtin_popcount(spec.health.crossed_pins) < 2)
		spec.health.crossed_pins |= PIN(random_below(ORDER_WIRES));
	user = set_up(spec, (row - crossings) % 2 * 180, false);
	/* Once the wires are named, it asks about the arrows again. */
	COMPARE(user.questions - user.checklist_questions, <=, USUAL_QUESTIONS + 5 + 1);

	for (enum pin pin = 0; pin < ORDER_WIRES; pin++) {
		if (line_to(spec.health, pin) == pin)
			continue;

		line = format("%s,%s=%u", line, parameters[pin], line_to(spec.health, pin));
		expect_text(user.transcript, format("<&gpio %u>) goes to the panel's %s,",
						    line_to(spec.health, pin), pin_label(pin)));
	}
	expect_text(read_file(CONFIG), line);
}

TEST(back_returns_to_the_picture_before)
{
	struct user user = set_up(crossings[0], 0, true);

	expect_text(user.transcript, "> back\n\nIs there a word of three letters");
	expect_text(user.transcript, "but was meant for its DB4");
}

TEST(a_loose_data_line_is_found_with_a_meter)
{
	struct user user = set_up((struct spec){ .health.loose_pins = PIN(2) }, 0, false);

	expect_text(user.transcript, "The wire from GPIO 2 (<&gpio 2>) is loose or broken");
	COMPARE(occurrences(user.transcript, "loose or broken"), ==, 1);
	CHECK(!strcmp(read_file(CONFIG), "dtoverlay=ks0108\n"));
}

TEST(a_loose_select_is_not_taken_for_a_small_panel)
{
	struct user user = set_up((struct spec){ .health.loose_pins = PIN(PIN_CS1 + 1) }, 0, false);

	expect_text(user.transcript, "A select wire may be loose");
	expect_text(user.transcript, "The wire from GPIO 13 (<&gpio 13>) is loose or broken");
	CHECK(!strcmp(read_file(CONFIG), "dtoverlay=ks0108\n"));
}

#define SIGNALS 12

/* For the wires of DB0 to DB7, E, RS, CS1 and CS2, where in that list each ends */
static const struct {
	const char *name;
	unsigned int ends[SIGNALS];
} orders[] = {
	{ "a select and a data line", { 0, 1, 2, 10, 4, 5, 6, 7, 8, 9, 3, 11 } },
	{ "the data lines shifted by one", { 1, 2, 3, 4, 5, 6, 7, 0, 8, 9, 10, 11 } },
	{ "seeded" },
};

static enum pin signal_pin(unsigned int index)
{
	return index < ORDER_WIRES ? index : PIN_CS1 + index - ORDER_WIRES;
}

TEST_EACH(any_order_of_the_twelve_wires_works_as_it_is, orders)
{
	unsigned int ends[SIGNALS];
	struct spec spec = { };
	struct user user;
	char *line;

	memcpy(ends, row->ends, sizeof(ends));
	seed_random(load_factor());
	for (unsigned int i = 0; i < SIGNALS && !row->ends[SIGNALS - 1]; i++) {
		unsigned int other = random_below(i + 1);

		ends[i] = ends[other];
		ends[other] = i;
	}
	for (unsigned int i = 0; i < SIGNALS; i++)
		spec.health.shifts[signal_pin(i)] = signal_pin(ends[i]) - signal_pin(i);

	user = wire_up(spec, 0);
	user.backs_after_meter = true;
	finish(&user);
	expect_text(user.transcript, "> back\n\nHow many select lines");
	COMPARE(occurrences(user.transcript, "Does the meter show"), ==, SIGNALS);

	line = must_run("sed 's/^[a-z]*=/,/' " CONFIG " | tr -d '\\n'; echo ,");
	for (unsigned int i = 0; i < SIGNALS; i++) {
		const char *name = ends[i] < ORDER_WIRES ? parameters[ends[i]] :
				   format("cs%u", ends[i] - ORDER_WIRES + 1);

		if (ends[i] == i)
			CHECK(!strstr(line, format(",%s=", name)));
		else
			expect_text(line, format(",%s=%u,", name, signal_pin(i)));
	}
	CHECK(!strstr(line, "sel") && !strstr(line, "cs_low"));
}

TEST(a_wire_on_a_supply_pin_means_switch_off)
{
	struct user user = wire_up((struct spec){ .health.loose_pins = PIN(0) }, 0);

	user.stray_pin = "Vee";
	COMPARE(run_setup(&user), ==, 1);
	expect_text(user.transcript, "switch the Pi off now. The wire from GPIO 0");
	CHECK(!strcmp(read_file(CONFIG), "dtoverlay=ks0108\n"));
	/* The driver would drive that wire. */
	CHECK(!is_bound(user.lcd));
	COMPARE(claimed_lines(), ==, 0);
}

TEST(whoever_mends_the_reset_sees_the_arrows)
{
	struct user user = wire_up((struct spec){ }, 0);

	set_health(user.lcd, (struct panel_health){ .brown_out_chips = 3, .dead_chips = 3 });
	user.mends_at = "have 5 V?";
	if (run_setup(&user))
		fail("%s", user.transcript);
	COMPARE(user.checklist_questions, ==, 3);
	CHECK(!strstr(user.transcript, "crossed"));
}

/* Every crossing, with the tool's pictures drawn straight into a model */

static struct panel model;

void set_voltage(unsigned int line, bool high)
{
	if (!(model.levels & PIN(line_to(model.health, line))) == high)
		panel_drive(&model, line, high, 0);
}

void set_selects(uint32_t select)
{
	for (unsigned int line = 0; line < model.config.select_lines; line++)
		set_voltage(PIN_CS1 + line, select >> line & 1);
}

void pulse_line(unsigned int line)
{
	set_voltage(line, true);
	set_voltage(line, false);
}

void letter_columns(char letter, uint8_t *columns)
{
	struct picture *glyph = glyph_picture("normal", format("%c", toupper(letter)));

	for_each_dot(x, y, glyph)
		columns[x] |= DOT(glyph, x, y) << y;
}

static const struct {
	const char *name;
	struct panel_config config;
} modules[] = {
	{ "128x64", { 128, 64, 2, { 1, 2 } } },
	{ "128x32, active low", { 128, 32, 2, { 2, 1 } } },
};

static void expect_found(const struct panel_config *config, struct panel_health health)
{
	struct picture *view = blank_picture(config->width, config->height);
	struct order order;

	panel_init(&model, config);
	panel_set_health(&model, &health);
	progress();

	for (enum order_picture picture = 0; picture < ORDER_PICTURES; picture++) {
		const char *answer;

		draw_orders(picture);
		for_each_dot(x, y, view)
			DOT(view, x, y) = panel_dot(&model, x, y);
		answer = picture == FIRST_ROWS || picture == LAST_ROWS ? read_lone_letter(view) :
									 read_word(view);
		if (!strcmp(answer, "none"))
			continue;

		CHECK(find_order(picture, answer, &order));
		for (enum pin pin = 0; pin < ORDER_WIRES; pin++)
			if (order.lines[pin] != line_to(health, pin))
				fail("crossing %#x is taken for \"%s\"", health.crossed_pins,
				     answer);
		return;
	}

	print_picture(test_name, view);
	fail("crossing %#x is not found", health.crossed_pins);
}

TEST_EACH(each_crossing_shows_its_own_name, modules)
{
	struct panel_config config = row->config;

	config.untimed = true;
	expect_found(&config, (struct panel_health){ .reversed_lines = true });
	for (unsigned int pins = 0; pins < 1 << ORDER_WIRES; pins++) {
		config.seed = pins;
		/* The row for DB3 and DB7 is the fifth, which half a panel does not show. */
		if (__builtin_popcount(pins) == 2 && (config.height > 32 || pins != 0x88))
			expect_found(&config, (struct panel_health){ .crossed_pins = pins });
	}
}
