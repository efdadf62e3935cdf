/* genqueries --searches: writes the shards of each search of a log, and accounts for the rest. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

struct search_log {
    const char *path, *placement;
    const char *aliases, *indices; /* may be NULL */
    bool expressions;              /* write these in place of the shards */
    uint64_t skip, count;          /* of the queries to write */
};

void write_search_log(const struct search_log *log);
