// SPDX-License-Identifier: GPL-2.0
/*
 * QEMU's trace of register writes has the GPIO edges and both UARTs' bytes in
 * one order, but no guest time and no reads.
 */

#include <err.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <unistd.h>

#include "pi.h"

/* From the start of the peripherals */
#define GPFSEL0		0x200000
#define GPFSEL2		0x200008
#define GPSET0		0x20001c
#define GPCLR0		0x200028
#define PL011_DATA	0x201000
#define MINI_UART_DATA	0x215040

static const struct {
	unsigned int gpio;
	enum pin pin;
} wires[] = {
	{ 20, PIN_DB0 }, { 21, PIN_DB0 + 1 }, { 22, PIN_DB0 + 2 }, { 23, PIN_DB0 + 3 },
	{ 24, PIN_DB0 + 4 }, { 25, PIN_DB0 + 5 }, { 26, PIN_DB0 + 6 }, { 27, PIN_DB0 + 7 },
	{ 17, PIN_E }, { 16, PIN_RS }, { 5, PIN_CS1 }, { 6, PIN_CS1 + 1 },
	{ 12, PIN_RW }, { 4, PIN_RESET }, { 18, PIN_BACKLIGHT },
};

static void run_qemu(char **qemu, int keyboard, int trace)
{
	char log[32];
	const char *const extra[] = {
		"-serial", "null", "-serial", "stdio",
		"-trace", "memory_region_ops_write", "-D", log,
	};
	char *arguments[128] = { };
	size_t count = 0;

	while (*qemu && count < 100)
		arguments[count++] = *qemu++;
	memcpy(arguments + count, extra, sizeof(extra));
	snprintf(log, sizeof(log), "/dev/fd/%d", dup(trace));

	prctl(PR_SET_PDEATHSIG, SIGKILL);
	dup2(keyboard, STDIN_FILENO);
	dup2(open("/dev/null", O_WRONLY), STDOUT_FILENO);
	execvp(arguments[0], arguments);
	err(1, "cannot run %s", arguments[0]);
}

void pi_start(struct pi *pi, char **qemu)
{
	static const struct panel_config config = {
		.width = 128, .height = 64, .select_lines = 2, .selects = { 1, 2 }, .untimed = true,
	};
	int keyboard[2], trace[2];

	panel_init(&pi->panel, &config);
	d108_init(&pi->d108, 128, 0);

	if (pipe2(keyboard, O_CLOEXEC) || pipe2(trace, O_CLOEXEC))
		err(1, "pipe");
	if (!fork())
		run_qemu(qemu, keyboard[0], trace[1]);

	close(keyboard[0]);
	close(trace[1]);
	pi->keyboard = keyboard[1];
	pi->trace = trace[0];
}

static void write_gpio_register(struct pi *pi, unsigned int address, __u32 value)
{
	if (address == GPSET0) {
		pi->levels |= value;
	} else if (address == GPCLR0) {
		pi->levels &= ~value;
	} else {
		for (unsigned int i = 0; i < 10; i++) {
			__u32 gpio = 1U << ((address - GPFSEL0) / 4 * 10 + i);

			pi->outputs &= ~gpio;
			if ((value >> 3 * i & 7) == 1)
				pi->outputs |= gpio;
		}
	}

	pi->panel.tally.gpio_writes++;
	for (size_t i = 0; i < sizeof(wires) / sizeof(*wires); i++) {
		if (pi->outputs >> wires[i].gpio & 1)
			panel_drive(&pi->panel, wires[i].pin, pi->levels >> wires[i].gpio & 1, 0);
		else
			panel_release(&pi->panel, wires[i].pin);
	}
}

static void follow(struct pi *pi, const char *line, void (*console)(char byte))
{
	const char *fields = strstr(line, " addr ");
	unsigned int address, value;

	if (!fields || sscanf(fields, " addr %x value %x", &address, &value) != 2)
		return;

	address &= 0xffffff;
	if (address == MINI_UART_DATA) {
		console(value);
	} else if (address == PL011_DATA) {
		/* Without guest time, take every wait as kept. */
		d108_receive(&pi->d108, value, pi->d108.busy_until);
	} else if (address == GPSET0 || address == GPCLR0 ||
		   (address >= GPFSEL0 && address <= GPFSEL2)) {
		write_gpio_register(pi, address, value);
	}
}

bool pi_watch(struct pi *pi, void (*console)(char byte))
{
	static char buffer[1 << 16];
	static size_t used;
	ssize_t count = read(pi->trace, buffer + used, sizeof(buffer) - used);
	char *line = buffer, *end;

	if (count <= 0)
		return false;

	for (used += count; (end = memchr(line, '\n', buffer + used - line)); line = end + 1) {
		*end = '\0';
		follow(pi, line, console);
	}
	used -= line - buffer;
	memmove(buffer, line, used);

	return true;
}

void pi_type(struct pi *pi, const void *bytes, size_t count)
{
	if (write(pi->keyboard, bytes, count) < 0)
		err(1, "cannot write to QEMU");
}
