/* What a client sends: the items to ask of each machine of a cover. */
#pragma once

#include "common/base/lists.h"

/* Forgets the lists, and makes room for those of one query. */
MUST_CHECK static inline bool reserve_requests(struct lists *requests, size_t span, size_t reads)
{
    requests->count = requests->total = 0;
    return lists_reserve(requests, span + 1, reads);
}

/* Makes a list for each of the cover's `span` machines, and a last one of the unserved items, each
 * in the query's order. `places` are as router_assign gives them. */
void list_requests(struct lists *requests, struct list query, const uint32_t *places, size_t quorum,
                   size_t span);
