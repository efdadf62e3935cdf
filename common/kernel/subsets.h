/* A smallest cover among few machines, by trying all their subsets at once.
 *
 * The machines are shuffled, so that none is favoured, and split into eight low ones and the high
 * rest. For each set X of high machines, a family of 256 bits says which sets of low machines
 * complete a cover that lacks just X: those that meet every item whose high machines are all in X.
 * An item costs one AND, into the family of its own high machines. Each family then takes in those
 * of its subsets, at a cost that does not depend on the number of items. */
#pragma once

#include "common/kernel/short_lists.h"

#include <assert.h>

/* Each machine more doubles the time. It beats the search up to here, as measured on uniform
 * queries of 10 to 1,000 items. */
static inline bool subsets_pay(const struct kernel_space *space, size_t machines, size_t items)
{
    return machines <= MIN(13 + items / 6, space->subset_machines);
}

/* The index of the family's first subset, or LOW_SUBSETS if it has none. */
static ALWAYS_INLINE uint64_t first_subset(const family *subsets)
{
    uint64_t first = LOW_SUBSETS;
    UNROLLED
    for (size_t word = LOW_SUBSETS / 64; word--;)
        first = choose((*subsets)[word], 64 * word + first_bit((*subsets)[word] | bit(63)), first);
    return first;
}

/* Each machine's mark is its bit. Returns the bits of a smallest cover. */
static ALWAYS_INLINE uint64_t smallest_subset(struct kernel_space *space, const struct task *task,
                                              bool near, size_t high)
{
    family *families = space->families;
    const uint64_t *marks = space->marks;
    size_t count = (size_t)1 << high;
    UNROLLED
    for (size_t x = 0; x < count; x++)
        families[x] = ~(family){0};
    for (const struct digest *item = task->items, *end = item + task->count; item < end; item++) {
        struct list replicas = padded_replicas(item, near);
        uint64_t mask = 0;
        UNROLLED
        for (size_t r = 0; r < replicas.count; r++)
            mask |= marks[replicas.ids[r]];
        families[mask / LOW_SUBSETS] &= space->meeting[mask % LOW_SUBSETS];
    }

    /* Four high machines at a time, whose families fit in registers. */
    size_t inner = MIN(high, 4), block = (size_t)1 << inner;
    for (size_t step = block; step < count; step *= 2)
        for (size_t x = step; x < count; x = (x + block) | step) {
            UNROLLED
            for (size_t i = 0; i < block; i++)
                families[x + i] &= families[x - step + i];
        }
    family by_lacking[MAX_SUBSET_MACHINES - LOW_MACHINES + 1];
    for (size_t lacking = 0; lacking <= high; lacking++)
        by_lacking[lacking] = (family){0};
    for (size_t x = 0; x < count; x += block) {
        family own[16], *sums = by_lacking + count_bits(x);
        UNROLLED
        for (size_t i = 0; i < block; i++)
            own[i] = families[x + i];
        UNROLLED
        for (size_t k = 0; k < inner; k++) {
            UNROLLED
            for (size_t i = 0; i < block; i++)
                own[i] &= own[i & ~((size_t)1 << k)];
        }
        UNROLLED
        for (size_t i = 0; i < block; i++)
            sums[count_bits(i)] |= families[x + i] = own[i];
    }

    /* The span, the number of high machines that it lacks, and the low subset, in one word. */
    uint64_t best = UINT64_MAX;
    UNROLLED
    for (uint64_t lacking = 0; lacking <= high; lacking++) {
        uint64_t index = first_subset(&by_lacking[lacking]);
        uint64_t span = high - lacking + count_bits(space->subset_at[index % LOW_SUBSETS]);
        best = MIN(best, (span + (index & LOW_SUBSETS)) << 32 | lacking << 16 | index);
    }
    uint64_t index = best % LOW_SUBSETS, x = bit(best >> 16 & 0xff) - 1;
    while (!(families[x][index / 64] & bit(index))) {
        uint64_t carried = x + (x & -x); /* the next number with as many bits */
        x = carried | (x ^ carried) >> 2 >> first_bit(x);
    }
    return (count - 1 - x) << LOW_MACHINES | space->subset_at[index];
}

static ALWAYS_INLINE uint64_t smallest_subset_of(struct kernel_space *space,
                                                 const struct task *task, bool near, size_t count)
{
    if (count <= LOW_MACHINES)
        return smallest_subset(space, task, near, 0);
    if (count <= LOW_MACHINES + 2)
        return smallest_subset(space, task, near, 2);
    if (count <= LOW_MACHINES + 4)
        return smallest_subset(space, task, near, 4);
    return smallest_subset(space, task, near, count - LOW_MACHINES);
}

/* `machines` are in ascending order, and each item is on one of them. Returns the indexes of those
 * that make a smallest cover, as a mask. */
static uint64_t cover_by_subsets(struct kernel_space *space, const struct task *task,
                                 struct list machines)
{
    assert(machines.count <= MAX_SUBSET_MACHINES);
    uint32_t order[MAX_SUBSET_MACHINES];
    random_order(task->key, order, machines.count);
    for (size_t i = 0; i < machines.count; i++)
        space->marks[machines.ids[i]] = bit(order[i]);
    uint64_t found = task->near ? smallest_subset_of(space, task, true, machines.count)
                                : smallest_subset_of(space, task, false, machines.count);
    uint64_t chosen = 0;
    for (size_t i = machines.count; i--;) {
        chosen = 2 * chosen + (found >> order[i] & 1);
        space->marks[machines.ids[i]] = 0;
    }
    return chosen;
}
