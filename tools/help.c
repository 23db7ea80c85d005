// SPDX-License-Identifier: GPL-2.0

#include "commands.h"

const char help_text[] =
	"Usage: ks0108ctl COMMAND [ARGUMENT...]\n"
	"\n"
	"  status                  list the panels, or say why there is none\n"
	"  setup [PANEL]           find a panel's settings and crossed wires, by asking what it shows\n"
	"  check [PANEL]           test the driver against the panel, and print a report\n"
	"  print [OPTION...] [LINE...]\n"
	"                          show these lines, or those of standard input\n"
	"      --font FONT           small (4x6), normal (5x8), large (9x15), or a FILE:SIZE\n"
	"      --wrap                break long lines between words\n"
	"      --scroll              move long lines sideways, until it is stopped\n"
	"      --follow              scroll as lines come; a form feed starts a new screen\n"
	"      --at LINE,COLUMN      start at that character, from 0, and keep the rest\n"
	"  show [OPTION...] FILE   show a PNG, JPEG, WebP, BMP, GIF, PBM, PGM, PPM or XBM;\n"
	"                          - reads standard input, which may be a stream of PBM, PGM or PPM\n"
	"      --no-dither           make each grey black or white\n"
	"    print and show both take:\n"
	"      --box WxH+X+Y         change only that rectangle, in dots\n"
	"      --align WHERE         left, center or right\n"
	"      --invert              swap light and dark\n"
	"      --for SECONDS         cover the panel for this long, and then restore its picture\n"
	"      --panel PANEL         draw there, or in a picture file such as page.png\n"
	"  oled [OPTION...] PROGRAM [ARGUMENT...]\n"
	"                          run a program for an SSD1306 OLED on I2C, and show what it draws\n"
	"      --sh1106              the program is written for an SH1106\n"
	"      --rotate 180          turn the program's picture upside down\n"
	"      --panel, --box, --invert  as for print and show\n"
	"  screen on, screen off   switch the screen and its backlight; takes a PANEL\n"
	"  screenshot FILE [PANEL] save the panel's picture as a PNG\n"
	"  console on [--font SIZE] [PANEL]\n"
	"                          move the console to the panel; the font is remembered\n"
	"  console off             move it away, and leave the panel to programs\n"
	"  console never           the same, and keep it away after a reboot too\n"
	"  console auto            move it to another display, unless it was put here\n"
	"  seat on, seat off       offer the panel to compositors such as cage, or not\n"
	"  pattern [PANEL]         show a test picture\n"
	"  refresh [PANEL]         initialise the panel again and redraw it\n"
	"  wiring [PANEL]          draw the test picture slowly, without the driver\n"
	"  wiring hold [LINE...]   hold each line high in turn, for a multimeter\n"
	"  text PORT [OPTION...] [LINE...]\n"
	"                          show text through a DFL-D108; - reads standard input\n"
	"      --at LINE,COLUMN      start there, counting from 0\n"
	"      --clear               clear the screen first\n"
	"      --invert              invert the text\n"
	"      --wide                the panel is 192x64\n"
	"      --set, --unset PIN    switch out1, out2 or cs3\n"
	"  help, --version\n"
	"\n"
	"PANEL is a name from \"status\", needed only if there are several; KS0108_PANEL may hold it.\n"
	"Exit codes: 0 done, 1 failed, 2 wrong arguments, 3 no working panel.\n";

int help_command(int argc, char **argv)
{
	fputs(help_text, stdout);

	return EXIT_SUCCESS;
}
