/* A placement that may still change, with the accounts that its rules need. */
#pragma once

#include "place/strategy/request.h"

#define UNLIMITED UINT64_MAX

struct draft {
    const struct rules *rules;

    /* The machines of each item, which are distinct and in no order. */
    struct replica_set {
        size_t first; /* in `pool` */
        uint32_t count, capacity;
    } * sets;
    uint32_t *pool;
    size_t pool_size, pool_capacity;

    /* All these are sums of sizes. A replica has moved if its machine did not hold it at first. */
    uint64_t *fills, *start_fills;
    uint64_t *min_fills; /* below which no replica leaves a machine for a shorter span */
    uint64_t due, stored, max_stored;
    uint64_t moved, max_moved;
    uint64_t max_fill; /* by the imbalance, as of the last draft_update_max_fill */

    /* What draft_focus found. A zone or machine that holds the item has the present mark. */
    uint64_t *zone_marks, *machine_marks, mark;
    size_t zones_held;
};

/* `replicas` has a list for each item. The rules must outlive the draft. */
struct draft draft_new(const struct rules *rules, const struct lists *replicas);
void draft_free(struct draft *draft);

/* Makes the draft what `replicas` says, and the reverse. */
void draft_load(struct draft *draft, const struct lists *replicas);
void draft_save(const struct draft *draft, struct lists *replicas);

/* Valid until a replica is added or removed. */
static inline struct list draft_replicas(const struct draft *draft, size_t item)
{
    return (struct list){draft->pool + draft->sets[item].first, draft->sets[item].count};
}

/* These keep the accounts, and check no rule. */
void draft_add(struct draft *draft, uint32_t item, uint32_t machine);
void draft_remove(struct draft *draft, uint32_t item, uint32_t machine);
void draft_move(struct draft *draft, uint32_t item, uint32_t from, uint32_t to);

/* The mean fill changes with the number of replicas. */
void draft_update_max_fill(struct draft *draft);

/* What a replica of the item on that machine counts against the limit on moves. */
static inline uint64_t move_size(const struct rules *rules, uint32_t item, uint32_t machine)
{
    bool moved = rules->start && !list_has(list_at(rules->start, item), machine);
    return moved ? size_of(rules, item) : 0;
}

/* Under a limit on moves, a machine that started too full may stay as full. */
static inline uint64_t fill_limit(const struct draft *draft, uint32_t machine)
{
    uint64_t excused = draft->max_moved == UNLIMITED ? 0 : draft->start_fills[machine];
    return MAX(draft->max_fill, excused);
}

static inline bool is_overfull(const struct draft *draft, uint32_t machine)
{
    return draft->fills[machine] > fill_limit(draft, machine);
}

static inline bool has_room(const struct draft *draft, uint32_t machine, uint64_t size)
{
    return draft->fills[machine] + size <= fill_limit(draft, machine);
}

/* The first machine that is overfull, or NO_ID. */
uint32_t first_overfull(const struct draft *draft);

bool draft_keeps_limits(const struct draft *draft);

/* Turns to an item, as it would be without its replica on `except`, which may be NO_ID. */
void draft_focus(struct draft *draft, uint32_t item, uint32_t except);

/* Whether that item may get a replica on the machine: in a new zone, if there is one. */
static inline bool zones_allow(const struct draft *draft, uint32_t machine)
{
    return draft->zones_held < draft->rules->zone_count
               ? draft->zone_marks[draft->rules->zones[machine]] != draft->mark
               : draft->machine_marks[machine] != draft->mark;
}
