// SPDX-License-Identifier: GPL-2.0
/* Type what comes in on standard input into the LCD's console. */

#include <err.h>
#include <fcntl.h>
#include <sys/ioctl.h>
#include <unistd.h>

int main(void)
{
	char key;

	/* Opened anew each time, since a shell that exits hangs the console up. */
	while (read(STDIN_FILENO, &key, 1) == 1) {
		int tty = open("/dev/tty1", O_RDWR | O_NOCTTY);

		if (ioctl(tty, TIOCSTI, &key))
			warn("/dev/tty1");
		close(tty);
	}

	return 0;
}
