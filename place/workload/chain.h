/* Makes room where no single move does: one replica goes to a full machine, which passes another
 * on, and so forth until a machine has room. A swap is the chain that ends where it began. */
#pragma once

#include "place/workload/draft.h"

struct chain_finder {
    struct draft *draft;
    bool free_only;        /* no step may add to the data moved */
    int64_t work_left;     /* the search gives up when this is spent */
    struct lists contents; /* the items of each machine */
    struct link *links;    /* one for each machine */
};

struct chain_finder chain_finder_new(struct draft *draft);
void chain_finder_free(struct chain_finder *finder);

/* Takes some data off `machine`, and takes no other machine past its limit or further past it.
 * False if no chain was found; `contents` is then up to date. */
bool relieve_by_chain(struct chain_finder *finder, uint32_t machine);
