/* The paper's simpleEntropy. A query is eligible for a cluster if a share of at least theta2 of its
 * items is common there. It joins the eligible cluster whose size × entropy grows least, the oldest
 * of them in a tie, or else starts a new one. */
#pragma once

#include "common/gcpa/clustering.h"

/* Scratch space, so that threads can choose from one clustering. Zeroed, it is ready. */
struct chooser {
    /* Each item of a query earns this many steps, which its choice or a later one may spend; 0 sets
     * no limit. A step is a look at one posting, or as much work. */
    uint64_t steps_per_item, steps_left;
    uint64_t cut_short; /* how many choices ran out of steps, and took the best found so far */

    struct recent_query *recent; /* by the hash of their items */
    uint32_t *hits;              /* for each cluster; all zero between queries */
    uint32_t *candidates;
    uint64_t *keys;
    uint64_t *signatures;
    size_t hits_capacity, candidates_capacity, keys_capacity, signatures_capacity;
};

/* How much size × entropy would grow, in units of ENTROPY_ONE, if the query joined the cluster. */
int64_t entropy_growth(const struct clustering *clustering, uint32_t id, struct list query);

/* Finds the cluster that the query would join, or NO_CLUSTER. False if memory ran out. */
MUST_CHECK bool choose_cluster(const struct clustering *clustering, struct chooser *chooser,
                               struct list query, uint32_t *cluster);

/* Puts the query in its cluster. False if memory ran out. */
MUST_CHECK bool simple_entropy(struct clustering *clustering, struct chooser *chooser,
                               struct list query, uint32_t *cluster);

/* Grants the steps of so many items. choose_cluster does that for its query. */
void chooser_earn(struct chooser *chooser, size_t items);

void chooser_free(struct chooser *chooser);
