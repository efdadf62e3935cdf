/* Moving bits together and apart, and short rows of numbers in vectors. */
#pragma once

#include "common/kernel/lanes.h"
#include "common/kernel/space.h"

#ifdef __BMI2__
#define gather_bits _pext_u64
#define scatter_bits _pdep_u64
#else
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

/* Some numbers of an array, anywhere in it. */
typedef int32_t row __attribute__((vector_size(LANES > 2 ? 32 : 16), aligned(4), may_alias));
typedef uint32_t unsigned_row __attribute__((vector_size(sizeof(row)), aligned(4), may_alias));
typedef uint64_t word_in_row __attribute__((aligned(4), may_alias));
enum { ROW_WIDTH = sizeof(row) / sizeof(int32_t) };
