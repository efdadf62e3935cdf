/* A smallest cover among few machines, by trying all their subsets at once.
 *
 * The machines are shuffled, so that none is favoured, and split into eight low ones and the high
 * rest. For each set X of high machines, a family of 256 bits says which sets of low machines
 * complete a cover that lacks just X: those that meet every item whose high machines are all in X.
 * An item costs one AND, into the family of its own high machines. Each family then takes in those
 * of its subsets, at a cost that does not depend on the number of items. */
#pragma once

#include "common/cover/simd/lanes.h"
#include "common/cover/simd/space.h"

/* Some numbers of an array, anywhere in it. */
typedef int32_t row __attribute__((vector_size(LANES > 2 ? 32 : 16), aligned(4), may_alias));
typedef uint32_t unsigned_row __attribute__((vector_size(sizeof(row)), aligned(4), may_alias));
typedef uint64_t word_in_row __attribute__((aligned(4), may_alias));
enum { ROW_WIDTH = sizeof(row) / sizeof(int32_t) };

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

/* `bits` has each machine's bit. An item that `forced` covers goes to a family beyond the others.
 */
static ALWAYS_INLINE void add_items(const struct kernel_space *space, family *families, size_t high,
                                    const struct task *task, bool near, const uint32_t *bits,
                                    uint64_t forced)
{
    for (const struct digest *item = task->items, *end = item + task->count; item < end; item++) {
        struct list replicas = padded_replicas(item, near);
        uint32_t mask = 0;
        UNROLLED_THRICE
        for (size_t r = 0; r < replicas.count; r++)
            mask |= bits[replicas.ids[r]];
        add_item(families, space->meeting, item->mask & forced ? bit(LOW_MACHINES + high) : mask);
    }
}

/* One task on its way through the steps. */
struct trial {
    const struct task *task;
    uint64_t forced, machines; /* the subsets of `machines` are tried, on what `forced` leaves */
    uint64_t found;
    uint32_t bits[SHUFFLED]; /* for each of those machines, by its place among them */
};

/* Each step waits long for the one before, so several tasks take it in turn. Where the machines are
 * the `whole` cluster, a machine's place is its id. */
static ALWAYS_INLINE void try_subsets(struct kernel_space *space, struct trial *trials,
                                      size_t count, struct routes *routes, size_t high, bool whole)
{
    const size_t most = high > 4 ? MAX_SUBSET_MACHINES : LOW_MACHINES + high;
    const size_t stride = ((size_t)1 << high) + 1;
    for (struct trial *trial = trials; trial < trials + count; trial++)
        shuffle_bits(space, trial->task->key, count_bits(trial->machines), most, trial->bits);
    for (size_t t = 0; t < count; t++) {
        const struct trial *trial = &trials[t];
        uint32_t by_id[MASK_BITS + 1];
        const uint32_t *bits = whole ? trial->bits : by_id;
        FULLY_UNROLLED
        for (size_t r = 0; !whole && r < MASK_BITS / ROW_WIDTH; r++)
            ((row *)by_id)[r] = (row){0};
        uint64_t rest = trial->machines;
        FULLY_UNROLLED
        for (size_t i = 0; !whole && i < most; i++, rest = all_but_first(rest))
            by_id[rest ? first_bit(rest) : MASK_BITS] = trial->bits[i];

        family *families = space->families + t * stride;
        uint64_t forced = whole ? 0 : trial->forced;
        start_families(families, high);
        if (trial->task->width == NEAR_REPLICAS)
            add_items(space, families, high, trial->task, true, bits, forced);
        else
            add_items(space, families, high, trial->task, false, bits, forced);
    }
    for (size_t t = 0; t < count; t++)
        trials[t].found = high > 4
                              ? smallest_subset_of_many(space, high)
                              : smallest_subset_within(space, space->families + t * stride, high);
    for (const struct trial *trial = trials; trial < trials + count; trial++) {
        uint64_t places = indexes_found(space, trial->bits, most, trial->found);
        keep_mask(routes, trial->task->route,
                  whole ? places : trial->forced | scatter_bits(places, trial->machines), true);
    }
}

static void subsets_of_cluster(struct kernel_space *space, struct tasks tasks)
{
    assert(space->machines <= MAX_SUBSET_MACHINES);
    struct trial trials[8];
    const size_t high = high_machines(space->machines), together = high > 4 ? 1 : LENGTH(trials);
    for (size_t first = 0; first < tasks.count; first += together) {
        size_t count = MIN(tasks.count - first, together);
        for (size_t t = 0; t < count; t++) {
            trials[t].task = &tasks.each[first + t];
            trials[t].machines = bit(space->machines) - 1;
        }
        if (high == 0)
            try_subsets(space, trials, count, tasks.routes, 0, true);
        else if (high == 4)
            try_subsets(space, trials, count, tasks.routes, 4, true);
        else
            try_subsets(space, trials, 1, tasks.routes, high, true);
    }
}

/* The tasks with no high machines are listed from the front, and those with four from the back. */
static void subsets_of_shared(struct kernel_space *space, struct tasks tasks)
{
    struct trial trials[MAX_ALIKE + 2], *low = trials, *high = trials + MAX_ALIKE + 1;
    for (size_t t = 0; t < tasks.count; t++) {
        size_t machines = count_bits(space->shared[t]);
        low->task = high->task = &tasks.each[t];
        low->forced = high->forced = space->forced[t];
        low->machines = high->machines = space->shared[t];
        low += machines - 1 < LOW_MACHINES;
        high -= machines - 1 - LOW_MACHINES < 4;
    }
    try_subsets(space, trials, (size_t)(low - trials), tasks.routes, 0, false);
    try_subsets(space, high + 1, (size_t)(trials + MAX_ALIKE + 1 - high), tasks.routes, 4, false);
}

static ALWAYS_INLINE void subsets_of_core_with(struct kernel_space *space, struct core *core,
                                               size_t high)
{
    start_families(space->families, high);
    for (size_t i = 0; i < core->count; i++)
        add_item(space->families, space->meeting, gather_bits(core->items[i], core->machines));
    uint64_t found = high > 4 ? smallest_subset_of_many(space, high)
                              : smallest_subset_within(space, space->families, high);
    improve_core(core, scatter_bits(found, core->machines));
}

static bool subsets_of_core(struct kernel_space *space, struct core *core, struct attempt *attempt,
                            double share)
{
    assert(count_bits(core->machines) <= MAX_SUBSET_MACHINES);
    size_t high = high_machines(count_bits(core->machines));
    if (high == 0)
        subsets_of_core_with(space, core, 0);
    else if (high == 4)
        subsets_of_core_with(space, core, 4);
    else
        subsets_of_core_with(space, core, high);
    attempt->done += share;
    return true;
}
