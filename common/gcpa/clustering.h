/* Clusters of queries, and their index. An item is common in a cluster if a share of at least
 * theta1 of the cluster's queries have it. */
#pragma once

#include "common/gcpa/cluster.h"
#include "common/gcpa/postings.h"

/* Numbers, since --help prints them. */
#define DEFAULT_THETA1 0.3
#define DEFAULT_THETA2 0.5

#define NO_CLUSTER UINT32_MAX

/* Zero it and set the first three. */
struct clustering {
    double theta1, theta2;
    uint64_t max_size; /* 0 sets no limit */

    struct cluster *clusters;
    size_t count, capacity;
    uint32_t first_open; /* all before it are full */

    struct postings postings;
    struct entropy_steps steps;
    uint64_t *keys; /* scratch space */
    size_t keys_capacity;
};

static inline bool is_common(const struct clustering *clustering, uint32_t depth, uint32_t size)
{
    return (double)depth / size >= clustering->theta1;
}

static inline bool is_full(const struct clustering *clustering, const struct cluster *cluster)
{
    return cluster->size == clustering->max_size || cluster->size == UINT32_MAX - 1;
}

/* With a threshold of 0, even a cluster that shares no item with a query is eligible. */
static inline bool uses_index(const struct clustering *clustering)
{
    return clustering->theta1 > 0 && clustering->theta2 > 0;
}

/* As cluster_add, to a new cluster if `id` is the count. */
MUST_CHECK bool clustering_add(struct clustering *clustering, uint32_t id, uint32_t queries,
                               struct list items, const uint32_t *depths);

void clustering_free(struct clustering *clustering);
