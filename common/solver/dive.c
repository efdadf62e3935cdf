/* The quick way to a smallest cover. It takes forced machines while there are any, and otherwise
 * guesses the fullest. Nearly always the result meets a lower bound, and needs no search.
 *
 * The bound: let each item pay 1/d, where d is the most items on any of its machines. No machine
 * then collects more than 1, and a cover collects everything, so it has at least that many
 * machines.
 *
 * Ties go to the lowest bit, and no step looks at the order of the items. */
#include "common/base/array.h"
#include "common/solver/masks.h"

#include <string.h>

enum { MAX_PLANES = 8, WHOLE = 1 << 24 };
enum { ITEM_TICKS = 40, PAIR_TICKS = 3 };

/* A longer search gains from a good cover to beat, and must not use up the work for finding one. */
enum { SEARCH_TICKS = 400 * TICKS_PER_UNIT };

_Static_assert(QUICK_ITEMS < 1 << MAX_PLANES, "a count must fit the planes");

struct masks {
    uint64_t *items;
    size_t count;
};

static uint64_t pick(uint64_t machines)
{
    return machines & -machines;
}

/* Drops the items of `taken`, and returns the machines that hold two or more of the rest. */
static ALWAYS_INLINE uint64_t take(struct masks *masks, uint64_t taken)
{
    uint64_t once = 0, twice = 0, *items = masks->items;
    size_t kept = 0;
    for (size_t i = 0; i < masks->count; i++) {
        uint64_t open = !(items[i] & taken), item = items[kept] = items[i] & -open;
        twice |= once & item;
        once |= item;
        kept += open;
    }
    masks->count = kept;
    return twice;
}

/* Adds to the cover each machine that is the only shared one of some item, since it can stand in
 * for that item's other replicas. Returns the shared machines that remain. */
static ALWAYS_INLINE uint64_t take_forced(struct masks *masks, uint64_t *cover)
{
    for (uint64_t shared; (shared = take(masks, *cover));) {
        uint64_t forced = 0;
        for (size_t i = 0; i < masks->count; i++)
            forced |= if_single(masks->items[i] & shared);
        if (!forced)
            return shared;
        *cover |= forced;
    }
    return 0;
}

/* Narrows `machines` to the fullest, and returns their count. Plane k has bit k of every count. */
static ALWAYS_INLINE uint32_t keep_fullest(const uint64_t *counts, size_t planes,
                                           uint64_t *machines)
{
    uint32_t count = 0;
#pragma GCC unroll 8
    for (size_t k = planes; k--;) {
        uint64_t higher = *machines & counts[k];
        count = 2 * count + (higher != 0);
        *machines = higher ? higher : *machines;
    }
    return count;
}

static ALWAYS_INLINE uint64_t fullest_within(const struct masks *masks, size_t planes,
                                             size_t *bound)
{
    uint64_t counts[MAX_PLANES] = {0}, machines = UINT64_MAX, paid = 0;
    for (size_t i = 0; i < masks->count; i++) {
        uint64_t carry = masks->items[i];
#pragma GCC unroll 8
        for (size_t k = 0; k < planes; k++) {
            uint64_t both = counts[k] & carry;
            counts[k] ^= carry;
            carry = both;
        }
    }
    if (bound) {
        for (size_t i = 0; i < masks->count; i++) {
            uint64_t item = masks->items[i];
            paid += WHOLE / MAX(keep_fullest(counts, planes, &item), 1);
        }
        *bound = (paid + WHOLE - 1) / WHOLE;
    }
    keep_fullest(counts, planes, &machines);
    return machines;
}

/* The machines that hold the most items; and the lower bound, if it is asked for. */
static ALWAYS_INLINE uint64_t fullest(const struct masks *masks, size_t *bound)
{
    return masks->count < 8    ? fullest_within(masks, 3, bound)
           : masks->count < 16 ? fullest_within(masks, 4, bound)
                               : fullest_within(masks, MAX_PLANES, bound);
}

/* No two of the items share a machine. */
static ALWAYS_INLINE uint64_t cover_loners(const struct masks *masks)
{
    uint64_t cover = 0;
    for (size_t i = 0; i < masks->count; i++)
        cover |= pick(masks->items[i]);
    return cover;
}

static uint64_t dive(struct masks masks, uint64_t cover)
{
    while (take_forced(&masks, &cover))
        cover |= pick(fullest(&masks, NULL));
    return cover | cover_loners(&masks);
}

/* Sorts the items, so that the search sees nothing of the order in which they came. */
static bool search_for_smaller(const struct masks *masks, struct kernel_at_hand kernel,
                               struct work *work, uint64_t *cover)
{
    uint64_t items[SEARCH_LEVELS * QUICK_ITEMS];
    memcpy(items, masks->items, masks->count * sizeof *items);
    sort_distinct_words(items, masks->count);
    struct work share = lend(work, MIN(work->left / 4, SEARCH_TICKS));
    struct attempt attempt = attempt_start(&share, share.left / 4);
    struct mask_cover best = {*cover, count_bits(*cover), kernel};
    bool complete = search_masks(items, masks->count, &attempt, 1, &best);
    take_back(work, share);
    *cover = best.mask;
    return complete;
}

bool cover_masks(uint64_t *items, size_t count, struct kernel_at_hand kernel, struct work *work,
                 uint64_t *cover)
{
    struct masks masks = {items, count};
    uint64_t forced = 0, copy[QUICK_ITEMS];
    if (!take_forced(&masks, &forced)) {
        *cover = forced | cover_loners(&masks);
        return true;
    }
    if (exhausted(work))
        return false;
    charge(work, (ITEM_TICKS + PAIR_TICKS * masks.count) * masks.count);
    size_t bound;
    uint64_t guess = pick(fullest(&masks, &bound));
    memcpy(copy, masks.items, masks.count * sizeof *copy);
    *cover = dive((struct masks){copy, masks.count}, guess);
    bool proven = count_bits(*cover) == bound || search_for_smaller(&masks, kernel, work, cover);
    *cover |= forced;
    return proven;
}
