/* Covers a group of LANES queries at once. An item is the mask of its replicas, and becomes
 * empty once it is covered, so a lane that has nothing left to do just computes with zeros.
 *
 * Counters are bit-sliced: plane k holds bit k of every machine's count. Adding an item to all its
 * machines is then a ripple of carries, and the largest count is found from the top plane down. */
#pragma once

#include "common/kernel/lanes.h"
#include "common/kernel/space.h"

/* RANK_PLANES settle nearly all ties. The number changes the speed, and never the cover. */
enum { RANK_PLANES = LANES > 1 ? 8 : 6, MAX_PLANES = 11 };
_Static_assert(MAX_LANE_ITEMS < 1 << MAX_PLANES, "a count fits in the planes");

/* Each step of a greedy round waits for the one before, so this many groups take turns. */
enum { WAYS = LANES > 1 ? MAX_WAYS : 1 };

struct group {
    const lanes *items;
    lanes *open; /* room for as many items: those not yet covered */
    size_t size; /* of the longest query */
    lanes keys;

    /* A random number for each machine, bit-sliced. They break ties. */
    lanes ranks[RANK_PLANES];
};

static ALWAYS_INLINE lanes rank_plane(lanes keys, uint64_t index)
{
    uint64_t factor = draw(0, index) | 1;
    lanes product = (keys + index) * factor;
    return product ^ product >> 32;
}

static ALWAYS_INLINE void rank_machines(struct group *group)
{
    UNROLLED
    for (size_t k = 0; k < RANK_PLANES; k++)
        group->ranks[k] = rank_plane(group->keys, k);
}

/* `machines` in the lanes where that is just one. */
static ALWAYS_INLINE lanes if_single(lanes machines)
{
    return unless_meets(machines, machines - 1);
}

/* The machine of the highest rank. Ranks go on for as many bits as it takes to tell machines apart,
 * so none is favoured. */
static ALWAYS_INLINE lanes pick(const struct group *group, lanes machines)
{
    UNROLLED
    for (size_t k = 0; k < RANK_PLANES; k++)
        machines = prefer(machines, group->ranks[k]);
    for (size_t k = RANK_PLANES; __builtin_expect(any(machines & (machines - 1)), 0); k++)
        machines = prefer(machines, rank_plane(group->keys, k));
    return machines;
}

/* Leaves in `open` the items that `taken` does not cover, and returns the machines that
 * hold the most of them, if that is two or more. No count has more than `planes` bits; `*needed`
 * rises to the number that the largest has. */
static ALWAYS_INLINE lanes fullest(const struct group *group, lanes taken, size_t planes,
                                   size_t *needed)
{
    lanes counts[MAX_PLANES], fullest = {0}, *open = group->open;
    FULLY_UNROLLED
    for (size_t k = 0; k < planes; k++)
        counts[k] = (lanes){0};
    for (size_t i = 0, size = group->size; i < size; i++) {
        lanes carry = open[i] = unless_meets(group->items[i], taken);
        FULLY_UNROLLED
        for (size_t k = 0; k < planes; k++) {
            lanes both = counts[k] & carry;
            counts[k] ^= carry;
            carry = both;
        }
    }
    FULLY_UNROLLED
    for (size_t k = 1; k < planes; k++) {
        fullest |= counts[k];
        *needed = MAX(*needed, k > 1 && any(counts[k]) ? k + 1 : 0);
    }
    FULLY_UNROLLED
    for (size_t k = planes; k--;)
        fullest = prefer(fullest, counts[k]);
    return fullest;
}

/* Adds a fullest machine to each cover. Returns how many planes the next round needs: counts only
 * fall. 0 if no machine held two open items. */
static ALWAYS_INLINE size_t greedy_round(const struct group groups[WAYS], lanes covers[WAYS],
                                         size_t planes)
{
    lanes machines[WAYS], all = {0};
    size_t needed = 2;
    UNROLLED
    for (size_t way = 0; way < WAYS; way++)
        all |= machines[way] = fullest(&groups[way], covers[way], planes, &needed);
    if (!any(all))
        return 0;
    UNROLLED
    for (size_t way = 0; way < WAYS; way++)
        covers[way] |= pick(&groups[way], machines[way]);
    return needed;
}

/* A machine for each open item. No two of them share one. */
static ALWAYS_INLINE lanes cover_loners(const struct group *group)
{
    lanes *open = group->open, cover = {0};

    /* With one lane, it pays to drop the covered items first. */
    size_t count = LANES > 1 ? group->size : 0;
    for (size_t i = 0; LANES == 1 && i < group->size; i++) {
        lanes item = open[count] = open[i];
        count += any(item);
    }
    for (size_t i = 0; i < count; i++)
        cover |= pick(group, open[i]);
    return cover;
}

/* With a constant number of planes, they stay in registers. */
static ALWAYS_INLINE void cover_greedily(const struct group groups[WAYS], lanes covers[WAYS])
{
    size_t planes = 1;
    for (size_t way = 0; way < WAYS; way++) {
        covers[way] = (lanes){0};
        planes = MAX(planes, bit_length(groups[way].size));
    }
    while (planes > 8)
        planes = greedy_round(groups, covers, MAX_PLANES);
    while (planes > 6)
        planes = greedy_round(groups, covers, 8);
    while (planes > 4)
        planes = greedy_round(groups, covers, 6);
    while (planes > 2)
        planes = greedy_round(groups, covers, 4);
    while (planes)
        planes = greedy_round(groups, covers, 2);
    for (size_t way = 0; way < WAYS; way++)
        covers[way] |= cover_loners(&groups[way]);
}

/* The machines of the cover that are not the only one for any item. */
static ALWAYS_INLINE lanes spare_in(const struct group *group, lanes cover)
{
    lanes needed = {0};
    for (size_t i = 0; i < group->size; i++)
        needed |= if_single(group->items[i] & cover);
    return cover & ~needed;
}

static ALWAYS_INLINE void prune_covers(const struct group groups[WAYS], lanes covers[WAYS])
{
    for (;;) {
        lanes spare[WAYS], all = {0};
        UNROLLED
        for (size_t way = 0; way < WAYS; way++)
            all |= spare[way] = spare_in(&groups[way], covers[way]);
        if (!any(all))
            return;
        UNROLLED
        for (size_t way = 0; way < WAYS; way++)
            covers[way] ^= pick(&groups[way], spare[way]);
    }
}

/* Leaves in `open` the items that `taken` does not cover, and returns the machines that hold two or
 * more of them. */
static ALWAYS_INLINE lanes shared_machines(const struct group *group, lanes taken)
{
    lanes once = {0}, twice = {0};
    for (size_t i = 0, size = group->size; i < size; i++) {
        lanes item = group->open[i] = unless_meets(group->items[i], taken);
        twice |= once & item;
        once |= item;
    }
    return twice;
}

/* If an item has just one shared machine, its other replicas cover nothing else, so that machine
 * can stand in for any of them. Some smallest cover therefore has all such machines at once.
 * `*shared` ends up empty in the lanes whose cover is whole. */
static ALWAYS_INLINE lanes take_forced_machines(const struct group *group, lanes *shared)
{
    lanes cover = {0}, forced;
    do {
        *shared = shared_machines(group, cover);
        forced = (lanes){0};
        for (size_t i = 0; i < group->size; i++)
            forced |= if_single(group->open[i] & *shared);
        cover |= forced;
    } while (any(forced));

    for (size_t i = 0; i < group->size; i++)
        group->open[i] = unless_meets(group->open[i], *shared);
    return cover | cover_loners(group);
}
