/* Local search over all replicas, for the fewest machines a query. */
#pragma once

#include "place/workload/demand.h"
#include "place/workload/draft.h"

/* The draft must keep the rules, and keeps them afterwards. */
void improve_draft(const struct request *request, const struct demand *demand, struct draft *draft,
                   struct random *random);
