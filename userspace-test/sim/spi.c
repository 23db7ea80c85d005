// SPDX-License-Identifier: GPL-2.0
/* An SPI controller that ends at the KS0073 model. Like a Pi's, it sends only MSB first. */

#include <linux/cleanup.h>
#include <linux/delay.h>
#include <linux/mod_devicetable.h>
#include <linux/spi/spi.h>

#include "sim.h"

static int sim_spi_transfer(struct spi_controller *controller, struct spi_device *spi,
			    struct spi_transfer *transfer)
{
	const u8 *bytes = transfer->tx_buf;

	for (unsigned int bit = 0; bit < 8 * transfer->len; bit++) {
		ndelay(NSEC_PER_SEC / transfer->speed_hz);

		guard(spinlock_irqsave)(&sim.lock);
		if ((spi->mode & SPI_MODE_X_MASK) != SPI_MODE_3 || transfer->speed_hz > 500000)
			sim.ks0073.tally.violations[BAD_FRAMING]++;
		ks0073_clock(&sim.ks0073, bytes[bit / 8] & 0x80 >> bit % 8, ktime_get_ns());
	}

	return 0;
}

static int sim_spi_probe(struct platform_device *pdev)
{
	struct spi_controller *controller = devm_spi_alloc_host(&pdev->dev, 0);

	if (!controller)
		return -ENOMEM;

	controller->dev.of_node = pdev->dev.of_node;
	controller->bus_num = -1;
	controller->num_chipselect = 8;
	controller->mode_bits = SPI_CPOL | SPI_CPHA;
	controller->flags = SPI_CONTROLLER_NO_RX;
	controller->transfer_one = sim_spi_transfer;

	return devm_spi_register_controller(&pdev->dev, controller);
}

static const struct of_device_id sim_spi_match[] = {
	{ .compatible = "test,sim-spi" },
	{ }
};

struct platform_driver sim_spi_driver = {
	.driver = { .name = "sim-spi", .of_match_table = sim_spi_match },
	.probe = sim_spi_probe,
};
