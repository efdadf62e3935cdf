/* Seeded placements and queries for the property tests, and obvious checks on their covers. */
#pragma once

#include "common/base/random.h"
#include "common/minspan.h"
#include "common/route/router.h"

struct shape {
    size_t items, machines;
    size_t min_replicas, max_replicas; /* draws with repeats, so an item may end up with fewer */
    size_t queries, max_length;
};

/* Queries may name a few items that the placement lacks. */
struct sample {
    struct placement placement;
    struct lists queries;
};

/* Anything from one machine to `max_machines`, and from one item a query to `max_length`. */
struct shape random_shape(struct random *random, size_t max_machines, size_t max_length);

struct sample sample_new(struct random *random, struct shape shape);
void sample_free(struct sample *sample);

/* The same placement through the library, with the same ids. */
minspan_placement *rebuild(const struct placement *placement);

bool list_has(struct list list, uint32_t id);
size_t count_common(struct list a, struct list b);

/* Whether each item that has a replica outside `down` has one in the cover, and no machine of the
 * cover is down. */
bool serves(const struct placement *placement, struct list query, struct list cover,
            struct list down);

/* Whether some machine of the cover is not the only one for any item. */
bool has_spare(const struct placement *placement, struct list query, struct list cover);
