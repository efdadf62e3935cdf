/* What each machine could do for the items of one query.
 *
 * A machine is free for an item if some smallest cover of the query's other items includes it. With
 * a replica on a free machine the item adds nothing to the span, and without one it adds exactly 1.
 * One greedy cover, and the covers that differ from it in one machine, stand in for them all. */
#pragma once

#include "place/rules/draft.h"
#include "place/workload/demand.h"

struct holder {
    uint64_t free_for; /* bit i stands for the query's item i; bits past the last, for a newcomer */
    uint32_t machine;
    uint32_t held; /* how many of the query's items it holds */
};

/* Scratch space. Each array has an entry for each machine, and one more. */
struct cover_finder {
    const struct draft *draft;
    struct random *random;
    uint64_t work;   /* a measure of the time spent, which is the same in every run */
    uint64_t *holds; /* all zero between queries */
    uint32_t *machines;
    uint64_t *sets, *large_sets;
    struct holder *holders;
};

struct cover_finder cover_finder_new(const struct draft *draft, struct random *random);
void cover_finder_free(struct cover_finder *finder);

/* Lists in `holders` the machines that are free for some item or hold more than one, and returns
 * their number. The query has from 1 to MAX_PIECE items. */
size_t find_free_machines(struct cover_finder *finder, struct list query);

/* The size of the query's smallest cover, or of a good one if that takes too long to find. It is at
 * most `limit`. */
size_t smallest_span(struct cover_finder *finder, struct list query, size_t limit);
