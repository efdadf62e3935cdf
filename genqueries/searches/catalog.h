/* The names that a search can ask for: indices, data streams and aliases. */
#pragma once

#include "common/placement/placement.h"
#include "genqueries/searches/routing.h"

/* An index that a name stands for. */
struct member {
    uint32_t index;
    uint32_t routing; /* that an alias sets for searches, in `routings`; or NO_ID */
};

/* LOST is an index that a table names and the placement lacks. */
enum entry_kind { LOST, INDEX, DATA_STREAM, ALIAS };

struct entry {
    enum entry_kind kind;
    struct member *members; /* an index has itself */
    size_t member_count, capacity;
    uint32_t *shards; /* the items of an index, by number; NULL if the numbers have a gap */
    uint32_t shard_count;
    struct routing routing;
    bool hidden, closed;
    bool described; /* by the table of indices; otherwise its settings are assumed */
    bool renamed;   /* it is assumed to be in a data stream, under a name with a prefix */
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

/* Puts each index that is not described into the data stream that its name suggests. This and the
 * next two return false if memory ran out. */
MUST_CHECK bool catalog_guess_streams(struct catalog *catalog);

/* Does nothing if an index has the stream's name. `name` must not point into the catalog. */
MUST_CHECK bool catalog_join_stream(struct catalog *catalog, struct name name, uint32_t index);

MUST_CHECK bool catalog_add_member(struct catalog *catalog, uint32_t id, struct member member);

/* The id of the name. A new one gets an entry of this kind. NO_ID if memory ran out. */
uint32_t catalog_add_entry(struct catalog *catalog, struct name name, enum entry_kind kind);

void catalog_free(struct catalog *catalog);
