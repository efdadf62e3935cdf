/* The inside of a solver. */
#pragma once

#include "common/solver/arena.h"
#include "common/solver/solver.h"

struct solver {
    uint32_t *marks; /* one per machine; whoever sets some clears them, which `are_clear` checks */
    struct arena arena;
};

/* The heart of `solve`, which leaves the arena as filled. `found` is in the arena, has a bound, and
 * may have spare machines if it is not proven. False if there was no work for it, or no memory. */
bool search_cover(struct solver *solver, const struct problem *problem, const struct cover *start,
                  struct work *work, struct cover *found);
