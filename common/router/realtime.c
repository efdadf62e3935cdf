/* The paper's real-time algorithm. A query is assigned to a cluster, and takes the machines of the
 * G-parts that its items have there. Greedy covers what they leave, and that becomes a new
 * G-part. */
#include "common/plan/plan.h"
#include "common/plan/simple_entropy.h"
#include "common/router/algorithms.h"

#include <stdlib.h>

/* A query of this many items, or fewer, is covered directly. */
enum { TINY_QUERY = 2 };

/* How many queries ahead their places in T are asked for. */
enum { LOOK_AHEAD = 3 };

struct realtime {
    const struct routing *routing;
    const struct route_rules *rules;
    struct methods *methods;
    struct chooser chooser;
    uint32_t *leaders; /* for each task; see find_leader */

    /* For the query at hand. A machine is in its cover if it has the stamp. */
    uint64_t *stamps, stamp;
    uint64_t *parts;
    uint32_t *listed; /* the machines of those G-parts, with repeats */
    struct digest *rest;
    uint32_t *rest_ids;
    size_t leaders_capacity, parts_capacity, listed_capacity, rest_capacity, rest_ids_capacity;
};

static void realtime_free(void *pointer)
{
    struct realtime *state = pointer;
    if (!state)
        return;
    chooser_free(&state->chooser);
    free(state->leaders);
    free(state->stamps);
    free(state->parts);
    free(state->listed);
    free(state->rest);
    free(state->rest_ids);
    free(state);
}

static void *realtime_start(const struct routing *routing, const struct route_rules *rules,
                            struct methods *methods)
{
    struct realtime *state = malloc(sizeof *state);
    if (!state)
        return NULL;
    *state = (struct realtime){routing, rules, methods};
    if ((state->stamps = calloc(rules->machines + 1, sizeof *state->stamps)))
        return state;
    realtime_free(state);
    return NULL;
}

static uint32_t one_cluster_of(const struct plan *plan, uint32_t item, uint64_t key)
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
    const struct routing *routing = state->routing;
    *cluster = NO_CLUSTER;
    if (task->count <= TINY_QUERY)
        return true;
    if (routing->assign == ASSIGN_GIVEN)
        *cluster = *routing->given_cluster;
    if (routing->assign == ASSIGN_FULL &&
        !choose_cluster(&routing->plan->clustering, &state->chooser,
                        (struct list){task->ids, task->count}, cluster))
        return false;
    if (*cluster == NO_CLUSTER)
        *cluster = one_cluster_of(routing->plan, leader, task->key);
    if (*cluster == NO_CLUSTER)
        *cluster = one_cluster_of(routing->plan, find_leader(task, routing->plan), task->key);
    return true;
}

/* Writes the live machines of the G-parts as the next cover, stamps them, and counts them. */
static bool take_g_parts(struct realtime *state, const struct task *task, uint32_t cluster,
                         struct routes *routes, size_t *span)
{
    const struct plan *plan = state->routing->plan;
    const struct pairs covers = plan->covers;
    uint64_t *parts = state->parts;
    size_t total = 0;
    for (size_t i = 0; i < task->count; i++) {
        parts[i] = pairs_get(&covers, cluster, task->ids[i]);
        total += machines_in(plan, parts[i]).count;
    }
    if (!RESERVE(state->listed, state->listed_capacity, total + PART_SLACK) ||
        !reserve_covers(routes, total + task->count))
        return false;
    uint32_t *listed = state->listed, *cover = next_cover(routes);
    for (size_t i = 0; i < task->count; i++) {
        struct list machines = machines_in(plan, parts[i]);
        size_t done = 0;
        do
            memcpy(listed + done, machines.ids + done, PART_SLACK * sizeof *listed);
        while ((done += PART_SLACK) < machines.count);
        listed += machines.count;
    }

    uint64_t *stamps = state->stamps, stamp = ++state->stamp;
    size_t count = 0;
    for (size_t i = 0; i < total; i++) {
        uint32_t machine = cover[count] = state->listed[i];
        if (state->rules->down_count && is_down(state->rules, machine))
            continue;
        count += stamps[machine] != stamp;
        stamps[machine] = stamp;
    }
    *span = count;
    return true;
}

/* The items that no stamped machine holds. */
static struct task list_rest(struct realtime *state, const struct task *task)
{
    const uint64_t *stamps = state->stamps, stamp = state->stamp;
    const bool near = task->width == NEAR_REPLICAS;
    uint32_t count = 0;
    for (size_t i = 0; i < task->count; i++) {
        const struct digest *item = &task->items[i];
        bool covered = false;
        if (near)
            covered = (stamps[item->near[0]] == stamp) | (stamps[item->near[1]] == stamp) |
                      (stamps[item->near[2]] == stamp);
        for (size_t r = 0; !near && r < item->count; r++)
            covered |= stamps[digest_replicas(item).ids[r]] == stamp;
        state->rest_ids[count] = (uint32_t)i;
        count += !covered;
    }
    for (size_t i = 0; i < count; i++) {
        state->rest[i] = task->items[state->rest_ids[i]];
        state->rest_ids[i] = task->ids[state->rest_ids[i]];
    }
    return (struct task){state->rest, state->rest_ids, count, task->width, task->key, task->route};
}

static bool cover_from_plan(struct realtime *state, const struct task *task, uint32_t leader,
                            struct routes *routes)
{
    uint32_t cluster;
    size_t span, first = routes->used;
    if (!assign(state, task, leader, &cluster) ||
        !take_g_parts(state, task, cluster, routes, &span))
        return false;

    struct task rest = list_rest(state, task);
    if (rest.count) {
        routes->used += span;
        if (!cover_by_greedy(state->methods, (struct tasks){&rest, 1, rest.count, routes}))
            return false;
        struct list more = {routes->machines + rest.route->first, rest.route->span};
        if (state->routing->learn && cluster != NO_CLUSTER &&
            !plan_learn(state->routing->plan, cluster, (struct list){rest.ids, rest.count}, more))
            return false;
        routes->used = first;
        span += more.count;
    }
    if (state->routing->prune)
        keep_cover(routes, task->route, span, false);
    else
        keep_unsorted_cover(routes, task->route, span, false);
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
static bool realtime_cover(void *pointer, struct tasks tasks)
{
    struct realtime *state = pointer;
    const struct plan *plan = state->routing->plan;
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
    return !state->routing->prune || prune_routes(state->methods, tasks);
}

const struct stateful realtime = {realtime_start, realtime_cover, realtime_free};
