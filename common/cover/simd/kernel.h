/* The techniques that work on bits. kernel.c is compiled once for each instruction set, and every
 * kernel gives the same covers for the same work. */
#pragma once

#include "common/cover/simd/core.h"
#include "common/cover/task.h"
#include "common/cover/work.h"

enum {
    MAX_ALIKE = 48,          /* tasks at once: a multiple of what every kernel has in its lanes */
    MAX_LANE_ITEMS = 200,    /* a longer query is done sooner with all the lanes to itself */
    MAX_WIDTH = 12,          /* with more replicas of an item, lists beat masks of items */
    MAX_SUBSET_MACHINES = 16 /* their subsets take 2^(machines - 3) bytes */
};

/* One thread's scratch space. NULL if memory ran out. */
struct kernel_space *kernel_space_new(size_t machines);
void kernel_space_free(struct kernel_space *space);

/* A word for each machine, which others may borrow. They are all zero between uses. */
uint64_t *kernel_words(struct kernel_space *space);

enum greedy_step { STEP_TAKE = 1, STEP_PRUNE = 2 };

/* These two need up to MAX_ALIKE tasks, and room in the routes for as many machines as they have
 * items. Without STEP_TAKE, greedy starts from the covers that the routes have, in any order. */
typedef void greedy_function(struct kernel_space *space, struct tasks tasks, unsigned steps);
typedef void batch_function(struct kernel_space *space, struct tasks tasks);

/* Improves the core's best cover, and returns whether none is smaller. Its tree is this `share` of
 * the attempt. */
typedef bool core_function(struct kernel_space *space, struct core *core, struct attempt *attempt,
                           double share);

struct kernel {
    const char *name;

    /* One for each layout; see engine.h. */
    greedy_function *greedy_on_machine_masks, *greedy_on_long_masks, *greedy_on_item_masks;

    /* Each gives a route machines that some smallest cover has. It is proven if they are all. */
    batch_function *subsets_of_cluster; /* of up to MAX_SUBSET_MACHINES */
    batch_function *forced_machines;    /* on masks of machines */
    batch_function *subsets_of_shared;  /* after that, for the tasks that have up to 12 left */
    batch_function *dominant_machines;  /* on masks of items */

    /* Takes a core with its items and key. Drops the replicas that are not worth having, shuffles
     * the bits, and fills in the rest. */
    void (*shuffle_core)(struct core *core);

    core_function *subsets; /* of up to MAX_SUBSET_MACHINES; it needs no work */
    core_function *walk, *leave_out;
    core_function *take_or_ban; /* of up to MAX_MASKS items */
};

extern const struct kernel kernel_scalar, kernel_avx2, kernel_avx512, kernel_neon;

/* The fastest kernel that this CPU runs. */
const struct kernel *best_kernel(void);

/* Those that it runs, from the slowest on. NULL past the last. */
const struct kernel *usable_kernel(size_t index);
