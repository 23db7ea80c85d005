// SPDX-License-Identifier: GPL-2.0
/*
 * The program's file is a datagram socket. Its state, such as the chosen address, is kept in a
 * socket option. So dup(), fork(), exec() and threads share the state, as with the real device.
 */

#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <sys/ioctl.h>
#include <time.h>

#include "../oled.h"

#define STATE_OPTION	SO_RCVLOWAT
#define STATE_MAGIC	0x5a
#define BUS_PATH	"/dev/i2c-"
#define MAX_BUSES	1024
#define LEAST_SLEEP_NS	1000000	/* Shorter delays add up until they are worth a sleep. */

union state {
	struct { unsigned int address:10, number:10, ten_bits:1, pec:1, magic:8; };
	int value;
};

static struct link emulator;
static struct sockaddr_un emulator_address = { .sun_family = AF_UNIX };

static void __attribute__((constructor)) find_emulator(void)
{
	if (emulator.id || sscanf(getenv(LINK_VARIABLE) ?: "", LINK_FORMAT, &emulator.secret,
				  &emulator.id, &emulator.program_pid, &emulator.is_sh1106) != 4)
		return;

	sprintf(emulator_address.sun_path + 1, SOCKET_NAME, emulator.id);
	on_exit(wait_for_last_frame, NULL);
	/* Mark this process and its descendants for find_descendant(). */
	setrlimit(RLIMIT_LOCKS, &(struct rlimit){ emulator.id, RLIM_INFINITY });
}

static int fail(int error)
{
	errno = error;

	return -1;
}

bool is_bus_path(const char *path)
{
	unsigned int number, length;

	find_emulator();	/* Another library's constructor may run before ours. */

	return emulator.id && path && sscanf(path, BUS_PATH "%u%n", &number, &length) == 1 &&
	       !path[length] && number < MAX_BUSES;
}

static union state state_of(int fd)
{
	union state state = { };
	int error = errno;

	getsockopt(fd, SOL_SOCKET, STATE_OPTION, &state, &(socklen_t){ sizeof(state) });
	errno = error;

	return state;
}

static int set_state(int fd, union state state)
{
	return setsockopt(fd, SOL_SOCKET, STATE_OPTION, &state, sizeof(state));
}

bool is_bus(int fd)
{
	return state_of(fd).magic == STATE_MAGIC;
}

/* On this socket a real read() returns 0 and a real write() fails, so the hooks then take over. */
int open_bus(const char *path, int flags)
{
	union state state = { .number = atoi(path + strlen(BUS_PATH)), .magic = STATE_MAGIC };
	int fd = socket(AF_UNIX, SOCK_DGRAM | (flags & O_CLOEXEC ? SOCK_CLOEXEC : 0), 0);

	return fd < 0 || shutdown(fd, SHUT_RD) || set_state(fd, state) ? -1 : fd;
}

/* This ignores errors, so that the program keeps working even if the emulator was killed. */
static void tell_emulator(int fd, unsigned int address, void *bytes, size_t count)
{
	struct header header = { emulator.secret, address };
	struct iovec parts[] = { { &header, sizeof(header) }, { bytes, count } };
	struct msghdr message = { .msg_name = &emulator_address, .msg_iov = parts,
				  .msg_namelen = sizeof(emulator_address), .msg_iovlen = 2 };

	while (sendmsg(fd, &message, MSG_NOSIGNAL) < 0 && (errno == EINTR || errno == EAGAIN))
		usleep(1000);
}

/* Only the program and its daemons wait. Other processes may have sent just a part of a frame. */
void wait_for_last_frame(int exit_status, void *unused)
{
	int fd, unread;

	if (getpid() != (pid_t)emulator.program_pid && getppid() != 1)
		return;

	fd = socket(AF_UNIX, SOCK_DGRAM, 0);
	/* The emulator reads the second message only after it has finished with the first. */
	for (int i = 0; i < 2; i++)
		tell_emulator(fd, PROGRAM_EXITS, &(uint8_t){ exit_status }, 1);
	while (!syscall(SYS_ioctl, fd, TIOCOUTQ, &unread) && unread)
		usleep(500);
}

/* Make a system call on the real bus. Without that bus, no device answers. */
static long on_real_bus(int fd, long address, long call, unsigned long first, unsigned long second)
{
	union state state = state_of(fd);
	char path[sizeof(BUS_PATH "1023")];
	int real, result = -1, error;

	snprintf(path, sizeof(path), BUS_PATH "%u", state.number);
	real = syscall(SYS_openat, AT_FDCWD, path, O_RDWR | O_CLOEXEC);
	if (real >= 0) {
		syscall(SYS_ioctl, real, I2C_TENBIT, (long)state.ten_bits);
		syscall(SYS_ioctl, real, I2C_PEC, (long)state.pec);
		syscall(SYS_ioctl, real, I2C_SLAVE_FORCE, address);
		result = syscall(call, real, first, second);
	}
	error = real < 0 && (errno == ENOENT || errno == ENODEV) ? ENXIO : errno;
	close(real);
	if (result < 0 && !is_oled(address))
		tell_emulator(fd, address, NULL, 0);

	return result < 0 ? fail(error) : result;
}

/* Sleep as long as a real transfer would take: many programs rely on that to pace their loop. */
static void take_bus_time(size_t count)
{
	static __thread uint64_t free_at;
	struct timespec time;
	uint64_t now;

	clock_gettime(CLOCK_MONOTONIC, &time);
	now = time.tv_sec * 1000000000ULL + time.tv_nsec;
	free_at = MAX(free_at, now) + (1 + count) * BYTE_NS;
	if (free_at - now >= LEAST_SLEEP_NS)
		usleep((free_at - now) / 1000);
}

/* Some programs tell the controllers apart by the status byte that a read returns. */
static int talk_to_oled(int fd, unsigned int address, void *bytes, size_t count, bool reading)
{
	if (count > MAX_MESSAGE)
		return fail(EINVAL);

	tell_emulator(fd, address, bytes, reading ? 0 : count);
	if (reading && count)
		memset(bytes, emulator.is_sh1106 ? 0x08 : 0x06, count);
	take_bus_time(count);

	return 0;
}

ssize_t transfer_on_bus(int fd, void *bytes, size_t count, bool reading)
{
	unsigned int address = state_of(fd).address;

	count = MIN(count, MAX_MESSAGE);
	if (is_oled(address))
		return talk_to_oled(fd, address, bytes, count, reading) ?: (ssize_t)count;

	return on_real_bus(fd, address, reading ? SYS_read : SYS_write, (uintptr_t)bytes, count);
}

/* Neighbouring messages for other devices stay one transfer. */
static int transfer_messages(int fd, const struct i2c_rdwr_ioctl_data *all)
{
	const struct i2c_msg *end = all->msgs + all->nmsgs;
	struct i2c_rdwr_ioctl_data part;

	if (!all->nmsgs || all->nmsgs > I2C_RDWR_IOCTL_MAX_MSGS)
		return fail(EINVAL);

	for (struct i2c_msg *next = all->msgs; next < end; next += part.nmsgs) {
		part = (struct i2c_rdwr_ioctl_data){ next, 1 };
		while (!is_oled(next->addr) && next + part.nmsgs < end &&
		       !is_oled(next[part.nmsgs].addr))
			part.nmsgs++;
		if (is_oled(next->addr) ?
		    talk_to_oled(fd, next->addr, next->buf, next->len, next->flags & I2C_M_RD) :
		    on_real_bus(fd, next->addr, SYS_ioctl, I2C_RDWR, (uintptr_t)&part) < 0)
			return -1;
	}

	return all->nmsgs;
}

static int transfer_smbus(int fd, unsigned int address, const struct i2c_smbus_ioctl_data *call)
{
	bool reading = call->read_write == I2C_SMBUS_READ;
	uint8_t message[2 + I2C_SMBUS_BLOCK_MAX] = { call->command }, *data = (uint8_t *)call->data;
	size_t count = call->size == I2C_SMBUS_WORD_DATA ? 2 : 1;

	if (call->size == I2C_SMBUS_QUICK || (call->size == I2C_SMBUS_BYTE && !reading))
		return talk_to_oled(fd, address, message, call->size == I2C_SMBUS_BYTE, false);
	if (!data)
		return fail(EINVAL);

	if (call->size == I2C_SMBUS_I2C_BLOCK_DATA || call->size == I2C_SMBUS_I2C_BLOCK_BROKEN)
		count = *data++;
	else if (call->size == I2C_SMBUS_BLOCK_DATA && !reading)
		count = 1 + *data;
	else if (call->size > I2C_SMBUS_WORD_DATA)
		return fail(EOPNOTSUPP);
	if ((call->size == I2C_SMBUS_BLOCK_DATA ? count - 1 : count) > I2C_SMBUS_BLOCK_MAX)
		return fail(EINVAL);
	if (reading)
		return talk_to_oled(fd, address, data, count, true);

	memcpy(message + 1, data, count);

	return talk_to_oled(fd, address, message, 1 + count, false);
}

int control_bus(int fd, unsigned int request, void *argument)
{
	unsigned long number = (unsigned long)argument;
	union state state = state_of(fd);

	switch (request) {
	case I2C_SLAVE:
	case I2C_SLAVE_FORCE:
		if (number > (state.ten_bits ? 0x3ff : 0x7f))
			return fail(EINVAL);
		state.address = number;
		/* Report EBUSY if a kernel driver, such as our backpack's, owns the address. */
		if (!is_oled(number) && on_real_bus(fd, number, SYS_ioctl, request, number) &&
		    errno == EBUSY)
			return -1;
		return set_state(fd, state);
	case I2C_TENBIT:
		state.ten_bits = !!number;
		return set_state(fd, state);
	case I2C_PEC:
		state.pec = !!number;
		return set_state(fd, state);
	case I2C_RETRIES:
	case I2C_TIMEOUT:
		on_real_bus(fd, 0, SYS_ioctl, request, number);
		return 0;
	case I2C_FUNCS:
		*(unsigned long *)argument = I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL;
		on_real_bus(fd, 0, SYS_ioctl, request, number);
		*(unsigned long *)argument |= I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL;
		return 0;
	case I2C_RDWR:
		return transfer_messages(fd, argument);
	case I2C_SMBUS:
		return is_oled(state.address) ? transfer_smbus(fd, state.address, argument) :
		       on_real_bus(fd, state.address, SYS_ioctl, request, number);
	default:
		return fail(ENOTTY);
	}
}
