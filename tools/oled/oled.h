/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The program's I2C messages go through the preloaded library, over a socket to the emulator, and
 * as frames to the painter, which draws them on the panel.
 */

#ifndef OLED_H
#define OLED_H

#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <unistd.h>

#include "../common/canvas/canvas.h"
#include "controller.h"

#define LINK_VARIABLE	"KS0108_OLED"	/* The environment variable that holds a struct link */
#define LINK_FORMAT	"%llx,%x,%x,%x"
#define SOCKET_NAME	"ks0108-oled-%x"	/* An abstract socket, named after the link's id */
#define MAX_MESSAGE	8192		/* As in the kernel's i2c-dev */
#define BYTE_NS		22500		/* Nine clocks at 400 kHz */
#define PROGRAM_EXITS	0xffff		/* In place of an I2C address; the exit status follows. */
#define EXIT_CANNOT_RUN	126
#define SANDBOX_HINT	"; for a sandboxed service, see \"Running a service\" in docs/oled.md"

#define is_oled(address) ((address) == 0x3c || (address) == 0x3d)

/* What the library needs to know about its emulator */
struct link {
	unsigned long long secret;
	unsigned int id, program_pid, is_sh1106;
};

/* Each I2C message is one datagram. Any user can send one, so it starts with the link's secret. */
struct header {
	unsigned long long secret, address;
};

void start_emulator(const struct link *link, const struct oled *blank_oled, char **program);

/* painter.c */
extern struct draw_options painter_options;
extern int painter_socket;
void paint(const struct oled *frame);
int stop_painter(void);

/* preload/bus.c. Like system calls, these return -1 and set errno after an error. */
bool is_bus_path(const char *path);
int open_bus(const char *path, int flags);
bool is_bus(int fd);
ssize_t transfer_on_bus(int fd, void *bytes, size_t count, bool reading);
int control_bus(int fd, unsigned int request, void *argument);
void wait_for_last_frame(int exit_status, void *unused);

#endif
