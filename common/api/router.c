/* The public face of routers. */
#include "common/route/router.h"

#include "common/api/handles.h"
#include "common/route/balancer.h"
#include "common/route/requests.h"

#include <stdlib.h>

struct minspan_router {
    const struct placement *placement;
    const struct algorithm *algorithm;
    struct router *inner;
    struct balancer *balancer; /* or NULL */
    uint64_t *seen;            /* a bit for each item; all clear between queries */

    /* Of the last call. It has no results unless it has assignments. */
    struct lists queries; /* without repeats and unknown items */
    struct routes routes;
    struct lists assignments;
    size_t quorum;
    uint32_t *places; /* as router_assign gives them, for one query after the other */
    size_t places_capacity;

    /* Those of one query, made when they are asked for. */
    struct lists requests;
    size_t requested;
};

static bool reserve(minspan_router *router, size_t queries, size_t items, size_t longest)
{
    size_t quorum = router->quorum = router_rules(router->inner)->quorum;
    router->queries.count = router->queries.total = 0;
    router->assignments.count = router->assignments.total = 0;
    return queries < UINT32_MAX && lists_reserve(&router->queries, queries, items) &&
           lists_reserve(&router->assignments, queries, items) &&
           reserve_requests(&router->requests, longest * quorum, longest * quorum) &&
           RESERVE(router->places, router->places_capacity, items * quorum + 1);
}

minspan_router *minspan_router_new(const minspan_placement *placement, const char *algorithm,
                                   uint64_t seed, minspan_error *error)
{
    struct routing routing = {algorithm_named(algorithm ? algorithm : "optimal"), best_kernel(),
                              seed, DEFAULT_BUDGET};
    if (!routing.algorithm || routing.algorithm->needs_plan)
        return refuse(error, "the library has no algorithm of that name");

    minspan_router *router = calloc(1, sizeof *router);
    if (!router)
        return refuse(error, "out of memory");
    router->placement = &placement->inner;
    router->algorithm = routing.algorithm;
    router->inner = router_new(router->placement, routing);
    router->seen = calloc(router->placement->items.count / 64 + 1, sizeof *router->seen);
    if (router->inner && router->seen && reserve(router, 1, USUAL_ITEMS, USUAL_ITEMS) &&
        RESERVE(router->routes.each, router->routes.capacity, 1) &&
        reserve_covers(&router->routes, USUAL_REPLICAS))
        return router;
    minspan_router_free(router);
    return refuse(error, "out of memory");
}

void minspan_router_free(minspan_router *router)
{
    if (!router)
        return;
    router_free(router->inner);
    free(router->seen);
    lists_free(&router->queries);
    routes_free(&router->routes);
    balancer_free(router->balancer);
    free(router->places);
    lists_free(&router->requests);
    lists_free(&router->assignments);
    free(router);
}

void minspan_router_set_budget(minspan_router *router, uint64_t budget)
{
    router_set_budget(router->inner, budget);
}

bool minspan_router_set_down(minspan_router *router, uint32_t machine, bool down)
{
    if (machine >= router->placement->machines.count)
        return false;
    rules_set_down(router_rules(router->inner), machine, down);
    return true;
}

bool minspan_router_set_distance(minspan_router *router, uint32_t machine, uint32_t distance)
{
    if (machine >= router->placement->machines.count ||
        (distance >= UNLISTED && distance != MINSPAN_NONE))
        return false;
    rules_set_distance(router_rules(router->inner), machine, MIN(distance, (uint32_t)UNLISTED));
    return true;
}

bool minspan_router_set_quorum(minspan_router *router, uint32_t quorum)
{
    if (!quorum || (quorum != 1 && !router->algorithm->limits_covers))
        return false;
    rules_set_quorum(router_rules(router->inner), quorum);
    return true;
}

bool minspan_router_set_max_items(minspan_router *router, size_t max_items)
{
    if (!max_items || (max_items != SIZE_MAX && !router->algorithm->limits_covers))
        return false;
    router_rules(router->inner)->max_items = max_items;
    return true;
}

bool minspan_router_set_balance(minspan_router *router, bool balance, double max_load)
{
    if (!(max_load == 0 || max_load >= 1))
        return false;
    struct balancing balancing = {balance, MIN(max_load, MAX_MACHINES)};
    struct balancer *balancer = NULL;
    if ((balance || max_load > 0) && !(balancer = balancer_new(router->placement, balancing)))
        return false;
    balancer_free(router->balancer);
    router->balancer = balancer;
    return true;
}

size_t minspan_router_overloaded(const minspan_router *router)
{
    return router->balancer
               ? balancer_overload(router->balancer, router_rules(router->inner)).machines
               : 0;
}

/* A query that loses items is sorted, so that each of those given can be found in it. */
static void add_query(minspan_router *router, struct list items)
{
    uint32_t *kept = router->queries.ids + router->queries.total;
    uint64_t *seen = router->seen;
    size_t count = 0, known = router->placement->items.count;
    for (size_t i = 0; i < items.count; i++) {
        uint32_t id = items.ids[i];
        if (id >= known || seen[id / 64] & bit(id))
            continue;
        seen[id / 64] |= bit(id);
        kept[count++] = id;
    }
    for (size_t i = 0; i < count; i++)
        seen[kept[i] / 64] = 0;
    if (count < items.count)
        sort_ids(kept, count);
    lists_extend(&router->queries, count);
}

static uint32_t *places_of(const minspan_router *router, size_t q)
{
    return router->places + router->queries.first[q] * router->quorum;
}

static bool add_assignment(minspan_router *router, size_t q, struct list items)
{
    struct list query = list_at(&router->queries, q), cover = cover_of(&router->routes, q);
    uint32_t *places = places_of(router, q);
    if (!router_assign(router->inner, query, cover, places))
        return false;
    uint32_t *machines = lists_extend(&router->assignments, items.count);
    const size_t quorum = router->quorum;
    if (query.count == items.count && !router->routes.each[q].unserved) {
        for (size_t i = 0; i < items.count; i++)
            machines[i] = cover.ids[places[i * quorum]];
        return true;
    }
    for (uint32_t i = 0; i < items.count; i++) {
        uint32_t index = query.count == items.count ? i : index_in(query, items.ids[i]);
        uint32_t place = index == NO_ID ? NO_ID : places[index * quorum];
        machines[i] = place == NO_ID ? NO_ID : cover.ids[place];
    }
    return true;
}

bool minspan_route_batch(minspan_router *router, const uint32_t *items, const size_t *sizes,
                         size_t query_count)
{
    size_t total = 0, longest = 0;
    for (size_t q = 0; q < query_count; q++) {
        total += sizes[q];
        longest = MAX(longest, sizes[q]);
    }
    if (!reserve(router, query_count, total, longest))
        return false;
    for (size_t q = 0, first = 0; q < query_count; first += sizes[q++])
        add_query(router, (struct list){sizes[q] ? items + first : NULL, sizes[q]});
    bool routed = router_route(router->inner, &router->queries, &router->routes) &&
                  (!router->balancer ||
                   balance(router->balancer, router->inner, &router->queries, &router->routes));
    for (size_t q = 0, first = 0; routed && q < query_count; first += sizes[q++])
        routed =
            add_assignment(router, q, (struct list){sizes[q] ? items + first : NULL, sizes[q]});
    if (!routed)
        lists_clear(&router->assignments);
    return routed;
}

bool minspan_route(minspan_router *router, const uint32_t *items, size_t count)
{
    return minspan_route_batch(router, items, &count, 1);
}

static bool has_result(const minspan_router *router, size_t query)
{
    return query < router->assignments.count;
}

const uint32_t *minspan_cover(const minspan_router *router, size_t query, size_t *span)
{
    struct list cover = {0};
    if (has_result(router, query))
        cover = cover_of(&router->routes, query);
    *span = cover.count;
    return cover.ids;
}

const uint32_t *minspan_assignment(const minspan_router *router, size_t query)
{
    return has_result(router, query) ? list_at(&router->assignments, query).ids : NULL;
}

const uint32_t *minspan_request(minspan_router *router, size_t query, size_t index, size_t *count)
{
    *count = 0;
    if (!has_result(router, query) || index >= router->routes.each[query].span)
        return NULL;
    if (!router->requests.count || router->requested != query)
        list_requests(&router->requests, list_at(&router->queries, query), places_of(router, query),
                      router->quorum, router->routes.each[query].span);
    router->requested = query;
    struct list items = list_at(&router->requests, index);
    *count = items.count;
    return items.ids;
}

bool minspan_proven(const minspan_router *router, size_t query)
{
    return has_result(router, query) && router->routes.each[query].proven;
}

size_t minspan_bound(const minspan_router *router, size_t query)
{
    return has_result(router, query) ? router->routes.each[query].bound : 0;
}
