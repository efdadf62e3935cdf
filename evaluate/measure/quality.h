/* A stream of clusters, and the paper's measures of their quality.
 *
 * An item's probability in a cluster is the share of the cluster's queries that hold it. A
 * cluster's average probability is the mean of that over every mention of an item in its
 * queries. */
#pragma once

#include "common/reader/reader.h"
#include "evaluate/measure/histogram.h"

enum { PROBABILITY_BINS = 10 };

/* The clusters of one size, or of a range of sizes. */
struct size_class {
    uint64_t clusters;
    double sum; /* of their average probabilities */
};

struct quality {
    size_t queries, count;
    struct size_class *by_size; /* in queries, up to `largest` */
    size_t largest;
    uint32_t *formed; /* [n]: the clusters that the first n queries formed */

    /* Each item of each cluster, by its probability: bin 9 is for those above 0.9. */
    uint64_t probabilities[PROBABILITY_BINS];
};

/* Fills a zeroed struct. Free it even after a failure. */
MUST_CHECK bool quality_read(struct quality *quality, struct reader *reader, struct error *error);
void quality_free(struct quality *quality);
