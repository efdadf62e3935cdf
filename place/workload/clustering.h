/* Agglomerative clustering of the items by average linkage, with many merges in each round. A
 * cluster is named by one of its items. */
#pragma once

#include "place/rules/draft.h"
#include "place/workload/demand.h"

struct item_cluster {
    uint32_t head; /* the cluster that took this one in; itself until then */
    uint32_t size; /* in items */
    uint64_t data; /* the sum of their sizes, if there is a draft */
    double load;
    uint32_t round; /* the last in which it merged */
    float tie;      /* to the cluster that is looking for a partner */

    /* For lining up. */
    uint32_t rank; /* where its head stands in the line */
    float pull;    /* towards the end of the line, less that towards the start */
};

struct item_clustering {
    size_t items;
    struct item_cluster *clusters;

    /* If not NULL, only items with the same machines merge, and only into a small part of one. */
    const struct draft *draft;

    struct proposal *proposals;
    uint32_t *neighbours;
    struct random *random;
};

/* Each item starts as a cluster. */
struct item_clustering item_clustering_new(const struct demand *demand, const struct draft *draft,
                                           struct random *random);
void item_clustering_free(struct item_clustering *clustering);

/* `queries` name clusters, and rounds count from 1. */
void merge_round(struct item_clustering *clustering, const struct lists *queries, uint32_t round);

/* The queries as sets of the last round's clusters, without those that lie within one. */
struct lists contract(const struct item_cluster *clusters, const struct lists *queries);
