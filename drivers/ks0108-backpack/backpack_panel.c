// SPDX-License-Identifier: GPL-2.0
/* Setting the expander up, keeping watch on it, and streaming frames through it. */

#include <linux/device.h>
#include <linux/seq_file.h>

#include "../backlight_switch.h"
#include "backpack.h"

/* With IOCON.BANK at 0. The next register is the same one for port B. */
#define MCP23X17_IODIRA		0x00
#define MCP23X17_GPINTENA	0x04
#define MCP23X17_DEFVALA	0x06
#define MCP23X17_IOCON		0x0a
#define MCP23X17_GPPUA		0x0c
#define MCP23X17_OLATA		0x14
#define MCP23X17_OLATB		0x15
/* With IOCON.BANK at 1 */
#define MCP23X17_BANKED_IOCON	0x05

#define MCP23X17_IOCON_HAEN	BIT(3)
#define MCP23X17_IOCON_SEQOP	BIT(5)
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

/* SPI has no acknowledgment, and on either bus the expander may have lost power for a moment. */
static int backpack_check(struct backpack *pack)
{
	int mode;

	pack->tx[BACKPACK_HEADER - 1] = MCP23X17_IOCON;
	mode = pack->read(pack);
	if (mode < 0)
		return mode;

	return mode == MCP23X17_BYTE_MODE ? 0 : -ENXIO;
}

/*
 * A write that is cut off and sent again would repeat its first strobes. So it is
 * signed, in a register that matters only to interrupts, which are off.
 */
static int backpack_write_strobes(struct backpack *pack, size_t count)
{
	if (!pack->write_signed)
		return backpack_write(pack, MCP23X17_OLATB, count);

	pack->tx[BACKPACK_HEADER - 1] = MCP23X17_OLATB;
	pack->transfers++;

	return pack->write_signed(pack, count, MCP23X17_DEFVALA, ++pack->signature);
}

/* Return: 0 once the stream has run dry, KS0108_AGAIN if it was cut short, or an error. */
static int backpack_send(struct backpack *pack)
{
	struct backpack_stream *stream = &pack->stream;
	size_t count;
	int ret;

	do {
		if (stream->pending && READ_ONCE(pack->lcd->stopped))
			return KS0108_AGAIN;

		/* Out of byte mode the bytes would run through all registers, and may raise R/W. */
		ret = backpack_check(pack);
		if (ret)
			return ret;

		count = backpack_stream_fill(stream, pack->tx + BACKPACK_HEADER, pack->max_bytes);
		if (count)
			ret = backpack_write_strobes(pack, count);
		if (count && stream->sequential)
			fsleep(DIV_ROUND_UP(pack->lcd->addons->busy_ns, NSEC_PER_USEC));
	} while (count && !ret);

	return ret;
}

static int backpack_set(struct backpack *pack, u8 control)
{
	backpack_stream_set(&pack->stream, control);

	return backpack_send(pack);
}

static int backpack_switch_off(struct backpack *pack)
{
	int ret = 0;

	for (unsigned int chip = 0; chip < pack->lcd->chip_count && !ret; chip++) {
		backpack_stream_strobe(&pack->stream, chip, KS0108_DISPLAY_OFF);
		ret = backpack_send(pack);
	}

	return ret;
}

/* Until HAEN is set, an MCP23S17 answers at 0; or, by an erratum, at its own 4 to 7. */
static int backpack_write_mode(struct backpack *pack, u8 reg, u8 mode)
{
	int ret;

	pack->spi_answers_at = 0;
	ret = backpack_write_one(pack, reg, mode);
	if (ret || !pack->spi_address)
		return ret;

	pack->spi_answers_at = pack->spi_address;

	return backpack_write_one(pack, reg, mode);
}

/*
 * The expander keeps its registers through a reboot, so it may be in any state.
 * The first register is IOCON if BANK is set, and otherwise does no harm.
 */
static int backpack_enter_byte_mode(struct backpack *pack)
{
	return backpack_write_mode(pack, MCP23X17_BANKED_IOCON, MCP23X17_IOCON_HAEN) ?:
	       backpack_write_mode(pack, MCP23X17_IOCON, MCP23X17_BYTE_MODE) ?:
	       backpack_check(pack);
}

static int backpack_wake(struct backpack *pack)
{
	const struct backpack_pins *pins = &pack->stream.pins;
	u8 outputs = pins->enable | pins->rs | pins->rw | pins->reset | pins->backlight | pins->cs;
	int ret;

	/* R/W is low before it becomes an output, and that before the data lines do. */
	ret = backpack_enter_byte_mode(pack) ?:
	      backpack_write_ports(pack, MCP23X17_OLATA, 0, 0) ?:
	      backpack_write_ports(pack, MCP23X17_IODIRA, ~outputs, 0) ?:
	      backpack_write_ports(pack, MCP23X17_GPPUA, 0, 0) ?:
	      backpack_write_ports(pack, MCP23X17_GPINTENA, 0, 0) ?:
	      backpack_write_one(pack, MCP23X17_DEFVALA, pack->signature);
	if (ret)
		return ret;

	backpack_stream_restart(&pack->stream);
	ks0108_sleep_ms(KS0108_RESET_MS);
	ret = backpack_set(pack, pins->reset);
	if (ret)
		return ret;

	/* Even without a reset line: the panel has probably just got its power too. */
	ks0108_sleep_ms(KS0108_WAKE_MS);

	return backpack_switch_off(pack);
}

static int backpack_show(struct ks0108_device *lcd)
{
	struct backpack *pack = lcd->transport_data;
	struct backpack_stream *stream = &pack->stream;
	bool lit = pack->backlight && backlight_get_brightness(pack->backlight);
	int ret = pack->awake ? 0 : backpack_wake(pack);
	u8 control;

	pack->parked = false;
	if (!ret) {
		stream->pending = GENMASK(lcd->chip_count - 1, 0);
		ret = backpack_send(pack);
	}

	control = backpack_stream_control(stream);
	if (!ret && lit != !!(control & stream->pins.backlight))
		ret = backpack_set(pack, control ^ stream->pins.backlight);

	pack->awake = ret >= 0;
	for (unsigned int i = 0; i < lcd->chip_count && !ret; i++)
		ks0108_plan_done(&lcd->chips[i]);

	return ret;
}

static int backpack_blank(struct ks0108_device *lcd)
{
	struct backpack *pack = lcd->transport_data;
	int ret;

	if (pack->parked)
		return 0;

	/* A frame that was cut short may have left E high. */
	pack->stream.pending = 0;
	ret = pack->awake ? backpack_send(pack) ?: backpack_switch_off(pack) : backpack_wake(pack);
	ret = ret ?: backpack_set(pack, 0);
	pack->awake = false;
	pack->parked = !ret;

	return ret;
}

static void backpack_set_times(struct ks0108_device *lcd)
{
	struct backpack *pack = lcd->transport_data;

	/* One strobe a transfer leaves no bytes to count, so backpack_send() sleeps instead. */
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

/* This sends nothing, so an expander that is absent is a fault like any other, and can heal. */
int backpack_register(struct backpack *pack)
{
	const struct backpack_pins *pins = &pack->stream.pins;
	struct ks0108_device *lcd = pack->lcd;
	int ret;

	ret = backpack_describe(pack);
	if (ret)
		return ret;

	if (pack->stream.sequential)
		pack->max_bytes = min(pack->max_bytes, 4);
	pack->stream.chips = lcd->chips;
	lcd->transport = &backpack_transport;
	lcd->transport_data = pack;
	lcd->may_scroll = !pack->stream.sequential;
	lcd->addons->ops = &backpack_addon_ops;
	lcd->addons->needs_polling = true;
	lcd->fault_hint = ": check the backpack's power, wires and address";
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
