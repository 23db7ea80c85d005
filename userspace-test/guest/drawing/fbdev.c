// SPDX-License-Identifier: GPL-2.0
/* /dev/fbN: depths, pages, mappings, fsync(), fonts, and taking turns with DRM clients. */

#include <linux/fb.h>
#include <linux/kd.h>
#include <linux/vt.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/wait.h>

#include "../lib/kms.h"

static void expect_size(const struct lcd *lcd, unsigned int pitch, unsigned int rows)
{
	const char *size = read_file(find_path(format("%s/graphics/fb*/virtual_size", lcd->path)));
	struct fb_fix_screeninfo fix;
	char byte;

	CHECK(!ioctl(lcd->fb, FBIOGET_FSCREENINFO, &fix));
	COMPARE(fix.line_length, ==, pitch);
	COMPARE(fix.smem_len, ==, pitch * rows);
	expect_text(size, format("%u,%u\n", lcd->width, rows));
	COMPARE(pread(lcd->fb, &byte, 1, pitch * rows - 1), ==, 1);
	COMPARE(pread(lcd->fb, &byte, 1, pitch * rows), ==, 0);
}

static int pan(const struct lcd *lcd, unsigned int row)
{
	return ioctl(lcd->fb, FBIOPAN_DISPLAY, &(struct fb_var_screeninfo){ .yoffset = row });
}

TEST(double_buffering)
{
	struct lcd *lcd = PLUG();
	struct picture *first = show_noise(lcd), *second = noise_picture(128, 64);
	uint32_t *back, white = 0xffffff;

	expect_size(lcd, 512, 64);
	CHECK(!set_layout(lcd, 32, 128));
	expect_size(lcd, 512, 128);
	back = (uint32_t *)map_screens(lcd, 2) + 128 * 64;
	pack_picture(second, back, 512, 32, true);
	CHECK(!fsync(lcd->fb));
	expect_glass(lcd, first);

	CHECK(!pan(lcd, 64));
	expect_glass(lcd, second);
	back[5] ^= white;
	DOT(second, 5, 0) ^= true;
	expect_glass(lcd, second);
	white *= !DOT(second, 127, 63);
	CHECK(pwrite(lcd->fb, &white, 4, 128 * 512 - 4) == 4);
	DOT(second, 127, 63) ^= true;
	expect_glass(lcd, second);

	CHECK_ERRNO(pan(lcd, 65), EINVAL);
	CHECK_ERRNO(set_layout(lcd, 32, 129), EINVAL);
	CHECK(!set_layout(lcd, 32, 64));
	expect_size(lcd, 512, 64);
	expect_glass(lcd, first);
}

static const struct {
	const char *name;
	unsigned int bpp;
	unsigned int row;
	bool console;
} last_pages[] = {
	{ "the second page", 32, 64 },
	{ "between the pages, at 1 bpp", 1, 21 },
	{ "beside the console", 32, 64, true },
};

TEST_EACH(the_last_close_makes_the_visible_page_the_first, last_pages)
{
	struct lcd *lcd = PLUG(.console = row->console);
	struct picture *picture = noise_picture(128, 64);
	int tty = open_console(), bystander = open(lcd->fb_path, O_RDONLY);
	struct fb_var_screeninfo var;
	uint8_t *pixels, *visible;
	uint64_t changes;
	size_t size;

	CHECK(!set_layout(lcd, row->bpp, 128));
	size = 64 * lcd->pitch;
	visible = malloc(size);
	pack_picture(picture, visible, lcd->pitch, lcd->bpp, true);
	pixels = map_screens(lcd, 2);
	memcpy(pixels + row->row * lcd->pitch, visible, size);
	CHECK(!pan(lcd, row->row));
	changes = expect_glass(lcd, picture).tally.changes;

	munmap(pixels, 2 * size);
	close(lcd->fb);
	CHECK(!ioctl(bystander, FBIOGET_VSCREENINFO, &var));
	COMPARE(var.yoffset, ==, row->row);
	close(bystander);

	open_lcd(lcd, true);
	CHECK(!ioctl(lcd->fb, FBIOGET_VSCREENINFO, &var));
	COMPARE(var.yoffset, ==, 0);
	CHECK(!memcmp(map_screens(lcd, 1), visible, size));
	COMPARE(expect_glass(lcd, picture).tally.changes, ==, changes);

	must_run(format("head -c %zu /dev/zero | tr '\\0' '\\377' >%s", size, lcd->fb_path));
	picture = blank_picture(128, 64);
	invert_area(picture, 0, 0, 128, 64);
	expect_glass(lcd, picture);

	if (row->console) {
		dprintf(tty, "\e[2Jtext");
		expect_glass(lcd, text_picture(lcd, "text"));
	}
}

static const struct {
	const char *name;
	unsigned int bpp;
} depths[] = { { "1", 1 }, { "8", 8 }, { "16", 16 }, { "24", 24 }, { "32", 32 } };

/* No depth but 32 gives this width a pitch that is a multiple of four. */
TEST_EACH(depth, depths)
{
	struct lcd *lcd = PLUG(.width = 101, .console = true);
	struct lcd *other = describe(&(struct spec){ .index = 1 });
	struct picture *text = text_picture(lcd, "first line\nand second");
	int tty = open_console(), second = open("/dev/tty2", O_RDWR | O_NOCTTY);

	dprintf(tty, "first line\nand second");
	dprintf(second, "\ec\e[?25lother");
	CHECK(!set_layout(lcd, row->bpp, 64));
	expect_size(lcd, (101 * row->bpp + 7) / 8, 64);
	expect_glass(lcd, text);

	CHECK(!ioctl(tty, VT_ACTIVATE, 2));
	expect_glass(lcd, text_picture(lcd, "other"));
	expect_size(lcd, lcd->pitch, 64);
	CHECK(!ioctl(tty, VT_ACTIVATE, 1));
	expect_glass(lcd, text);

	open_lcd(other, false);
	COMPARE(other->bpp, ==, 32);
	show_noise(lcd);
}

TEST(eight_bits_are_grey_and_other_depths_are_refused)
{
	static const unsigned int wrong[] = { 0, 2, 4, 12, 15, 33, 64 };
	struct lcd *lcd = PLUG();
	struct picture *picture = blank_picture(128, 64);
	struct fb_var_screeninfo var;

	CHECK(!set_layout(lcd, 8, 64));
	CHECK(!ioctl(lcd->fb, FBIOGET_VSCREENINFO, &var));
	COMPARE(var.grayscale, ==, 1);
	CHECK(pwrite(lcd->fb, "\x7f\x80\x01", 3, 0) == 3);
	DOT(picture, 1, 0) = true;

	for (size_t i = 0; i < COUNT(wrong); i++)
		CHECK_ERRNO(set_layout(lcd, wrong[i], 64), EINVAL);
	expect_size(lcd, 128, 64);
	expect_glass(lcd, picture);
}

static void set_colour(const struct lcd *lcd, unsigned int index, uint16_t level)
{
	CHECK(!ioctl(lcd->fb, FBIOPUTCMAP, &(struct fb_cmap){ index, 1, &level, &level, &level }));
}

TEST(a_palette_is_obeyed_until_its_program_leaves)
{
	struct lcd *lcd = PLUG(.module_options = "fbdev_bpp=8");
	struct picture *picture = blank_picture(128, 64);
	struct fb_fix_screeninfo fix;

	/* Without this, fbpad and yaft set none. */
	CHECK(!ioctl(lcd->fb, FBIOGET_FSCREENINFO, &fix));
	COMPARE(fix.visual, ==, FB_VISUAL_PSEUDOCOLOR);

	set_colour(lcd, 1, 0xffff);
	set_colour(lcd, 200, 0);
	set_colour(lcd, 256, 0xffff);
	CHECK(pwrite(lcd->fb, "\x01\xc8\x02", 3, 0) == 3);
	DOT(picture, 0, 0) = true;
	expect_glass(lcd, picture);
	set_colour(lcd, 2, 0x8000);
	DOT(picture, 2, 0) = true;
	expect_glass(lcd, picture);

	close(lcd->fb);
	open_lcd(lcd, true);
	CHECK(pwrite(lcd->fb, "\x01\xc8", 2, 3) == 2);
	DOT(picture, 4, 0) = true;
	expect_glass(lcd, picture);
}

TEST(the_console_and_programs_keep_their_own_colours)
{
	struct lcd *lcd = PLUG(.console = true, .module_options = "fbdev_bpp=8");
	struct picture *picture = blank_picture(128, 64);
	int tty = open_console();
	uint16_t levels[256];
	uint8_t ramp[256];

	set_colour(lcd, 255, 0);
	CHECK(!ioctl(tty, VT_ACTIVATE, 2) && !ioctl(tty, VT_WAITACTIVE, 2));
	CHECK(!ioctl(tty, VT_ACTIVATE, 1));
	dprintf(tty, "text");
	expect_glass(lcd, text_picture(lcd, "text"));
	open_console();
	expect_glass(lcd, picture);

	CHECK(!ioctl(lcd->fb, FBIOGETCMAP, &(struct fb_cmap){ 0, 256, levels, levels, levels }));
	for (unsigned int i = 0; i < 256; i++) {
		COMPARE(levels[i], ==, 0x101 * i);
		ramp[i] = i;
	}
	CHECK(pwrite(lcd->fb, ramp, 256, 0) == 256);
	invert_area(picture, 0, 1, 128, 1);
	expect_glass(lcd, picture);
}

static void flood_the_console(void)
{
	write_file("/dev/tty1", "y\ny\ny\ny\ny\ny\ny\ny\n");
}

static const struct {
	const char *name;
	bool console;
} neighbours[] = { { "the console elsewhere", false }, { "the console behind it", true } };

/* Sixteen colours from entry 0 are what fbcon sets too; the second set is its very own. */
TEST_EACH(sixteen_colours_are_obeyed_while_the_console_is_busy, neighbours)
{
	static uint16_t maps[2][3][16];
	struct lcd *lcd = PLUG(.console = row->console, .module_options = "fbdev_bpp=8");
	struct picture *picture = blank_picture(128, 64);
	uint8_t *pixels = map_screens(lcd, 1);
	int tty = open_console();

	for (unsigned int i = 0; i < 16; i++) {
		for (unsigned int colour = 0; colour < 3; colour++) {
			maps[0][colour][i] = i == 7 ? 0 : 0xffff;
			maps[1][colour][i] = 0xaaaa * (i >> (2 - colour) & 1) + 0x5555 * (i / 8);
		}
	}
	/* Brown */
	maps[1][1][6] = 0x5555;

	CHECK(!row->console || !ioctl(tty, KDSETMODE, KD_GRAPHICS));
	settle(lcd);
	memset(pixels, 7, 128 * 64);
	start_worker(flood_the_console);
	for (int call = 0; call < 100; call++) {
		uint16_t (*map)[16] = maps[call % 2];
		struct fb_cmap cmap = { 0, 16, map[0], map[1], map[2] };

		CHECK(!ioctl(lcd->fb, FBIOPUTCMAP, &cmap));
		COMPARE(pixels[call], ==, 7);
		usleep(random_below(3000));
	}
	stop_workers();

	invert_area(picture, 0, 0, 128, 64);
	expect_glass(lcd, picture);
}

TEST(greys_stay_grey_when_a_program_sets_the_depth_beside_the_console)
{
	struct lcd *lcd = PLUG(.console = true);
	struct picture *picture = blank_picture(128, 64);

	open_console();
	CHECK(!set_layout(lcd, 8, 64));
	CHECK(pwrite(lcd->fb, "\x07\x0f\x80", 3, 0) == 3);
	DOT(picture, 2, 0) = true;
	expect_glass(lcd, picture);
}

TEST(the_consoles_own_palette_is_obeyed)
{
	struct lcd *lcd = PLUG(.console = true);
	struct picture *picture = text_picture(lcd, "dark");
	int tty = open_console();

	close(lcd->fb);
	dprintf(tty, "\e]P0ffffff\e]P7000000\e[2Jdark");
	invert_area(picture, 0, 0, 128, 64);
	expect_glass(lcd, picture);
	dprintf(tty, "\e]R");
}

TEST(a_trial_of_a_monitors_mode_is_answered_with_the_panels)
{
	struct lcd *lcd = PLUG();
	struct fb_var_screeninfo vga = { 640, 480, 640, 480, .bits_per_pixel = 16 }, var = vga;

	var.activate = FB_ACTIVATE_TEST;
	CHECK(!ioctl(lcd->fb, FBIOPUT_VSCREENINFO, &var));
	CHECK(var.xres == 128 && var.yres == 64 && var.bits_per_pixel == 16);
	CHECK(var.xres_virtual == 128 && var.yres_virtual == 64);
	CHECK_ERRNO(ioctl(lcd->fb, FBIOPUT_VSCREENINFO, &vga), EINVAL);
	expect_size(lcd, 512, 64);
}

TEST(the_console_at_1_bpp_on_a_panel_240_wide)
{
	struct lcd *lcd = PLUG(.width = 240, .levels = "1000 0100 0010 0001", .console = true,
			       .module_options = "fbdev_bpp=1");
	const char *text = "thirty letters fill this line.\nnext";

	expect_size(lcd, 30, 64);
	dprintf(open_console(), "%s", text);
	expect_glass(lcd, text_picture(lcd, text));
}

TEST(a_mapping_outlives_a_change_of_depth)
{
	struct lcd *lcd = PLUG();
	uint8_t *pixels = map_screens(lcd, 1);
	struct picture *picture = noise_picture(128, 64);

	CHECK(!set_layout(lcd, 1, 64));
	memset(pixels, 0xff, 64 * 512);
	pack_picture(picture, pixels, 16, 1, true);
	expect_glass(lcd, picture);
}

TEST(mappings_through_any_node_in_any_process)
{
	struct lcd *lcd = PLUG(), twin = *lcd;
	struct picture *picture = blank_picture(128, 64);
	uint32_t *pixels[2], *private;
	struct stat node;

	CHECK(!fstat(lcd->fb, &node) && !mknod("/tmp/fb", S_IFCHR | 0600, node.st_rdev));
	twin.fb = open("/tmp/fb", O_RDWR);
	unlink("/tmp/fb");
	pixels[0] = map_screens(lcd, 1);
	pixels[1] = map_screens(&twin, 1);
	private = mmap(NULL, 4096, PROT_READ | PROT_WRITE, MAP_PRIVATE, lcd->fb, 0);
	private[100] = 0xffffff;

	for (int x = 0; x < 6; x++) {
		pid_t child = x < 4 ? -1 : fork();

		if (child <= 0)
			pixels[x % 2][x] = 0xffffff;
		if (!child)
			_exit(0);
		DOT(picture, x, 0) = true;
		expect_glass(lcd, picture);
	}
	COMPARE(private[100], ==, 0xffffff);
}

TEST(fsync_returns_with_the_frame_on_the_glass)
{
	struct lcd *lcd = PLUG(.properties = "samsung,busy-time-ns=200000");
	void *pixels = map_screens(lcd, 1);

	for (int round = 0; round < 6; round++) {
		struct picture *picture = noise_picture(128, 64);

		/* The bus is still at work on another. */
		write_picture(lcd, noise_picture(128, 64));
		if (round % 2)
			pack_picture(picture, pixels, 512, 32, true);
		else
			write_picture(lcd, picture);
		CHECK(!fsync(lcd->fb));
		CHECK(same_picture(glass(lcd), picture));
	}

	blank(lcd, true);
	write_picture(lcd, noise_picture(128, 64));
	CHECK(!fsync(lcd->fb));
}

/* Only some kernels make the last close() wait for the glass. */
TEST(a_frame_arrives_though_its_program_has_left)
{
	struct lcd *lcd = PLUG(.properties = "samsung,busy-time-ns=200000");

	for (int mapped = 0; mapped < 2; mapped++) {
		struct picture *picture = noise_picture(128, 64);
		void *pixels = map_screens(lcd, 1);

		if (mapped)
			pack_picture(picture, pixels, 512, 32, true);
		else
			write_picture(lcd, picture);
		munmap(pixels, 64 * 512);
		close(lcd->fb);
		expect_glass(lcd, picture);
		open_lcd(lcd, true);
	}
}

static void leave(struct kms *kms, const struct buffer *buffer)
{
	munmap(buffer->pixels, buffer->size);
	close(kms->fd);
}

TEST(the_console_and_mappings_return_though_the_card_stays_open)
{
	struct lcd *lcd = PLUG(.console = true);
	struct picture *picture = noise_picture(128, 64);
	struct kms kms = open_kms(lcd);
	struct buffer buffer = scan_out(&kms, picture);

	CHECK(open(lcd->card_path, O_RDWR) >= 0);
	dprintf(open_console(), "meanwhile");
	expect_glass(lcd, picture);
	CHECK(!set_dpms(&kms, false));
	leave(&kms, &buffer);
	expect_glass(lcd, text_picture(lcd, "meanwhile"));

	pack_picture(picture, map_screens(lcd, 1), 512, 32, true);
	expect_glass(lcd, picture);
}

/* modetest -d and plymouth drop master and go on showing; Xorg asks for text, then drops it. */
TEST(a_picture_outlasts_its_master_until_the_console_asks)
{
	struct lcd *lcd = PLUG(.console = true);
	struct picture *picture = noise_picture(128, 64);
	struct kms kms = open_kms(lcd);
	int tty = open_console();

	dprintf(tty, "text");
	CHECK(!ioctl(tty, KDSETMODE, KD_GRAPHICS));
	scan_out(&kms, picture);
	CHECK(!drmDropMaster(kms.fd));
	close(open(lcd->card_path, O_RDWR));
	expect_glass(lcd, picture);

	CHECK(!drmSetMaster(kms.fd));
	CHECK(!ioctl(tty, KDSETMODE, KD_TEXT));
	CHECK(!drmDropMaster(kms.fd));
	expect_glass(lcd, text_picture(lcd, "text"));
}

TEST(the_console_goes_on_while_a_commit_waits_for_a_fence)
{
	/* struct drm_vgem_fence_attach, for a write */
	struct {
		uint32_t handle, flags, fence, pad;
	} attach = { .flags = 1 };
	struct lcd *lcd = PLUG(.console = true);
	struct kms kms = open_kms(lcd);
	struct buffer buffer;
	int vgem = import_buffer(&kms, &buffer, &attach.handle), tty = open_console();
	bool waited;

	/* vgem signals its fences after ten seconds, which a slow host may need. */
	for (int attempt = 0; attempt < 3; attempt++) {
		pid_t client;

		CHECK(!drmCommandWriteRead(vgem, 1, &attach, sizeof(attach)));
		client = fork();
		if (!client)
			_exit(commit(&kms, &buffer));

		sleep_ms(100);
		dprintf(tty, "\e[H%d", attempt);
		sleep_ms(50);
		blank(lcd, false);
		dprintf(tty, " on");
		expect_glass(lcd, text_picture(lcd, format("%d on", attempt)));
		waited = !waitpid(client, NULL, WNOHANG);
		if (waited)
			break;
	}
	CHECK(waited);
}

static int set_solid_font(int tty, unsigned int width, unsigned int height)
{
	static unsigned char glyphs[256][32][4];
	struct console_font_op font = { KD_FONT_OP_SET, 0, width, height, 256, glyphs[0][0] };

	memset(glyphs, 0xff, sizeof(glyphs));

	return ioctl(tty, KDFONTOP, &font);
}

static void move_console(const struct lcd *lcd)
{
	struct fb_con2fbmap map = { 1, atoi(lcd->fb_path + strlen("/dev/fb")) };

	CHECK(!ioctl(lcd->fb, FBIOPUT_CON2FBMAP, &map));
}

/* KASAN sees a write beyond the buffer, and this a write beyond the picture. */
TEST_EACH(a_font_larger_than_the_panel, depths)
{
	struct picture *solid = blank_picture(20, 9);
	struct lcd *small;
	uint8_t *pixels;
	int tty;

	PLUG(.console = true);
	small = describe(&(struct spec){ .index = 1, .width = 20, .height = 9, .levels = "-" });
	tty = open_console();
	open_lcd(small, true);
	CHECK(!set_layout(small, row->bpp, 9));
	pixels = mmap(NULL, 4096, PROT_READ, MAP_SHARED, small->fb, 0);
	CHECK(!set_solid_font(tty, 16, 32));
	move_console(small);
	CHECK_ERRNO(set_solid_font(tty, 32, 32), EINVAL);

	for (int turns = 3; turns >= 0; turns--) {
		CHECK(!write_file("/sys/class/graphics/fbcon/rotate", format("%d", turns)));
		dprintf(tty, "\e[?25hmany\nlines\nof\ntext\r\e[2@\e[2L\e[2J\e[H\e[?25l#");
	}
	/* An older fbcon goes on into the cell that is cut off, and a later one leaves it out. */
	EVENTUALLY(DOT(glass(small), 0, 0));
	settle(small);
	invert_area(solid, 0, 0, DOT(glass(small), 19, 0) ? 20 : 16, 9);
	expect_glass(small, solid);
	for (unsigned int i = 9 * small->pitch; i < 4096; i++)
		COMPARE(pixels[i], ==, 0);
}

TEST(fbdev_only_leaves_out_the_card)
{
	struct lcd *lcd = PLUG(.console = true, .module_options = "fbdev_only=1");
	const char *counters = "/sys/kernel/debug/ks0108.0/counters";
	int old;

	CHECK(!lcd->card_path && !strstr(kernel_log(), "debugfs"));
	dprintf(open_console(), "no card");
	expect_glass(lcd, text_picture(lcd, "no card"));
	show_noise(lcd);
	CHECK(!ioctl(lcd->fb, FBIO_WAITFORVSYNC, &(uint32_t){ 0 }));
	blank(lcd, true);
	expect_dark(lcd);
	blank(lcd, false);
	expect_glass(lcd, text_picture(lcd, "no card"));

	/* This handle keeps the panel in memory, but nothing may lead to its transport. */
	old = dup(lcd->fb);
	COMPARE(read_counter(lcd, "flushes"), >, 0);
	CHECK(!find_path("/sys/kernel/debug/dri/*/counters"));
	CHECK(!unbind_lcd(lcd) && !find_path(counters));
	CHECK_ERRNO(ioctl(old, FBIO_WAITFORVSYNC, &(uint32_t){ 0 }), ENODEV);
	CHECK(!bind_lcd(lcd) && find_path(counters));
}

TEST(debugfs_goes_with_the_device_though_the_card_stays_open)
{
	struct lcd *lcd = PLUG();

	open_kms(lcd);
	CHECK(!unbind_lcd(lcd) && !find_path("/sys/kernel/debug/dri/*/counters"));
}

TEST(a_mapping_is_not_taken_for_ordinary_memory)
{
	struct lcd *lcd = PLUG();

	map_screens(lcd, 1);
	expect_text(strtok(strstr(strstr(read_file("/proc/self/smaps"), lcd->fb_path), "VmFlags"),
			   "\n"), " mm");
}

TEST(a_program_holds_the_module_and_the_console_does_not)
{
	struct lcd *lcd = PLUG(.console = true);

	COMPARE(atoi(read_file("/sys/module/ks0108_drm/refcnt")), ==, 1);
	close(lcd->fb);
	COMPARE(atoi(read_file("/sys/module/ks0108_drm/refcnt")), ==, 0);
	detach_console();
	COMPARE(atoi(read_file("/sys/module/ks0108_drm/refcnt")), ==, 0);
}
