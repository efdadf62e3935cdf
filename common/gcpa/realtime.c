#include "common/gcpa/realtime.h"

#include "common/cover/greedy/layouts.h"
#include "common/gcpa/plan.h"
#include "common/gcpa/simple_entropy.h"

#include <stdlib.h>

/* A query of this many items, or fewer, is covered directly. */
enum { TINY_QUERY = 2 };

/* How many queries ahead their places in T are asked for. */
enum { LOOK_AHEAD = 3 };

struct realtime {
    struct plan_use use;
    struct engine *engine;
    struct chooser chooser;
    uint32_t *leaders; /* for each task; see find_leader */

    /* For the query at hand: each item's entry in T, and the items that those leave. */
    uint64_t *parts;
    struct digest *rest;
    uint32_t *rest_ids;
    size_t leaders_capacity, parts_capacity, rest_capacity, rest_ids_capacity;
};

void realtime_free(struct realtime *state)
{
    if (!state)
        return;
    chooser_free(&state->chooser);
    free(state->leaders);
    free(state->parts);
    free(state->rest);
    free(state->rest_ids);
    free(state);
}

struct realtime *realtime_new(struct plan_use use, struct engine *engine)
{
    struct realtime *state = malloc(sizeof *state);
    if (state)
        *state = (struct realtime){use, engine};
    return state;
}

static inline uint32_t one_cluster_of(const struct plan *plan, uint32_t item, uint64_t key)
{
    struct list clusters = clusters_of(plan, item);
    return clusters.count ? clusters.ids[scale(key, clusters.count)] : NO_CLUSTER;
}

/* The item of the highest rank; if there is a `plan`, among those that have a cluster in it. */
static ALWAYS_INLINE uint32_t find_leader(const struct task *task, const struct plan *plan)
{
    uint64_t best = 0, leader = NO_ID;
    for (size_t i = 0; i < task->count; i++) {
        uint64_t rank = item_rank(task->key, task->items[i].salt);
        if (plan && !clusters_of(plan, task->ids[i]).count)
            continue;
        leader = choose(rank >= best, task->ids[i], leader);
        best = MAX(rank, best);
    }
    return (uint32_t)leader;
}

/* The paper's fast assignment is a random cluster of a random item, among those that have any:
 * mostly the `leader` of them all. Full assignment is simpleEntropy's choice, or the fast one if no
 * cluster is eligible. */
static bool assign(struct realtime *state, const struct task *task, uint32_t leader,
                   uint32_t *cluster)
{
    const struct plan_use *use = &state->use;
    *cluster = NO_CLUSTER;
    if (task->count <= TINY_QUERY)
        return true;
    if (use->assign == ASSIGN_GIVEN)
        *cluster = *use->given_cluster;
    if (use->assign == ASSIGN_FULL &&
        !choose_cluster(&use->plan->clustering, &state->chooser,
                        (struct list){task->ids, task->count}, cluster))
        return false;
    if (*cluster == NO_CLUSTER)
        *cluster = one_cluster_of(use->plan, leader, task->key);
    if (*cluster == NO_CLUSTER)
        *cluster = one_cluster_of(use->plan, find_leader(task, use->plan), task->key);
    return true;
}

/* Adds greedy's machines after the `span` that are written so far. `rest_ids` has the indexes of
 * the `count` items that need them. */
static bool cover_rest(struct realtime *state, const struct task *task, uint32_t cluster,
                       size_t count, struct routes *routes, size_t *span)
{
    struct task rest = {state->rest, state->rest_ids, (uint32_t)count,
                        task->width, task->key,       task->route};
    for (size_t i = 0; i < count; i++) {
        state->rest[i] = task->items[state->rest_ids[i]];
        state->rest_ids[i] = task->ids[state->rest_ids[i]];
    }
    size_t first = routes->used;
    routes->used += *span;
    if (!take_and_prune(state->engine, (struct tasks){&rest, 1, count, routes}, STEP_TAKE))
        return false;
    struct list more = {routes->machines + rest.route->first, rest.route->span};
    routes->used = first;
    *span += more.count;
    return !state->use.learn || cluster == NO_CLUSTER ||
           plan_learn(state->use.plan, cluster, (struct list){rest.ids, count}, more);
}

static bool cover_from_plan(struct realtime *state, const struct task *task, uint32_t leader,
                            struct routes *routes)
{
    uint32_t cluster;
    if (!assign(state, task, leader, &cluster))
        return false;
    const struct plan *plan = state->use.plan;
    const struct pairs covers = plan->covers;
    const uint32_t *ids = task->ids;
    uint64_t *parts = state->parts;
    for (size_t i = 0, count = task->count; i < count; i++)
        parts[i] = pairs_get(&covers, cluster, ids[i]);

    struct set_union taken = {.open = state->rest_ids};
    if (!unite_sets(state->engine, &plan->sets, parts, task, routes, &taken) ||
        (taken.open_count &&
         !cover_rest(state, task, cluster, taken.open_count, routes, &taken.span)))
        return false;
    if (!state->use.prune && (taken.open_count || !taken.sorted))
        sort_ids(next_cover(routes), taken.span);
    keep_cover(routes, task->route, taken.span, false);
    return true;
}

static void prefetch_g_parts(const struct plan *plan, const struct task *task, uint32_t leader)
{
    uint32_t cluster = one_cluster_of(plan, leader, task->key);
    for (size_t i = 0; i < task->count; i++)
        __builtin_prefetch(
            &plan->covers.buckets[pair_home(&plan->covers, pair_key(cluster, task->ids[i]))]);
}

/* Three look-ups depend on each other: a leader's clusters, one of them, and T. Each is started
 * some queries before the next needs it. */
bool realtime_cover(struct realtime *state, struct tasks tasks)
{
    const struct plan *plan = state->use.plan;
    if (!RESERVE(state->leaders, state->leaders_capacity, tasks.count) ||
        !RESERVE(state->parts, state->parts_capacity, tasks.items) ||
        !RESERVE(state->rest, state->rest_capacity, tasks.items) ||
        !RESERVE(state->rest_ids, state->rest_ids_capacity, tasks.items))
        return false;
    uint32_t *leaders = state->leaders;
    for (size_t t = 0; t < tasks.count; t++) {
        leaders[t] = find_leader(&tasks.each[t], NULL);
        __builtin_prefetch(&plan->stretches[MIN(leaders[t], plan->placement->items.count)]);
    }
    for (size_t t = 0; t < tasks.count; t++)
        __builtin_prefetch(clusters_of(plan, leaders[t]).ids);
    for (size_t t = 0; t < tasks.count + LOOK_AHEAD; t++) {
        if (t < tasks.count)
            prefetch_g_parts(plan, &tasks.each[t], leaders[t]);
        if (t >= LOOK_AHEAD && !cover_from_plan(state, &tasks.each[t - LOOK_AHEAD],
                                                leaders[t - LOOK_AHEAD], tasks.routes))
            return false;
    }
    return !state->use.prune || take_and_prune(state->engine, tasks, STEP_PRUNE);
}
