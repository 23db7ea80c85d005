// SPDX-License-Identifier: GPL-2.0

#include <linux/gpio.h>

#include "../model/mcp23x17.h"
#include "replay.h"
#include "trace.h"

/* For a bus whose clock is not known. A faster clock only makes the model stricter. */
#define MCP23017_MAX_HZ 1700000

struct panel model;
static struct event_type gpio_value, gpio_direction, i2c_write, i2c_result;
/* The kernel's global number of each pin's GPIO */
static int gpio_numbers[PIN_COUNT];
static struct mcp23x17 expander;

/* Newer kernels no longer show global numbers. Read the line, as it is, and see it in the trace. */
static int find_gpio_number(const struct wire *wire)
{
	struct gpio_v2_line_request request = {
		.offsets = { wire->line }, .consumer = "ks0108-check", .num_lines = 1, .fd = -1,
	};
	int chip = open(wire->controller, O_RDONLY | O_CLOEXEC);
	const struct event *events;
	size_t count = 0;

	if (!ioctl(chip, GPIO_V2_GET_LINE_IOCTL, &request))
		ioctl(request.fd, GPIO_V2_LINE_GET_VALUES_IOCTL,
		      &(struct gpio_v2_line_values){ .mask = 1 });
	close(request.fd);
	close(chip);
	events = read_events(&count);

	/* On an expander behind a bit-banged bus, the bus's own GPIOs are read first. */
	return count ? event_field(&events[count - 1], &gpio_value, "gpio") : -1;
}

static const char *trace_gpios(void)
{
	const char *ours = "gpio < 0";

	if (!enable_event(&gpio_value, "gpio/gpio_value",
			  format("get == 1 && common_pid == %d", getpid())))
		return "this kernel has no tracepoint gpio:gpio_value";

	for (enum pin pin = 0; pin < PIN_COUNT; pin++) {
		if (!wiring.wires[pin].present)
			continue;
		gpio_numbers[pin] = find_gpio_number(&wiring.wires[pin]);
		if (gpio_numbers[pin] < 0)
			return format("line %u of %s cannot be read", wiring.wires[pin].line,
				      wiring.wires[pin].controller);
		ours = format("%s || gpio == %d", ours, gpio_numbers[pin]);
	}

	if (!enable_event(&gpio_value, "gpio/gpio_value", format("get == 0 && (%s)", ours)) ||
	    !enable_event(&gpio_direction, "gpio/gpio_direction", format("in == 1 && (%s)", ours)))
		return "the GPIO tracepoints cannot be enabled";

	return NULL;
}

static const char *trace_i2c(void)
{
	const char *bus = format("adapter_nr == %u", wiring.adapter);

	mcp23x17_power_on(&expander);
	if (!enable_event(&i2c_result, "i2c/i2c_result", bus) ||
	    !enable_event(&i2c_write, "i2c/i2c_write",
			  format("%s && addr == %u", bus, wiring.address)))
		return "this kernel has no tracepoint i2c:i2c_write";

	return NULL;
}

const char *start_replay(void)
{
	panel_init(&model, &wiring.model);
	if (lcd.connection == ON_SPI || lcd.connection == ON_UART)
		return "the kernel cannot trace all bytes of this bus";

	return wiring.unknown ?: lcd.connection == ON_I2C ? trace_i2c() : trace_gpios();
}

/* The event comes just before the write, so the model never sees a time as shorter than it was. */
static void replay_gpio(const struct event *event)
{
	bool is_value = is_event(event, &gpio_value);
	int gpio = event_field(event, is_value ? &gpio_value : &gpio_direction, "gpio");

	for (enum pin pin = 0; pin < PIN_COUNT; pin++) {
		const struct wire *wire = &wiring.wires[pin];

		if (!wire->present || gpio_numbers[pin] != gpio)
			continue;
		if (is_value)
			panel_drive(&model, pin,
				    !!event_field(event, &gpio_value, "value") != wire->inverted,
				    event->ns);
		else
			panel_release(&model, pin);
	}
}

/* A message has one event, so each byte gets the time that the bus's clock gives it. */
static void replay_message(const struct event *event)
{
	const uint8_t *bytes = event->record + (event_field(event, &i2c_write, "buf") & 0xffff);
	uint64_t byte_ns = 9000000000ULL / (wiring.hz ?: MCP23017_MAX_HZ);
	int length = event_field(event, &i2c_write, "len");
	static uint64_t ns;

	ns = MAX(ns, event->ns) + byte_ns;
	mcp23x17_start(&expander);
	for (int i = 0; i < length; i++) {
		ns += byte_ns;
		mcp23x17_write(&expander, bytes[i]);
		for (enum pin pin = 0; pin < PIN_COUNT; pin++) {
			const struct wire *wire = &wiring.wires[pin];

			if (wire->present && mcp23x17_driven(&expander) >> wire->line & 1)
				panel_drive(&model, pin,
					    (mcp23x17_levels(&expander) >> wire->line & 1) !=
							 wire->inverted, ns);
		}
	}
}

/* Return: 0, or the error of the transfer that the message at @event belongs to. */
static int transfer_error(const struct event *event, const struct event *end)
{
	while (event < end && !is_event(event, &i2c_result))
		event++;

	return event < end ? MAX(-event_field(event, &i2c_result, "ret"), 0) : 0;
}

const char *replay(void)
{
	size_t count;
	const struct event *event = read_events(&count), *end = event + count;
	unsigned long lost = lost_events();
	const char *fault = NULL;

	for (; event < end; event++) {
		int error;

		if (lcd.connection == ON_GPIOS) {
			replay_gpio(event);
		} else if (is_event(event, &i2c_write)) {
			/* A controller that refuses a kind of transfer has sent nothing. */
			error = transfer_error(event, end);
			if (!error)
				replay_message(event);
			else if (error != EOPNOTSUPP)
				fault = format("an I2C transfer failed: %s", strerror(error));
		}
	}

	return lost ? format("the trace lost %lu events, so it proves nothing", lost) : fault;
}
