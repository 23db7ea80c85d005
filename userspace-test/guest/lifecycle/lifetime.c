// SPDX-License-Identifier: GPL-2.0
/* Coming and going under use. The debug kernel's reports and its leak scan are half of the test. */

#include <linux/fb.h>
#include <setjmp.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <sys/wait.h>

#include "../lib/kms.h"

#define ROUNDS		(100 * load_factor())
/* The rounds spend their time on the bus, so their panel is low. */
#define ROWS		16
#define FRAME_BYTES	(128 * ROWS * 4)

static sigjmp_buf on_bus_error;
/* Shared with the users. On a slow host they would never all rest at once by chance. */
static bool *keep_off;

static void jump_back(int number)
{
	siglongjmp(on_bus_error, 1);
}

/* A mapping may outlive its device, and then a fault is a clean end. */
static void scribble(void *pixels)
{
	signal(SIGBUS, jump_back);
	if (!sigsetjmp(on_bus_error, true))
		memset(pixels, random_below(256), FRAME_BYTES);
}

/* An old handle keeps its number, so the newest device may have any. */
static const char *newest(const char *pattern)
{
	return find_path(pattern) ?: "/nonexistent";
}

/* The device may go at any moment, so this may fail. */
static void change_layout(int fb)
{
	struct fb_var_screeninfo var = { 128, ROWS, 128, 2 * ROWS, 0, random_below(ROWS + 1) };

	var.bits_per_pixel = 8 * random_below(5) ?: 1;
	ioctl(fb, FBIOPUT_VSCREENINFO, &var);
}

static void rest(unsigned int ms)
{
	do {
		sleep_ms(ms);
	} while (__atomic_load_n(keep_off, __ATOMIC_RELAXED));
}

static void use_fbdev(void)
{
	static uint8_t frame[FRAME_BYTES];
	int fb = open(newest("/dev/fb*"), O_RDWR);
	void *pixels = mmap(NULL, FRAME_BYTES, PROT_READ | PROT_WRITE, MAP_SHARED, fb, 0);

	for (int i = 0; i < 3 && pixels != MAP_FAILED; i++) {
		memset(frame, random_below(256), sizeof(frame));
		if (pwrite(fb, frame, sizeof(frame), 0) < 0)
			COMPARE(errno, ==, ENODEV);
		scribble(pixels);

		switch (random_below(8)) {
		case 0:
			change_layout(fb);
			break;
		case 1:
			fsync(fb);
			break;
		case 2 ... 4:
			ioctl(fb, FBIO_WAITFORVSYNC, &(uint32_t){ 0 });
			break;
		default:
			sleep_ms(random_below(30));
		}
	}
	munmap(pixels, FRAME_BYTES);
	close(fb);
	rest(5 + random_below(80));
}

static void use_drm(void)
{
	struct buffer buffer = { DRM_FORMAT_XRGB8888, 32, 128, 64 };
	struct kms kms;

	if (try_open_kms(&kms, newest("/dev/dri/card*"))) {
		if (!add_buffer(&kms, &buffer) && !set_mode(&kms, &buffer, 0, 0)) {
			scribble(buffer.pixels);
			sleep_ms(random_below(30));
			drmModeDirtyFB(kms.fd, buffer.id, NULL, 0);
			drmModePageFlip(kms.fd, kms.crtc, buffer.id, DRM_MODE_PAGE_FLIP_EVENT,
					NULL);
			wait_for_vblank(kms.fd, 0, 1);
		}
		munmap(buffer.pixels, buffer.size);
		close(kms.fd);
	}
	rest(5 + random_below(120));
}

static void use_console(void)
{
	write_file("/dev/tty1", format("text %u\n", random_below(100000)));
	sleep_ms(random_below(20));
}

static void start_users(void)
{
	keep_off = mmap(NULL, 1, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
	start_worker(use_fbdev);
	start_worker(use_drm);
	start_worker(use_console);
}

static struct lcd *plug_quick_panel(void)
{
	struct lcd *lcd = PLUG(.height = ROWS, .console = true, .health.busy_ns = 1000,
			       .properties = "samsung,busy-time-ns=1000");

	close(lcd->fb);

	return lcd;
}

static void expect_released(const struct lcd *lcd)
{
	progress();
	COMPARE(claimed_lines(), ==, 0);
	COMPARE(look(lcd).chips_on, ==, 0);
}

static void expect_it_still_works(struct lcd *lcd)
{
	stop_workers();

	open_lcd(lcd, true);
	CHECK(!set_layout(lcd, 32, ROWS));
	detach_console();
	show_noise(lcd);
}

TEST(old_handles_fail_cleanly)
{
	struct lcd *lcd = PLUG();
	struct kms kms = open_kms(lcd);
	struct buffer buffer = scan_out(&kms, noise_picture(128, 64));
	void *pixels = mmap(NULL, FRAME_BYTES, PROT_READ | PROT_WRITE, MAP_SHARED, lcd->fb, 0);
	int counters = open(format("/sys/kernel/debug/dri/%s/counters", lcd->name), O_RDONLY);
	int setting = open(format("%s/refresh", lcd->path), O_WRONLY);
	struct fb_var_screeninfo var;
	uint64_t writes;

	scribble(pixels);
	CHECK(!unbind_lcd(lcd));
	writes = look(lcd).tally.gpio_writes;

	CHECK_ERRNO(write(lcd->fb, "x", 1), ENODEV);
	CHECK_ERRNO(ioctl(lcd->fb, FBIOGET_VSCREENINFO, &var), ENODEV);
	CHECK_ERRNO(drmModeDirtyFB(kms.fd, buffer.id, NULL, 0), ENODEV);
	CHECK_ERRNO(set_mode(&kms, &buffer, 0, 0), ENODEV);
	CHECK_ERRNO(write(setting, "1", 1), ENODEV);
	CHECK(read(counters, &var, sizeof(var)) < 0);
	scribble(pixels);
	scribble(buffer.pixels);
	CHECK(shell("rmmod ks0108_drm", NULL));

	/* The repair's next slice would have come by then. */
	sleep_ms(1000);
	COMPARE(look(lcd).tally.gpio_writes, ==, writes);
	expect_released(lcd);
}

static void draw_by_write(struct lcd *lcd)
{
	write_picture(lcd, noise_picture(128, 64));
}

static void draw_by_pan(struct lcd *lcd)
{
	CHECK(!ioctl(lcd->fb, FBIOPAN_DISPLAY, &(struct fb_var_screeninfo){ }));
}

static void draw_in_a_mapping_that_outlives_the_panel(struct lcd *lcd)
{
	void *pixels = map_screens(lcd, 1);

	CHECK(!unbind_lcd(lcd));
	scribble(pixels);
	munmap(pixels, lcd->pitch * lcd->height);
}

static void let_a_slice_begin(struct lcd *lcd)
{
	settle(lcd);
	await_traffic();
}

static const struct {
	const char *name;
	void (*draw)(struct lcd *lcd);
} last_acts[] = {
	{ "a write", draw_by_write },
	{ "a pan", draw_by_pan },
	{ "an old mapping", draw_in_a_mapping_that_outlives_the_panel },
	{ "a slice of the repair", let_a_slice_begin },
};

/* CONFIG_DEBUG_OBJECTS reports a timer or a work item that is still pending when it is freed. */
TEST_EACH(nothing_is_left_pending_after, last_acts)
{
	struct lcd *lcd = PLUG();

	for (int round = 0; round < 5; round++) {
		row->draw(lcd);
		unbind_lcd(lcd);
		close(lcd->fb);
		CHECK(!bind_lcd(lcd));
		open_lcd(lcd, false);
	}
	show_noise(lcd);
	CHECK(!strstr(kernel_log(), "ODEBUG"));
}

TEST(an_unbind_ends_every_wait)
{
	struct lcd *lcd = PLUG(.properties = "samsung,busy-time-ns=1000000");
	struct kms kms = open_kms(lcd);
	uint64_t before = look(lcd).tally.strobes;
	int status;

	write_picture(lcd, noise_picture(128, 64));
	for (int waiter = 0; waiter < 3; waiter++) {
		if (fork())
			continue;
		if (waiter == 0)
			fsync(lcd->fb);
		while (waiter == 1 && !ioctl(lcd->fb, FBIO_WAITFORVSYNC, &(uint32_t){ 0 }))
			;
		while (waiter == 2 && (!wait_for_vblank(kms.fd, 0, 100000) || errno == EBUSY))
			;
		_exit(0);
	}

	EVENTUALLY(look(lcd).tally.strobes > before + 100);
	CHECK(!unbind_lcd(lcd));
	for (int waiter = 0; waiter < 3; waiter++) {
		EVENTUALLY(waitpid(-1, &status, WNOHANG) > 0);
		COMPARE(status, ==, 0);
	}
	expect_released(lcd);
}

TEST(unbind_and_rebind)
{
	struct lcd *lcd = plug_quick_panel();

	start_users();
	for (int round = 0; round < ROUNDS; round++) {
		sleep_ms(random_below(60));
		CHECK(!unbind_lcd(lcd));
		expect_released(lcd);
		CHECK(!bind_lcd(lcd));
	}
	expect_it_still_works(lcd);
}

static const struct spec backpacks[] = {
	{ "I2C", .bus = SIM_I2C, .hz = 1700000, .height = ROWS, .console = true },
	{ "SPI", .bus = SIM_SPI, .hz = 2000000, .height = ROWS, .console = true },
};

TEST_EACH(a_backpack_comes_and_goes, backpacks)
{
	struct lcd *lcd = plug(row);

	close(lcd->fb);
	start_users();
	for (int round = 0; round < ROUNDS / 5; round++) {
		sleep_ms(random_below(200));
		/* Open files hold only the core's module. */
		if (round % 2)
			CHECK(!unbind_lcd(lcd));
		else
			must_run("rmmod ks0108_backpack");
		expect_released(lcd);
		if (round % 2)
			CHECK(!bind_lcd(lcd));
		else
			must_run("modprobe ks0108-backpack");
	}
	expect_it_still_works(lcd);
}

TEST(unload_and_load)
{
	struct lcd *lcd = plug_quick_panel();
	char *path = find_path("/lib/modules/*/extra/ks0108-drm.ko");
	int module = open(path, O_RDONLY);

	start_users();
	for (int round = 0; round < ROUNDS; round++) {
		sleep_ms(random_below(40));
		/* An open file holds the module. */
		*keep_off = syscall(SYS_delete_module, "ks0108_drm", O_NONBLOCK);
		if (*keep_off)
			EVENTUALLY(!syscall(SYS_delete_module, "ks0108_drm", O_NONBLOCK));
		*keep_off = false;
		expect_released(lcd);
		CHECK(!syscall(SYS_finit_module, module, "", 0));
	}
	expect_it_still_works(lcd);
}

/* Point @filter, "require" or "reject", at the first and last of these lines of kallsyms. */
static void set_filter(const char *filter, const char *symbols)
{
	CHECK(!write_file(format("%s-start", filter), format("0x%.16s", symbols)));
	CHECK(!write_file(format("%s-end", filter), format("0x%.16s", strchr(symbols, '\n') + 1)));
}

/* Fail what the driver allocates, and its helpers five calls deep, but not within @spared. */
static void arm_fault_injection(const char *allocator, const char *spared)
{
	CHECK(!chdir(format("/sys/kernel/debug/%s", allocator)));
	CHECK(!write_file("ignore-gfp-wait", "N") && !write_file("verbose", "0"));
	CHECK(!write_file("stacktrace-depth", "9"));
	set_filter("require",
		   must_run("grep -i ' t .*ks0108_drm' /proc/kallsyms | sort | sed -n '1p;$p'"));
	set_filter("reject", must_run(format("grep -w -A 1 %s /proc/kallsyms", spared)));
}

static void spare(const char *function)
{
	arm_fault_injection("failslab", function);
	arm_fault_injection("fail_page_alloc", function);
}

/* Return: whether the probe succeeded though that allocation failed. */
static bool probe_without(const struct lcd *lcd, unsigned int allocation)
{
	int bind = open(format("%s/bind", lcd->driver_path), O_WRONLY);
	int fail_nth = open("/proc/thread-self/fail-nth", O_RDWR);
	char left[16] = "";
	bool bound;

	CHECK(dprintf(fail_nth, "%u", allocation) > 0);
	bound = write(bind, lcd->name, strlen(lcd->name)) > 0;
	CHECK(pread(fail_nth, left, sizeof(left), 0) > 0 && write(fail_nth, "0", 1) > 0);
	COMPARE(atoi(left), ==, 0);
	close(bind);
	close(fail_nth);

	if (bound)
		CHECK(!unbind_lcd(lcd));
	expect_released(lcd);

	return bound;
}

static unsigned int cards_registered(void)
{
	return occurrences(kernel_log(), "Initialized ks0108");
}

/*
 * The kernel has bugs of its own. It crashes if drm_sysfs_minor_alloc() fails or
 * fbcon gets no pixmap, and drm_client_modeset_probe() can forget to end a walk.
 */
TEST(each_allocation_may_fail)
{
	struct lcd *lcd = plug_quick_panel();
	unsigned int allocation = 0, refusals = 0, late_refusals = 0;

	if (!exists("/sys/kernel/debug/failslab/require-start") ||
	    !exists("/sys/kernel/debug/fail_page_alloc"))
		skip("this kernel lacks fault injection with CONFIG_FAULT_INJECTION_STACKTRACE_FILTER");
	CHECK(!unbind_lcd(lcd));

	spare("drm_sysfs_minor_alloc");
	for (bool at_fbdev = false; !at_fbdev;) {
		unsigned int before = cards_registered();
		bool refused = !probe_without(lcd, ++allocation);

		refusals += refused;
		at_fbdev = refused && cards_registered() > before;
	}

	/* That many end among the placeholder's allocations, before register_framebuffer(). */
	spare("drm_client_modeset_probe");
	while (late_refusals < 12) {
		unsigned int before = cards_registered();

		late_refusals += !probe_without(lcd, ++allocation) && cards_registered() > before;
	}

	note("%u allocations; %u fail the probe, and %u more the fbdev's part of it", allocation,
	     refusals, late_refusals);
	COMPARE(refusals, >, 20);
	CHECK(!bind_lcd(lcd));
	open_lcd(lcd, false);
	show_noise(lcd);
}
