/* Which machines hold each item.
 *
 * Start from a zeroed placement, add to it, and finish it. From then on it is only read, so threads
 * may share it. Machines are numbered in the order of their names, and random choices depend on an
 * item's salt and not on its id: the order of the lines in a file changes no route. */
#pragma once

#include "common/base/error.h"
#include "common/formats/names.h"
#include "common/formats/record.h"
#include "common/placement/digest.h"

struct placement {
    struct names items, machines;

    /* These two have a last entry, without replicas, that stands for every unknown item. */
    struct lists replicas; /* machine ids in ascending order */
    struct digest *digests;
    bool all_near; /* every item has from 1 to NEAR_REPLICAS replicas */

    struct holding *late; /* replicas that came out of turn, until it is finished */
    size_t late_count, late_capacity;
};

/* These two take any id: one past the placement's items is unknown. */
static inline struct list replicas_of(const struct placement *placement, uint32_t item)
{
    return list_at(&placement->replicas, MIN(item, placement->items.count));
}

static inline const struct digest *digest_of(const struct placement *placement, uint32_t item)
{
    return &placement->digests[MIN(item, placement->items.count)];
}

/* Adds an item and any number of its replicas. `at` is for messages. */
MUST_CHECK bool placement_add(struct placement *placement, struct name item, struct field machines,
                              struct position at, struct error *error);

/* The same by the ids of its two tables. New items must come in the order of their ids. */
MUST_CHECK bool placement_add_ids(struct placement *placement, uint32_t item, struct list machines,
                                  struct position at, struct error *error);

MUST_CHECK bool placement_finish(struct placement *placement, struct error *error);

/* Equal for placements with the same items on the same machines, however they were written. */
uint64_t placement_fingerprint(const struct placement *placement);

void placement_free(struct placement *placement);
