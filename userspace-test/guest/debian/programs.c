// SPDX-License-Identifier: GPL-2.0
/* Debian's programs, unmodified, and udev beside a second display. This runs in a Debian root. */

#include <linux/fb.h>
#include <signal.h>
#include <sys/wait.h>

#include "../lib/font.h"
#include "../lib/mpd.h"
#include "../lib/rig.h"

static struct lcd *plug_named(bool console)
{
	struct lcd *lcd = PLUG(.node = "ks0108", .console = console);

	must_run("udevadm settle");

	return lcd;
}

static void save_pgm(const struct picture *picture, const char *path)
{
	FILE *file = fopen(path, "w");

	fprintf(file, "P5\n%u %u\n255\n", picture->width, picture->height);
	for_each_dot(x, y, picture)
		fputc(DOT(picture, x, y) * 255, file);
	CHECK(!fclose(file));
}

static void type(const char *keys)
{
	int tty = open("/dev/tty1", O_RDWR | O_NOCTTY);

	for (; *keys; keys++)
		CHECK(!ioctl(tty, TIOCSTI, keys));
	close(tty);
}

/* Start a command that owns tty1. It ends with the case at the latest. */
static pid_t start_on_console(const char *command)
{
	pid_t child = fork();

	if (!child) {
		execlp("sh", "sh", "-c",
		       format("exec setsid -w -c %s <>/dev/tty1 >&0 2>&0", command), NULL);
		_exit(127);
	}

	return child;
}

TEST(fbset)
{
	static const int depths[] = { 1, 8, 16, 24, 32 };
	struct lcd *lcd = plug_named(true);

	expect_text(must_run("/bin/fbset -fb /dev/fb-ks0108 -i"), "geometry 128 64 128 64 32");
	dprintf(open_console(), "any depth");
	for (size_t i = 0; i < COUNT(depths); i++) {
		must_run(format("/bin/fbset -fb /dev/fb-ks0108 -depth %d -vyres 128", depths[i]));
		expect_text(must_run("/bin/fbset -fb /dev/fb-ks0108"),
			    format("geometry 128 64 128 128 %d", depths[i]));
		expect_glass(lcd, text_picture(lcd, "any depth"));
	}
	CHECK(shell("/bin/fbset -fb /dev/fb-ks0108 -depth 4", NULL));
}

/* Viewers refuse a framebuffer of 1 bpp. */
TEST(fbi)
{
	struct lcd *lcd = plug_named(true);
	struct picture *picture = noise_picture(128, 64);
	pid_t viewer;

	save_pgm(picture, "/tmp/picture.pgm");
	must_run("ffmpeg -y -loglevel error -i /tmp/picture.pgm -pix_fmt rgb24 /tmp/picture.png");
	viewer = start_on_console("fbi -d /dev/fb-ks0108 -noverbose /tmp/picture.png");
	expect_glass(lcd, picture);
	type("q");
	CHECK(waitpid(viewer, NULL, 0) == viewer);
}

TEST(fbcat)
{
	struct lcd *lcd = plug_named(false);
	struct picture *picture = show_noise(lcd);
	char pixel[3];
	FILE *shot;

	must_run("fbcat /dev/fb-ks0108 >/tmp/shot.ppm");
	shot = fopen("/tmp/shot.ppm", "r");
	CHECK(!fseek(shot, -3 * 128 * 64, SEEK_END));
	for_each_dot(x, y, picture)
		CHECK(fread(pixel, 3, 1, shot) && !!pixel[1] == DOT(picture, x, y));
}

TEST(recipe_show_an_image)
{
	struct lcd *lcd = plug_named(false);
	struct picture *square = noise_picture(64, 64), *centred = blank_picture(128, 64);

	save_pgm(square, "/tmp/picture.pgm");
	must_run("show-image.sh /tmp/picture.pgm");
	for_each_dot(x, y, square)
		DOT(centred, x + 32, y) = DOT(square, x, y);
	expect_glass(lcd, centred);
}

TEST(recipe_play_a_video)
{
	struct lcd *lcd = plug_named(false);
	struct picture *frame;

	for (int i = 1; i <= 10; i++) {
		frame = noise_picture(128, 64);
		save_pgm(frame, format("/tmp/frame%d.pgm", i));
	}
	must_run("ffmpeg -y -loglevel error -r 10 -i /tmp/frame%d.pgm -c:v ffv1 /tmp/video.mkv");
	must_run("play-video.sh /tmp/video.mkv");
	expect_glass(lcd, frame);
}

TEST(recipe_draw_from_python)
{
	struct lcd *lcd = plug_named(false);
	struct picture *shapes = blank_picture(128, 64), *shown;
	unsigned int text_dots = 0;

	must_run("draw.py");
	EVENTUALLY(count_dots(glass(lcd)));
	settle(lcd);
	shown = glass(lcd);
	print_picture("pillow", shown);

	invert_area(shapes, 0, 0, 128, 64);
	invert_area(shapes, 1, 1, 126, 62);
	invert_area(shapes, 10, 40, 80, 10);
	/* The font is Pillow's business. */
	for_each_dot(x, y, shown) {
		if (x && x < 127 && y >= 10 && y < 26)
			text_dots += DOT(shown, x, y);
		else
			COMPARE(DOT(shown, x, y), ==, DOT(shapes, x, y));
	}
	COMPARE(text_dots, >, 100);
}

TEST(recipe_draw_from_c)
{
	struct lcd *lcd = plug_named(false);
	struct picture *board = blank_picture(128, 64);

	for (unsigned int i = 8; i < 128; i += 16) {
		invert_area(board, i, 0, 8, 64);
		invert_area(board, 0, i, 128, 8);
	}
	must_run("draw");
	expect_glass(lcd, board);
}

TEST(the_manuals_c_works_once_fbset_has_undone_a_shrunk_mode)
{
	struct lcd *lcd = plug_named(false);
	struct picture *dot = blank_picture(128, 64);

	/* The manual's way back from another program's mode */
	must_run("/bin/fbset -fb /dev/fb-ks0108 -xres 96 -yres 32 -depth 8");
	must_run("/bin/fbset -fb /dev/fb-ks0108 -g 128 64 128 64 32; one-pixel");
	DOT(dot, 20, 10) = true;
	expect_glass(lcd, dot);
}

/* Run the command of docs/recipes.md that has @part in it. */
static struct picture *after_recipe(const struct lcd *lcd, const char *part)
{
	char *page = read_file("/usr/local/share/recipes.md"), *line = strstr(page, part);

	CHECK(line);
	line = memrchr(page, '\n', line - page) + 1;
	must_run(format("ks0108ctl print ''; %s", strsep(&line, "\n")));
	print_picture(format("recipe %s", part), glass(lcd));

	return glass(lcd);
}

static unsigned int rows_with_dots(const struct picture *picture)
{
	uint64_t rows = 0;

	for_each_dot(x, y, picture)
		rows |= (uint64_t)DOT(picture, x, y) << y;

	return __builtin_popcountll(rows);
}

TEST(recipes_with_debians_fonts_and_qrencode)
{
	struct lcd *lcd = plug_named(false);
	struct picture *shown = after_recipe(lcd, "NimbusSansNarrow");

	COMPARE(rows_with_dots(shown), >=, 40);
	COMPARE(rows_with_dots(shown), <=, 42);

	/* Pillow uses FreeType too, but places and converts the glyphs itself. */
	shown = after_recipe(lcd, "unifont.otf");
	COMPARE(count_dots(shown), >, 200);
	must_run("ks0108ctl print ''; python3 -c 'from PIL import Image, ImageDraw, ImageFont; i = Image.new(\"1\", (128, 64)); ImageDraw.Draw(i).text((0, 0), \"\\u25b6 \\u23f8 \\u591c\\u306b\\u99c6\\u3051\\u308b\", 1, ImageFont.truetype(\"/usr/share/fonts/opentype/unifont/unifont.otf\", 16)); open(\"/dev/fb-ks0108\", \"wb\").write(i.convert(\"RGB\").tobytes(\"raw\", \"BGRX\"))'");
	expect_glass(lcd, shown);

	/* 29 modules and the margin, each two dots wide */
	COMPARE(rows_with_dots(after_recipe(lcd, "qrencode")), ==, 62);
}

static bool shows_text(const struct lcd *lcd, unsigned int left, unsigned int top,
		       const char *font, const char *text)
{
	struct picture *cell = glyph_picture(font, "x"), *shown = glass(lcd);
	struct picture *expected = copy_picture(shown);

	paste_picture(expected, left, top,
		      printed_picture(font, cell->width * strlen(text), cell->height, text));

	return same_picture(shown, expected);
}

TEST(the_now_playing_example)
{
	struct lcd *lcd = plug_named(false);
	struct picture *shown;
	unsigned int bar = 0;

	start_mpd();
	CHECK(popen("now-playing.sh", "r"));
	EVENTUALLY(shows_text(lcd, 20, 5, "large", "Stopped"));
	must_run("mpc listall | sort | mpc add && mpc play && mpc pause && mpc seek 1:20");
	EVENTUALLY(shows_text(lcd, 29, 28, "normal", "Claude Debussy") &&
		   shows_text(lcd, 0, 46, "normal", "1:20") &&
		   shows_text(lcd, 108, 46, "normal", "3:20"));
	EVENTUALLY(DOT(glass(lcd), 45, 59));

	/* The title moves on, and comes round to its start. */
	EVENTUALLY(!shows_text(lcd, 20, 5, "large", "Clair de lun"));
	EVENTUALLY(shows_text(lcd, 20, 5, "large", "Clair de lun"));
	shown = glass(lcd);
	print_picture("now playing", shown);
	while (DOT(shown, 1 + bar, 59))
		bar++;
	COMPARE(bar, ==, 1 + 124 * 40 / 100);
	CHECK(DOT(shown, 14, 4) && !DOT(shown, 0, 4));

	must_run("mpc next");
	EVENTUALLY(shows_text(lcd, 20, 5, "large", "Gnossienne  ") &&
		   shows_text(lcd, 39, 28, "normal", "Erik Satie"));
}

static const struct {
	const char *name;
	unsigned int bpp;
} depths[] = { { "32 bpp", 32 }, { "1 bpp", 1 } };

TEST_EACH(the_python_classes_find_the_panel, depths)
{
	struct picture *picture = noise_picture(64, 100);
	struct lcd *lcd;

	CHECK(!unbind_lcd(plug_named(false)));
	lcd = PLUG(.width = 100, .properties = "rotation=90");
	CHECK(!set_layout(lcd, row->bpp, 200));
	CHECK(!ioctl(lcd->fb, FBIOPAN_DISPLAY, &(struct fb_var_screeninfo){ .yoffset = 100 }));
	save_pgm(picture, "/tmp/picture.pgm");
	blank(lcd, true);
	must_run(format("KS0108_PANEL=%s python3 -c 'from ks0108.luma import *; d = ks0108(); d.persist = True; d.display(Image.open(\"/tmp/picture.pgm\").convert(\"1\"))'",
			row == depths ? "" : lcd->name));
	expect_glass(lcd, picture);

	must_run("python3 -c 'from ks0108.adafruit import *; d = KS0108(); d.fill(1); d.show(); d.poweroff()'");
	expect_dark(lcd);
	blank(lcd, false);
	EVENTUALLY(count_dots(glass(lcd)) == 64 * 100);
}

TEST(python_fills_the_panel_after_a_shrunk_mode)
{
	struct lcd *lcd = plug_named(false);
	struct picture *picture = noise_picture(128, 64);

	must_run("/bin/fbset -fb /dev/fb-ks0108 -xres 96 -yres 32");
	expect_text(must_run("/bin/fbset -fb /dev/fb-ks0108"), "geometry 96 32 ");
	save_pgm(picture, "/tmp/picture.pgm");
	must_run("python3 -c 'from ks0108.adafruit import *; d = KS0108(); d.image(Image.open(\"/tmp/picture.pgm\").convert(\"1\")); d.show()'");
	expect_glass(lcd, picture);
}

TEST(python_names_the_cure_for_no_permission)
{
	plug_named(false);
	expect_exit("setpriv --reuid=1000 python3 -c 'from ks0108.adafruit import *; KS0108()'", 1,
		    "join the group video");
}

TEST(modetest)
{
	struct lcd *lcd = plug_named(false);
	char *listing = must_run("modetest -M ks0108");
	struct picture *grey = blank_picture(128, 64);
	FILE *test;

	expect_text(listing, "formats: XR24 RG16 R8");
	expect_text(listing, "128x64");

	/* Its plain pattern is 0x777777, just under the threshold; inverted, it sets all dots. */
	show_noise(lcd);
	CHECK(!set_setting(lcd, "invert", "1"));
	test = popen(format("modetest -M ks0108 -F plain -s %d:128x64 >/dev/null",
			    atoi(must_run("modetest -M ks0108 -c | grep -w connected"))), "w");
	invert_area(grey, 0, 0, 128, 64);
	expect_glass(lcd, grey);
	COMPARE(pclose(test), ==, 0);
}

TEST(setfont_and_a_getty_login)
{
	struct lcd *lcd = plug_named(true);
	pid_t getty;

	must_run("setfont -C /dev/tty1 /usr/share/consolefonts/spleen-5x8.psf*");
	close(open_console());
	getty = start_on_console("agetty --noissue --nohostname --noclear --nonewline - linux");
	expect_glass(lcd, text_picture(lcd, "login:"));
	type("root\r");
	expect_glass(lcd, text_picture(lcd, "login: root\n#"));
	type("whoami\r");
	expect_glass(lcd, text_picture(lcd, "login: root\n# whoami\nroot\n#"));
	type("exit\r");
	CHECK(waitpid(getty, NULL, 0) == getty);
}

static const struct {
	const char *name;
	bool panel_first;
} orders[] = { { "panel first", true }, { "monitor first", false } };

static int console_fb(const struct lcd *lcd)
{
	struct fb_con2fbmap map = { .console = 1 };

	CHECK(!ioctl(lcd->fb, FBIOGET_CON2FBMAP, &map));

	return map.framebuffer;
}

/* The probe order must decide neither the names nor who has the console. */
TEST_EACH(beside_a_monitor, orders)
{
	int panel_fb = !row->panel_first, monitor_fb = row->panel_first;
	struct lcd *lcd;
	char *card;

	must_run("rmmod virtio_gpu; true");
	if (!row->panel_first)
		must_run("modprobe virtio_gpu");
	lcd = plug_named(true);
	must_run("modprobe virtio_gpu && udevadm settle");

	expect_text(must_run("readlink -f /dev/fb-ks0108"), format("/dev/fb%d", panel_fb));
	expect_text(must_run("readlink -f /dev/dri/by-name/ks0108"), lcd->card_path);
	COMPARE(console_fb(lcd), ==, monitor_fb);
	expect_glass(lcd, blank_picture(128, 64));

	/* A desktop takes the cards of seat0, and logind starts a seat that has a master. */
	card = must_run(format("udevadm info %s", lcd->card_path));
	expect_text(card, "ID_SEAT=seat-ks0108");
	CHECK(!strstr(must_run(format("udevadm info %s | grep CURRENT_TAGS", lcd->card_path)),
		      "master-of-seat"));
	card = must_run(format("udevadm info /dev/dri/card%d", monitor_fb));
	CHECK(!strstr(card, "ID_SEAT=") && strstr(card, "master-of-seat"));

	/* Once asked for, the console stays through the next display's arrival. */
	must_run("ks0108ctl console on && udevadm trigger -c add -s graphics && udevadm settle");
	dprintf(open_console(), "here");
	expect_glass(lcd, text_picture(lcd, "here"));
	must_run("ks0108ctl console off");
	COMPARE(console_fb(lcd), ==, monitor_fb);
	show_noise(lcd);
}

TEST(a_serial_panel_has_a_stable_name_too)
{
	sim_call(SIM_POWER_ON, &(struct sim_request){ SIM_D108, .config.width = 128 });
	must_run("modprobe dfl-d108 && udevadm settle");
	CHECK(exists("/dev/fb-dfl-d108") && exists("/dev/dri/by-name/dfl-d108"));
	expect_text(must_run("ks0108ctl status; true"), "(/dev/fb-dfl-d108)");
}

/* As with both lines in config.txt. The two share one model, so each is judged by its own dots. */
TEST(two_panels_of_one_name_can_be_told_apart)
{
	struct lcd *gpio = plug_named(false);
	struct lcd *pack = describe(&(struct spec){ .bus = SIM_SPI, .node = "ks0108" });
	const char *name = format("ks0108-%s", pack->name);

	open_lcd(pack, false);
	must_run("udevadm settle");
	expect_text(must_run("readlink -f /dev/fb-ks0108"), gpio->fb_path);
	expect_text(must_run(format("readlink -f /dev/fb-%s", name)), pack->fb_path);
	expect_text(must_run(format("readlink -f /dev/dri/by-name/%s", name)), pack->card_path);
	expect_exit("ks0108ctl pattern", 2, format("name one of ks0108, %s,", name));

	must_run(format("ks0108ctl print --panel ks0108 --invert ''; ks0108ctl print --panel %s ''",
			name));
	COMPARE(atoi(must_run(format("tr -d '\\0' <%s/dots | wc -c", gpio->path))), >, 1024);
	COMPARE(atoi(must_run(format("tr -d '\\0' <%s/dots | wc -c", pack->path))), <, 16);

	/* Alone, the backpack has the short name. */
	CHECK(!unbind_lcd(gpio));
	must_run("udevadm settle");
	expect_text(must_run("readlink -f /dev/fb-ks0108"), pack->fb_path);
}
