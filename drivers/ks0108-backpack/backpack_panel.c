// SPDX-License-Identifier: GPL-2.0
/* Setting the expander up, checking that it still answers, and sending frames through it. */

#include <linux/device.h>
#include <linux/seq_file.h>

#include "../backlight_switch.h"
#include "backpack.h"

/* Addresses with IOCON.BANK at 0. Each register of port A is followed by its twin for port B. */
#define MCP23X17_IODIRA		0x00
#define MCP23X17_GPINTENA	0x04
#define MCP23X17_DEFVALA	0x06
#define MCP23X17_IOCON		0x0a
#define MCP23X17_GPPUA		0x0c
#define MCP23X17_OLATA		0x14
#define MCP23X17_OLATB		0x15
/* IOCON's address with IOCON.BANK at 1 */
#define MCP23X17_BANKED_IOCON	0x05

#define MCP23X17_IOCON_HAEN	BIT(3)
#define MCP23X17_IOCON_SEQOP	BIT(5)
/* In byte mode, the bytes of one write go to ports A and B alternately. */
#define MCP23X17_BYTE_MODE	(MCP23X17_IOCON_SEQOP | MCP23X17_IOCON_HAEN)

static int backpack_write(struct backpack *pack, u8 reg, size_t count)
{
	pack->tx[BACKPACK_HEADER - 1] = reg;
	pack->transfers++;

	return pack->write(pack, count);
}

static int backpack_write_one(struct backpack *pack, u8 reg, u8 value)
{
	pack->tx[BACKPACK_HEADER] = value;

	return backpack_write(pack, reg, 1);
}

static int backpack_write_ports(struct backpack *pack, u8 reg, u8 port_a, u8 port_b)
{
	pack->tx[BACKPACK_HEADER] = port_a;
	pack->tx[BACKPACK_HEADER + 1] = port_b;

	return backpack_write(pack, reg, 2);
}

/* Read the mode back: SPI has no acknowledgment, and a power loss resets the mode unnoticed. */
static int backpack_check_mode(struct backpack *pack)
{
	int mode;

	pack->tx[BACKPACK_HEADER - 1] = MCP23X17_IOCON;
	mode = pack->read(pack);
	if (mode < 0)
		return mode;

	return mode == MCP23X17_BYTE_MODE ? 0 : -ENXIO;
}

/*
 * If the bus cuts a write off and sends it again, the first strobes are repeated. Detect
 * that with a sequence number in DEFVALA, which is unused while interrupts are disabled.
 */
static int backpack_write_strobes(struct backpack *pack, size_t count)
{
	if (!pack->write_checked)
		return backpack_write(pack, MCP23X17_OLATB, count);

	pack->tx[BACKPACK_HEADER - 1] = MCP23X17_OLATB;
	pack->transfers++;

	return pack->write_checked(pack, count, MCP23X17_DEFVALA, ++pack->sequence);
}

/* Send the whole stream. Return 0, KS0108_AGAIN if the panel was stopped first, or an error. */
static int backpack_send(struct backpack *pack)
{
	struct backpack_stream *stream = &pack->stream;
	size_t count;
	int ret;

	for (;;) {
		if (stream->pending && READ_ONCE(pack->lcd->stopped))
			return KS0108_AGAIN;

		/* In another mode, the bytes would fill all registers, and could raise R/W. */
		ret = backpack_check_mode(pack);
		if (ret)
			return ret;

		count = backpack_stream_fill(stream, pack->tx + BACKPACK_HEADER, pack->max_bytes);
		if (!count)
			return 0;

		ret = backpack_write_strobes(pack, count);
		if (stream->sequential)
			fsleep(DIV_ROUND_UP(pack->lcd->addons->busy_ns, NSEC_PER_USEC));
		if (ret)
			return ret;
	}
}

static int backpack_set_port_a(struct backpack *pack, u8 levels)
{
	backpack_stream_set_control(&pack->stream, levels);

	return backpack_send(pack);
}

static int backpack_switch_off(struct backpack *pack)
{
	int ret;

	for (unsigned int chip = 0; chip < pack->lcd->chip_count; chip++) {
		backpack_stream_strobe(&pack->stream, chip, KS0108_DISPLAY_OFF);
		ret = backpack_send(pack);
		if (ret)
			return ret;
	}

	return 0;
}

/*
 * Write to address 0, where an MCP23S17 answers until HAEN is set. Also write to its own
 * address, because by an erratum it ignores address 0 if its pin A2 is high.
 */
static int backpack_write_mode(struct backpack *pack, u8 reg, u8 mode)
{
	int ret;

	pack->spi_opcode_address = 0;
	ret = backpack_write_one(pack, reg, mode);
	if (ret || !pack->spi_address)
		return ret;

	pack->spi_opcode_address = pack->spi_address;

	return backpack_write_one(pack, reg, mode);
}

/* The expander keeps its registers through a reboot, so it may be in any mode. */
static int backpack_enter_byte_mode(struct backpack *pack)
{
	int ret;

	/* This clears IOCON.BANK if that bit is set. If not, it writes a harmless register. */
	ret = backpack_write_mode(pack, MCP23X17_BANKED_IOCON, MCP23X17_IOCON_HAEN);
	if (ret)
		return ret;

	ret = backpack_write_mode(pack, MCP23X17_IOCON, MCP23X17_BYTE_MODE);
	if (ret)
		return ret;

	return backpack_check_mode(pack);
}

static int backpack_init_expander(struct backpack *pack)
{
	const struct backpack_pins *pins = &pack->stream.pins;
	u8 outputs = pins->enable | pins->rs | pins->rw | pins->reset | pins->backlight | pins->cs;
	int ret;

	ret = backpack_enter_byte_mode(pack);
	if (ret)
		return ret;

	/* Latch R/W low first. Port A, with R/W, then becomes an output before the data lines. */
	ret = backpack_write_ports(pack, MCP23X17_OLATA, 0, 0);
	if (ret)
		return ret;

	ret = backpack_write_ports(pack, MCP23X17_IODIRA, ~outputs, 0);
	if (ret)
		return ret;

	ret = backpack_write_ports(pack, MCP23X17_GPPUA, 0, 0);
	if (ret)
		return ret;

	ret = backpack_write_ports(pack, MCP23X17_GPINTENA, 0, 0);
	if (ret)
		return ret;

	return backpack_write_one(pack, MCP23X17_DEFVALA, pack->sequence);
}

/* Set the expander up and reset the panel. The chips are then switched off. */
static int backpack_wake(struct backpack *pack)
{
	int ret;

	ret = backpack_init_expander(pack);
	if (ret)
		return ret;

	/* All pins are low now, which asserts reset. */
	backpack_stream_restart(&pack->stream);
	ks0108_sleep_ms(KS0108_RESET_MS);
	ret = backpack_set_port_a(pack, pack->stream.pins.reset);
	if (ret)
		return ret;

	/* Wait even without a reset line, because the panel may just have been powered on. */
	ks0108_sleep_ms(KS0108_WAKE_MS);

	return backpack_switch_off(pack);
}

static int backpack_update_backlight(struct backpack *pack)
{
	bool wanted = pack->backlight && backlight_get_brightness(pack->backlight);
	u8 levels = backpack_stream_control(&pack->stream), pin = pack->stream.pins.backlight;

	if (wanted == !!(levels & pin))
		return 0;

	return backpack_set_port_a(pack, levels ^ pin);
}

static int backpack_send_plans(struct backpack *pack)
{
	struct ks0108_device *lcd = pack->lcd;
	int ret;

	if (!pack->awake) {
		ret = backpack_wake(pack);
		if (ret)
			return ret;
	}

	pack->stream.pending = GENMASK(lcd->chip_count - 1, 0);
	ret = backpack_send(pack);
	if (ret)
		return ret;

	for (unsigned int i = 0; i < lcd->chip_count; i++)
		ks0108_plan_done(&lcd->chips[i]);

	return backpack_update_backlight(pack);
}

static int backpack_show(struct ks0108_device *lcd)
{
	struct backpack *pack = lcd->transport_data;
	int ret = backpack_send_plans(pack);

	/* After an error, the expander may have lost its settings. */
	pack->awake = ret >= 0;
	pack->parked = false;

	return ret;
}

/* Switch the chips off, and take every line low. */
static int backpack_park(struct backpack *pack)
{
	int ret;

	/* Drop what is left of the plans, but finish the current strobe: E may still be high. */
	pack->stream.pending = 0;
	if (pack->awake) {
		ret = backpack_send(pack);
		if (ret)
			return ret;

		ret = backpack_switch_off(pack);
	} else {
		ret = backpack_wake(pack);
	}
	if (ret)
		return ret;

	return backpack_set_port_a(pack, 0);
}

static int backpack_blank(struct ks0108_device *lcd)
{
	struct backpack *pack = lcd->transport_data;
	int ret;

	if (pack->parked)
		return 0;

	ret = backpack_park(pack);
	pack->awake = false;
	pack->parked = !ret;

	return ret;
}

static void backpack_set_times(struct ks0108_device *lcd)
{
	struct backpack *pack = lcd->transport_data;

	/* With "sequential", backpack_send() sleeps through the busy time after each strobe. */
	backpack_stream_set_times(&pack->stream, pack->byte_ns, pack->enable_ns,
				  pack->stream.sequential ? 0 : lcd->addons->busy_ns);
}

static void backpack_print_counters(struct ks0108_device *lcd, struct seq_file *m)
{
	struct backpack *pack = lcd->transport_data;

	seq_printf(m, "strobes: %llu\ntransfers: %llu\n", pack->stream.strobes, pack->transfers);
}

static const struct ks0108_transport backpack_transport = {
	.show = backpack_show,
	.blank = backpack_blank,
};

static const struct ks0108_addon_ops backpack_addon_ops = {
	.set_busy_time = backpack_set_times,
	.print_counters = backpack_print_counters,
};

/* Nothing is sent here, so the probe succeeds without the expander, which may appear later. */
int backpack_register(struct backpack *pack)
{
	const struct backpack_pins *pins = &pack->stream.pins;
	struct ks0108_device *lcd = pack->lcd;
	int ret;

	ret = backpack_read_wiring(pack);
	if (ret)
		return ret;

	/* At the default times, four bytes hold one pulse of E. */
	if (pack->stream.sequential)
		pack->max_bytes = min(pack->max_bytes, 4);
	pack->stream.chips = lcd->chips;
	lcd->transport = &backpack_transport;
	lcd->transport_data = pack;
	lcd->may_scroll = !pack->stream.sequential;
	lcd->addons->ops = &backpack_addon_ops;
	lcd->addons->needs_polling = true;
	backpack_set_times(lcd);

	if (pins->backlight) {
		pack->backlight = devm_backlight_switch_register(lcd);
		if (IS_ERR(pack->backlight))
			return PTR_ERR(pack->backlight);
	}

	dev_info(lcd->dev, "%ux%u, E on GPA%d, RS on GPA%d, busy %u ns\n", lcd->geometry.width,
		 lcd->geometry.height, ffs(pins->enable) - 1, ffs(pins->rs) - 1,
		 lcd->addons->busy_ns);

	return ks0108_register(lcd);
}
