/* Lists so short that a mispredicted branch costs more than doing too much. */
#pragma once

#include "common/kernel/lanes.h"
#include "common/kernel/space.h"

#include <string.h>

/* With a constant `near`, a loop over these has a fixed length. A replica may then repeat. */
static ALWAYS_INLINE struct list padded_replicas(const struct digest *item, bool near)
{
    return near ? (struct list){item->near, NEAR_REPLICAS} : digest_replicas(item);
}

/* list_bits, which may write COVER_SLACK too many. */
static ALWAYS_INLINE size_t list_mask(uint64_t mask, uint32_t *members)
{
    size_t count = count_bits(mask);
    do {
#pragma GCC unroll 10
        for (size_t i = 0; i < 10; i++) {
            *members++ = first_bit(mask | bit(63));
            mask &= mask - 1;
        }
    } while (mask);
    return count;
}

/* Sorts up to MASK_BITS distinct machines: the place of each is the number of smaller ones. `from`
 * has room for COVER_SLACK more, and `to` for one more. `most` is at least `count`, and is the
 * number of steps: the caller picks one that changes less often. */
static ALWAYS_INLINE void sort_machines(uint32_t *from, size_t count, size_t most, uint32_t *to)
{
    typedef int32_t row __attribute__((vector_size(LANES > 2 ? 32 : 16)));
    enum { WIDTH = sizeof(row) / sizeof(int32_t), ROWS = COVER_SLACK / WIDTH };
    most = MIN(most, count + COVER_SLACK);
    for (size_t i = 0; i < COVER_SLACK; i++)
        from[count + i] = INT32_MAX;
    for (size_t first = 0; first < count; first += COVER_SLACK) {
        row own[ROWS], smaller[ROWS] = {0};
        memcpy(own, from + first, sizeof own);
        for (size_t i = 0; i < most; i++) {
            UNROLLED
            for (size_t r = 0; r < ROWS; r++)
                smaller[r] -= own[r] > (int32_t)from[i];
        }
        int32_t places[COVER_SLACK];
        memcpy(places, smaller, sizeof places);
        for (size_t i = 0; i < MIN(most - first, COVER_SLACK); i++)
            to[places[i]] = from[first + i];
    }
}
