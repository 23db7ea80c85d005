// SPDX-License-Identifier: GPL-2.0

#include <sys/stat.h>

#include "trace.h"

#define TRACEFS		"/sys/kernel/tracing"
#define INSTANCE	TRACEFS "/instances/ks0108-check"
/* For each CPU. One frame of the largest panel needs about 1 MB. */
#define BUFFER_KB	"4096"

/* The kinds of entry in a page of the ring buffer, besides data of 1 to 28 words */
enum { LONG_DATA, PADDING = 29, TIME_EXTEND, TIME_STAMP };
#define DELTA_BITS	27
/* Above these bits, a page's "commit" has flags for lost events. */
#define COMMIT_MASK	0x3fffffff

static struct event *events;
static size_t event_count, event_room;

static char *trace_file(const char *name)
{
	return format(INSTANCE "/%s", name);
}

bool create_trace(void)
{
	mount_privately("tracefs", TRACEFS, "instances");
	remove_traces();

	/* The driver times its waits by the monotonic clock, which all CPUs share. */
	return !mkdir(INSTANCE, 0700) && write_file(trace_file("trace_clock"), "mono") &&
	       write_file(trace_file("buffer_size_kb"), BUFFER_KB);
}

bool remove_traces(void)
{
	glob_t instances = find_paths(INSTANCE "*");
	bool done = true;

	for (size_t i = 0; i < instances.gl_pathc; i++)
		done &= !rmdir(instances.gl_pathv[i]);

	return done;
}

void stop_trace(void)
{
	write_file(trace_file("events/enable"), "0");
}

bool enable_event(struct event_type *type, const char *name, const char *filter)
{
	const char *folder = trace_file(format("events/%s", name));

	type->format = read_file(format("%s/format", folder), NULL);
	/* The file "id" exists only with CONFIG_PERF_EVENTS. */
	if (!type->format || sscanf(type->format, "name: %*s ID: %u", &type->id) != 1)
		return false;

	return write_file(format("%s/filter", folder), filter) &&
	       write_file(format("%s/enable", folder), "1");
}

/* A format has lines such as "field:int value; offset:16; size:4;". */
static unsigned int find_field(const char *layout, const char *name, unsigned int *size)
{
	const char *line = layout;
	unsigned int offset;

	do {
		line = strstr(line + 1, name);
	} while (line && (line[-1] != ' ' || line[strlen(name)] != ';'));
	if (!line || sscanf(line + strlen(name), "; offset:%u; size:%u", &offset, size) != 2)
		abort();

	return offset;
}

static uint64_t number_at(const uint8_t *bytes, unsigned int size)
{
	union { uint16_t two; uint32_t four; uint64_t eight; } number;

	memcpy(&number, bytes, size);

	return size == 2 ? number.two : size == 4 ? number.four : number.eight;
}

bool is_event(const struct event *event, const struct event_type *type)
{
	return number_at(event->record, 2) == type->id;
}

int event_field(const struct event *event, const struct event_type *type, const char *name)
{
	unsigned int size, offset = find_field(type->format, name, &size);
	uint64_t value = number_at(event->record + offset, size);

	return size == 2 ? (int16_t)value : (int32_t)value;
}

static void add_event(uint64_t ns, const uint8_t *record)
{
	if (event_count == event_room) {
		event_room = 2 * event_room + 4096;
		events = realloc(events, event_room * sizeof(*events));
		if (!events)
			abort();
	}
	events[event_count] = (struct event){ ns, event_count, record };
	event_count++;
}

/* A page has a timestamp, a length, and entries. An entry has the time since the entry before. */
static void read_page(const uint8_t *page, const char *layout)
{
	unsigned int size, commit = find_field(layout, "commit", &size);
	uint64_t length = number_at(page + commit, size) & COMMIT_MASK, ns = number_at(page, 8);
	const uint8_t *entry = page + find_field(layout, "data", &size), *end = entry + length;

	while (entry < end) {
		struct { uint32_t kind : 5, delta : DELTA_BITS, word; } header;

		memcpy(&header, entry, sizeof(header));
		if (header.kind == PADDING && !header.delta)
			break;

		if (header.kind >= TIME_EXTEND) {
			ns = (header.kind == TIME_EXTEND ? ns : 0) + header.delta +
			     ((uint64_t)header.word << DELTA_BITS);
			entry += 8;
		} else if (header.kind == PADDING || header.kind == LONG_DATA) {
			ns += header.delta;
			if (header.kind == LONG_DATA)
				add_event(ns, entry + 8);
			entry += 4 + header.word;
		} else {
			ns += header.delta;
			add_event(ns, entry + 4);
			entry += 4 + 4 * header.kind;
		}
	}
}

static int compare_events(const void *one, const void *other)
{
	const struct event *a = one, *b = other;

	return a->ns != b->ns ? (a->ns > b->ns ? 1 : -1) : a->order > b->order ? 1 : -1;
}

const struct event *read_events(size_t *count)
{
	const char *layout = read_file(trace_file("events/header_page"), NULL);
	glob_t pipes = find_paths(trace_file("per_cpu/cpu*/trace_pipe_raw"));
	unsigned int data_size, page_size = find_field(layout, "data", &data_size);
	static char *pages;
	size_t size;
	FILE *copy;

	page_size += data_size;
	free(pages);
	copy = open_memstream(&pages, &size);
	for (size_t cpu = 0; cpu < pipes.gl_pathc; cpu++) {
		int fd = open(pipes.gl_pathv[cpu], O_RDONLY | O_NONBLOCK | O_CLOEXEC);
		char page[page_size];

		while (read(fd, page, page_size) > 0)
			fwrite(page, page_size, 1, copy);
		close(fd);
	}
	fclose(copy);

	event_count = 0;
	for (size_t offset = 0; offset < size; offset += page_size)
		read_page((uint8_t *)pages + offset, layout);
	if (event_count)
		qsort(events, event_count, sizeof(*events), compare_events);
	*count = event_count;

	return events;
}

unsigned long lost_events(void)
{
	glob_t files = find_paths(trace_file("per_cpu/cpu*/stats"));
	unsigned long lost = 0;

	for (size_t cpu = 0; cpu < files.gl_pathc; cpu++) {
		char *stats = read_file(files.gl_pathv[cpu], NULL), *line;

		while ((line = strsep(&stats, "\n")))
			if (strstr(line, "overrun:") || strstr(line, "dropped events:"))
				lost += atol(strchr(line, ':') + 1);
	}

	return lost;
}
