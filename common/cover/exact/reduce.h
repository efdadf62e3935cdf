/* Makes an instance smaller, in ways that keep a smallest cover within reach. */
#pragma once

#include "common/cover/exact/instance.h"
#include "common/cover/exact/worklist.h"

/* Each round of folds, and each level of a search, keeps a copy of the instance. They stop at
 * this. */
enum { MAX_COPIED_BYTES = 64 << 20 };

/* One machine of a cover, by name: `machine`, or `other` if the rest of the cover has any machine
 * of `unless`. Only a fold has such a list. */
struct step {
    const struct step *earlier;
    uint32_t machine, other;
    struct list unless;
};

/* What is left to cover, and the steps that make a cover of the whole from a cover of that. */
struct remainder {
    struct instance instance;
    const struct step *last;
    size_t steps;
};

/* Adds the machine of each step to `chosen`, which covers the remainder, and goes by name. */
void retrace(const struct remainder *remainder, bool *chosen);

/* One side of an instance while it shrinks. */
struct survivors {
    struct side side;
    uint32_t *sizes;      /* how many neighbours each has left; 0 once it is gone */
    uint64_t *signatures; /* has bit n % 64 for each neighbour n that is left, and maybe others */
    struct worklist pending; /* those to look at again, since they lost a neighbour */
};

struct reduction {
    struct remainder *remainder;
    struct arena *arena;
    struct work *work;
    struct survivors items, machines;
    bool changed;
    bool infeasible; /* some item has lost all its machines */
};

/* To decide on some machines: start, take or drop each of them, and finish. That applies the rules
 * to whatever the decisions touched, and replaces the remainder with what is then left. It fails if
 * an item has no machine left, or memory ran out. */
MUST_CHECK bool reduction_start(struct reduction *reduction, struct remainder *remainder,
                                struct arena *arena, struct work *work);
void take_machine(struct reduction *reduction, uint32_t machine);
void drop_machine(struct reduction *reduction, uint32_t machine);
MUST_CHECK bool reduction_finish(struct reduction *reduction);

/* Applies the rules everywhere, for as long as there is work left. False if memory ran out. */
MUST_CHECK bool reduce(struct remainder *remainder, struct arena *arena, struct work *work);

/* Makes folds that do not touch each other, and returns whether there were any. */
bool fold(struct remainder *remainder, struct arena *arena, struct work *work);

/* Does nothing if memory ran out. */
void add_step(struct remainder *remainder, struct arena *arena, struct step step);
