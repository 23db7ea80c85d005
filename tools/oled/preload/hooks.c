// SPDX-License-Identifier: GPL-2.0
/*
 * The C library's functions through which programs reach /dev/i2c-N. glibc has several names for
 * most of them, and its headers rename some. So each hook gets its symbol from an asm label.
 */

#include <dlfcn.h>

#include "../oled.h"

#define HOOK(type, name, ...) \
	__attribute__((visibility("default"))) type hook_##name(__VA_ARGS__) __asm__(#name); \
	type hook_##name(__VA_ARGS__)

#define ORIGINAL(name) ({ \
	static typeof(hook_##name) *original; \
	original = original ?: dlsym(RTLD_NEXT, #name); \
})

#define HOOK_OPEN(name) HOOK(int, name, const char *path, int flags, int mode) \
{ \
	return is_bus_path(path) ? open_bus(path, flags) : ORIGINAL(name)(path, flags, mode); \
}

#define HOOK_OPENAT(name) HOOK(int, name, int dir, const char *path, int flags, int mode) \
{ \
	return is_bus_path(path) ? open_bus(path, flags) : ORIGINAL(name)(dir, path, flags, mode); \
}

#define HOOK_FOPEN(name) HOOK(FILE *, name, const char *path, const char *mode) \
{ \
	return !is_bus_path(path) ? ORIGINAL(name)(path, mode) : \
	       fdopen(open_bus(path, strchr(mode, 'e') ? O_CLOEXEC : 0), mode); \
}

/* For a program that first looks whether the bus is there, /dev/null stands in for it. */
#define HOOK_LOOK(name) HOOK(int, name, const char *path, void *argument) \
{ \
	return ORIGINAL(name)(is_bus_path(path) ? "/dev/null" : path, argument); \
}

#define HOOK_LOOK_AT(name) HOOK(int, name, int first, const char *path, void *a, void *b, void *c) \
{ \
	return ORIGINAL(name)(first, is_bus_path(path) ? "/dev/null" : path, a, b, c); \
}

/* On our socket the real call fails or returns 0, so is_bus() is called only in that case. */
#define HOOK_IOCTL(name) HOOK(int, name, int fd, unsigned long request, void *argument) \
{ \
	int result = ORIGINAL(name)(fd, request, argument); \
	return result < 0 && is_bus(fd) ? control_bus(fd, request, argument) : result; \
}

/* The bus has no position, so a last argument, such as pwrite()'s offset, means nothing to it. */
#define HOOK_TRANSFER(name, reading, ...) \
HOOK(ssize_t, name, int fd, void *bytes, size_t count __VA_OPT__(, __VA_ARGS__ last)) \
{ \
	ssize_t result = ORIGINAL(name)(fd, bytes, count __VA_OPT__(, last)); \
	return result <= 0 && is_bus(fd) ? transfer_on_bus(fd, bytes, count, reading) : result; \
}

/* As in the kernel's i2c-dev, each part is a message of its own. */
HOOK(ssize_t, writev, int fd, const struct iovec *parts, int count)
{
	ssize_t result = ORIGINAL(writev)(fd, parts, count), total = 0;

	if (result >= 0 || !is_bus(fd))
		return result;

	for (int i = 0; i < count; i++, total += result) {
		result = transfer_on_bus(fd, parts[i].iov_base, parts[i].iov_len, false);
		if (result < 0)
			return total ?: result;
	}

	return total;
}

/*
 * .NET and ctypes look functions up in libc itself. Give them this library, which falls back on
 * libc. The attribute ensures a tail call, so that dlopen() still searches its caller's folders.
 */
__attribute__((optimize("O2"))) HOOK(void *, dlopen, const char *name, int flags)
{
	static Dl_info self;

	if (name && !strcmp(name, "libc.so.6") && dladdr(&self, &self))
		name = self.dli_fname;

	return ORIGINAL(dlopen)(name, flags);
}

/* Shells exit this way, which skips the handlers of on_exit(). */
HOOK(void, _exit, int status)
{
	wait_for_last_frame(status, NULL);
	ORIGINAL(_exit)(status);
}

HOOK_TRANSFER(write, false) HOOK_TRANSFER(read, true) HOOK_TRANSFER(__read_chk, true, size_t)
HOOK_TRANSFER(pwrite, false, long) HOOK_TRANSFER(pwrite64, false, off64_t)
HOOK_TRANSFER(pread, true, long) HOOK_TRANSFER(pread64, true, off64_t)
HOOK_IOCTL(ioctl) HOOK_IOCTL(__ioctl_time64)
HOOK_OPEN(open) HOOK_OPEN(open64) HOOK_OPEN(__open_2) HOOK_OPEN(__open64_2)
HOOK_OPENAT(openat) HOOK_OPENAT(openat64) HOOK_OPENAT(__openat_2) HOOK_OPENAT(__openat64_2)
HOOK_FOPEN(fopen) HOOK_FOPEN(fopen64)
HOOK_LOOK(access) HOOK_LOOK(stat) HOOK_LOOK(stat64) HOOK_LOOK(__stat64_time64)
HOOK_LOOK_AT(faccessat) HOOK_LOOK_AT(statx) HOOK_LOOK_AT(__xstat) HOOK_LOOK_AT(__xstat64)
