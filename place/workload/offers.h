/* What each machine could do for the items of one query.
 *
 * A machine is free for an item if some smallest cover of the query's other items includes it. With
 * a replica on a free machine the item adds nothing to the span, and without one it adds exactly 1.
 * One greedy cover, and the covers that differ from it in one machine, stand in for them all. */
#pragma once

#include "place/rules/draft.h"
#include "place/workload/demand.h"

struct offer {
    uint64_t free_for; /* bit i stands for the query's item i; bits past the last, for a newcomer */
    uint32_t machine;
    uint32_t held; /* how many of the query's items it holds */
};

/* Scratch space. Each array has an entry for each machine, and one more. */
struct offer_finder {
    const struct draft *draft;
    struct random *random;
    uint64_t work;   /* a measure of the time spent, which is the same in every run */
    uint64_t *holds; /* all zero between queries */
    uint32_t *holders;
    uint64_t *sets, *large_sets;
    struct offer *offers;
};

struct offer_finder offer_finder_new(const struct draft *draft, struct random *random);
void offer_finder_free(struct offer_finder *finder);

/* Lists in `offers` the machines that are free for some item or hold more than one, and returns
 * their number. The query has from 1 to MAX_PIECE items. */
size_t find_offers(struct offer_finder *finder, struct list query);

/* The size of the query's smallest cover, or of a good one if that takes too long to find. */
size_t smallest_span(struct offer_finder *finder, struct list query);
