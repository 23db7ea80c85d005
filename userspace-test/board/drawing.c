// SPDX-License-Identifier: GPL-2.0
/* Each way to draw on the panel, then blanking and a rebind. */

#include <sys/mman.h>

#include "console.h"
#include "judge.h"
#include "programs.h"
#include "state.h"
#include "tap.h"
#include "tests.h"

static struct picture picture;

static const char *call_error(const char *call)
{
	return format("%s failed: %s", call, strerror(errno));
}

static const char *write_and_judge(void)
{
	return write_picture(&picture) ? judge_picture(&picture) : call_error("write()");
}

static const char *write_a_frame(void)
{
	fill_with_noise(&picture);

	return write_and_judge();
}

static const char *change_a_few_dots(void)
{
	for (unsigned int i = 0; i < lcd.width * lcd.height; i += 997)
		picture.dots[i] ^= true;
	picture.dots[lcd.width * lcd.height - 1] ^= true;

	return write_and_judge();
}

static const char *draw_in_a_mapping(void)
{
	size_t size = lcd.fix.line_length * lcd.height;
	void *pixels = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, lcd.fb, 0);
	const char *fault;

	if (pixels == MAP_FAILED)
		return call_error("mmap()");

	fill_with_noise(&picture);
	pack_picture(&picture, pixels, lcd.fix.line_length, lcd.var.bits_per_pixel);
	fault = judge_picture(&picture);
	munmap(pixels, size);

	return fault;
}

/* The second batch of lines makes the driver scroll. fbcon has drawn when write() returns. */
static const char *print_on_the_console(int tty)
{
	const char *fault = NULL;

	for (unsigned int line = 0; line <= lcd.height / 4; line++) {
		dprintf(tty, "\nline %u", line);
		if (line + 1 < lcd.height / 4)
			continue;
		if (!read_framebuffer(&picture) ||
		    !memchr(picture.dots, true, lcd.width * lcd.height))
			fault = "the console has drawn nothing";
		fault = fault ?: judge_picture(&picture);
		if (fault)
			stop_if_console_changed(&picture);
	}

	return fault;
}

static void test_console(void)
{
	int tty = borrow_console("the console");

	if (tty < 0)
		return;
	tap_result("the console", print_on_the_console(tty));
	return_console(tty);
}

static const char *scan_out_a_buffer(const char *node)
{
	const char *fault;
	int card;

	fill_with_noise(&picture);
	card = show_through_drm(node, &picture);
	fault = card < 0 ? call_error("setting the mode") : judge_picture(&picture);
	close_unnoticed(card);

	return fault;
}

static const char *blank(void)
{
	return switch_lcd(false) ? judge_dark() : call_error("FBIOBLANK");
}

static const char *unblank(void)
{
	return switch_lcd(true) ? judge_picture(&picture) : call_error("FBIOBLANK");
}

static void test_unbinding(void)
{
	const char *fault;

	close_unnoticed(lcd.fb);
	lcd.fb = -1;
	fault = unbind_lcd() ? NULL : call_error("unbinding");
	if (!fault && find_path(lcd_file("{graphics/fb,drm/card}*")))
		fault = "the panel still has its devices";
	if (fault || is_tracing())
		tap_result("unbinding", fault ?: judge_dark());
	else
		tap_skip("unbinding", "only a trace can show that the panel goes dark");
}

const struct picture *test_drawing(bool can_trace)
{
	const char *card;

	if (!unbind_lcd()) {
		tap_result("write()", call_error("unbinding"));
		return NULL;
	}
	start_judging(can_trace);
	tap_result("write()", bind_for_test() ? write_a_frame() : call_error("binding"));
	if (lcd.fb < 0)
		return NULL;

	tap_result("a small change", change_a_few_dots());
	tap_result("mmap()", draw_in_a_mapping());
	test_console();

	card = find_card();
	if (card)
		tap_result("DRM", scan_out_a_buffer(card));
	else
		tap_skip("DRM", "the module's option fbdev_only is set");

	tap_result("write() after the console and DRM", write_a_frame());
	tap_result("blanking", blank());
	tap_result("unblanking", unblank());
	test_unbinding();
	tap_result("binding again", bind_for_test() ? write_a_frame() : call_error("binding"));

	return lcd.fb >= 0 ? &picture : NULL;
}
