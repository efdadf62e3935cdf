/* The inside of a solver. */
#pragma once

#include "common/solver/arena.h"
#include "common/solver/solver.h"

struct solver {
    uint32_t *marks; /* one per machine; whoever sets some clears them, which `are_clear` checks */
    struct arena arena;
};
