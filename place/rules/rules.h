/* The rules that a placement must keep. */
#pragma once

#include "place/rules/limits.h"

/* A machine gets a request for each route that names it, and a read for each item that it serves.
 */
enum load { REQUESTS, READS, LOADS };

#define NO_LIMIT (-1.0)
#define AS_AT_START (-2.0) /* the value `now` of a limit on load */

struct rules {
    size_t items;
    const uint64_t *sizes; /* of each item; NULL if all have size 1 */

    /* Machines are numbered in three runs: those that stay, those added, and those drained. */
    size_t first_added, machines, with_drained;
    const uint64_t *capacities; /* of each machine; NULL if all are equal */

    /* The zone of each machine. The machines that are not drained have the zones below
     * `zone_count`. If none were given, each machine is a zone of its own. */
    const uint32_t *zones;
    size_t zone_count;

    const struct lists *start; /* the machines of each item now; NULL to start from nothing */
    size_t replicas;           /* of each item; 0 for as many as at the start */
    struct limits limits;

    double imbalance, spare;
    double max_moves, max_load[LOADS]; /* NO_LIMIT if not given */
};

static inline uint64_t size_of(const struct rules *rules, size_t item)
{
    return rules->sizes ? rules->sizes[item] : 1;
}

static inline uint64_t capacity_of(const struct rules *rules, size_t machine)
{
    return rules->capacities ? rules->capacities[machine] : 1;
}

/* Empty if there is no start. */
static inline struct list start_of(const struct rules *rules, size_t item)
{
    return rules->start ? list_at(rules->start, item) : (struct list){0};
}

/* How many replicas an item must have. Only spare storage gives it more. */
static inline size_t replicas_due(const struct rules *rules, size_t item)
{
    return rules->replicas ? rules->replicas : start_of(rules, item).count;
}

static inline bool limits_load(const struct rules *rules)
{
    return rules->max_load[REQUESTS] != NO_LIMIT || rules->max_load[READS] != NO_LIMIT;
}

static inline bool list_has(struct list list, uint32_t id)
{
    for (size_t i = 0; i < list.count; i++)
        if (list.ids[i] == id)
            return true;
    return false;
}
