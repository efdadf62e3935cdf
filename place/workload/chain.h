/* Makes room where no single move does: one replica goes to a full machine, which passes another
 * on, and so forth until a machine has room. A swap is the chain that ends where it began. */
#pragma once

#include "place/rules/draft.h"

struct step {
    uint32_t item, from, to;
    uint32_t before; /* the index of the step that brought a replica to `from`, or NO_ID */
};

struct chain_finder {
    struct draft *draft;
    bool free_only;    /* no step may add to the data moved */
    int64_t work_left; /* the search gives up when this is spent */

    struct lists contents, members; /* the items of each machine, and of each group */
    struct step *steps;
    size_t step_count, step_capacity;
    uint64_t *surpluses;     /* for each machine: the least that a step has left it to pass on */
    uint32_t *tried, search; /* for each place in the draft's pool: the last search to try it */
};

/* While it lives, replicas may move but none may be added. */
struct chain_finder chain_finder_new(struct draft *draft);
void chain_finder_free(struct chain_finder *finder);

/* Chains pass on only those replicas that have stayed put since the last call of this. */
void list_contents(struct chain_finder *finder);

/* Looks for a chain that starts with the item's replica on `from`, brings that machine nearer to
 * its limits, and takes no other further past them. Returns its last step, or NO_ID. */
uint32_t find_chain(struct chain_finder *finder, uint32_t item, uint32_t from);
