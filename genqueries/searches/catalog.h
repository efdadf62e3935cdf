/* The names that a search can ask for: indices, data streams and aliases. */
#pragma once

#include "common/placement/placement.h"
#include "common/reader/reader.h"

/* An index that a name stands for. */
struct member {
    uint32_t index;
    uint32_t routing; /* that an alias sets for searches, in `routings`; or NO_ID */
};

/* LOST is an index that only an alias names. */
enum entry_kind { LOST, INDEX, DATA_STREAM, ALIAS };

struct entry {
    enum entry_kind kind;
    struct member *members; /* an index has itself */
    size_t member_count, capacity;
    uint32_t *shards; /* the items of an index, by number; NULL if the numbers have a gap */
    uint32_t shard_count;
};

/* Start from a zeroed one, and free it even after a failure. */
struct catalog {
    struct names names, routings;
    struct entry *entries; /* by name */
    size_t capacity;
    uint32_t *shards; /* of all indices */
};

/* The items must be named INDEX/SHARD. `path` is for messages. */
MUST_CHECK bool catalog_add_indices(struct catalog *catalog, const struct names *items,
                                    const char *path, struct error *error);

/* Then the output of GET _cat/aliases, from a reader of KIND_TEXT. */
MUST_CHECK bool catalog_read_aliases(struct catalog *catalog, struct reader *reader,
                                     struct error *error);

void catalog_free(struct catalog *catalog);
