/* The inside of a kernel's scratch space. */
#pragma once

#include "common/kernel/kernel.h"

enum { MAX_LANES = 8, MAX_WAYS = 3 };

/* A set of subsets of LOW_MACHINES machines, with a bit for each, the smallest first. */
enum { LOW_MACHINES = 8, LOW_SUBSETS = 1 << LOW_MACHINES };
typedef uint64_t family __attribute__((vector_size(LOW_SUBSETS / 8), aligned(LOW_SUBSETS / 8)));

/* MAX_SUBSET_MACHINES in whole vectors. */
enum { SHUFFLED = 24 };

/* A machine's lot has its id in the lowest bits, then a 1, and random bits from LOT_SHIFT on.
 * Multiplying it by a factor that is 1 below there draws other random bits. */
enum { LOT_SHIFT = MACHINE_BITS + 1, SIZE_SHIFT = 56 };

enum step { STEP_GREEDY = 1, STEP_PRUNE = 2, STEP_SMALLEST = 4 };

struct kernel_space {
    _Alignas(64) uint64_t
        lanes[MAX_LANES * MAX(2 * MAX_LANE_ITEMS * MAX_WAYS, 4 * MASK_BITS * (MAX_WIDTH + 2))];

    family meeting[LOW_SUBSETS]; /* for each subset, those that meet it */
    uint8_t subset_at[LOW_SUBSETS];
    uint8_t size_at[LOW_SUBSETS + 1]; /* the last is larger than any cover */
    family *families;                 /* one for each subset of the other machines */
    size_t subset_machines;           /* the most that the budget allows */

    /* For shuffling: each index, its bit, and a random factor. */
    uint32_t indexes[SHUFFLED], index_bits[SHUFFLED], index_lots[SHUFFLED];

    struct digest rest[MAX_LANE_ITEMS]; /* the items that forced machines leave */

    /* A word for each machine. */
    size_t machines;
    uint64_t *marks; /* all zero between queries, */
    uint32_t *bits;  /* and so are these */
    uint64_t *lots;  /* never change */
};
