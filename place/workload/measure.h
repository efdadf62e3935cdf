/* How the history fares under a placement. */
#pragma once

#include "place/rules/draft.h"
#include "place/strategy/request.h"

/* One machine's share of the queries, and of all reads. */
struct shares {
    double of[LOADS];
};

struct measure {
    double span; /* the mean */
    uint32_t busiest[LOADS];
    struct shares peak; /* of those machines */
};

/* By the routes of `rtroute --balance`, or of `rtroute -a any-replica`. FOR_SEARCH is the first,
 * but settles for larger covers if the history has many long queries. */
enum routes_by { BALANCED, FOR_SEARCH, ANY_REPLICA };

/* `each` gets the shares of each machine, unless it is NULL. */
struct measure measure(const struct request *request, const struct lists *replicas,
                       enum routes_by routes_by, struct shares *each);
struct measure measure_draft(const struct request *request, const struct draft *draft,
                             struct shares *each);

/* How many times its limit the worse of the two loads is, but at least 1. */
double overload_of(const struct rules *rules, struct measure measured);

/* The best of several drafts. Zeroed, it holds none. */
struct best {
    struct lists replicas;
    struct measure measured;
    size_t wins;                 /* how many drafts have been the best */
    const struct measure *start; /* may be NULL */
};

/* A draft that keeps the limits on load is better than one that does not. Of two that keep them,
 * the shorter span wins. Of two that do not, the one that is no hotter than the start wins, and
 * then the one that comes closer. The earlier draft wins a tie. */
void keep_better(struct best *best, const struct draft *draft, struct measure measured);

/* Loads the best into the draft, and frees it. */
void restore_best(struct best *best, struct draft *draft);
