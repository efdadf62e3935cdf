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

static uint64_t smallest_subset_of_many(const struct kernel_space *space, family *families,
                                        size_t high)
{
    if (high <= 4)
        __builtin_unreachable();
    return smallest_subset_within(space, families, high);
}

static ALWAYS_INLINE uint64_t smallest_subset(const struct kernel_space *space, family *families,
                                              size_t high)
{
    return high == 0   ? smallest_subset_within(space, families, 0)
           : high == 4 ? smallest_subset_within(space, families, 4)
                       : smallest_subset_of_many(space, families, high);
}

/* Rounded up, so that the usual sizes share their code and its branches. */
static inline size_t high_machines(size_t machines)
{
    return machines <= LOW_MACHINES ? 0 : MAX(machines - LOW_MACHINES, 4);
}

/* A number for each machine whose subsets are tried, by its place among them. A shift takes the
 * sign of a difference, since compilers take a comparison apart where vectors are shorter. */
typedef uint16_t row __attribute__((vector_size(2 * MAX_SUBSET_MACHINES), may_alias));
typedef int16_t signed_row __attribute__((vector_size(sizeof(row))));
#define IF_NEGATIVE(x) ((row)((signed_row)(x) >> 15))
static const row PLACES = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};

/* Gives the first `count` of `most` places the bits below `count`, in a random order: each draws a
 * lot, and its bit is the number of lower lots. */
static ALWAYS_INLINE void shuffle_bits(uint64_t key, size_t count, size_t most, row *bits)
{
    family words = {key, mix(key), most > 8 ? draw(key, 0) : 0, most > 12 ? draw(key, 1) : 0};
    row unused = IF_NEGATIVE((uint16_t)(count - 1) - PLACES), own = (row){0} + 1;
    row lots = (unused & 0x4000) | ((row)words & 0x3ff0) | PLACES;
    FULLY_UNROLLED
    for (size_t i = 0; i < most; i++)
        own += own & IF_NEGATIVE(lots[i] - lots);
    *bits = own;
}

/* The places whose bits were `found`, as a mask. */
static ALWAYS_INLINE uint64_t places_found(const row *bits, uint64_t found)
{
    uint64_t words[4];
    row met = *bits & (uint16_t)found, chosen = IF_NEGATIVE(met | -met) & ((row){0} + 1) << PLACES;
    memcpy(words, &chosen, sizeof words);
    return (words[0] | words[1] | words[2] | words[3]) * 0x0001000100010001 >> 48;
}

/* `bits` has each machine's bit. An item that `forced` covers goes to a family beyond the others.
 */
static ALWAYS_INLINE void add_items(const struct kernel_space *space, family *families, size_t high,
                                    const struct task *task, bool near, const uint16_t *bits,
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

enum { TOGETHER = 8 };

/* One task on its way through the steps. */
struct trial {
    const struct task *task;
    uint64_t forced, machines; /* the subsets of `machines` are tried, on what `forced` leaves */
    uint64_t found;
    row bits;
};

static ALWAYS_INLINE void start_trial(struct trial *trial, const struct task *task, uint64_t forced,
                                      uint64_t machines)
{
    trial->task = task;
    trial->forced = forced;
    trial->machines = machines;
}

static ALWAYS_INLINE void add_trial(const struct kernel_space *space, family *families, size_t high,
                                    const struct trial *trial, size_t most)
{
    const bool near = trial->task->width == NEAR_REPLICAS;
    start_families(families, high);
    if (near && trial->machines == bit(space->machines) - 1) {
        add_items(space, families, high, trial->task, true, (const uint16_t *)&trial->bits, 0);
        return;
    }
    row by_id[MASK_BITS / MAX_SUBSET_MACHINES + 1];
    UNROLLED
    for (size_t r = 0; r < LENGTH(by_id) - 1; r++)
        by_id[r] = (row){0};
    uint16_t *bits = (uint16_t *)by_id;
    uint64_t rest = trial->machines;
    FULLY_UNROLLED
    for (size_t i = 0; i < most; i++, rest = all_but_first(rest))
        bits[choose(rest, first_bit_or_any(rest), MASK_BITS)] = trial->bits[i];
    if (near)
        add_items(space, families, high, trial->task, true, bits, trial->forced);
    else
        add_items(space, families, high, trial->task, false, bits, trial->forced);
}

/* Each step waits long for the one before, so several tasks take it in turn. */
static ALWAYS_INLINE void try_subsets(struct kernel_space *space, struct trial *trials,
                                      size_t count, struct routes *routes, size_t high)
{
    const size_t most = high > 4 ? MAX_SUBSET_MACHINES : LOW_MACHINES + high;
    const size_t stride = bit(high) + 1;
    for (struct trial *trial = trials; trial < trials + count; trial++)
        shuffle_bits(trial->task->key, count_bits(trial->machines), most, &trial->bits);
    for (size_t t = 0; t < count; t++)
        add_trial(space, space->families + t * stride, high, &trials[t], most);
    for (size_t t = 0; t < count; t++)
        trials[t].found = smallest_subset(space, space->families + t * stride, high);
    for (const struct trial *trial = trials; trial < trials + count; trial++) {
        uint64_t chosen = places_found(&trial->bits, trial->found);
        keep_mask(routes, trial->task->route, trial->forced | scatter_bits(chosen, trial->machines),
                  true);
    }
}

static void try_subsets_with(struct kernel_space *space, struct trial *trials, size_t count,
                             struct routes *routes, size_t high)
{
    for (size_t some; count; count -= some, trials += some) {
        some = high > 4 ? 1 : MIN(count, TOGETHER);
        if (high == 0)
            try_subsets(space, trials, some, routes, 0);
        else if (high == 4)
            try_subsets(space, trials, some, routes, 4);
        else
            try_subsets(space, trials, 1, routes, high);
    }
}

static void subsets_of_cluster(struct kernel_space *space, struct tasks tasks)
{
    assert(space->machines <= MAX_SUBSET_MACHINES);
    struct trial trials[MAX_ALIKE];
    for (size_t t = 0; t < tasks.count; t++)
        start_trial(&trials[t], &tasks.each[t], 0, bit(space->machines) - 1);
    try_subsets_with(space, trials, tasks.count, tasks.routes, high_machines(space->machines));
}

/* The tasks with no high machines are listed from the front, and those with four from the back. */
static void subsets_of_shared(struct kernel_space *space, struct tasks tasks)
{
    struct trial trials[MAX_ALIKE + 2], *end = trials + LENGTH(trials), *low = trials, *high = end;
    for (size_t t = 0; t < tasks.count; t++) {
        size_t machines = count_bits(space->shared[t]);
        start_trial(low, &tasks.each[t], space->forced[t], space->shared[t]);
        start_trial(high - 1, &tasks.each[t], space->forced[t], space->shared[t]);
        low += machines && machines <= LOW_MACHINES;
        high -= machines > LOW_MACHINES && machines <= LOW_MACHINES + 4;
    }
    try_subsets_with(space, trials, (size_t)(low - trials), tasks.routes, 0);
    try_subsets_with(space, high, (size_t)(end - high), tasks.routes, 4);
}

static bool subsets_of_core(struct kernel_space *space, struct core *core, struct attempt *attempt,
                            double share)
{
    assert(core->size <= MAX_SUBSET_MACHINES);
    size_t high = high_machines(core->size);
    start_families(space->families, high);
    for (size_t i = 0; i < core->count; i++)
        add_item(space->families, space->meeting, gather_bits(core->items[i], core->machines));
    improve_core(core, scatter_bits(smallest_subset(space, space->families, high), core->machines));
    attempt->done += share;
    return true;
}
