// SPDX-License-Identifier: GPL-2.0

#include <sys/mman.h>

#include "tap.h"

static struct {
	unsigned int planned, passed, failed, skipped;
	bool undecided;
	char report[8192];
} *results;

void skip_all(const char *reason)
{
	printf("TAP version 13\n1..0 # SKIP %s\n", reason);
	exit(KSFT_SKIP);
}

void tap_start(unsigned int tests)
{
	results = mmap(NULL, sizeof(*results), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS,
		       -1, 0);
	if (results == MAP_FAILED)
		abort();
	results->planned = tests;
	printf("TAP version 13\n1..%u\n", tests);
}

static unsigned int finished(void)
{
	return results->passed + results->failed + results->skipped;
}

void report(const char *label, const char *text)
{
	size_t used = strlen(results->report);

	snprintf(results->report + used, sizeof(results->report) - used, "# %-9s %s\n", label,
		 text);
}

void tap_result(const char *name, const char *failure)
{
	if (failure)
		printf("# %s\n", failure);
	++*(failure ? &results->failed : &results->passed);
	printf("%s %u %s\n", failure ? "not ok" : "ok", finished(), name);
	report(failure ? "FAIL" : "pass", failure ? format("%s: %s", name, failure) : name);
}

void tap_skip(const char *name, const char *reason)
{
	results->skipped++;
	printf("ok %u %s # SKIP %s\n", finished(), name, reason);
	report("skip", format("%s: %s", name, reason));
}

void tap_undecided(const char *name, const char *reason)
{
	results->undecided = true;
	tap_skip(name, reason);
}

void bail_out(const char *reason)
{
	printf("Bail out! %s\n", reason);
	report("stopped", reason);
	exit(EXIT_FAILURE);
}

int tap_finish(void)
{
	const char *verdict = NULL;

	if (results->undecided)
		verdict = "UNDECIDED: no test has failed, but see the last skip";
	if (finished() != results->planned)
		verdict = format("UNDECIDED: stopped after %u of %u tests", finished(),
				 results->planned);
	if (results->failed)
		verdict = "FAILED";
	report("verdict", verdict ?: "passed");

	printf("# Totals: pass:%u fail:%u xfail:0 xpass:0 skip:%u error:0\n", results->passed,
	       results->failed, results->skipped);
	printf("#\n# ---- ks0108-drm check: paste this into a bug report ----\n%s",
	       results->report);

	return verdict ? EXIT_FAILURE : EXIT_SUCCESS;
}
