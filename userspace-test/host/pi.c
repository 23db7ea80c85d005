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

/* The numbers in the variable @name, or else in @fallback. The rest are -1. */
static void read_numbers(const char *name, const char *fallback, int *numbers, size_t count)
{
	const char *text = getenv(name) ?: fallback;

	for (size_t i = 0; i < count; i++)
		numbers[i] = *text ? strtol(text, (char **)&text, 10) : -1;
}

/* $PI_PINS has the GPIOs in the order of enum pin, and $PI_PANEL size, select lines and levels. */
static void wire_up(struct pi *pi)
{
	struct panel_config config = { .untimed = true, .decoded = getenv("PI_PANEL") };
	int panel[3 + MAX_CHIPS];

	read_numbers("PI_PINS", "20 21 22 23 24 25 26 27 17 16 12 4 5 6", pi->gpios, PIN_COUNT);
	read_numbers("PI_PANEL", "128 64 2 1 2", panel, 3 + MAX_CHIPS);
	config.width = panel[0];
	config.height = panel[1];
	config.select_lines = panel[2];
	memcpy(config.selects, panel + 3, sizeof(config.selects));
	panel_init(&pi->panel, &config);
}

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
	int keyboard[2], trace[2];

	wire_up(pi);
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
	for (enum pin pin = 0; pin < PIN_COUNT; pin++) {
		if (pi->gpios[pin] >= 0 && pi->outputs >> pi->gpios[pin] & 1)
			panel_drive(&pi->panel, pin, pi->levels >> pi->gpios[pin] & 1, 0);
		else
			panel_release(&pi->panel, pin);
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
