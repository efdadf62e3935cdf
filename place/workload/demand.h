/* The past queries in the form that the search needs, and what they predict. */
#pragma once

#include "common/base/lists.h"
#include "common/base/random.h"

/* With no more items than this, a set of a query's items is one word. */
enum { MAX_PIECE = 64 };

struct demand {
    size_t items;

    /* A longer query is dealt into pieces, which share its weight of 1. A query of one item is left
     * out, since its span is 1 wherever the item lies: it counts only in `loads`. */
    struct lists queries;
    float *weights;

    struct lists mentions; /* for each item, the queries that name it */
    uint8_t *positions;    /* for each mention, where in its query the item stands */

    float *rates; /* for each item, the mentions to expect in as many queries again */
    float unseen_rate;
    float *loads; /* for each item, its part of the past queries, each split among its items */
    float *reads; /* for each item, how many past queries name it, or else its rate */
    double total_rate, total_load;

    /* How many mentions an item needs before its own past says as much about its future as the past
     * of all items does. */
    float prior_weight;

    /* The odds that a companion which comes again does so by chance, as a hot item does. */
    float chance_odds;
};

struct demand demand_new(const struct lists *queries, size_t items, struct random *random);
void demand_free(struct demand *demand);

static inline size_t times_seen(const struct demand *demand, size_t item)
{
    return list_at(&demand->mentions, item).count;
}
