/* A smallest cover among few machines, by trying all their subsets at once.
 *
 * The machines are shuffled, so that none is favoured, and split into eight low ones and the high
 * rest. For each set X of high machines, a family of 256 bits says which sets of low machines
 * complete a cover that lacks just X: those that meet every item whose high machines are all in X.
 * An item costs one AND, into the family of its own high machines. Each family then takes in those
 * of its subsets, at a cost that does not depend on the number of items. */
#pragma once

#include "common/kernel/rows.h"

#include <assert.h>

/* Each machine more doubles the time. It beats the search up to here, as measured on uniform
 * queries of 10 to 1,000 items. */
static inline bool subsets_pay(const struct kernel_space *space, size_t machines, size_t items)
{
    return machines <= MIN(14 + items / 10, space->subset_machines);
}

/* The index of the family's first subset, or LOW_SUBSETS if it has none. The next family must be
 * readable. */
static ALWAYS_INLINE uint64_t first_subset(const family *subsets)
{
#ifdef __AVX2__
    uint64_t word = _tzcnt_u32(~(uint32_t)_mm256_movemask_pd((__m256d)(*subsets == 0)));
    return MIN(64 * word + _tzcnt_u64(((const uint64_t *)subsets)[word]), LOW_SUBSETS);
#else
    uint64_t first = LOW_SUBSETS;
    UNROLLED
    for (size_t word = LOW_SUBSETS / 64; word--;)
        first = choose((*subsets)[word], 64 * word + first_bit_or_any((*subsets)[word]), first);
    return first;
#endif
}

static ALWAYS_INLINE void start_families(family *families, size_t high)
{
    size_t count = (size_t)1 << high, block = high < 4 ? count : 16;
    for (size_t x = 0; x < count; x += block) {
        FULLY_UNROLLED
        for (size_t i = 0; i < block; i++)
            families[x + i] = ~(family){0};
    }
}

static ALWAYS_INLINE void add_item(family *families, const family *meeting, uint64_t mask)
{
    families[mask / LOW_SUBSETS] &= meeting[mask % LOW_SUBSETS];
}

/* The bits of a smallest cover of the items that were added. */
static ALWAYS_INLINE uint64_t smallest_subset_within(const struct kernel_space *space,
                                                     family *families, size_t high)
{
    size_t count = (size_t)1 << high;

    /* Four high machines at a time, whose families fit in registers. */
    size_t inner = MIN(high, 4), block = (size_t)1 << inner;
    for (size_t step = block; step < count; step *= 2)
        for (size_t x = step; x < count; x = (x + block) | step) {
            FULLY_UNROLLED
            for (size_t i = 0; i < block; i++)
                families[x + i] &= families[x - step + i];
        }
    family by_lacking[MAX_SUBSET_MACHINES - LOW_MACHINES + 2];
    for (size_t lacking = 0; lacking <= high + 1; lacking++)
        by_lacking[lacking] = (family){0};
    for (size_t x = 0; x < count; x += block) {
        family own[16], *sums = by_lacking + count_bits(x);
        FULLY_UNROLLED
        for (size_t i = 0; i < block; i++)
            own[i] = families[x + i];
        FULLY_UNROLLED
        for (size_t k = 0; k < inner; k++) {
            FULLY_UNROLLED
            for (size_t i = 0; i < block; i++)
                own[i] &= own[i & ~((size_t)1 << k)];
        }
        FULLY_UNROLLED
        for (size_t i = 0; i < block; i++)
            sums[count_bits(i)] |= families[x + i] = own[i];
    }

    /* The span, the number of high machines that it lacks, and the low subset, in one word. */
    uint64_t best = UINT64_MAX;
#pragma GCC unroll 5
    for (uint64_t lacking = 0; lacking <= high; lacking++) {
        uint64_t index = first_subset(&by_lacking[lacking]);
        uint64_t span = high - lacking + space->size_at[index];
        best = MIN(best, span << 32 | lacking << 16 | index);
    }
    uint64_t index = best % LOW_SUBSETS, x = bit(best >> 16 & 0xff) - 1;
    if (high == 4) {
        static const uint16_t by_size[] = {0x0001, 0x0116, 0x1668, 0x6880, 0x8000};
        uint64_t having = 0;
        FULLY_UNROLLED
        for (size_t i = 16; i--;)
            having = 2 * having + (families[i][index / 64] >> index % 64 & 1);
        x = first_bit(having & by_size[best >> 16 & 0xff]);
    }
    while (high > 4 && !(families[x][index / 64] & bit(index)))
        x = next_subset(x);
    return (count - 1 - x) << LOW_MACHINES | space->subset_at[index];
}

static uint64_t smallest_subset_of_many(struct kernel_space *space, size_t high)
{
    if (high <= 4)
        __builtin_unreachable();
    return smallest_subset_within(space, space->families, high);
}

static ALWAYS_INLINE uint64_t smallest_subset(struct kernel_space *space, size_t high)
{
    return high == 0   ? smallest_subset_within(space, space->families, 0)
           : high == 4 ? smallest_subset_within(space, space->families, 4)
                       : smallest_subset_of_many(space, high);
}

/* Rounded up, so that the usual sizes share their code and its branches. */
static inline size_t high_machines(size_t machines)
{
    return machines <= LOW_MACHINES ? 0 : MAX(machines - LOW_MACHINES, 4);
}

/* Gives the first `count` of `most` indexes the bits below `count`, in a random order: each draws a
 * lot, and its bit is the number of lower lots. */
static ALWAYS_INLINE void shuffle_bits(const struct kernel_space *space, uint64_t key, size_t count,
                                       size_t most, uint32_t *bits)
{
    size_t rows = (most + ROW_WIDTH - 1) / ROW_WIDTH;
    row lots[SHUFFLED / ROW_WIDTH], own[SHUFFLED / ROW_WIDTH];
    UNROLLED
    for (size_t r = 0; r < rows; r++) {
        row index = ((const row *)space->indexes)[r];
        unsigned_row lot = ((const unsigned_row *)space->index_lots)[r] * ((uint32_t)key | 1);
        lots[r] = (row)(lot >> 7 << 5) | index | ((index >= (int32_t)count) & 1 << 30);
        own[r] = (row){0} + 1;
    }
    FULLY_UNROLLED
    for (size_t i = 0; i < most; i++) {
        UNROLLED
        for (size_t r = 0; r < rows; r++)
            own[r] += own[r] & (lots[r] > ((const int32_t *)lots)[i]);
    }
    UNROLLED
    for (size_t r = 0; r < rows; r++)
        ((row *)bits)[r] = own[r];
}

/* The indexes whose bits were `found`, as a mask. */
static ALWAYS_INLINE uint64_t indexes_found(const struct kernel_space *space, const uint32_t *bits,
                                            size_t most, uint64_t found)
{
    row chosen = {0};
    UNROLLED
    for (size_t r = 0; r < (most + ROW_WIDTH - 1) / ROW_WIDTH; r++)
        chosen |=
            ((const row *)space->index_bits)[r] & ((((const row *)bits)[r] & (int32_t)found) != 0);
    uint64_t mask = 0;
    UNROLLED
    for (size_t i = 0; i < ROW_WIDTH / 2; i++)
        mask |= ((const word_in_row *)&chosen)[i];
    return (uint32_t)(mask | mask >> 32);
}

static ALWAYS_INLINE void add_items(const struct kernel_space *space, family *families,
                                    const struct task *task, bool near, const uint32_t *bits)
{
    for (const struct digest *item = task->items, *end = item + task->count; item < end; item++) {
        struct list replicas = padded_replicas(item, near);
        uint32_t mask = 0;
        UNROLLED_THRICE
        for (size_t r = 0; r < replicas.count; r++)
            mask |= bits[replicas.ids[r]];
        add_item(families, space->meeting, mask);
    }
}

/* `bits` has each machine's bit. */
static ALWAYS_INLINE void add_task(const struct kernel_space *space, family *families, size_t high,
                                   const struct task *task, const uint32_t *bits)
{
    start_families(families, high);
    if (task->width == NEAR_REPLICAS)
        add_items(space, families, task, true, bits);
    else
        add_items(space, families, task, false, bits);
}

static ALWAYS_INLINE uint64_t cover_by_subsets_of(struct kernel_space *space,
                                                  const struct task *task, struct list machines,
                                                  size_t most, size_t high)
{
    uint32_t bits[SHUFFLED];
    shuffle_bits(space, task->key, machines.count, most, bits);
    for (size_t i = 0; i < machines.count; i++)
        space->bits[machines.ids[i]] = bits[i];
    add_task(space, space->families, high, task, space->bits);
    for (size_t i = 0; i < machines.count; i++)
        space->bits[machines.ids[i]] = 0;
    return indexes_found(space, bits, most, smallest_subset(space, high));
}

/* `machines` are in ascending order, and each item is on one of them. Returns the indexes of those
 * that make a smallest cover, as a mask. */
static uint64_t cover_by_subsets(struct kernel_space *space, const struct task *task,
                                 struct list machines)
{
    assert(machines.count <= MAX_SUBSET_MACHINES);
    size_t high = high_machines(machines.count);
    return high == 0   ? cover_by_subsets_of(space, task, machines, LOW_MACHINES, 0)
           : high == 4 ? cover_by_subsets_of(space, task, machines, LOW_MACHINES + 4, 4)
                       : cover_by_subsets_of(space, task, machines, MAX_SUBSET_MACHINES, high);
}

static uint64_t cover_few_masks(struct kernel_space *space, const uint64_t *items, size_t count,
                                uint64_t holders)
{
    size_t high = high_machines(count_bits(holders));
    start_families(space->families, high);
    for (size_t i = 0; i < count; i++)
        add_item(space->families, space->meeting, gather_bits(items[i], holders));
    return scatter_bits(smallest_subset(space, high), holders);
}
