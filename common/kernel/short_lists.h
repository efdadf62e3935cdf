/* Lists so short that a mispredicted branch costs more than doing too much. */
#pragma once

#include "common/kernel/lanes.h"
#include "common/kernel/space.h"

#ifdef __BMI2__
#define first_bit_or_any(mask) (uint32_t) _tzcnt_u64(mask)
#define gather_bits _pext_u64
#define scatter_bits _pdep_u64
#else
#define first_bit_or_any(mask) first_bit((mask) | bit(63))

/* The bits of `word` that `mask` picks, moved together. */
static inline uint64_t gather_bits(uint64_t word, uint64_t mask)
{
    uint64_t gathered = 0;
    for (word &= mask; word; word &= word - 1)
        gathered |= bit(count_bits(mask & ((word & -word) - 1)));
    return gathered;
}

/* The other way round. */
static inline uint64_t scatter_bits(uint64_t word, uint64_t mask)
{
    uint64_t scattered = 0;
    for (; word; word /= 2, mask &= mask - 1)
        scattered |= mask & -mask & -(word % 2);
    return scattered;
}
#endif

/* list_bits, which may write COVER_SLACK too many. */
static ALWAYS_INLINE size_t list_mask(uint64_t mask, uint32_t *members)
{
    size_t count = count_bits(mask);
    do {
        FULLY_UNROLLED
        for (size_t i = 0; i < 10; i++) {
            *members++ = (uint32_t)opaque(first_bit_or_any(mask));
            mask &= mask - 1;
        }
    } while (mask);
    return count;
}

/* Some numbers of an array, anywhere in it. */
typedef int32_t row __attribute__((vector_size(LANES > 2 ? 32 : 16), aligned(4), may_alias));
typedef uint32_t unsigned_row __attribute__((vector_size(sizeof(row)), aligned(4), may_alias));
typedef uint64_t word_in_row __attribute__((aligned(4), may_alias));
enum { ROW_WIDTH = sizeof(row) / sizeof(int32_t) };
