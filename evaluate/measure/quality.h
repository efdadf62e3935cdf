/* A stream of clusters, and the paper's measures of their quality.
 *
 * An item's probability in a cluster is the share of the cluster's queries that hold it. A
 * cluster's average probability is the mean of that over every mention of an item in its
 * queries. */
#pragma once

#include "common/reader/reader.h"
#include "evaluate/measure/histogram.h"

enum { PROBABILITY_BINS = 10 };

struct measured_cluster {
    size_t size;        /* in queries */
    size_t first_query; /* its index in the stream */
    double average_probability;
};

struct quality {
    size_t queries, count;
    struct measured_cluster *clusters; /* in the order in which they were formed */

    /* Each item of each cluster, by its probability: bin 9 is for those above 0.9. */
    uint64_t probabilities[PROBABILITY_BINS];
};

/* Fills a zeroed struct. Free it even after a failure. */
MUST_CHECK bool quality_read(struct quality *quality, struct reader *reader, struct error *error);
void quality_free(struct quality *quality);
