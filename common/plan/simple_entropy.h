/* The paper's simpleEntropy. A query is eligible for a cluster if a share of at least theta2 of its
 * items is common there. It joins the eligible cluster whose size × entropy grows least, the oldest
 * of them in a tie, or else starts a new one. */
#pragma once

#include "common/plan/clustering.h"

/* Scratch space, so that threads can choose from one clustering. Zeroed, it is ready. */
struct chooser {
    /* The most steps that a choice may take for each item of the query; 0 sets no limit. A step is
     * a look at a posting, or at an item of a cluster. */
    uint64_t max_steps;
    uint64_t cut_short; /* how many choices ran out of steps, and took the best found so far */

    uint32_t *hits; /* for each cluster; all zero between queries */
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

void chooser_free(struct chooser *chooser);
