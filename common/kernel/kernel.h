/* The quick methods of covering, which work on bits. kernel.c is compiled once for each instruction
 * set, and every kernel gives the same covers.
 *
 * Each method takes tasks of the shapes that it names, and needs room in their routes for as many
 * machines as they have items. */
#pragma once

#include "common/cover/task.h"

enum {
    MASK_BITS = 64,
    MAX_WIDTH = 12, /* with more replicas of an item, lists are faster than masks of items */
    MAX_LANE_ITEMS = 1024,
    MAX_SUBSET_MACHINES = 22 /* the method takes 2^(machines - 3) bytes */
};

/* One thread's scratch space. NULL if memory ran out. */
struct kernel_space *kernel_space_new(size_t machines);
void kernel_space_free(struct kernel_space *space);

/* Keeps the trying of subsets within about so many microseconds for one task. */
void kernel_space_set_budget(struct kernel_space *space, uint64_t budget);

typedef void method_function(struct kernel_space *space, struct tasks tasks);

struct method {
    method_function *greedy, *pruned_greedy;
    method_function *prune; /* the covers that the routes have, in any order */

    /* Gives each task a proven smallest cover, if that takes no search. It leaves the other routes
     * as they are. */
    method_function *smallest;
};

struct kernel {
    const char *name;

    /* For up to MASK_BITS machines in the cluster, and MAX_LANE_ITEMS items. */
    struct method machine_masks;

    /* For any number of machines, and up to MASK_BITS items of up to MAX_WIDTH replicas. */
    struct method item_masks;

    /* A `smallest` for up to MASK_BITS machines in the cluster, and any number of items. */
    method_function *subsets;

    /* A smallest cover of items that are masks within up to MAX_SUBSET_MACHINES `holders`. Ties go
     * by the order of the bits. */
    uint64_t (*cover_few_masks)(struct kernel_space *space, const uint64_t *items, size_t count,
                                uint64_t holders);
};

extern const struct kernel kernel_scalar, kernel_avx2, kernel_avx512, kernel_neon;

/* The fastest kernel that this CPU runs. */
const struct kernel *best_kernel(void);

/* Those that it runs, from the slowest on. NULL past the last. */
const struct kernel *usable_kernel(size_t index);
