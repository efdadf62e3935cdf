/* Local search over all replicas, for the fewest machines a query. */
#pragma once

#include "place/rules/draft.h"
#include "place/strategy/request.h"
#include "place/workload/demand.h"

struct effort {
    double work; /* 1 takes a few seconds */
    float noise; /* at the start */
};

/* The draft must keep the rules, and keeps them afterwards. Returns the work that it took. */
double improve_draft(const struct request *request, const struct demand *demand,
                     struct draft *draft, struct random *random, struct effort effort);
