/* A placement that may still change, and the one judge of its changes: `may_hold` says whether a
 * machine may take a replica, and `rooms` how much each may hold. */
#pragma once

#include "place/rules/rules.h"

#define UNLIMITED UINT64_MAX

/* A machine's data, as sums of sizes. */
struct room {
    uint64_t fill, start_fill;
    uint64_t share; /* its fair share, by its capacity */
    uint64_t cap;   /* the most that the imbalance allows */
    uint64_t limit; /* the cap; under a limit on moves, it may also stay as full as it started */
    uint64_t floor; /* below which no replica leaves it for a shorter span */
};

/* The replica that is looking for a machine. */
struct focus {
    uint32_t item, from; /* `from` is NO_ID for a new replica */
    bool pinned;

    /* These count the item's other replicas. */
    uint32_t zones_held, fullest_zone;
    uint32_t crowd; /* the most that a zone may have, if this one is to join them */
};

struct draft {
    const struct rules *rules;

    /* The machines of each item, which are distinct and in no order. */
    struct replica_set {
        size_t first; /* in `pool` */
        uint32_t count, capacity;
    } * sets;
    uint32_t *pool;
    size_t pool_size, pool_capacity;

    /* Sums of sizes. A replica has moved if its machine did not hold it at the start. */
    struct room *rooms;
    uint64_t started, due, stored, max_stored;
    uint64_t moved, max_moved;
    uint64_t total_capacity;

    uint32_t *held;   /* how many of each group each machine holds, laid out like the bounds */
    size_t over_caps; /* by how many replicas they pass the bounds, in all */

    /* An entry of these arrays is about the focus if it has the present mark. */
    struct focus focus;
    uint64_t mark, *machine_marks;
    struct zone_count {
        uint64_t mark;
        uint32_t count;
    } * zone_counts;
    bool allows_uneven; /* an item must still lie in as many zones as it can */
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

/* Keeps the accounts, and checks no rule. `from` is NO_ID to add a replica, and `to` to drop one.
 * The item's other replicas keep their order, and this one comes last. */
void draft_move(struct draft *draft, uint32_t item, uint32_t from, uint32_t to);

/* Caps follow the data stored, so they are out of date once spare replicas have come or gone. */
void draft_update_caps(struct draft *draft);

/* Turns to the item's replica on `from`, which may have been dropped already, or to a new one. It
 * may go to any zone that leaves the item no less even than it was. */
void draft_focus(struct draft *draft, uint32_t item, uint32_t from);

/* From the mildest obstacle to the gravest. The middle two yield if another replica leaves. */
enum verdict { ALLOWED, NO_ROOM, GROUP_FULL, FORBIDDEN };

/* Whether the replica in focus may go to the machine, if not for the limit on moves. */
enum verdict may_hold(const struct draft *draft, uint32_t machine);

/* Whether the item in focus may do without that replica. */
bool may_drop(const struct draft *draft);

/* Parts of may_hold, for an item that takes the place of `leaving`, which may be NO_ID. The first
 * gives a group that has no place for it, or NO_ID. */
uint32_t full_group(const struct draft *draft, uint32_t item, uint32_t machine, uint32_t leaving);
bool has_room(const struct draft *draft, uint32_t item, uint32_t machine, uint32_t leaving);

/* How many other replicas the item in focus has in a zone. */
static inline uint32_t count_in_zone(const struct draft *draft, uint32_t zone)
{
    return draft->zone_counts[zone].mark == draft->mark ? draft->zone_counts[zone].count : 0;
}

/* What a replica of the item on that machine, or on NO_ID, counts against the limit on moves. */
static inline uint64_t move_size(const struct rules *rules, uint32_t item, uint32_t machine)
{
    bool moved = rules->start && machine != NO_ID && !list_has(start_of(rules, item), machine);
    return moved ? size_of(rules, item) : 0;
}

static inline bool is_overfull(const struct draft *draft, uint32_t machine)
{
    return draft->rooms[machine].fill > draft->rooms[machine].limit;
}

/* Whether the machine, which holds the item, holds too many of one of its groups. */
static inline bool is_over_cap(const struct draft *draft, uint32_t item, uint32_t machine)
{
    return draft->over_caps && full_group(draft, item, machine, item) != NO_ID;
}

/* Whether the machine would be nearer to its limits without its replica of the item. */
static inline bool is_in_excess(const struct draft *draft, uint32_t item, uint32_t machine)
{
    return (is_overfull(draft, machine) && size_of(draft->rules, item)) ||
           is_over_cap(draft, item, machine);
}

/* The first is about the machines alone, and the second also about moves and spare storage. */
bool draft_fits(const struct draft *draft);
bool draft_keeps_limits(const struct draft *draft);
