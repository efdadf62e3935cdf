/* Gives each query of a batch its route. A router belongs to one thread at a time, and keeps its
 * memory from batch to batch. Its functions return false or NULL if memory ran out. */
#pragma once

#include "common/route/algorithms.h"

/* The placement must outlive the router. */
struct router *router_new(const struct placement *placement, struct routing routing);
void router_free(struct router *router);

/* They may be changed between batches, as far as the algorithm honours them. */
struct route_rules *router_rules(struct router *router);
void router_set_budget(struct router *router, uint64_t budget);

/* No id may repeat within a query. */
MUST_CHECK bool router_route(struct router *router, const struct lists *queries,
                             struct routes *routes);

/* One query, without the machines of an ascending list; its cover is added to `routes`. Each
 * `variant` breaks ties in another way. If the query cannot do without those machines, there is no
 * cover and the route says `unserved`. A plan knows nothing of them, so `gcpa` uses `greedy`. */
MUST_CHECK bool router_route_without(struct router *router, struct list query, struct list barred,
                                     uint64_t variant, struct routes *routes, struct route *route);

/* A query under the rules, as lists. It is valid until the router is next used. */
MUST_CHECK bool router_problem(struct router *router, struct list query, struct problem *problem);

/* The next two take a query of the last batch, whose rules must still be in force. */

/* The query as it was covered. It is valid until the router is next used. */
const struct task *router_task(struct router *router, struct list query);

/* Says which machines of a query's cover are asked for each item. `places` gets as many indexes
 * into the cover as the quorum, for one item after the other. Those of an unserved item are NO_ID.
 */
MUST_CHECK bool router_assign(struct router *router, struct list query, struct list cover,
                              uint32_t *places);

void routes_free(struct routes *routes);
