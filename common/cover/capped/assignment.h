/* Which machines each item is read from, while machines open and close. An item is read from as
 * many distinct open machines as it needs, and a machine serves at most `cap` items. */
#pragma once

#include "common/cover/exact/instance.h"
#include "common/cover/exact/worklist.h"

struct assignment {
    const struct instance *instance;
    struct work *work; /* charged, but never a reason to stop */
    size_t cap;
    size_t span;     /* how many machines are open */
    size_t shortage; /* how many reads have no machine */

    /* One per machine. */
    bool *open;
    uint32_t *loads;

    /* One per item. */
    uint32_t *holders; /* how many of its replicas are open */
    uint32_t *reads;   /* how many it is read from */

    /* Laid out as the instance's lists: each item's replicas, with those that it is read from
     * first; and the items that each machine serves. */
    uint32_t *replicas, *served;

    /* Has each item that lacks a read; after `assign_all`, no others. */
    struct worklist waiting;

    /* The machines that the last search for room reached. If `assign_all` failed, they are all
     * full, and none of their items or the waiting ones can move to any other open machine. */
    uint32_t *reached;
    size_t reached_count;
    uint32_t *depths, *cursors, *path; /* one per machine, for that search */
};

static inline struct list readers_of(const struct assignment *assignment, uint32_t item)
{
    return (struct list){assignment->replicas + assignment->instance->items.first[item],
                         assignment->reads[item]};
}

static inline struct list served_by(const struct assignment *assignment, uint32_t machine)
{
    return (struct list){assignment->served + assignment->instance->machines.first[machine],
                         assignment->loads[machine]};
}

static inline bool lacks_read(const struct assignment *assignment, uint32_t item)
{
    return assignment->reads[item] < assignment->instance->needs[item];
}

/* Whether the item has no open replica to spare. */
static inline bool is_tight(const struct assignment *assignment, uint32_t item)
{
    return assignment->holders[item] <= assignment->instance->needs[item];
}

/* Starts with every machine closed. False if memory ran out. */
MUST_CHECK bool assignment_start(struct assignment *assignment, const struct instance *instance,
                                 size_t cap, struct arena *arena, struct work *work);

/* A machine opens with no items, and those of one that closes have to wait. */
void set_open(struct assignment *assignment, uint32_t machine, bool open);

/* Gives a machine that has just opened as many waiting items as it has room for. */
void serve_waiting(struct assignment *assignment, uint32_t machine);

/* Finds machines for as many reads as any assignment can, and returns whether that is all. */
bool assign_all(struct assignment *assignment);

/* Assigns all, and raises the cap by no more than that takes. The open machines must hold as many
 * replicas of each item as it needs. */
void assign_at_least_cap(struct assignment *assignment);
