// SPDX-License-Identifier: GPL-2.0
/* Draw a chessboard straight into the panel's memory. */

#include <err.h>
#include <fcntl.h>
#include <stdint.h>
#include <sys/mman.h>

#define WIDTH	128
#define HEIGHT	64

int main(void)
{
	int panel = open("/dev/fb-ks0108", O_RDWR);
	uint32_t *pixels;

	if (panel < 0)
		err(1, "/dev/fb-ks0108");

	pixels = mmap(0, WIDTH * HEIGHT * 4, PROT_READ | PROT_WRITE, MAP_SHARED, panel, 0);
	if (pixels == MAP_FAILED)
		err(1, "mmap");

	for (int y = 0; y < HEIGHT; y++)
		for (int x = 0; x < WIDTH; x++)
			pixels[y * WIDTH + x] = (x / 8 + y / 8) % 2 ? 0xffffff : 0;

	return 0;
}
