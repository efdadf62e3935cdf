/* Arrays of masks, and how many of the masks have each machine.
 *
 * Counters are bit-sliced: plane k holds bit k of every machine's count. Adding an item to all its
 * machines is then a ripple of carries, and the largest count is found from the top plane down. */
#pragma once

#include "common/cover/simd/lanes.h"

static ALWAYS_INLINE size_t vectors_for(size_t masks)
{
    return (masks + LANES - 1) / LANES;
}

/* Fills the last vector with empty masks, which count as covered items. */
static ALWAYS_INLINE void end_masks(uint64_t *masks, size_t count)
{
    memset(masks + count, 0, sizeof(lanes));
}

/* Copies the masks that `taken` does not cover, and returns how many those are. */
static ALWAYS_INLINE size_t copy_open(uint64_t *to, const uint64_t *masks, size_t count,
                                      uint64_t taken)
{
    size_t open = 0;
    for (size_t i = 0; i < count; i++)
        open += !((to[open] = masks[i]) & taken);
    end_masks(to, open);
    return open;
}

/* `machines` in the lanes where that is just one. */
static ALWAYS_INLINE lanes if_single(lanes machines)
{
    return unless_meets(machines, machines - 1);
}

/* Counts in each lane the items that `taken` does not cover. A count of more than `planes` bits
 * wraps round. Returns how many items of each lane are covered. */
static ALWAYS_INLINE lanes count_open(const lanes *items, size_t size, lanes taken, size_t planes,
                                      lanes *counts)
{
    lanes covered = {0};
    FULLY_UNROLLED
    for (size_t k = 0; k < planes; k++)
        counts[k] = (lanes){0};
    for (size_t i = 0; i < size; i++) {
        lanes carry = unless_meets(items[i], taken);
        covered -= is_empty(carry);
        FULLY_UNROLLED
        for (size_t k = 0; k < planes; k++) {
            lanes both = counts[k] & carry;
            counts[k] ^= carry;
            carry = both;
        }
    }
    return covered;
}

/* Gives every lane the sum of the counts of all lanes. */
static ALWAYS_INLINE void add_lanes(lanes *counts, size_t planes)
{
    UNROLLED
    for (size_t distance = LANES / 2; distance; distance /= 2) {
        lanes carry = {0};
        FULLY_UNROLLED
        for (size_t k = 0; k < planes; k++) {
            lanes other = swap_lanes(counts[k], distance), odd = counts[k] ^ other;
            lanes both = (counts[k] & other) | (odd & carry);
            counts[k] = odd ^ carry;
            carry = both;
        }
    }
}
