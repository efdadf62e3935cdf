/* Covers over at most 64 machines. An item is the mask of its replicas, and a cover is a mask. */
#pragma once

#include "common/base/bits.h"
#include "common/kernel/kernel.h"
#include "common/solver/work.h"

/* What ends a search once few machines are left. */
struct kernel_at_hand {
    const struct kernel *kernel; /* may be NULL */
    struct kernel_space *space;
};

/* The search keeps a copy of the items for each machine that it has taken. */
enum { SEARCH_LEVELS = 65 };

struct mask_cover {
    uint64_t mask;
    size_t span;
    struct kernel_at_hand finisher;
};

/* Looks for covers of a smaller span than `best`, and puts each that it finds there. Returns
 * whether the search, which is this `share` of the attempt, was complete.
 *
 * `items` is overwritten, and has room for SEARCH_LEVELS copies. Ties go by the order of the items
 * and of the bits, so the caller must have made both random. */
bool search_masks(uint64_t *items, size_t count, struct attempt *attempt, double share,
                  struct mask_cover *best);

static inline uint64_t all_but_first(uint64_t machines)
{
    return machines & (machines - 1);
}

/* `machines` if there is just one, or else none. */
static inline uint64_t if_single(uint64_t machines)
{
    return all_but_first(machines) ? 0 : machines;
}

/* Whether there are at most two. */
static inline bool is_pair(uint64_t machines)
{
    return !all_but_first(all_but_first(machines));
}
