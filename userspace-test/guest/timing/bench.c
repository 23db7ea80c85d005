// SPDX-License-Identifier: GPL-2.0
/* The benchmark: its tables, and then its targets. */

#include <math.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <time.h>

#include "../lib/charlcd.h"
#include "../lib/film.h"

#define FRAMES		8
/* The busy time and E high */
#define SLOT_US		20.7

enum driver { OURS, SEQUENTIAL, PEER, DRIVERS };

/* The mean of a frame; the last four are the worst frame's. */
struct result {
	double strobes;
	double writes;
	double bus_us;
	double cpu_us;
	double violations;
	double floor;
	double floor_us;
	double most_strobes;
	double most_bus_us;
	double latency_us;
	double plan_us;
};

static int tty;

static void draw_nothing(struct picture *picture, unsigned int frame)
{
}

static void draw_pixel(struct picture *picture, unsigned int frame)
{
	invert_area(picture, random_below(128), random_below(64), 1, 1);
}

static void draw_cell(struct picture *picture, unsigned int frame)
{
	invert_area(picture, 8 * random_below(16), 8 * random_below(8), 8, 8);
}

static void draw_noise(struct picture *picture, unsigned int frame)
{
	for_each_dot(x, y, picture)
		DOT(picture, x, y) = random_below(2);
}

/* Six digits of 16x24 dots; each digit is a fixed scatter of 4x4 blocks. */
static void draw_clock(struct picture *picture, unsigned int frame)
{
	unsigned int time = 123455 + frame;

	memset(picture->dots, 0, 128 * 64);
	for (int place = 5; place >= 0; place--, time /= 10) {
		seed_random(time % 10 + 1);
		for (int block = 0; block < 24; block++)
			if (random_below(2))
				invert_area(picture, 4 + 20 * place + block % 4 * 4,
					    20 + block / 4 * 4, 4, 4);
	}
}

static void draw_graph(struct picture *picture, unsigned int frame)
{
	for_each_dot(x, y, picture)
		DOT(picture, x, y) = !x || y == 63 ||
				     y == lround(32 + 18 * sin((x + frame) / 9.0) +
						 9 * sin((x + frame) / 4.0));
}

static void draw_menu(struct picture *picture, unsigned int frame)
{
	invert_area(picture, 0, frame % 8 * 8, 128, 8);
	invert_area(picture, 0, (frame + 1) % 8 * 8, 128, 8);
}

/* A plasma, in bands of black and white */
static void draw_video(struct picture *picture, unsigned int frame)
{
	double columns[128], rows[64];

	for (unsigned int i = 0; i < 128; i++) {
		columns[i] = sin(i / 11.0 + frame / 3.0);
		rows[i % 64] = cos(i % 64 / 7.0 - frame / 5.0);
	}
	for_each_dot(x, y, picture)
		DOT(picture, x, y) = lround(3 * (columns[x] + rows[y])) & 1;
}

enum { SAME, PIXEL, CELL, SCROLL, NOISE, QUICK, MEASURED, WIDE, WIDEST, EIGHT, PI_5 };

static const struct workload {
	const char *name;
	/* NULL prints a line on the console. */
	void (*draw)(struct picture *picture, unsigned int frame);
	struct spec spec;
} workloads[] = {
	[SAME] = { "same frame", draw_nothing },
	[PIXEL] = { "one pixel", draw_pixel },
	[CELL] = { "one 8x8 cell", draw_cell },
	[SCROLL] = { "console scroll", NULL, { .console = true } },
	[NOISE] = { "noise", draw_noise },
	[QUICK] = { "noise, 6 us set", draw_noise,
		    { .properties = "samsung,busy-time-ns=6000", .health.busy_ns = 6000 } },
	[MEASURED] = { "noise, 6 us read", draw_noise,
		       { .readable = true, .health.busy_ns = 6000 } },
	[WIDE] = { "noise, 192x64", draw_noise, { .width = 192, .levels = "100 010 001" } },
	[WIDEST] = { "noise, 256x64", draw_noise,
		     { .width = 256, .levels = "1000 0100 0010 0001" } },
	[EIGHT] = { "noise, 512x64", draw_noise,
		    { .width = 512, .levels = "000 100 010 110 001 101 011 111",
		      .properties = "samsung,chip-selects=0,1,2,3,4,5,6,7" } },
	[PI_5] = { "noise, Pi 5", draw_noise, { .pi_5 = true } },
	{ "clock", draw_clock },
	{ "moving graph", draw_graph },
	{ "menu", draw_menu },
	{ "video", draw_video },
};

/* Shared between the cases, each of which is a process */
static struct result (*results)[DRIVERS];

static void __attribute__((constructor)) share_results(void)
{
	results = mmap(NULL, COUNT(workloads) * sizeof(*results), PROT_READ | PROT_WRITE,
		       MAP_SHARED | MAP_ANONYMOUS, -1, 0);
}

static double own_us(void)
{
	struct timespec used;

	clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);

	return used.tv_sec * 1e6 + used.tv_nsec / 1e3;
}

static uint64_t column_of(const struct picture *picture, unsigned int x)
{
	uint64_t column = 0;

	for (unsigned int y = 0; y < 64; y++)
		column |= (uint64_t)DOT(picture, x, y) << y;

	return column;
}

static uint64_t rotated(uint64_t column, unsigned int by)
{
	return column << by | column >> (-by & 63);
}

/* The bytes of a chip that differ at its best start line, as if addressing were free */
static unsigned int chip_floor(const struct picture *old, const struct picture *new,
			       unsigned int chip, unsigned int old_start)
{
	unsigned int costs[64] = { }, best = -1;

	for (unsigned int x = 64 * chip; x < 64 * chip + 64; x++) {
		uint64_t held = rotated(column_of(old, x), old_start), wanted = column_of(new, x);

		for (unsigned int start = 0; start < 64; start++)
			for (uint64_t change = held ^ rotated(wanted, start); change; change >>= 8)
				costs[start] += !!(change & 0xff);
	}

	for (unsigned int start = 0; start < 64; start++)
		best = fmin(best, costs[start] + (start != old_start));

	return best;
}

static void print_line(void)
{
	char line[18] = "\n";

	for (int x = 1; x <= 16; x++)
		line[x] = '!' + random_below(90);
	CHECK(write(tty, line, 17) == 17);
}

static double planning_us(const struct lcd *lcd)
{
	return (read_counter(lcd, "convert_ns") + read_counter(lcd, "plan_ns")) / 1000.0;
}

static void measure_frame(const struct workload *workload, const struct lcd *lcd,
			  struct picture *picture, bool peer, struct result *result)
{
	struct picture *old = glass(lcd), *new;
	struct report before = look(lcd), after;
	double plan = peer ? 0 : planning_us(lcd), workers = worker_us(), slowest = 0;
	size_t size = lcd->pitch * lcd->height;
	void *pixels = malloc(size);
	uint64_t started;
	double own;

	pack_picture(picture, pixels, lcd->pitch, lcd->bpp, true);
	own = own_us();
	started = now_ns();
	if (workload->draw)
		CHECK(pwrite(lcd->fb, pixels, size, 0) == size);
	else
		print_line();
	own = own_us() - own;

	/* Looking would disturb the one CPU. */
	sleep_ms(workload->spec.bus ? 600 : 300);
	after = look(lcd);
	result->cpu_us += (worker_us() - workers + own) / FRAMES;
	result->strobes += (double)(after.tally.strobes - before.tally.strobes) / FRAMES;
	result->writes += (double)(after.tally.gpio_writes - before.tally.gpio_writes) / FRAMES;
	result->bus_us += (after.tally.bus_ns - before.tally.bus_ns) / 1000.0 / FRAMES;
	for (enum violation kind = 0; kind < VIOLATION_KINDS; kind++)
		result->violations += (double)(after.tally.violations[kind] -
					       before.tally.violations[kind]) / FRAMES;
	if (peer)
		return;

	new = glass(lcd);
	CHECK(!workload->draw || same_picture(new, picture));
	result->most_strobes = fmax(result->most_strobes,
				    after.tally.strobes - before.tally.strobes);
	result->most_bus_us = fmax(result->most_bus_us,
				   (after.tally.bus_ns - before.tally.bus_ns) / 1000.0);
	result->latency_us = fmax(result->latency_us,
				  ((double)after.tally.last_strobe_ns - started) / 1000);
	result->plan_us = fmax(result->plan_us, planning_us(lcd) - plan);
	for (unsigned int chip = 0; chip < lcd->width / 64; chip++) {
		double bytes = chip_floor(old, new, chip, before.start_lines[chip]);

		result->floor += bytes / FRAMES;
		slowest = fmax(slowest, bytes);
	}
	result->floor_us += fmax(slowest - 1, 0) *
			    (workload->spec.health.busy_ns ? 6.7 : SLOT_US) / FRAMES;
}

static void end_run(const struct lcd *lcd)
{
	close(lcd->fb);
	clean_up();
}

static void measure(const struct workload *workload, enum driver driver, struct result *result)
{
	struct spec spec = workload->spec;
	struct picture *picture;
	struct lcd *lcd;

	if (driver == SEQUENTIAL)
		spec.properties = format("%s samsung,sequential", spec.properties ?: "");
	if (driver == PEER) {
		spec.peer = true;
		spec.levels = "01 10";
	}

	lcd = describe(&spec);
	open_lcd(lcd, spec.console);
	/* Its slices would count as the frame's. repair_targets() measures what they add. */
	if (!spec.peer)
		stop_repair(lcd);
	seed_random(1);
	picture = noise_picture(lcd->width, lcd->height);
	if (workload->draw) {
		workload->draw(picture, 0);
		write_picture(lcd, picture);
	} else {
		tty = open_console();
		for (int line = 0; line < 8; line++)
			print_line();
	}
	sleep_ms(spec.bus ? 1500 : 300);

	for (unsigned int frame = 1; frame <= FRAMES; frame++) {
		if (workload->draw)
			workload->draw(picture, frame);
		measure_frame(workload, lcd, picture, spec.peer, result);
	}

	end_run(lcd);
}

TEST(measurements)
{
	static const char *const names[] = { "ks0108-drm", "sequential", "fb_agm1264k-fl" };

	note("| work | driver | strobes | GPIO writes | bus time, us | CPU time, us | violations |");
	note("|---|---|--:|--:|--:|--:|--:|");
	for (size_t i = 0; i < COUNT(workloads); i++) {
		const struct workload *workload = &workloads[i];
		bool peer_can = !workload->spec.width && !workload->spec.readable;

		for (enum driver driver = OURS; driver < PEER + peer_can; driver++) {
			struct result *result = &results[i][driver];

			measure(workload, driver, result);
			note("| %-16s | %-14s | %6.1f | %6.0f | %6.0f | %6.0f | %5.0f |",
			     driver ? "" : workload->name, names[driver], result->strobes,
			     result->writes, result->bus_us, result->cpu_us, result->violations);
			if (driver != PEER)
				COMPARE(ceil(result->violations), ==, 0);
		}
		note("| %-16s | %-14s | %6.1f | %6s | %6.0f | %6s | %5s |", "", "lower bound",
		     results[i]->floor, "", results[i]->floor_us, "", "");
	}
}

static const struct animation animations[] = {
	{ "a clock, once a second", OWN_CLOCK, 1 },
	{ "a small change, 60 a second", OWN_CLOCK, 60 },
	{ "the same through mmap", FBIO_WAIT, 60, .mapped = true },
	{ "video, 30 a second", OWN_CLOCK, 30, .full = true },
	{ "video through mmap", OWN_CLOCK, 30, .full = true, .mapped = true },
	{ "video, 60 a second", OWN_CLOCK, 60, .full = true },
};

static double cpu_percent(struct showing showing)
{
	return 100 * (showing.worker_share + showing.own_share);
}

static void print_rate(const char *work, const char *driver, struct showing showing)
{
	/* The peer's rows have no name. It sends every frame whole. */
	note("| %-27s | %-14s | %5.1f | %5.1f |", work, driver,
	     *work ? showing.fps : showing.full_fps, cpu_percent(showing));
}

TEST(rates)
{
	struct lcd *lcd;

	note("| work | driver | frames a second | CPU, %% |\n|---|---|--:|--:|");
	for (size_t i = 0; i < COUNT(animations); i++) {
		struct spec peer = { .peer = true, .levels = "01 10", .health.busy_ns = 6000 };
		struct animation work = animations[i];
		unsigned int count = work.fps < 2 ? 4 : 2 * work.fps;

		lcd = PLUG();
		print_rate(work.name, "ks0108-drm", animate(lcd, &work, count));
		end_run(lcd);

		/* The peer has no vertical blank, and needs quick chips. */
		work.pacing = OWN_CLOCK;
		lcd = describe(&peer);
		open_lcd(lcd, false);
		sleep_ms(300);
		print_rate("", "fb_agm1264k-fl", animate(lcd, &work, count));
		end_run(lcd);
	}

	lcd = PLUG(.pi_5 = true);
	print_rate("the same on a Pi 5", "ks0108-drm",
		   animate(lcd, &animations[COUNT(animations) - 1], 120));
	end_run(lcd);

	lcd = PLUG();
	print_rate("page flips", "ks0108-drm", animate_flips(lcd, 120));
}

static bool missed;

static void target(const char *what, double value, const char *relation, double limit)
{
	bool met = relation[3] == 'm' ? value <= limit : value >= limit;

	note("| %-52s | %8.4g | %s %g%s |", what, value, relation, limit, met ? "" : ", MISSED");
	missed |= !met;
}

/* Bytes that the driver's own calls have allocated since the last look */
static long allocated_bytes(void)
{
	const char *ours =
		"[^ ]* .ks0108_(drm|backpack)|drmm_kmalloc|__devm_drm_dev_alloc|devm_kmalloc";
	const char *sum = "{ sub(/.*bytes_alloc=/, \"\"); n += $1 } END { print n + 0 }";
	long bytes = atol(must_run(format("awk '/call_site=(%s)/ %s' /sys/kernel/tracing/trace",
					  ours, sum)));

	must_run("echo >/sys/kernel/tracing/trace");

	return bytes;
}

static void trace_allocations(bool on)
{
	must_run(format("cd /sys/kernel/tracing/events/kmem; echo %d | tee kmalloc/enable kmem_cache_alloc/enable",
			on));
	allocated_bytes();
}

static void memory_targets(void)
{
	struct lcd *lcd;

	must_run("modprobe ks0108-drm");
	trace_allocations(true);
	for (int i = NOISE; i <= EIGHT; i += EIGHT - NOISE) {
		allocated_bytes();
		lcd = plug(&workloads[i].spec);
		target(format("memory for %ux64, KiB", lcd->width), allocated_bytes() / 1024.0,
		       "at most", 64);
		show_noise(lcd);
		await_traffic();
		target("  allocated in a flush or slice, bytes", allocated_bytes(), "at most", 0);
		close(lcd->fb);
		sim_call(SIM_REMOVE_DEVICE, &(struct sim_request){ });
	}
	trace_allocations(false);
}

/* From the start of the drawing to the last strobe, at worst */
static double backpack_ms(const struct spec *bus, int work)
{
	struct workload workload = { "", workloads[work].draw, *bus };
	struct result result = { };

	workload.spec.console = workloads[work].spec.console;
	measure(&workload, OURS, &result);
	COMPARE(ceil(result.violations), ==, 0);

	/* The console's own delay is no part of the bus's time. */
	return workload.draw ? result.latency_us / 1000 : result.most_bus_us / 1000;
}

static void backpack_targets(void)
{
	static const struct spec buses[] = {
		{ "I2C, 100 kHz", .bus = SIM_I2C, .hz = 100000 },
		{ "I2C, 400 kHz", .bus = SIM_I2C, .hz = 400000 },
		{ "I2C, 400 kHz, sequential", .bus = SIM_I2C, .hz = 400000,
		  .properties = "samsung,sequential" },
		{ "SPI, 8 MHz", .bus = SIM_SPI, .hz = 8000000 },
		{ "I2C, 400 kHz, Pi 5", .bus = SIM_I2C, .hz = 400000, .pi_5 = true },
		{ "I2C, 400 kHz, idle Pi 3", .bus = SIM_I2C, .hz = 400000, IDLE_PI_3 },
		{ "I2C, 400 kHz, idle Pi 4", .bus = SIM_I2C, .hz = 400000, IDLE_PI_4 },
		{ "SPI, 8 MHz, idle Pi 3", .bus = SIM_SPI, .hz = 8000000, IDLE_PI_3 },
		{ "SPI, 8 MHz, idle Pi 4", .bus = SIM_SPI, .hz = 8000000, IDLE_PI_4 },
		{ "SPI, 400 kHz", .bus = SIM_SPI, .hz = 400000 },
	};
	double frame_ms[COUNT(buses)], scroll_ms[COUNT(buses)];
	struct showing videos[COUNT(buses)];
	long allocated = 0;

	clean_up();
	for (size_t i = 0; i < COUNT(buses); i++) {
		struct lcd *lcd;

		frame_ms[i] = backpack_ms(&buses[i], NOISE);
		scroll_ms[i] = backpack_ms(&buses[i], SCROLL);
		lcd = plug(&buses[i]);
		videos[i] = animate(lcd, &animations[COUNT(animations) - 1], 120);
		settle(lcd);

		trace_allocations(true);
		show_noise(lcd);
		await_traffic();
		settle(lcd);
		allocated += allocated_bytes();
		trace_allocations(false);
		end_run(lcd);
	}

	target("video over SPI, frames a second", videos[3].fps, "at least", 57);
	target("  its share of a CPU, %", cpu_percent(videos[3]), "at most", 5);
	target("a full frame at 400 kHz, ms", frame_ms[1], "at most", 110);
	target("  on a Pi 5, ms", frame_ms[4], "at most", 110);
	target("a console scroll at 400 kHz, ms", scroll_ms[1], "at most", 16);
	target("allocated in a backpack's flush, bytes", allocated, "at most", 0);

	note("| backpack | full frame, ms | console scroll, ms | video, frames a second | CPU, %% |");
	note("|---|--:|--:|--:|--:|");
	/* The film misses frames that follow each other without a rest. */
	for (size_t i = 0; i < COUNT(buses); i++)
		note("| %-24s | %5.1f | %5.1f | %4.1f | %3.1f |", buses[i].name, frame_ms[i],
		     scroll_ms[i], fmax(videos[i].fps, videos[i].full_fps), cpu_percent(videos[i]));
}

/* From @start to the glass, for a pixel that is drawn now */
static double pixel_ms(const struct lcd *lcd, uint64_t start)
{
	uint64_t changed;
	uint32_t pixel;

	CHECK(pread(lcd->fb, &pixel, 4, 0) == 4);
	pixel ^= 0xffffff;
	CHECK(pwrite(lcd->fb, &pixel, 4, 0) == 4);
	sleep_ms(100);
	changed = look(lcd).tally.last_change_ns;
	CHECK(changed > start);

	return (changed - start) / 1e6;
}

struct repair_cost {
	double cpu_percent;
	double strobes;
	double delay_ms;
};

/* Two rounds with a still picture; then one in which a frame comes just as each slice begins */
static struct repair_cost measure_repair(const struct spec *spec)
{
	struct lcd *lcd = plug(spec);
	double seconds = 2 * ROUND_MS / 1000, workers, undelayed_ms;
	struct repair_cost cost = { };
	uint64_t strobes, end;

	show_noise(lcd);
	strobes = look(lcd).tally.strobes;
	workers = worker_us();
	sleep_ms(2 * ROUND_MS);
	cost.cpu_percent = (worker_us() - workers) / seconds / 1e4;
	cost.strobes = (look(lcd).tally.strobes - strobes) / seconds;

	stop_repair(lcd);
	undelayed_ms = pixel_ms(lcd, now_ns());
	start_repair(lcd);
	for (end = now_ns() + ROUND_MS * 1000000ULL; now_ns() < end;)
		cost.delay_ms = fmax(cost.delay_ms, pixel_ms(lcd, await_traffic()) - undelayed_ms);
	end_run(lcd);

	return cost;
}

static void repair_targets(void)
{
	static const struct {
		struct spec spec;
		double most_delay_ms;
	} buses[] = {
		{ { "GPIOs" }, 2 },
		{ { "readable GPIOs", .readable = true }, 2 },
		{ { "a Pi 5's GPIOs", .pi_5 = true }, 2 },
		{ { "SPI, 8 MHz", .bus = SIM_SPI, .hz = 8000000 }, 2 },
		{ { "I2C, 400 kHz", .bus = SIM_I2C, .hz = 400000 }, 14 },
	};

	clean_up();
	for (size_t i = 0; i < COUNT(buses); i++) {
		struct repair_cost cost = measure_repair(&buses[i].spec);

		target(format("a still picture on %s, strobes a second", buses[i].spec.name),
		       cost.strobes, "at most", 120);
		target("  its share of a CPU, %", cost.cpu_percent, "at most", 0.2);
		target("  the longest that the repair delays a frame, ms", cost.delay_ms, "at most",
		       buses[i].most_delay_ms);
	}
}

/* The share of a CPU for the command and the kernel's workers, while a line moves in this box */
static double scrolling_percent(const char *box)
{
	struct lcd *lcd = PLUG();
	const char *stat;
	double used_us;
	pid_t tool = fork();

	if (!tool)
		execlp("ks0108ctl", "ks0108ctl", "print", "--scroll", "--box", box,
		       "Clair de lune, from the Suite bergamasque, by Claude Debussy", NULL);

	/* After its rest at the start */
	sleep_ms(2000);
	stat = format("/proc/%d/schedstat", tool);
	used_us = -worker_us() - atof(read_file(stat)) / 1000;
	sleep_ms(5000);
	used_us += worker_us() + atof(read_file(stat)) / 1000;

	CHECK(!kill(tool, SIGTERM) && waitpid(tool, NULL, 0) == tool);
	end_run(lcd);

	return used_us / 5e6 * 100;
}

/* From the store to the return of the call */
static double mapped_pixel_us(bool closes)
{
	struct lcd *lcd = PLUG(.no_repair = true);
	uint32_t *pixels = map_screens(lcd, 1);
	uint64_t started = now_ns(), took;

	pixels[0] = 0xffffff;
	CHECK(closes ? !munmap(pixels, 64 * 512) && !close(lcd->fb) : !msync(pixels, 4, MS_SYNC));
	took = now_ns() - started;
	munmap(pixels, 64 * 512);
	end_run(lcd);

	return took / 1e3;
}

static double character_screen_ms(void)
{
	uint64_t started;

	describe_ks0073("two-lines");
	CHECK(!write_file("/dev/lcd", "\f"));
	started = now_ns();
	CHECK(!write_file("/dev/lcd", "\e[HTwenty-four letters here\nand twenty-four more too"));

	return (look_at_ks0073().tally.last_strobe_ns - started) / 1e6;
}

TEST(targets)
{
	double frame_us = results[NOISE]->bus_us, plan_us = 0;

	CHECK(frame_us > 0);
	for (size_t i = 0; i < COUNT(workloads); i++)
		if (!workloads[i].spec.width)
			plan_us = fmax(plan_us, results[i]->plan_us);

	note("| target | measured | limit |\n|---|--:|---|");
	target("same frame, strobes", results[SAME]->most_strobes, "at most", 0);
	target("one pixel, strobes", results[PIXEL]->most_strobes, "at most", 3);
	target("one pixel, us from write() to the glass", results[PIXEL]->latency_us,
	       "at most", 1000);
	target("  through a mapping, us until msync() returns", mapped_pixel_us(false),
	       "at most", 1000);
	target("  us until close() returns", mapped_pixel_us(true), "at most", 1000);
	target("one cell, strobes", results[CELL]->most_strobes, "at most", 12);
	target("console scroll, strobes", results[SCROLL]->most_strobes, "at most", 150);
	target("noise, strobes", results[NOISE]->most_strobes, "at most", 1056);
	target("noise, bus time over 528 x 20.7 us", frame_us / (528 * SLOT_US), "at most", 1.07);
	target("noise at 6 us, speed over fb_agm1264k-fl",
	       results[QUICK][PEER].bus_us / results[QUICK]->bus_us, "at least", 2.25);
	target("noise at a measured 6 us, speed over the default",
	       frame_us / results[MEASURED]->bus_us, "at least", 2);
	target("a Pi 5's GPIOs, bus time over the others'", results[PI_5]->bus_us / frame_us,
	       "at most", 1.25);
	target("192x64, bus time over 128x64", results[WIDE]->bus_us / frame_us, "at most", 1.25);
	target("256x64, bus time over 128x64", results[WIDEST]->bus_us / frame_us, "at most", 1.25);
	target("512x64, bus time over 128x64", results[EIGHT]->bus_us / frame_us, "at most", 1.25);
	target("convert and plan, worst frame, us", plan_us, "at most", 500);
	target("the same for eight chips, over two", results[EIGHT]->plan_us / plan_us,
	       "at most", 4.4);
	target("a line that scrolls sideways, % of a CPU", scrolling_percent("128x8+0+24"),
	       "at most", 5);
	target("  when it lies across two pages", scrolling_percent("128x8+0+28"), "at most", 5);
	memory_targets();
	target("KS0073, a full 2x24 screen, ms", character_screen_ms(), "at most", 20);
	repair_targets();
	backpack_targets();
	if (missed)
		fail("a target is missed");
}
