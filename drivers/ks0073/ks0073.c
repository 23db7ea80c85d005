// SPDX-License-Identifier: GPL-2.0
/*
 * Driver for KS0073 character LCDs on SPI
 *
 * The KS0073 takes HD44780 commands. This driver gives the kernel's hd44780 driver a
 * parallel bus of virtual GPIOs, and forwards each byte from that bus over SPI. So
 * /dev/lcd and its escape codes are the kernel's own.
 *
 * charlcd supports only one display. If that display's device is removed, charlcd frees
 * it even while /dev/lcd is open. So the virtual bus lasts as long as this module.
 * While no SPI device is bound, bytes that are written to the bus are dropped.
 */

#include <linux/bitrev.h>
#include <linux/cleanup.h>
#include <linux/delay.h>
#include <linux/gpio/driver.h>
#include <linux/gpio/machine.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/mutex.h>
#include <linux/platform_device.h>
#include <linux/property.h>
#include <linux/spi/spi.h>

#define KS0073_MAX_HZ		500000U
#define KS0073_POWER_ON_US	20000
#define KS0073_BYTE_US		40
#define KS0073_CLEAR_US		1600

/* The start byte, in the order on the wire: five ones, R/W, RS, zero */
#define KS0073_START_COMMAND	0xf8
#define KS0073_START_DATA	0xfa

/* The highest bit that is set identifies a command. */
#define KS0073_CLEAR		0x01
#define KS0073_ENTRY_MODE	0x04
#define  KS0073_INCREMENT	0x02
#define KS0073_DISPLAY_CONTROL	0x08
#define KS0073_FUNCTION_SET	0x20
#define  KS0073_8_BITS		0x10
#define  KS0073_TWO_LINES	0x08
#define  KS0073_EXTENDED	0x04
#define KS0073_SET_DDRAM	0x80
/* While KS0073_EXTENDED is set */
#define KS0073_EXTENDED_SET	0x08
#define  KS0073_FOUR_LINES	0x01

#define KS0073_FOUR_LINE_WIDTH	20
#define KS0073_FOUR_LINE_PITCH	0x20
#define KS0073_TWO_LINE_WIDTH	40
#define KS0073_TWO_LINE_PITCH	0x40

/* The virtual GPIOs 0 to 7 are DB0-DB7. */
#define KS0073_GPIO_RS		8
#define KS0073_GPIO_E		9
#define KS0073_GPIOS		10

/**
 * struct ks0073_bridge - the virtual parallel bus, which outlives an unbind
 * @gpio: the bus's GPIO controller
 * @lookups: assigns the GPIOs to @hd44780
 * @hd44780: the device for the kernel's hd44780 driver
 * @width: characters in a line
 * @height: lines of text
 * @spi: the KS0073, or NULL while none is bound
 * @levels: a bit for each GPIO
 * @control: the last display control command, which is sent again after a rebind
 */
struct ks0073_bridge {
	struct gpio_chip gpio;
	struct gpiod_lookup_table *lookups;
	struct platform_device *hd44780;
	u32 width;
	u32 height;

	struct spi_device *spi;
	unsigned long levels;
	u8 control;
};

static struct ks0073_bridge ks0073;
/* Serialises probes. Taken before ks0073_lock. */
static DEFINE_MUTEX(ks0073_probe_lock);
/* Protects the bridge's members spi, levels and control. */
static DEFINE_MUTEX(ks0073_lock);

/*
 * After the start byte come the low and the high nibble, each padded with four zeros. The
 * chip expects a nibble's low bit first. A Pi's controller cannot do that, so reverse them.
 */
static int ks0073_send(u8 start, u8 byte)
{
	u8 frame[] = { start, bitrev8(byte & 0x0f), bitrev8(byte >> 4) };
	bool slow = start == KS0073_START_COMMAND && byte < KS0073_ENTRY_MODE;
	int ret;

	if (!ks0073.spi)
		return -ENODEV;

	ret = spi_write_then_read(ks0073.spi, frame, sizeof(frame), NULL, 0);
	if (ret)
		dev_err_ratelimited(&ks0073.spi->dev, "cannot write (%pe)\n", ERR_PTR(ret));

	/* The hd44780 driver also waits after a clear, but a signal can end that wait early. */
	fsleep(slow ? KS0073_CLEAR_US : KS0073_BYTE_US);

	return ret;
}

static int ks0073_command(u8 command)
{
	return ks0073_send(KS0073_START_COMMAND, command);
}

static bool ks0073_has_four_lines(void)
{
	return ks0073.height > 2;
}

static u8 ks0073_function_set(void)
{
	return KS0073_FUNCTION_SET | KS0073_8_BITS | (ks0073.height == 2 ? KS0073_TWO_LINES : 0);
}

/* On an HD44780, lines 3 and 4 continue lines 1 and 2. A KS0073 addresses each separately. */
static u8 ks0073_translate_address(u8 address)
{
	unsigned int line = address / KS0073_TWO_LINE_PITCH;
	unsigned int column = address % KS0073_TWO_LINE_PITCH;

	if (!ks0073_has_four_lines())
		return address;

	line += 2 * (column / ks0073.width);

	return line * KS0073_FOUR_LINE_PITCH + column % ks0073.width;
}

static int ks0073_relay_command(u8 command)
{
	switch (command ? BIT(__fls(command)) : 0) {
	case KS0073_SET_DDRAM:
		command = KS0073_SET_DDRAM | ks0073_translate_address(command & ~KS0073_SET_DDRAM);
		break;
	case KS0073_FUNCTION_SET:
		/* On a KS0073, the HD44780's large-font bit enables the extended commands. */
		command = ks0073_function_set();
		break;
	case KS0073_DISPLAY_CONTROL:
		ks0073.control = command;
		break;
	}

	return ks0073_command(command);
}

static int ks0073_set_level(struct gpio_chip *gpio, unsigned int line, int level)
{
	bool strobe;

	guard(mutex)(&ks0073_lock);

	strobe = line == KS0073_GPIO_E && !level && test_bit(line, &ks0073.levels);
	__assign_bit(line, &ks0073.levels, level);
	if (!strobe)
		return 0;

	if (test_bit(KS0073_GPIO_RS, &ks0073.levels))
		return ks0073_send(KS0073_START_DATA, ks0073.levels);

	return ks0073_relay_command(ks0073.levels);
}

static GPIO_SET_TYPE ks0073_gpio_set(struct gpio_chip *gpio, unsigned int line, int level)
{
	return GPIO_SET_RESULT(ks0073_set_level(gpio, line, level));
}

static int ks0073_gpio_get_direction(struct gpio_chip *gpio, unsigned int line)
{
	return GPIO_LINE_DIRECTION_OUT;
}

static void ks0073_remove_gpios(void)
{
	gpiod_remove_lookup_table(ks0073.lookups);
	gpiochip_remove(&ks0073.gpio);
	kfree(ks0073.lookups);
}

static int ks0073_add_gpios(void)
{
	struct gpiod_lookup_table *lookups;
	int ret;

	lookups = kzalloc(struct_size(lookups, table, KS0073_GPIOS + 1), GFP_KERNEL);
	if (!lookups)
		return -ENOMEM;

	ks0073.gpio = (struct gpio_chip){
		.label = KBUILD_MODNAME,
		.owner = THIS_MODULE,
		.base = -1,
		.ngpio = KS0073_GPIOS,
		.can_sleep = true,
		.get_direction = ks0073_gpio_get_direction,
		.direction_output = ks0073_set_level,
		.set = ks0073_gpio_set,
	};
	ret = gpiochip_add_data(&ks0073.gpio, NULL);
	if (ret) {
		kfree(lookups);
		return ret;
	}

	lookups->dev_id = "hd44780";
	for (unsigned int i = 0; i < KS0073_GPIO_RS; i++)
		lookups->table[i] = GPIO_LOOKUP_IDX(KBUILD_MODNAME, i, "data", i, 0);
	lookups->table[KS0073_GPIO_RS] = GPIO_LOOKUP(KBUILD_MODNAME, KS0073_GPIO_RS, "rs", 0);
	lookups->table[KS0073_GPIO_E] = GPIO_LOOKUP(KBUILD_MODNAME, KS0073_GPIO_E, "enable", 0);
	gpiod_add_lookup_table(lookups);
	ks0073.lookups = lookups;

	return 0;
}

static int ks0073_add_hd44780(void)
{
	const struct property_entry properties[] = {
		PROPERTY_ENTRY_U32("display-width-chars", ks0073.width),
		PROPERTY_ENTRY_U32("display-height-chars", ks0073.height),
		{ }
	};
	const struct platform_device_info info = {
		.name = "hd44780",
		.id = PLATFORM_DEVID_NONE,
		.properties = properties,
	};
	struct platform_device *hd44780;
	int ret;

	ret = ks0073_add_gpios();
	if (ret)
		return ret;

	hd44780 = platform_device_register_full(&info);
	if (IS_ERR(hd44780)) {
		ks0073_remove_gpios();
		return PTR_ERR(hd44780);
	}

	ks0073.hd44780 = hd44780;

	return 0;
}

/* Initialise the chip here: hd44780 lacks four-line mode, and would not notice a rebind. */
static int ks0073_attach(struct spi_device *spi)
{
	int ret;

	guard(mutex)(&ks0073_lock);

	const u8 commands[] = {
		/* A dummy, because spi-gpio can garble the first command with a clock edge. */
		ks0073_function_set(),
		ks0073_function_set() | KS0073_EXTENDED,
		KS0073_EXTENDED_SET | (ks0073_has_four_lines() ? KS0073_FOUR_LINES : 0),
		ks0073_function_set(),
		KS0073_CLEAR,
		KS0073_ENTRY_MODE | KS0073_INCREMENT,
		KS0073_DISPLAY_CONTROL | ks0073.control,
	};

	ks0073.spi = spi;
	for (unsigned int i = 0; i < ARRAY_SIZE(commands); i++) {
		ret = ks0073_command(commands[i]);
		if (ret) {
			ks0073.spi = NULL;
			return ret;
		}
	}

	return 0;
}

static void ks0073_remove(struct spi_device *spi)
{
	guard(mutex)(&ks0073_lock);

	ks0073_command(KS0073_DISPLAY_CONTROL);
	ks0073.spi = NULL;
}

static int ks0073_read_size(struct device *dev)
{
	u32 width, height, max_width;

	if (device_property_read_u32(dev, "display-height-chars", &height) ||
	    (height != 1 && height != 2 && height != 4))
		return dev_err_probe(dev, -EINVAL, "display-height-chars must be 1, 2 or 4\n");

	max_width = height == 4 ? KS0073_FOUR_LINE_WIDTH : KS0073_TWO_LINE_WIDTH;
	if (device_property_read_u32(dev, "display-width-chars", &width) || !width ||
	    width > max_width)
		return dev_err_probe(dev, -EINVAL, "display-width-chars must be from 1 to %u\n",
				     max_width);

	if (ks0073.hd44780 && (width != ks0073.width || height != ks0073.height))
		return dev_err_probe(dev, -EBUSY,
				     "/dev/lcd has %u lines of %u; reload hd44780 and ks0073 to change that\n",
				     ks0073.height, ks0073.width);

	ks0073.width = width;
	ks0073.height = height;

	return 0;
}

static int ks0073_probe(struct spi_device *spi)
{
	struct device *dev = &spi->dev;
	int ret;

	guard(mutex)(&ks0073_probe_lock);

	if (READ_ONCE(ks0073.spi))
		return dev_err_probe(dev, -EBUSY, "the kernel supports one character LCD\n");

	ret = ks0073_read_size(dev);
	if (ret)
		return ret;

	spi->mode |= SPI_MODE_3;
	spi->max_speed_hz = min_not_zero(spi->max_speed_hz, KS0073_MAX_HZ);
	ret = spi_setup(spi);
	if (ret)
		return dev_err_probe(dev, ret, "cannot set SPI mode 3\n");

	usleep_range(KS0073_POWER_ON_US, 2 * KS0073_POWER_ON_US);

	ret = ks0073_attach(spi);
	if (ret)
		return ret;

	if (!ks0073.hd44780) {
		ret = ks0073_add_hd44780();
		if (ret) {
			ks0073_remove(spi);
			return dev_err_probe(dev, ret, "cannot add the hd44780 device\n");
		}
	}

	dev_info(dev, "%u lines of %u characters, as /dev/lcd of the hd44780 driver\n",
		 ks0073.height, ks0073.width);

	return 0;
}

static const struct of_device_id ks0073_of_match[] = {
	{ .compatible = "samsung,ks0073" },
	{ }
};
MODULE_DEVICE_TABLE(of, ks0073_of_match);

static const struct spi_device_id ks0073_ids[] = {
	{ .name = "ks0073" },
	{ }
};
MODULE_DEVICE_TABLE(spi, ks0073_ids);

static struct spi_driver ks0073_driver = {
	.driver = {
		.name = "ks0073",
		.of_match_table = ks0073_of_match,
	},
	.id_table = ks0073_ids,
	.probe = ks0073_probe,
	.remove = ks0073_remove,
};

static int __init ks0073_init(void)
{
	return spi_register_driver(&ks0073_driver);
}
module_init(ks0073_init);

/* The hd44780 driver is unbound by now, because its GPIOs hold references to this module. */
static void __exit ks0073_exit(void)
{
	spi_unregister_driver(&ks0073_driver);
	if (ks0073.hd44780) {
		platform_device_unregister(ks0073.hd44780);
		ks0073_remove_gpios();
	}
}
module_exit(ks0073_exit);

MODULE_SOFTDEP("pre: hd44780");
MODULE_DESCRIPTION("KS0073 character LCD on SPI");
MODULE_LICENSE("GPL");
