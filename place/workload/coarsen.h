/* Moving one item at a time cannot shift a group of items that hold each other in place. So the
 * search first runs on clusters of items, then on smaller clusters, and last on the items. */
#pragma once

#include "place/rules/draft.h"
#include "place/strategy/request.h"
#include "place/workload/demand.h"

/* The draft must keep the rules, and keeps them afterwards. Returns the work that it took. */
double improve_by_levels(const struct request *request, const struct demand *demand,
                         struct draft *draft, struct random *random);
