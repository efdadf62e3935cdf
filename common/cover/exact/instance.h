/* A problem in the solver's own terms. Items and machines are numbered from 0 in an order drawn
 * from the query's key. So a technique may give each tie to the lowest number, and still favours no
 * machine and sees nothing of the order of the query. */
#pragma once

#include "common/cover/arena.h"
#include "common/cover/problem.h"
#include "common/cover/work.h"

#define NO_MACHINE UINT32_MAX

/* The items with their machines, or the machines with their items. Each list is ascending. */
struct side {
    uint32_t count;
    uint32_t *first, *ids;
};

struct instance {
    struct side items, machines;
    uint32_t *names; /* each machine's number in the instance that this one was derived from */

    /* One per item, and only in an instance that comes straight from a problem. */
    uint32_t *needs;   /* how many machines it is read from */
    uint32_t *origins; /* its index in the problem */

    /* Where the relaxation last stood, to start the next one from. */
    int32_t *prices;    /* one per item */
    int32_t *fractions; /* one per machine */
};

/* The smallest cover of an instance that has been found so far. */
struct best_cover {
    bool *chosen; /* one per machine */
    size_t span;
};

static inline struct list neighbours(const struct side *side, uint32_t index)
{
    uint32_t first = side->first[index];
    return (struct list){side->ids + first, side->first[index + 1] - first};
}

static inline size_t replica_count(const struct instance *instance)
{
    return instance->items.first[instance->items.count];
}

/* To build an instance: start it with room for at most so much, add its machines, add its items,
 * and finish it. An item's replicas are written from next_replicas on, and end_item closes it. */
MUST_CHECK bool instance_start(struct instance *instance, struct arena *arena, size_t items,
                               size_t machines, size_t replicas);
void instance_finish(struct instance *instance);

/* Adds a machine of `from`, and returns its new number. */
static inline uint32_t copy_machine(struct instance *instance, const struct instance *from,
                                    uint32_t machine)
{
    instance->names[instance->machines.count] = from->names[machine];
    instance->fractions[instance->machines.count] = from->fractions[machine];
    return instance->machines.count++;
}

static inline uint32_t *next_replicas(const struct instance *instance)
{
    return instance->items.ids + replica_count(instance);
}

static inline void end_item(struct instance *instance, const uint32_t *end, int32_t price)
{
    instance->prices[instance->items.count++] = price;
    instance->items.first[instance->items.count] = (uint32_t)(end - instance->items.ids);
}

/* Items with the same replicas and quorum can be one, unless their number matters. */
enum twins { MERGE_TWINS, KEEP_TWINS };

/* Its `names` are the placement's machine ids. `marks` has a zero for each of those, and is left
 * so. */
MUST_CHECK bool instance_of(const struct problem *problem, enum twins twins, uint32_t *marks,
                            struct arena *arena, struct instance *instance);

/* For assertions: whether no machine of the problem is marked. */
static inline bool are_clear(const struct problem *problem, const uint32_t *marks)
{
    for (size_t item = 0; item < problem->count; item++)
        for (size_t i = 0; i < problem->items[item].replicas.count; i++)
            if (marks[problem->items[item].replicas.ids[i]])
                return false;
    return true;
}

/* No cover is smaller, if no machine is read for more than `cap` items. `sizes` are the marks. */
size_t linear_bound(const struct problem *problem, size_t cap, uint32_t *sizes);

/* Makes each machine its own name, and returns the names that they had. NULL if memory ran out. */
const uint32_t *rename_machines(struct instance *instance, struct arena *arena);
