/* One step of the search: each replica of an item goes to the machine where it is worth most above
 * its costs. */
#pragma once

#include "place/workload/costs.h"
#include "place/workload/worth.h"

struct visitor {
    const struct demand *demand;
    struct draft *draft;
    struct random *random;
    struct evidence evidence;
    struct traffic traffic;
    struct costs costs;
    float prior_weight, noise;
    bool strict; /* no step may pass a limit */
};

/* While it lives, nothing else may change the draft. */
struct visitor visitor_new(const struct request *request, const struct demand *demand,
                           struct draft *draft, struct random *random);
void visitor_free(struct visitor *visitor);

void visit_item(struct visitor *visitor, uint32_t item);
