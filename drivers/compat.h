/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Every difference between the supported kernels, 6.12 and later.
 * Include it after the kernel's own headers.
 */

#ifndef KS0108_COMPAT_H
#define KS0108_COMPAT_H

#include <linux/gpio/consumer.h>
#include <linux/version.h>

#include <drm/drm_fbdev_shmem.h>

/* Late 6.12 releases have drm_client_setup.h, but cannot use it with shmem. */
#ifndef DRM_FBDEV_SHMEM_DRIVER_OPS
#define DRM_FBDEV_SHMEM_DRIVER_OPS .load = NULL
#define drm_client_setup_with_color_mode drm_fbdev_shmem_setup
#elif LINUX_VERSION_CODE < KERNEL_VERSION(6, 14, 0)
#include <drm/drm_client_setup.h>
#else
#include <drm/clients/drm_client_setup.h>
#endif

/* Before 6.17, setting a GPIO need not report an error. */
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 17, 0)
#define gpiod_set_value_cansleep(desc, value) (gpiod_set_value_cansleep(desc, value), 0)
#define GPIO_SET_TYPE void
#define GPIO_SET_RESULT(result) ((void)(result))
#else
#define GPIO_SET_TYPE int
#define GPIO_SET_RESULT(result) (result)
#endif

#if LINUX_VERSION_CODE >= KERNEL_VERSION(7, 2, 0)
#define drm_atomic_state drm_atomic_commit
#endif

#endif
