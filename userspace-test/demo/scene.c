// SPDX-License-Identifier: GPL-2.0
/* A ball on a chequered floor, as 128x64 grey XRGB8888 pixels on standard output. */

#include <math.h>
#include <stdint.h>
#include <stdio.h>

static double brightness(int column, int row)
{
	double x = (column - 64) / 25.0, y = (row - 28) / 25.0, depth = 1 - x * x - y * y;
	double distance = 60.0 / (row - 22);

	if (depth > 0)
		return fmin(1, 0.08 + 1.05 * fmax(0, 0.66 * sqrt(depth) - 0.5 * x - 0.56 * y));
	if (depth > -0.14 || row < 34)
		return (column * 73 + row * row * 31) % 211 == 0;

	return (lround(x * distance) + lround(distance * 1.5)) & 1;
}

int main(void)
{
	for (int i = 0; i < 128 * 64; i++) {
		uint32_t pixel = 0x010101 * lround(255 * brightness(i % 128, i / 128));

		fwrite(&pixel, sizeof(pixel), 1, stdout);
	}

	return 0;
}
