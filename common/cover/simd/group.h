/* Greedy, pruning and forced machines on masks of machines. An item is the mask of its replicas,
 * and counts as empty once it is covered, so a lane that has nothing left to do computes with
 * zeros.
 *
 * Each lane has a query of its own. Or else the group is `sliced`: each lane has a slice of one
 * long query, and what the lanes find is put together after each pass. */
#pragma once

#include "common/cover/simd/counts.h"
#include "common/cover/simd/space.h"

/* RANK_PLANES settle nearly all ties. The number changes the speed, and never the cover. */
enum { RANK_PLANES = LANES > 1 ? 8 : 6 };

/* Each step of a greedy round waits for the one before, so this many groups take turns. */
enum { WAYS = LANES > 1 ? MAX_WAYS : 1 };

struct group {
    const lanes *items;
    lanes *open; /* room for as many items: those not yet covered */
    size_t size; /* of the fullest lane */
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

static ALWAYS_INLINE lanes put_together(lanes machines, bool sliced)
{
    return sliced ? spread(union_of(machines)) : machines;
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

/* The machines that hold the most items that `taken` leaves, if that is two or more. No count has
 * more than `planes` bits; `*needed` rises to the number that the largest has. */
static ALWAYS_INLINE lanes fullest(const struct group *group, lanes taken, size_t planes,
                                   size_t *needed, bool sliced)
{
    lanes counts[MAX_PLANES], fullest = {0};
    count_open(group->items, group->size, taken, planes, counts);
    if (sliced)
        add_lanes(counts, planes);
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
static ALWAYS_INLINE size_t greedy_round(const struct group *groups, lanes *covers, size_t planes,
                                         bool sliced)
{
    lanes machines[WAYS], all = {0};
    size_t needed = 2, ways = sliced ? 1 : WAYS;
    UNROLLED
    for (size_t way = 0; way < ways; way++)
        all |= machines[way] = fullest(&groups[way], covers[way], planes, &needed, sliced);
    if (!any(all))
        return 0;
    UNROLLED
    for (size_t way = 0; way < ways; way++)
        covers[way] |= pick(&groups[way], machines[way]);
    return needed;
}

/* Keeps only the items of a sliced group that are still open. The empty ones at its end stay. */
static ALWAYS_INLINE void drop_covered(struct group *group, lanes taken)
{
    group->size = vectors_for(copy_open((uint64_t *)group->open, (const uint64_t *)group->items,
                                        group->size * LANES, first_lane(taken)));
    group->items = group->open;
}

/* Rounds with a constant number of `planes`, which then stay in registers, for as long as more than
 * `fewer` are needed. */
static ALWAYS_INLINE size_t greedy_rounds(struct group *groups, lanes *covers, size_t needed,
                                          size_t planes, size_t fewer, bool sliced)
{
    if (sliced && needed > fewer && any(*covers))
        drop_covered(groups, *covers);
    while (needed > fewer)
        needed = greedy_round(groups, covers, planes, sliced);
    return needed;
}

/* A machine for each item that `taken` leaves, where no two of those share one. */
static ALWAYS_INLINE lanes cover_loners(const struct group *group, lanes taken)
{
    lanes *open = group->open, cover = {0};
    size_t count = 0;
    for (size_t i = 0, size = group->size; i < size; i++) {
        lanes item = unless_meets(group->items[i], taken);
        if (LANES > 1)
            cover |= pick(group, item);
        else /* with one lane, it pays to drop the covered items first */
            count += any(open[count] = item);
    }
    for (size_t i = 0; i < count; i++)
        cover |= pick(group, open[i]);
    return cover;
}

/* A sliced group loses its covered items. */
static ALWAYS_INLINE void take_greedily(struct group *groups, lanes *covers, bool sliced)
{
    size_t needed = 1, ways = sliced ? 1 : WAYS;
    UNROLLED
    for (size_t way = 0; way < ways; way++) {
        covers[way] = (lanes){0};
        needed = MAX(needed, sliced ? MAX_PLANES : bit_length(groups[way].size));
    }
    if (sliced)
        needed = greedy_rounds(groups, covers, needed, MAX_PLANES, 8, sliced);
    needed = greedy_rounds(groups, covers, needed, 8, 6, sliced);
    needed = greedy_rounds(groups, covers, needed, 6, 4, sliced);
    needed = greedy_rounds(groups, covers, needed, 4, 3, sliced);
    needed = greedy_rounds(groups, covers, needed, 3, 2, sliced);
    greedy_rounds(groups, covers, needed, 2, 0, sliced);
    for (size_t way = 0; way < ways; way++)
        covers[way] |= put_together(cover_loners(&groups[way], covers[way]), sliced);
}

/* The machines of the cover that are not the only one for any item. */
static ALWAYS_INLINE lanes spare_in(const struct group *group, lanes cover, bool sliced)
{
    lanes needed = {0};
    for (size_t i = 0; i < group->size; i++)
        needed |= if_single(group->items[i] & cover);
    return cover & ~put_together(needed, sliced);
}

static ALWAYS_INLINE void prune_covers(const struct group *groups, lanes *covers, bool sliced)
{
    for (const size_t ways = sliced ? 1 : WAYS;;) {
        lanes spare[WAYS], all = {0};
        UNROLLED
        for (size_t way = 0; way < ways; way++)
            all |= spare[way] = spare_in(&groups[way], covers[way], sliced);
        if (!any(all))
            return;
        UNROLLED
        for (size_t way = 0; way < ways; way++)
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
    return cover | cover_loners(group, cover | *shared);
}
