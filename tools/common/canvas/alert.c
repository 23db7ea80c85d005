// SPDX-License-Identifier: GPL-2.0
/* An alert covers the fbdev as a DRM client, so the driver removes it even if we are killed. */

#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <xf86drm.h>
#include <xf86drmMode.h>

#include "canvas.h"

/* The plain build (CONFIG_DRM_KS0108_FBDEV=n) lacks this parameter, which is how we detect it. */
#define FBDEV_ONLY_PATH	"/sys/module/ks0108_drm/parameters/fbdev_only"
/* The previous alert may release its lock a moment before it stops being DRM master. */
#define MASTER_TRIES	25
#define MASTER_RETRY_US	20000

static struct {
	const char *path;
	int fd, fbdev;
	uint32_t framebuffer, pitch;
	uint64_t size;
	bool screen_was_off;
	uint8_t *pixels;
} card;

static void become_master(const struct canvas *canvas)
{
	int lock = open(canvas->panel.path, O_RDONLY | O_CLOEXEC);

	if (flock(lock, LOCK_EX))
		err(EXIT_FAILURE, "cannot lock %s", canvas->panel.path);

	for (unsigned int tries = 0; tries < MASTER_TRIES; tries++) {
		card.fd = open(card.path, O_RDWR | O_CLOEXEC);
		if (card.fd < 0)
			err(EXIT_FAILURE, "cannot open %s%s", card.path,
			    errno == EACCES ? VIDEO_HINT : "");
		if (drmIsMaster(card.fd))
			return;
		close(card.fd);
		usleep(MASTER_RETRY_US);
	}

	errx(EXIT_FAILURE, "a DRM program has the panel, and --for cannot cover that");
}

static void add_buffer(const struct canvas *canvas)
{
	uint32_t width = canvas->panel_width, height = canvas->panel_height, handle;
	uint64_t offset;

	if (drmModeCreateDumbBuffer(card.fd, width, height, 32, 0, &handle, &card.pitch,
				    &card.size) ||
	    drmModeAddFB(card.fd, width, height, 24, 32, card.pitch, handle, &card.framebuffer) ||
	    drmModeMapDumbBuffer(card.fd, handle, &offset))
		err(EXIT_FAILURE, "cannot make a picture for %s", card.path);

	card.pixels = mmap(NULL, card.size, PROT_READ | PROT_WRITE, MAP_SHARED, card.fd, offset);
	if (card.pixels == MAP_FAILED)
		err(EXIT_FAILURE, "cannot map a picture of %s", card.path);
}

static uint8_t channel(uint32_t pixel, struct fb_bitfield field)
{
	uint32_t maximum = (1 << field.length) - 1;

	return (pixel >> field.offset & maximum) * 255 / maximum;
}

/* Outside its box, an alert shows a still copy of the fbdev. */
static void copy_fbdev(const struct canvas *canvas)
{
	struct fb_layout layout;
	uint8_t *rows = read_rows(canvas, &layout, 0, canvas->panel_height);
	unsigned int bpp = layout.var.bits_per_pixel;

	for (unsigned int y = 0; y < canvas->panel_height; y++) {
		for (unsigned int x = 0; x < canvas->panel_width; x++) {
			const uint8_t *from = rows + y * layout.fix.line_length + x * bpp / 8;
			uint8_t *to = card.pixels + y * card.pitch + 4 * x;
			uint32_t pixel = *from >> x * bpp % 8;

			for (unsigned int byte = 1; byte < bpp / 8; byte++)
				pixel |= (uint32_t)from[byte] << 8 * byte;
			to[0] = channel(pixel, layout.var.blue);
			to[1] = channel(pixel, layout.var.green);
			to[2] = channel(pixel, layout.var.red);
		}
	}
	free(rows);
}

static int set_mode(void)
{
	drmModeRes *all = drmModeGetResources(card.fd);
	drmModeConnector *connector = all ? drmModeGetConnector(card.fd, all->connectors[0]) : NULL;

	if (!connector || !connector->count_modes)
		errx(EXIT_FAILURE, "%s has no mode; see ks0108ctl status", card.path);

	return drmModeSetCrtc(card.fd, all->crtcs[0], card.framebuffer, 0, 0, all->connectors, 1,
			      connector->modes);
}

/* The plain build uses DRM's fbdev emulation, which unblanks the screen when the card is closed. */
static void switch_off_again(void)
{
	if (!card.screen_was_off)
		return;

	munmap(card.pixels, card.size);
	close(card.fd);
	ioctl(card.fbdev, FBIOBLANK, FB_BLANK_POWERDOWN);
}

static void write_to_card(struct canvas *canvas)
{
	if (!canvas->written) {
		become_master(canvas);
		add_buffer(canvas);
		copy_fbdev(canvas);
		card.screen_was_off = blanked_reason(&canvas->panel);
	}

	paint_box(canvas, card.pixels + canvas->box.top * card.pitch, card.pitch, 32);
	if (canvas->written ? drmModeDirtyFB(card.fd, card.framebuffer, NULL, 0) : set_mode())
		err(EXIT_FAILURE, "cannot show a picture on %s", card.path);
}

void use_alert(struct canvas *canvas)
{
	glob_t cards = find_paths(format("%s/drm/card*", canvas->panel.path));

	if (!cards.gl_pathc)
		errx(EXIT_FAILURE, "--for needs the panel's DRM device, which the option fbdev_only of ks0108-drm has taken away");

	card.path = format("/dev/dri%s", strrchr(cards.gl_pathv[0], '/'));
	card.fbdev = canvas->fd;
	canvas->write = write_to_card;
	canvas->undo_alert = access(FBDEV_ONLY_PATH, F_OK) ? switch_off_again : NULL;
}
