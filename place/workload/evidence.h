/* What an item's past queries say about each machine, under the present draft. */
#pragma once

#include "place/workload/free_machines.h"

/* Each figure is a share of the item's queries. */
struct candidate {
    float saving;  /* in which it is free and no other replica is; set by evidence_weigh */
    float free;    /* in which it is free */
    float company; /* the mean square of the share of the other items that it holds */
    bool holds;    /* the item */
    bool listed;
};

struct evidence {
    const struct demand *demand;
    struct cover_finder finder;
    uint64_t work; /* a measure of the time spent, which is the same in every run */

    struct cached_query *cache; /* for each query, until one of its items moves */

    /* About the item at hand. */
    struct candidate *candidates; /* one for each machine; zero unless it is listed */
    uint32_t *listed;
    size_t listed_count;
    struct lists free_machines; /* for each query that was consulted */
    float *weights;             /* of those queries */
};

struct evidence evidence_new(const struct demand *demand, const struct draft *draft,
                             struct random *random);
void evidence_free(struct evidence *evidence);

/* Turns to an item, and lists its own machines and those that its queries speak of. */
void evidence_gather(struct evidence *evidence, uint32_t item);

/* Adds a machine to the list, if it is not there. */
void evidence_list(struct evidence *evidence, uint32_t machine);

/* Works out the savings, given the machines that are marked as holding the item. */
void evidence_weigh(struct evidence *evidence);

/* Says that an item has moved. */
void evidence_outdate(struct evidence *evidence, uint32_t item);
