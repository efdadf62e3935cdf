/* The inside of a kernel's scratch space. */
#pragma once

#include "common/cover/simd/kernel.h"

enum { MAX_WAYS = 3 };

/* A set of subsets of LOW_MACHINES machines, with a bit for each, the smallest first. */
enum { LOW_MACHINES = 8, LOW_SUBSETS = 1 << LOW_MACHINES };
typedef uint64_t family __attribute__((vector_size(LOW_SUBSETS / 8), aligned(LOW_SUBSETS / 8)));

/* A machine's lot has its id in the lowest bits, then a 1, and random bits from LOT_SHIFT on.
 * Multiplying it by a factor that is 1 below there draws other random bits. */
enum { LOT_SHIFT = MACHINE_BITS + 1, SIZE_SHIFT = 56 };

/* See conflicts.h. A row has, for each machine, the mask of those that it conflicts with. */
struct conflicts {
    uint32_t machines, stride; /* the words of a row */
    uint8_t bits[MASK_BITS];   /* the core's bit for each machine here */
    uint64_t free;             /* the machines that are no item's only one */
    uint64_t *wide;            /* the items with five replicas or more */
    size_t wide_count;
    bool has_fourths;

    /* The row that always holds, one for each machine of a set, and one for each two. */
    _Alignas(64) uint64_t pairs[MASK_BITS];
    uint64_t thirds[MASK_BITS * MASK_BITS];
    uint64_t fourths[MASK_BITS * MASK_BITS / 2 * MASK_BITS];
};

struct kernel_space {
    _Alignas(64) uint64_t
        lanes[MAX(2 * (MAX_MASKS + MAX_LANES), MAX_LANES * 4 * MASK_BITS * (MAX_WIDTH + 2))];

    /* For each task that was last given its forced machines: those, and the shared ones left. */
    _Alignas(64) uint64_t forced[MAX_ALIKE], shared[MAX_ALIKE];

    struct conflicts conflicts;

    family meeting[LOW_SUBSETS]; /* for each subset, those that meet it */
    uint8_t subset_at[LOW_SUBSETS];
    uint8_t size_at[LOW_SUBSETS + 1]; /* the last is larger than any cover */

    /* One for each subset of the other machines, of one task or of several, and two to spare. */
    family families[(1 << (MAX_SUBSET_MACHINES - LOW_MACHINES)) + 2];

    /* A word for each machine. */
    size_t machines;
    uint64_t *marks; /* all zero between queries */
    uint64_t *lots;  /* never change */
};
