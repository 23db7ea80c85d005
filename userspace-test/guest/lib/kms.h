/* SPDX-License-Identifier: GPL-2.0 */
/* A DRM client. */

#ifndef KMS_H
#define KMS_H

#include <drm_fourcc.h>
#include <xf86drm.h>
#include <xf86drmMode.h>

#include "rig.h"

/* Debian 12's libdrm is older than these. */
#ifndef DRM_FORMAT_R1
#define DRM_FORMAT_R1 fourcc_code('R', '1', ' ', ' ')
#define DRM_FORMAT_C1 fourcc_code('C', '1', ' ', ' ')
#endif

struct kms {
	int fd;
	uint32_t connector;
	uint32_t crtc;
	uint32_t plane;
	drmModeModeInfo mode;
};

struct buffer {
	uint32_t format;
	unsigned int bpp;
	unsigned int width;
	unsigned int height;
	/* 0 for the least */
	unsigned int pitch;
	unsigned int offset;

	uint32_t handle;
	uint32_t id;
	size_t size;
	uint8_t *pixels;
};

/* Return: false if there is no such device, or no longer. */
bool try_open_kms(struct kms *kms, const char *path);
struct kms open_kms(const struct lcd *lcd);
/* Like the two after it, this returns 0, or a negative number with errno set. */
int add_buffer(const struct kms *kms, struct buffer *buffer);
int set_mode(struct kms *kms, const struct buffer *buffer, unsigned int x, unsigned int y);
int set_dpms(const struct kms *kms, bool on);
/* An XRGB8888 buffer of the picture, on the screen */
struct buffer scan_out(struct kms *kms, const struct picture *picture);
/* Flip, and wait for the event. */
void flip(const struct kms *kms, const struct buffer *buffer);
/* A blocking atomic commit */
int commit(const struct kms *kms, const struct buffer *buffer);
/* A buffer that vgem has exported. Return: vgem's descriptor; @handle gets vgem's own. */
int import_buffer(const struct kms *kms, struct buffer *buffer, uint32_t *handle);
void draw_buffer(const struct buffer *buffer, const struct picture *picture);
uint32_t property_id(const struct kms *kms, uint32_t object, const char *name);
int wait_for_vblank(int card, unsigned int flags, unsigned int ticks);

#endif
