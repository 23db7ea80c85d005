// SPDX-License-Identifier: GPL-2.0
/*
 * DRM driver for KS0108 panels behind an MCP23017 on I2C or an MCP23S17 on SPI
 */

#include <linux/i2c.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/spi/spi.h>

#include "backpack.h"

#define MCP23017_MAX_HZ		1700000
#define MCP23S17_MAX_HZ		10000000
#define MCP23S17_MAX_ADDRESS	7
#define MCP23S17_OPCODE(address, read) (0x40 | (address) << 1 | (read))

/* The longest transfer. Other devices wait under 10 ms, even with the bus clock at 40%. */
#define BACKPACK_TRANSFER_NS	(3900 * NSEC_PER_USEC)

/* A byte takes from @min_ns to @max_ns. The controller can transfer @limit bytes at once. */
static struct backpack *devm_backpack_alloc(struct device *dev, u32 min_ns, u32 max_ns,
					    size_t limit)
{
	struct backpack *pack = devm_kzalloc(dev, sizeof(*pack), GFP_KERNEL);

	if (!pack)
		return ERR_PTR(-ENOMEM);

	limit = min_t(size_t, limit, BACKPACK_TRANSFER_NS / max_ns);
	pack->max_bytes = clamp(limit, BACKPACK_HEADER + 2, BACKPACK_MAX_BYTES) - BACKPACK_HEADER;
	pack->byte_ns = min_ns;

	/* Separate allocations, so that the buffers share no cache line during DMA */
	pack->tx = devm_kzalloc(dev, BACKPACK_HEADER + pack->max_bytes, GFP_KERNEL);
	pack->rx = devm_kzalloc(dev, BACKPACK_HEADER + pack->max_bytes, GFP_KERNEL);
	if (!pack->tx || !pack->rx)
		return ERR_PTR(-ENOMEM);

	pack->lcd = devm_ks0108_alloc(dev);
	if (IS_ERR(pack->lcd))
		return ERR_CAST(pack->lcd);

	pack->lcd->fault_hint = ": check the backpack's power, wires and address";

	return pack;
}

/* Turn the result of an I2C call, which should have done @expected items, into 0 or an error. */
static int backpack_i2c_result(int done, int expected)
{
	if (done < 0)
		return done;

	return done == expected ? 0 : -EIO;
}

static int backpack_i2c_write(struct backpack *pack, size_t count)
{
	int sent = i2c_master_send(to_i2c_client(pack->lcd->dev), pack->tx + BACKPACK_HEADER - 1,
				   1 + count);

	return backpack_i2c_result(sent, 1 + count);
}

/*
 * After lost arbitration, the I2C core sends all messages again without telling the caller.
 * The second attempt then reads the sequence number that the first attempt has written.
 */
static int backpack_i2c_write_checked(struct backpack *pack, size_t count, u8 reg, u8 sequence)
{
	const struct i2c_client *client = to_i2c_client(pack->lcd->dev);
	u8 stamp[] = { reg, sequence };
	struct i2c_msg messages[] = {
		{ client->addr, 0, 1, stamp },
		{ client->addr, I2C_M_RD, 1, pack->rx },
		{ client->addr, 0, sizeof(stamp), stamp },
		{ client->addr, 0, 1 + count, pack->tx + BACKPACK_HEADER - 1 },
	};
	int done = i2c_transfer(client->adapter, messages, ARRAY_SIZE(messages));
	int ret;

	/* Some controllers can read only in the last message. */
	if (done == -EOPNOTSUPP) {
		pack->write_checked = NULL;
		return backpack_i2c_write(pack, count);
	}

	ret = backpack_i2c_result(done, ARRAY_SIZE(messages));
	if (ret)
		return ret;

	return pack->rx[0] == sequence ? -EAGAIN : 0;
}

static int backpack_i2c_read(struct backpack *pack)
{
	const struct i2c_client *client = to_i2c_client(pack->lcd->dev);
	struct i2c_msg messages[] = {
		{ client->addr, 0, 1, pack->tx + BACKPACK_HEADER - 1 },
		{ client->addr, I2C_M_RD, 1, pack->rx },
	};
	int done = i2c_transfer(client->adapter, messages, ARRAY_SIZE(messages));
	int ret = backpack_i2c_result(done, ARRAY_SIZE(messages));

	return ret ? ret : pack->rx[0];
}

static int backpack_i2c_probe(struct i2c_client *client)
{
	const struct i2c_adapter_quirks *quirks = client->adapter->quirks;
	struct i2c_adapter *root = client->adapter;
	struct i2c_timings timings = { };
	size_t limit = SIZE_MAX;
	struct backpack *pack;
	u32 min_hz, max_hz;

	if (!i2c_check_functionality(client->adapter, I2C_FUNC_I2C))
		return dev_err_probe(&client->dev, -ENODEV, "the bus can only do SMBus\n");

	while (i2c_parent_is_i2c_adapter(root))
		root = i2c_parent_is_i2c_adapter(root);
	if (root->dev.parent)
		i2c_parse_fw_timings(root->dev.parent, &timings, false);

	/* If the bus does not state its speed, allow for the slowest and the fastest. */
	min_hz = timings.bus_freq_hz ?: I2C_MAX_STANDARD_MODE_FREQ;
	max_hz = timings.bus_freq_hz ?: MCP23017_MAX_HZ;
	if (quirks && quirks->max_write_len)
		limit = quirks->max_write_len;

	/* A byte takes nine clocks. */
	pack = devm_backpack_alloc(&client->dev, 9 * (NSEC_PER_SEC / max_hz),
				   9 * (NSEC_PER_SEC / min_hz), limit);
	if (IS_ERR(pack))
		return PTR_ERR(pack);

	pack->write = backpack_i2c_write;
	pack->read = backpack_i2c_read;
	if (client->adapter->retries)
		pack->write_checked = backpack_i2c_write_checked;

	return backpack_register(pack);
}

static void backpack_i2c_remove(struct i2c_client *client)
{
	ks0108_unregister(i2c_get_clientdata(client));
}

static void backpack_i2c_shutdown(struct i2c_client *client)
{
	ks0108_flush_stop(i2c_get_clientdata(client));
}

static u32 backpack_spi_hz(const struct spi_device *spi)
{
	return min_not_zero(spi->max_speed_hz, (u32)MCP23S17_MAX_HZ);
}

/* Always receive too, because a Pi 5 can cut a transmit-only transfer short. */
static int backpack_spi_transfer(struct backpack *pack, bool read, size_t count)
{
	struct spi_device *spi = to_spi_device(pack->lcd->dev);
	struct spi_transfer transfer = {
		.tx_buf = pack->tx,
		.rx_buf = pack->rx,
		.len = BACKPACK_HEADER + count,
		.speed_hz = backpack_spi_hz(spi),
	};

	pack->tx[0] = MCP23S17_OPCODE(pack->spi_opcode_address, read);

	return spi_sync_transfer(spi, &transfer, 1);
}

static int backpack_spi_write(struct backpack *pack, size_t count)
{
	return backpack_spi_transfer(pack, false, count);
}

static int backpack_spi_read(struct backpack *pack)
{
	int ret = backpack_spi_transfer(pack, true, 1);

	return ret ? ret : pack->rx[BACKPACK_HEADER];
}

static int backpack_spi_probe(struct spi_device *spi)
{
	u32 clock_ns = NSEC_PER_SEC / backpack_spi_hz(spi);
	struct backpack *pack;
	int ret;

	/* Without DMA, a Pi leaves one idle clock period after each byte. */
	pack = devm_backpack_alloc(&spi->dev, 8 * clock_ns, 9 * clock_ns,
				   spi_max_transfer_size(spi));
	if (IS_ERR(pack))
		return PTR_ERR(pack);

	pack->write = backpack_spi_write;
	pack->read = backpack_spi_read;
	pack->lcd->fault_hint =
		": check the backpack's power, wires and address, or lower the SPI clock";

	ret = ks0108_read_property(&spi->dev, "samsung,expander-address", 0, MCP23S17_MAX_ADDRESS,
				   &pack->spi_address);
	if (ret)
		return ret;

	return backpack_register(pack);
}

static void backpack_spi_remove(struct spi_device *spi)
{
	ks0108_unregister(spi_get_drvdata(spi));
}

static void backpack_spi_shutdown(struct spi_device *spi)
{
	ks0108_flush_stop(spi_get_drvdata(spi));
}

static const struct of_device_id backpack_i2c_of_match[] = {
	{ .compatible = "samsung,ks0108-mcp23017" },
	{ }
};
MODULE_DEVICE_TABLE(of, backpack_i2c_of_match);

static const struct i2c_device_id backpack_i2c_ids[] = {
	{ "ks0108-mcp23017" },
	{ }
};
MODULE_DEVICE_TABLE(i2c, backpack_i2c_ids);

static struct i2c_driver backpack_i2c_driver = {
	.driver = {
		.name = "ks0108-backpack",
		.of_match_table = backpack_i2c_of_match,
		.dev_groups = ks0108_hook_groups,
		.pm = pm_sleep_ptr(&ks0108_pm_ops),
	},
	.id_table = backpack_i2c_ids,
	.probe = backpack_i2c_probe,
	.remove = backpack_i2c_remove,
	.shutdown = backpack_i2c_shutdown,
};

static const struct of_device_id backpack_spi_of_match[] = {
	{ .compatible = "samsung,ks0108-mcp23s17" },
	{ }
};
MODULE_DEVICE_TABLE(of, backpack_spi_of_match);

static const struct spi_device_id backpack_spi_ids[] = {
	{ "ks0108-mcp23s17" },
	{ }
};
MODULE_DEVICE_TABLE(spi, backpack_spi_ids);

static struct spi_driver backpack_spi_driver = {
	.driver = {
		.name = "ks0108-backpack",
		.of_match_table = backpack_spi_of_match,
		.dev_groups = ks0108_hook_groups,
		.pm = pm_sleep_ptr(&ks0108_pm_ops),
	},
	.id_table = backpack_spi_ids,
	.probe = backpack_spi_probe,
	.remove = backpack_spi_remove,
	.shutdown = backpack_spi_shutdown,
};

static int __init backpack_init(void)
{
	int ret;

	ret = i2c_add_driver(&backpack_i2c_driver);
	if (ret)
		return ret;

	ret = spi_register_driver(&backpack_spi_driver);
	if (ret)
		i2c_del_driver(&backpack_i2c_driver);

	return ret;
}
module_init(backpack_init);

static void __exit backpack_exit(void)
{
	spi_unregister_driver(&backpack_spi_driver);
	i2c_del_driver(&backpack_i2c_driver);
}
module_exit(backpack_exit);

MODULE_DESCRIPTION("DRM driver for KS0108 panels behind an MCP23017 or MCP23S17");
MODULE_LICENSE("GPL");
