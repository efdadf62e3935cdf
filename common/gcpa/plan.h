/* What the real-time algorithm looks up: the clusters of each item, and the paper's array T, which
 * gives the G-part of an item in a cluster.
 *
 * Threads may share a plan that does not learn. */
#pragma once

#include "common/gcpa/clustering.h"
#include "common/gcpa/g_parts.h"
#include "common/gcpa/machine_sets.h"
#include "common/gcpa/pairs.h"

/* A plan learns G-parts for this many items and then no more, which bounds its memory. */
enum { MAX_LEARNED = 1 << 18 };

struct plan {
    const struct placement *placement;
    size_t cluster_count;

    struct pairs covers; /* T: the word of each G-part's machines in `sets` */
    struct machine_sets sets;
    size_t learned;

    /* The clusters of each item lie in `pool`, with room up to a power of two. The last entry, an
     * empty one, is for unknown items. */
    struct stretch {
        uint32_t first, count;
    } * stretches;
    uint32_t *pool;
    size_t pool_size, pool_capacity;

    /* The history's clusters, for full assignment. */
    bool with_clustering;
    struct clustering clustering;
};

static inline struct list clusters_of(const struct plan *plan, uint32_t item)
{
    struct stretch stretch = plan->stretches[MIN(item, plan->placement->items.count)];
    return (struct list){plan->pool + stretch.first, stretch.count};
}

/* These three return false if memory ran out. Free the plan even then. */
MUST_CHECK bool plan_start(struct plan *plan, const struct placement *placement,
                           bool with_clustering);

/* Clusters are numbered in the order they are added. */
MUST_CHECK bool plan_add_cluster(struct plan *plan, const struct g_parts *parts);

/* Those of the items that the cluster's T lacks become a new G-part. Queries are still assigned by
 * the history alone: the paper's algorithm "uses clusters formed in pre-processing". */
MUST_CHECK bool plan_learn(struct plan *plan, uint32_t cluster, struct list items,
                           struct list machines);

void plan_free(struct plan *plan);
