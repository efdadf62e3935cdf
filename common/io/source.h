/* The bytes of a file, inflated if it is gzip. Damage is an error, never an early end. */
#pragma once

#include "common/base/error.h"

#include <stddef.h>

/* Large enough to spread the cost of a system call, small enough to stay in the cache. The fuzzers
 * choose a tiny one, so that their short inputs cross the ends of blocks. */
#ifndef BLOCK_SIZE
#define BLOCK_SIZE (64 << 10)
#endif

/* Ends each message about input that may be gzip that went through awk, sort or head. */
#define IF_FILTERED "; if a tool's output went through a text filter, give that tool --plain"

/* The outcome of a read, so that a failure cannot pass for the end. */
enum read { READ_FAILED, READ_END, READ_OK };

struct source;

/* "-" is standard input. The path must outlive the source. */
struct source *source_open(const char *path, struct error *error);
void source_close(struct source *source);

/* What messages call the file. */
const char *source_name(const struct source *source);

/* Does not wait if the source is ready, and so may give no bytes before the end. */
MUST_CHECK enum read source_read(struct source *source, char *into, size_t room, size_t *size,
                                 struct error *error);

/* Whether more input, or its end, is at hand. */
bool source_ready(const struct source *source);
