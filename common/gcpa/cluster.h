/* A cluster of queries, known by its size and the depth of its items: in how many of its queries
 * they are. */
#pragma once

#include "common/base/lists.h"
#include "common/base/random.h"
#include "common/gcpa/entropy.h"

/* A slot of a cluster's table of items. It is free if the depth is 0. */
struct member {
    uint32_t item : 31, posted : 1;
    uint32_t depth;
};

/* Zeroed, it is empty. */
struct cluster {
    uint32_t size;
    uint32_t member_count, slot_count;
    uint32_t posted_until; /* the last size for which its postings hold; 0 if it has none */
    int64_t miss_cost;     /* what size × entropy would grow by for a query with no items */
    struct member *members;
    struct layers *layers; /* how many items have each depth; only if there are many items */
};

/* The item's slot, or the free one that it would take. The cluster must not be empty. */
static inline struct member *member_of(const struct cluster *cluster, uint32_t item)
{
    size_t at = (item * GOLDEN >> 32) * cluster->slot_count >> 32;
    while (cluster->members[at].depth && cluster->members[at].item != item)
        at = at + 1 == cluster->slot_count ? 0 : at + 1;
    return &cluster->members[at];
}

/* Adds `queries` queries. Between them they have items.ids[i] depths[i] times, or once if `depths`
 * is NULL. False if memory ran out. */
MUST_CHECK bool cluster_add(struct cluster *cluster, const struct entropy_steps *steps,
                            uint32_t queries, struct list items, const uint32_t *depths);

void cluster_free(struct cluster *cluster);
