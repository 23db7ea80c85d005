/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The drivers are written for the newest kernel. This header gives its names and behaviour
 * to older kernels, back to 6.12. Kbuild includes it at the top of every source file.
 */

#ifndef KS0108_COMPAT_H
#define KS0108_COMPAT_H

#include <linux/gpio/consumer.h>
#include <linux/hrtimer.h>
#include <linux/slab.h>
#include <linux/version.h>

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 13, 0)
#define hrtimer_setup(timer, callback, clock, mode) \
	({ struct hrtimer *t = (timer); hrtimer_init(t, clock, mode); t->function = (callback); })
#endif

#ifndef kzalloc_obj
#define kzalloc_obj(object) kcalloc(1, sizeof(object), GFP_KERNEL)
#define kzalloc_objs(object, count) kcalloc(count, sizeof(object), GFP_KERNEL)
#endif

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 16, 0)
#define BIN_ATTRIBUTE_CONST
#else
#define BIN_ATTRIBUTE_CONST const
#endif

/* The error for a GPIO write that reported success, but took as long as a bus timeout */
#define GPIO_WRITE_STALLED ETIME

/* Before 6.17, setting a GPIO need not report an error. */
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 17, 0)
static inline int compat_gpiod_set_array(unsigned int count, struct gpio_desc **lines,
					 struct gpio_array *info, unsigned long *values)
{
	u64 started_at = ktime_get_ns();
	int ret = gpiod_set_array_value_cansleep(count, lines, info, values);

	/* An I2C transfer times out after a second. */
	if (!ret && ktime_get_ns() - started_at > NSEC_PER_SEC / 2)
		return -GPIO_WRITE_STALLED;

	return ret;
}

static inline int compat_gpiod_set(struct gpio_desc *line, int value)
{
	gpiod_set_value(line, value);

	return 0;
}

#define gpiod_set_value compat_gpiod_set
#define gpiod_set_array_value_cansleep compat_gpiod_set_array
#define gpiod_set_value_cansleep(desc, value) (gpiod_set_value_cansleep(desc, value), 0)
#define GPIO_SET_TYPE void
#define GPIO_SET_RESULT(result) ((void)(result))
#else
#define GPIO_SET_TYPE int
#define GPIO_SET_RESULT(result) (result)
#endif

#ifdef COMPAT_DRM
/* The renames below must not apply to the kernel's own declarations. */
#include <drm/drm_atomic.h>
#include <drm/drm_atomic_helper.h>
#include <drm/drm_client.h>

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 19, 0)
#define drm_client_buffer_create_dumb drm_client_framebuffer_create
#define drm_client_buffer_delete drm_client_framebuffer_delete
#endif

#if LINUX_VERSION_CODE < KERNEL_VERSION(7, 2, 0)
#define drm_atomic_commit drm_atomic_state
#endif

#if LINUX_VERSION_CODE < KERNEL_VERSION(7, 3, 0)
#define atomic_create_state reset
#define drm_atomic_helper_crtc_create_state drm_atomic_helper_crtc_reset
#define drm_atomic_helper_connector_create_state drm_atomic_helper_connector_reset
#endif
#endif /* COMPAT_DRM */

#ifdef COMPAT_FBDEV_EMULATION
#include <drm/drm_fbdev_shmem.h>

/*
 * Before 6.15, the shmem emulation overwrites page->mapping of the pages that it maps, and
 * an unbind then hangs. The DMA and TTM emulations work with any GEM object, provided that
 * the emulation has a shadow buffer. The DMA emulation has one from 6.12.36 and 6.13.6 on.
 */
#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 15, 0) || !IS_ENABLED(CONFIG_DRM_FBDEV_EMULATION)
#define compat_fbdev_setup drm_fbdev_shmem_setup
#elif IS_REACHABLE(CONFIG_DRM_GEM_DMA_HELPER) && \
	LINUX_VERSION_SUBLEVEL >= (LINUX_VERSION_PATCHLEVEL == 12 ? 36 : \
				   LINUX_VERSION_PATCHLEVEL == 13 ? 6 : 0)
#include <drm/drm_fbdev_dma.h>
#undef DRM_FBDEV_SHMEM_DRIVER_OPS
#define DRM_FBDEV_SHMEM_DRIVER_OPS DRM_FBDEV_DMA_DRIVER_OPS
#define compat_fbdev_setup drm_fbdev_dma_setup
#elif IS_REACHABLE(CONFIG_DRM_TTM_HELPER)
#include <drm/drm_fbdev_ttm.h>
#undef DRM_FBDEV_SHMEM_DRIVER_OPS
#define DRM_FBDEV_SHMEM_DRIVER_OPS DRM_FBDEV_TTM_DRIVER_OPS
#define compat_fbdev_setup drm_fbdev_ttm_setup
#else
#error "This kernel's fbdev emulation hangs at an unbind, so use CONFIG_DRM_KS0108_FBDEV=y."
#error "Or use Linux 6.15, CONFIG_DRM_TTM_HELPER, or 6.12.36 with CONFIG_DRM_GEM_DMA_HELPER."
#endif

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 13, 0)
#undef DRM_FBDEV_SHMEM_DRIVER_OPS
/* 6.12 needs no member here. This no-op keeps the comma after the macro valid. */
#define DRM_FBDEV_SHMEM_DRIVER_OPS .minor = 0
#define drm_client_setup(drm, ...) compat_fbdev_setup(drm, 0)
#elif LINUX_VERSION_CODE < KERNEL_VERSION(6, 14, 0)
#include <drm/drm_client_setup.h>
#endif
#endif /* COMPAT_FBDEV_EMULATION */

#endif
