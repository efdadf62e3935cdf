/* How queries fare under a placement, by the routes of `rtroute --balance`. */
#pragma once

#include "place/strategy/request.h"

struct measure {
    uint64_t spans; /* their sum */
    uint32_t busiest;
    double busiest_share; /* of the queries */
};

/* `shares` gets each machine's share of the queries, unless it is NULL. */
struct measure measure(const struct request *request, const struct lists *replicas,
                       const struct lists *queries, double *shares);
