// SPDX-License-Identifier: GPL-2.0
/* An I2C bus with an MCP23017, which has the first panel on the usual backpack's pins. */

#include <linux/cleanup.h>
#include <linux/delay.h>
#include <linux/i2c.h>
#include <linux/mod_devicetable.h>
#include <linux/timekeeping.h>

#include "../model/mcp23017.h"
#include "sim.h"

#define ADDRESS 0x20

static const enum pin port_a[8] = {
	PIN_CS1 + 3, PIN_CS1 + 2, PIN_CS1, PIN_CS1 + 1, PIN_RESET, PIN_RS, PIN_RW, PIN_E,
};

static struct mcp23017 expander;

static void update_pins(u64 now)
{
	for (unsigned int line = 0; line < 16; line++) {
		enum pin pin = line < 8 ? port_a[line] : PIN_DB0 + line - 8;

		if (mcp23017_outputs(&expander) & BIT(line))
			sim_drive(pin, mcp23017_latches(&expander) & BIT(line), now);
		else
			panel_release(&sim.panels[0], pin);
	}
}

void sim_expander_power_on(void)
{
	mcp23017_power_on(&expander);
	update_pins(ktime_get_ns());
}

/* The bytes are stamped with the times at which the wire will have carried them. */
static int carry(struct i2c_msg *messages, int count, u64 *now)
{
	u32 clock_ns = USEC_PER_SEC / (sim.trouble.i2c_khz ?: 400);

	guard(spinlock_irqsave)(&sim.lock);

	if (sim.trouble.bus_times_out) {
		*now += NSEC_PER_SEC;
		return -ETIMEDOUT;
	}

	sim.panels[0].tally.gpio_writes++;
	for (struct i2c_msg *message = messages; message < messages + count; message++) {
		/* A start, the address and its acknowledgment */
		*now += 10 * clock_ns;
		if (message->addr != ADDRESS || sim.trouble.expander_absent)
			return -EREMOTEIO;

		mcp23017_start(&expander);
		for (unsigned int i = 0; i < message->len; i++) {
			*now += 9 * clock_ns;
			if (message->flags & I2C_M_RD)
				message->buf[i] = mcp23017_read(&expander, 0);
			else
				mcp23017_write(&expander, message->buf[i]);
			update_pins(*now);
		}
	}
	*now += clock_ns;

	return count;
}

static int sim_i2c_transfer(struct i2c_adapter *adapter, struct i2c_msg *messages, int count)
{
	u64 end = ktime_get_ns();
	int ret = carry(messages, count, &end);
	ktime_t until = end;

	do {
		set_current_state(TASK_UNINTERRUPTIBLE);
	} while (schedule_hrtimeout(&until, HRTIMER_MODE_ABS));

	return ret;
}

static u32 sim_i2c_functionality(struct i2c_adapter *adapter)
{
	return I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL;
}

static const struct i2c_algorithm sim_i2c_algorithm = {
	.xfer = sim_i2c_transfer,
	.functionality = sim_i2c_functionality,
};

static int sim_i2c_probe(struct platform_device *pdev)
{
	static struct i2c_adapter adapter = { .name = "sim-i2c", .algo = &sim_i2c_algorithm };

	mcp23017_power_on(&expander);
	adapter.dev.parent = &pdev->dev;
	adapter.dev.of_node = pdev->dev.of_node;

	return devm_i2c_add_adapter(&pdev->dev, &adapter);
}

static const struct of_device_id sim_i2c_match[] = {
	{ .compatible = "test,sim-i2c" },
	{ }
};

struct platform_driver sim_i2c_driver = {
	.driver = { .name = "sim-i2c", .of_match_table = sim_i2c_match },
	.probe = sim_i2c_probe,
};
