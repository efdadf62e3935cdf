/* Where queries go in general: the best guide for an item whose own past says little. */
#pragma once

#include "place/workload/free_machines.h"

/* Items that the history never saw keep company of their own, often each other's. So they are
 * judged by the queries in which it met an item for the only time. */
enum item_kind { SEEN_ITEMS, UNSEEN_ITEMS, ITEM_KINDS };

struct item_pool {
    uint32_t *items;
    size_t count;
};

struct traffic {
    const struct demand *demand;
    struct item_pool by_rate; /* each item, about as often as its rate says */
    struct item_pool unseen, seen_once;

    /* The chance that two machines are both free for an item that joins a query; on the diagonal,
     * that one is. In a very large cluster several machines share a row. */
    float *both_free[ITEM_KINDS];
    size_t side; /* a power of two */
};

struct traffic traffic_new(const struct demand *demand, size_t machines);
void traffic_free(struct traffic *traffic);

/* Blends a sample of queries under the present draft into the chances. */
void traffic_survey(struct traffic *traffic, struct cover_finder *finder);

static inline float *both_free(const struct traffic *traffic, enum item_kind kind, uint32_t a,
                               uint32_t b)
{
    size_t last = traffic->side - 1;
    return &traffic->both_free[kind][(a & last) * traffic->side + (b & last)];
}
