// SPDX-License-Identifier: GPL-2.0
/* pi-test QEMU...: print the emulated Pi's console, and answer its questions about the glass. */

#include <stdio.h>
#include <stdlib.h>

#include "pi.h"
#include "pi_protocol.h"

static struct pi pi;

static void on_console(char byte)
{
	static char line[200];
	static size_t length;
	struct report report;

	if (byte == ASK_FOR_PANEL || byte == ASK_FOR_D108) {
		if (byte == ASK_FOR_PANEL)
			panel_report(&pi.panel, &report);
		else
			d108_report(&pi.d108, &report);
		report.tally.last_strobe_ns = 0;
		pi_type(&pi, &report, report_size(&report));
		return;
	}

	if (byte == BROWN_OUT) {
		panel_upset(&pi.panel, &(struct upset){ UPSET_BROWN_OUT }, 0);
		return;
	}

	putchar(byte);
	if (length < sizeof(line) - 1)
		line[length++] = byte;
	if (byte != '\n')
		return;

	/* This machine cannot switch itself off. */
	line[length] = '\0';
	length = 0;
	if (strstr(line, "# guest done") || strstr(line, "Kernel panic"))
		exit(0);
}

int main(int argc, char **argv)
{
	setlinebuf(stdout);
	pi_start(&pi, argv + 1);
	while (pi_watch(&pi, on_console))
		;

	return 1;
}
