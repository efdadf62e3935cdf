/* A query's way, from top to bottom: look up its replicas, apply the rules, cover, assign.
 *
 * A batch goes through the first three steps in chunks that fit the first cache. Its queries are
 * sorted by length, so that loops are predictable and the lanes of a vector finish together. */
#include "common/route/router.h"

#include "common/cover/capped/split.h"

#include <assert.h>
#include <stdlib.h>

/* A chunk ends at either size. */
enum { CHUNK_QUERIES = MAX_ALIKE, CHUNK_ITEMS = 8192 };

/* Longer queries are not sorted among themselves. */
enum { LONG_QUERY = 128 };

/* How far ahead digests are asked for. */
enum { QUERIES_AHEAD = 16 };

struct router {
    const struct placement *placement;
    struct routing routing;
    struct route_rules rules;
    struct engine *engine;
    struct realtime *realtime; /* if there is a plan */

    uint32_t *order; /* of the batch */

    /* The chunk at hand. */
    struct task tasks[CHUNK_QUERIES];
    struct route spare_route;
    bool holds_batch; /* the batch was one query, and the first task is still that */
    struct digest *items;
    uint32_t *ids;      /* of the served items, where a query has others too */
    uint32_t *replicas; /* half for lists that the rules shorten, and half for barring machines */
    size_t order_capacity, items_capacity, ids_capacity, replicas_capacity;
};

static bool reserve_items(struct router *router, size_t count)
{
    return RESERVE(router->items, router->items_capacity, count) &&
           RESERVE(router->ids, router->ids_capacity, count);
}

struct router *router_new(const struct placement *placement, struct routing routing)
{
    struct router *router = malloc(sizeof *router);
    if (!router)
        return NULL;
    *router = (struct router){placement, routing};
    if (rules_start(&router->rules, placement->machines.count) &&
        (router->engine = engine_new(&router->rules, routing.kernel)) &&
        (!routing.algorithm->needs_plan ||
         (router->realtime = realtime_new(routing.gcpa, router->engine))) &&
        reserve_items(router, USUAL_ITEMS) &&
        RESERVE(router->replicas, router->replicas_capacity, (size_t)3 * USUAL_REPLICAS)) {
        router_set_budget(router, routing.budget);
        return router;
    }
    router_free(router);
    return NULL;
}

void router_free(struct router *router)
{
    if (!router)
        return;
    realtime_free(router->realtime);
    engine_free(router->engine);
    rules_free(&router->rules);
    free(router->order);
    free(router->items);
    free(router->ids);
    free(router->replicas);
    free(router);
}

struct route_rules *router_rules(struct router *router)
{
    return &router->rules;
}

void router_set_budget(struct router *router, uint64_t budget)
{
    engine_set_budget(router->engine, budget);
}

/* Step 1. Copies the query's digests to `items`, and prefetches those of as many ids `ahead`. The
 * width is left 0 unless every item is sure to have replicas, and few. */
static ALWAYS_INLINE struct task look_up(const struct placement *placement, uint64_t seed,
                                         struct list query, const uint32_t *ahead,
                                         struct digest *restrict items, struct route *route)
{
    const struct digest *digests = placement->digests;
    const size_t unknown = placement->items.count;
    uint32_t width = placement->all_near ? NEAR_REPLICAS : 0;
    uint64_t salts = 0;
    struct digest *to = items;
#pragma GCC unroll 2
    for (size_t i = 0; i < query.count; i++) {
        size_t id = query.ids[i];
        if (__builtin_expect_with_probability(id >= unknown, 0, 1.0)) {
            id = unknown;
            width = 0;
        }
        __builtin_prefetch(digests + ahead[i]); /* never faults, even for an unknown item */
        *to++ = digests[id];
        salts += digests[id].salt;
    }
    *route = (struct route){0};
    return (struct task){items, query.ids, (uint32_t)query.count, width, query_key(seed, salts),
                         route};
}

/* Sets the task's width, and drops the items that have no replica. */
static void settle_task(struct task *task, struct digest *items, uint32_t *ids)
{
    uint32_t kept = 0, least = UINT32_MAX, most = NEAR_REPLICAS;
    for (const struct digest *item = items, *end = items + task->count; item < end; item++) {
        least = MIN(least, item->count);
        most = MAX(most, item->count);
        __builtin_prefetch(digest_replicas(item).ids);
    }
    task->width = most;
    task->least = most > NEAR_REPLICAS ? least : 0;
    if (least)
        return;
    for (size_t i = 0; i < task->count; i++) {
        ids[kept] = task->ids[i];
        items[kept] = items[i];
        kept += items[i].count > 0;
    }
    task->route->unserved = true;
    task->ids = ids;
    task->count = kept;
}

static bool reserve_replicas(struct router *router, size_t total)
{
    size_t replicas = NEAR_REPLICAS * total;
    for (size_t i = 0; !router->placement->all_near && i < total; i++)
        replicas += router->items[i].count;
    return RESERVE(router->replicas, router->replicas_capacity, 2 * replicas);
}

/* Step 2, for the chunk's first `count` tasks, which have `total` items. */
static ALWAYS_INLINE bool apply_rules(struct router *router, size_t count, size_t total)
{
    bool emptied = false;
    if (rules_remove_replicas(&router->rules)) {
        if (!reserve_replicas(router, total))
            return false;
        emptied = keep_nearest(&router->rules, router->items, total, router->replicas);
    }
    for (struct task *task = router->tasks; task < router->tasks + count; task++) {
        size_t first = (size_t)(task->items - router->items);
        if (emptied || !task->width)
            settle_task(task, router->items + first, router->ids + first);
    }
    return true;
}

/* Step 3. */
static bool cover(struct router *router, const struct algorithm *algorithm, struct tasks tasks)
{
    if (algorithm->cover)
        return algorithm->cover(router->engine, tasks);
    if (algorithm->plain)
        return cover_plainly(router->engine, tasks, algorithm->plain);
    return realtime_cover(router->realtime, tasks);
}

/* Steps 1 and 2 for a query on its own, which becomes the first task. */
static bool prepare(struct router *router, struct list query, struct route *route)
{
    if (!reserve_items(router, query.count))
        return false;
    router->tasks[0] =
        look_up(router->placement, router->routing.seed, query, query.ids, router->items, route);
    return apply_rules(router, 1, query.count);
}

const struct task *router_task(struct router *router, struct list query)
{
    return router->holds_batch || prepare(router, query, &router->spare_route) ? router->tasks
                                                                               : NULL;
}

/* Step 4. The places are spread out from the back, to leave gaps for the unserved items. */
bool router_assign(struct router *router, struct list query, struct list cover, uint32_t *places)
{
    const struct task *task = router_task(router, query);
    const size_t quorum = router->rules.quorum;
    if (!task)
        return false;
    if (router->routing.algorithm->ranks_replicas)
        place_by_rank(task, cover, places);
    else if (!split_items(router->engine, task, cover, places))
        return false;
    for (size_t i = query.count, served = task->count; i > served; i--) {
        bool is_served = served && task->ids[served - 1] == query.ids[i - 1];
        served -= is_served;
        for (size_t k = 0; k < quorum; k++)
            places[(i - 1) * quorum + k] = is_served ? places[served * quorum + k] : NO_ID;
    }
    return true;
}

/* A counting sort. A plan that learns has its queries in their own order. */
static bool order_batch(struct router *router, const struct lists *queries)
{
    uint32_t starts[LONG_QUERY + 2] = {0};
    size_t longest = 0, last = router->routing.gcpa.learn ? 0 : LONG_QUERY;
    for (size_t q = 0; q < queries->count; q++) {
        size_t length = list_at(queries, q).count;
        longest = MAX(longest, length);
        starts[MIN(length, last) + 1]++;
    }
    if (!RESERVE(router->order, router->order_capacity, queries->count + QUERIES_AHEAD) ||
        !reserve_items(router, MIN(queries->total, CHUNK_ITEMS + longest)))
        return false;
    for (size_t length = 0; length < MIN(longest, last); length++)
        starts[length + 1] += starts[length];
    for (uint32_t q = 0; q < queries->count; q++)
        router->order[starts[MIN(list_at(queries, q).count, last)]++] = q;
    memset(router->order + queries->count, 0, QUERIES_AHEAD * sizeof *router->order);
    return true;
}

/* Step 1 for the queries from place `at` of the order on, until the chunk is full. */
__attribute__((noinline)) static struct tasks
look_up_chunk(struct router *router, const struct lists queries, size_t at, struct routes *routes)
{
    const struct placement placement = *router->placement;
    const uint32_t *order = router->order + at;
    const uint64_t seed = router->routing.seed;
    const size_t most = MIN(queries.count - at, CHUNK_QUERIES);
    struct route *each = routes->each;
    size_t count = 0, total = 0;
    for (; count < most && total < CHUNK_ITEMS; count++) {
        struct list query = list_at(&queries, order[count]);
        size_t later =
            MIN(queries.first[order[count + QUERIES_AHEAD]], queries.total - query.count);
        router->tasks[count] = look_up(&placement, seed, query, queries.ids + later,
                                       router->items + total, &each[order[count]]);
        total += query.count;
    }
    return (struct tasks){router->tasks, count, total, routes};
}

static bool route_batch(struct router *router, const struct lists *queries, struct routes *routes)
{
    for (size_t at = 0; at < queries->count;) {
        struct tasks chunk = look_up_chunk(router, *queries, at, routes);
        if (!apply_rules(router, chunk.count, chunk.items) ||
            !cover(router, router->routing.algorithm, chunk))
            return false;
        at += chunk.count;
    }
    return true;
}

bool router_route(struct router *router, const struct lists *queries, struct routes *routes)
{
    assert(router->routing.algorithm->limits_covers || !rules_limit_covers(&router->rules));
    routes->used = 0;
    router->holds_batch = queries->count == 1;
    if (!RESERVE(routes->each, routes->capacity, queries->count))
        return false;
    if (queries->count != 1)
        return order_batch(router, queries) && route_batch(router, queries, routes);
    return prepare(router, list_at(queries, 0), routes->each) &&
           cover(router, router->routing.algorithm,
                 (struct tasks){router->tasks, 1, queries->total, routes});
}

bool router_route_without(struct router *router, struct list query, struct list barred,
                          uint64_t variant, struct routes *routes, struct route *route)
{
    struct task *task = router->tasks;
    router->holds_batch = false;
    if (!prepare(router, query, route) || !reserve_replicas(router, task->count))
        return false;
    route->unserved = !bar_machines(&router->rules, barred, router->items, task->count,
                                    router->replicas + router->replicas_capacity / 2);
    task->key = draw(task->key, variant);
    const struct algorithm *algorithm = router->routing.algorithm;
    return route->unserved ||
           cover(router, algorithm->needs_plan ? algorithm_named("greedy") : algorithm,
                 (struct tasks){task, 1, task->count, routes});
}

bool router_problem(struct router *router, struct list query, struct problem *problem)
{
    router->holds_batch = false;
    return router_task(router, query) && build_problem(router->engine, router->tasks, problem);
}

void routes_free(struct routes *routes)
{
    free(routes->each);
    free(routes->machines);
    *routes = (struct routes){0};
}
