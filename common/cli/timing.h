/* What --timing measures, and the line that reports it. */
#pragma once

#include "common/base/buffer.h"

#include <stdint.h>

/* The processor time of the calling thread so far. */
uint64_t thread_ns(void);

void format_timing(struct buffer *out, const char *algorithm, uint64_t queries, uint64_t route_ns);
