/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Every difference between the supported kernels, 6.12 and later.
 * Include it after the kernel's own headers.
 */

#ifndef KS0108_COMPAT_H
#define KS0108_COMPAT_H

#include <linux/gpio/consumer.h>
#include <linux/hrtimer.h>
#include <linux/version.h>

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 13, 0)
#define hrtimer_setup(timer, callback, clock, mode) \
	({ struct hrtimer *t = (timer); hrtimer_init(t, clock, mode); t->function = (callback); })
#endif

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 16, 0)
#define BIN_ATTRIBUTE_CONST
#else
#define BIN_ATTRIBUTE_CONST const
#endif

/* Before 6.17, setting a GPIO need not report an error. */
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 17, 0)
#define gpiod_set_value_cansleep(desc, value) (gpiod_set_value_cansleep(desc, value), 0)
#define gpiod_set_value(desc, value) (gpiod_set_value(desc, value), 0)
#define GPIO_SET_TYPE void
#define GPIO_SET_RESULT(result) ((void)(result))
#else
#define GPIO_SET_TYPE int
#define GPIO_SET_RESULT(result) (result)
#endif

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 19, 0)
#define drm_client_buffer_create_dumb drm_client_framebuffer_create
#define drm_client_buffer_delete drm_client_framebuffer_delete
#endif

#if LINUX_VERSION_CODE >= KERNEL_VERSION(7, 2, 0)
#define drm_atomic_state drm_atomic_commit
#endif

#endif
