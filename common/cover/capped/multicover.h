/* Covers with quorums and caps: a set of machines is a cover if all reads can be assigned to it.
 * The techniques open and close the machines of one assignment, and share the best cover. */
#pragma once

#include "common/cover/capped/assignment.h"
#include "common/cover/exact/heap.h"

struct multicover {
    struct assignment assignment;
    struct arena *arena;
    struct best_cover best;
    size_t bound;
};

static inline bool is_settled(const struct multicover *multicover)
{
    return multicover->best.span <= multicover->bound || multicover->arena->failed;
}

/* Opens the machines that are `chosen`, or all for NULL, and closes the others. */
void open_only(struct multicover *multicover, const bool *chosen);

/* The open machines must be a cover. It becomes the best, if it is smaller. */
void keep_if_smaller(struct multicover *multicover);

/* Local search from the best cover, for about `ticks`. */
void swap_machines(struct multicover *multicover, uint64_t key, int64_t ticks);

/* Branch and bound. Raises the bound, and to the best span if the search is complete. */
void branch_on_machines(struct multicover *multicover, struct attempt attempt);
