/* Stores sets of machines so that each is named by one word, and unites them. */
#pragma once

#include "common/cover/engine.h"

/* Zero it and set the size of the cluster. Threads may share sets that nobody adds to. */
struct machine_sets {
    size_t machines;
    uint32_t *pool;
    size_t used, capacity;
};

/* The word is 0 only for an empty set. False if memory ran out. */
MUST_CHECK bool sets_add(struct machine_sets *sets, struct list machines, uint64_t *word);
void sets_free(struct machine_sets *sets);

struct set_union {
    size_t span;
    bool sorted;
    size_t open_count; /* the items that it does not hold, */
    uint32_t *open;    /* by their indexes; the caller gives room for all */
};

/* Takes a word for each item of the task, whose set is empty or holds the item. Writes their live
 * machines as the next cover of `routes`, with room after it for a machine an item. False if memory
 * ran out. */
MUST_CHECK bool unite_sets(struct engine *engine, const struct machine_sets *sets,
                           const uint64_t *words, const struct task *task, struct routes *routes,
                           struct set_union *result);
