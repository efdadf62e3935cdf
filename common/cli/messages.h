/* All that a tool says on standard error. */
#pragma once

#include "common/base/error.h"

#include <stddef.h>
#include <stdnoreturn.h>

/* Each message gets the tool's name and a line feed, and has control characters escaped. */
noreturn void cli_usage_error(const char *format, ...) PRINTF_LIKE(1, 2);
noreturn void cli_fail(const char *format, ...) PRINTF_LIKE(1, 2);
noreturn void cli_fail_at(struct position at, const char *format, ...) PRINTF_LIKE(2, 3);
void cli_note(const char *format, ...) PRINTF_LIKE(1, 2); /* silenced by -q */

/* Shows "12000 queries", or a share of `total` if that is not 0, when standard error is a terminal
 * and the work takes a while. Cheap enough to call once a record, from one thread at a time. */
void cli_progress(const char *what, uint64_t done, uint64_t total);
void cli_erase_progress(void);

static inline void cli_check(bool ok, const struct error *error)
{
    if (!ok)
        cli_fail("%s", error->text);
}

static inline void cli_check_memory(bool ok)
{
    if (!ok)
        cli_fail("out of memory");
}

/* Zeroed. */
void *cli_allocate(size_t count, size_t size);
