/* Parses a stream of routes, many at a time, so that the cache misses of their look-ups overlap. */
#pragma once

#include "common/reader/reader.h"
#include "evaluate/routes/json.h"

/* The sum of the `# timing` lines. */
struct timing {
    uint64_t queries, ns;
    struct buffer algorithm; /* empty unless all name the same */
    bool seen;
};

enum { ROUTES_AHEAD = 32 };

/* The machines, or the items, of the waiting routes. */
struct pile {
    struct name *names;
    uint32_t *ids; /* room for those of the names */
    size_t count, names_capacity, ids_capacity;
};

/* A route's share of each pile. */
struct waiting_route {
    uint64_t line;
    size_t first_machine, machines, first_item, items, served;
    bool has_servers; /* it is in JSON */
};

/* A zeroed backlog is empty. */
struct backlog {
    struct waiting_route routes[ROUTES_AHEAD];
    size_t count;
    struct pile machines, items;
    uint32_t *servers; /* beside the items: which of its route's machines serves each */
    size_t servers_capacity;
    struct timing timing; /* of all that was read so far */

    struct block block;
    size_t used; /* of its text */
    struct record record;
    struct json_route json;
};

/* Replaces the routes with at least one more. */
MUST_CHECK enum read backlog_refill(struct backlog *backlog, struct reader *reader,
                                    struct error *error);
void backlog_free(struct backlog *backlog);
