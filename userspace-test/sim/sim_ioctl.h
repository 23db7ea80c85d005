/* SPDX-License-Identifier: GPL-2.0 */
/* /dev/lcd-sim, through which the tests wire up, break and look at the models. */

#ifndef SIM_IOCTL_H
#define SIM_IOCTL_H

#include <linux/ioctl.h>

#include "../model/d108.h"
#include "../model/ks0073.h"
#include "../model/panel.h"

#define SIM_PANELS	2
/* The index of the DFL-D108 in a struct sim_request */
#define SIM_D108	SIM_PANELS

/*
 * Three GPIO controllers reach the same pins: line 32 * n + pin of each is that
 * pin of panel n. The first is like a Pi's, the others like I2C expanders.
 */
#define SIM_LINES_PER_PANEL	32
#define SIM_CONTROLLERS		3
#define SIM_CONTROLLER_LABELS	{ "sim-gpio", "sim-expander-a", "sim-expander-b" }

/* Lines of the first controller that lead to the KS0073 */
#define SIM_LINE_SCLK	24
#define SIM_LINE_SID	25
#define SIM_LINE_CS	26

/* For stall_one_in: instead, every write takes 26 us. */
#define SIM_SLOW_HOST	(~0U)

/* How the host's side of the wires misbehaves. A countdown fails the call that ends it. */
struct sim_trouble {
	__u32 set_countdown;
	__u32 direction_countdown;
	__u32 request_countdown;
	/* After a countdown, so many more calls fail */
	__u32 more_failures;
	/* One write in so many sleeps just before or after its edge */
	__u32 stall_one_in;
	/* Writes are held back, as on PCIe, until a read or a write 2 us later */
	bool posted_writes;
	/* Writes and reads take as long as on a Pi 5 */
	bool across_pcie;
	/* The UART takes no bytes */
	bool uart_fails;
	/* It takes them, and never sends them */
	bool uart_hangs;
	/* Each transfer fails after a second, as on a Pi whose bus is stuck */
	bool bus_times_out;
	/* Each fails at once, and is counted */
	bool bus_fails;
	__u32 failed_transfers;
	/* I2C loses arbitration once, after so many bytes of long messages */
	__u32 arbitration_countdown;
	/* The MCP23017 does not answer */
	bool expander_absent;
	/* 0 for the bus's own */
	__u32 i2c_khz;
};

struct sim_property {
	char name[32];
	/* 0 for a flag */
	__u32 count;
	__u32 values[MAX_CHIPS + 1];
};

struct sim_line {
	char name[8];
	__u32 index;
	__u32 controller;
	__u32 pin;
	bool active_low;
};

enum sim_bus { SIM_PLATFORM, SIM_I2C, SIM_SPI };

/* An MCP23x17 with the first panel's data lines on port B */
struct sim_expander {
	/* Each is an enum pin, or PIN_COUNT */
	__u8 port_a[8];
	__u8 address;
	/* Unless 0, the seed of a state in which it was left, with R/W and E not high */
	__u32 earlier_state;
	/* Of the Pi; 0 for 250 */
	__u32 core_mhz;
	/* What that has sunk to, or 0 */
	__u32 idle_mhz;
};

/* A device, described by software nodes. Empty names end the lists. */
struct sim_device {
	char driver[32];
	enum sim_bus bus;
	/* Of that bus; on I2C, 0 leaves it untold */
	__u32 hz;
	/* Its I2C can read in any message, and sends all again when it has lost arbitration. */
	bool pi_5;
	struct sim_property properties[16];
	struct sim_line lines[24];
};

/*
 * What the first panel has shown whenever its bus came to rest: the first 16 dots of
 * the top row and the last 16 of the bottom row. It costs the guest no time to watch.
 */
struct sim_film {
	__u32 count;
	struct sim_still {
		__u32 us;
		__u16 top;
		__u16 bottom;
	} stills[500];
};

/* How the kernel is to end, and what the glass must show when it reboots or powers off */
struct sim_crash {
	enum { SIM_ONLY_JUDGE, SIM_PANIC_IN_INTERRUPT, SIM_PANIC_AT_EDGE } how;
	/* Just after this pin has gone to this level so many times */
	__u32 pin;
	bool level;
	__u32 edges;
	__u32 delay_us;
	/* For an orderly reboot: how long it may take from now */
	__u32 patience_ms;
	__u32 index;
	char reason[64];
	__u8 dots[128 * 64 / 8];
};

struct sim_request {
	__u32 index;
	union {
		struct panel_config config;
		struct panel_health health;
		struct upset upset;
		__u64 traffic_ns;
		struct sim_trouble trouble;
		struct sim_device device;
		struct sim_expander expander;
		struct report report;
		struct sim_film film;
		struct sim_crash crash;
		struct ks0073 ks0073;
	};
};

/* Give the model a fresh power-on. For the DFL-D108 only config.width counts. */
#define SIM_POWER_ON		_IO('k', 0)
#define SIM_SET_HEALTH		_IO('k', 1)
#define SIM_SET_TROUBLE		_IO('k', 2)
#define SIM_GET_TROUBLE		_IO('k', 3)
#define SIM_ADD_DEVICE		_IO('k', 4)
#define SIM_REMOVE_DEVICE	_IO('k', 5)
#define SIM_GET_REPORT		_IO('k', 6)
#define SIM_KS0073_POWER_ON	_IO('k', 7)
#define SIM_GET_KS0073		_IO('k', 8)
/* What a reboot does to the device */
#define SIM_SHUT_DOWN_DEVICE	_IO('k', 9)
/* Take the film, and start a new one. */
#define SIM_TAKE_FILM		_IO('k', 10)
#define SIM_CRASH		_IO('k', 11)
#define SIM_EXPANDER_POWER_ON	_IO('k', 12)
/* Any upset of the DFL-D108 scrambles its chips' RAM immediately. */
#define SIM_UPSET		_IO('k', 13)
/* Wait for the next GPIO write or expander transfer, and get its time. */
#define SIM_AWAIT_TRAFFIC	_IO('k', 14)
/* What a suspend and a resume do to the device, while the system and its timers run on */
#define SIM_SUSPEND_DEVICE	_IO('k', 15)
#define SIM_RESUME_DEVICE	_IO('k', 16)

#endif
