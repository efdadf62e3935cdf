#include "common/cli/timing.h"

#include <inttypes.h>
#include <time.h>

uint64_t thread_ns(void)
{
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (uint64_t)now.tv_sec * 1000000000 + (uint64_t)now.tv_nsec;
}

void format_timing(struct buffer *out, const char *algorithm, uint64_t queries, uint64_t route_ns)
{
    buffer_printf(out, "# timing algorithm=%s queries=%" PRIu64 " route_ns=%" PRIu64 "\n",
                  algorithm, queries, route_ns);
}
