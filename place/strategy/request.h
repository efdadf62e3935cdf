/* What a placement is asked to hold, and the rules that it must keep. */
#pragma once

#include "common/formats/names.h"

struct rules {
    size_t items;
    const uint64_t *sizes; /* of each item; NULL if all have size 1 */

    /* Machines are numbered in three runs: those that stay, those added, and those drained. */
    size_t first_added, machines, with_drained;

    /* The zone of each machine. The machines that are not drained have the zones below
     * `zone_count`. If none were given, each machine is a zone of its own. */
    const uint32_t *zones;
    size_t zone_count;

    const struct lists *start; /* the machines of each item now; NULL to start from nothing */
    size_t replicas;           /* of each item, if there is no start */

    double imbalance, spare;
    double max_moves, max_share; /* NO_LIMIT if not given */
};

#define NO_LIMIT (-1.0)

struct request {
    const struct names *items, *machines;
    const struct lists *history; /* may hold no queries */
    struct rules rules;
    uint64_t seed;
};

static inline uint64_t size_of(const struct rules *rules, size_t item)
{
    return rules->sizes ? rules->sizes[item] : 1;
}

/* How many replicas an item must have. Only spare storage gives it more. */
static inline size_t replicas_due(const struct rules *rules, size_t item)
{
    return rules->start ? list_at(rules->start, item).count : rules->replicas;
}

static inline bool list_has(struct list list, uint32_t id)
{
    for (size_t i = 0; i < list.count; i++)
        if (list.ids[i] == id)
            return true;
    return false;
}
