// SPDX-License-Identifier: GPL-2.0
/* save-pictures DIRECTORY: turn the "# picture" lines of a guest's log into PNGs. */

#include <err.h>
#include <stdio.h>
#include <stdlib.h>

#include "draw.h"

int main(int argc, char **argv)
{
	char *line = NULL;
	size_t size;

	if (argc != 2)
		errx(2, "usage: save-pictures DIRECTORY <LOG");

	while (getline(&line, &size, stdin) > 0) {
		struct report report = { };
		char name[200], path[4096];
		unsigned int digit;
		int start;

		if (sscanf(line, "# picture %199s %u %u %n", name, &report.width, &report.height,
			   &start) != 3)
			continue;

		for (unsigned int i = 0; i < MAX_DOTS / 4; i++) {
			if (sscanf(line + start + i, "%1x", &digit) != 1)
				break;
			report.dots[i / 2] |= digit << 4 * (i % 2);
		}

		snprintf(path, sizeof(path), "%s/%s.png", argv[1], name);
		save_png(&report, path);
		printf("# saved %s\n", path);
	}

	return 0;
}
