/* How the history fares under a placement, by the routes of `rtroute --balance`. */
#pragma once

#include "place/workload/draft.h"

struct measure {
    uint64_t spans; /* their sum */
    uint32_t busiest;
    double busiest_share; /* of the queries */
};

/* `shares` gets each machine's share of the queries, unless it is NULL. */
struct measure measure(const struct request *request, const struct lists *replicas, double *shares);

/* The best of several drafts. Zeroed, it holds none. */
struct best {
    struct lists replicas;
    struct measure measured;
};

/* The earlier draft wins a tie. */
void keep_better(struct best *best, const struct request *request, const struct draft *draft);

/* Loads the best into the draft, and frees it. */
void restore_best(struct best *best, struct draft *draft);
