#include "common/gcpa/plan.h"

#include "common/base/array.h"
#include "common/base/bits.h"

#include <stdlib.h>

bool plan_start(struct plan *plan, const struct placement *placement, bool with_clustering)
{
    *plan = (struct plan){
        .placement = placement,
        .sets = {placement->machines.count},
        .stretches = table_allocate(placement->items.count + 1, sizeof *plan->stretches),
        .with_clustering = with_clustering,
        .clustering = {DEFAULT_THETA1, DEFAULT_THETA2},
    };
    return plan->stretches && pairs_reserve(&plan->covers, 0) &&
           RESERVE(plan->pool, plan->pool_capacity, 1);
}

/* A stretch that is full moves to the end of the pool, and gets twice the room. */
static bool list_cluster(struct plan *plan, uint32_t item, uint32_t cluster)
{
    struct stretch *stretch = &plan->stretches[item];
    if (!(stretch->count & (stretch->count - 1))) {
        size_t end = plan->pool_size + MAX(2 * (size_t)stretch->count, 1);
        if (end > UINT32_MAX || !RESERVE(plan->pool, plan->pool_capacity, end))
            return false;
        memcpy(plan->pool + plan->pool_size, plan->pool + stretch->first,
               stretch->count * sizeof *plan->pool);
        stretch->first = (uint32_t)plan->pool_size;
        plan->pool_size = end;
    }
    plan->pool[stretch->first + stretch->count++] = cluster;
    return true;
}

/* An item that the cluster has already keeps its G-part. */
static bool add_g_part(struct plan *plan, uint32_t cluster, struct list items, struct list machines)
{
    uint64_t cover = 0;
    if (!pairs_reserve(&plan->covers, items.count))
        return false;
    for (size_t i = 0; i < items.count; i++) {
        if (!cover && pairs_get(&plan->covers, cluster, items.ids[i]))
            continue;
        if (!cover && !sets_add(&plan->sets, machines, &cover))
            return false;
        pairs_put(&plan->covers, cluster, items.ids[i], cover);
    }
    return true;
}

bool plan_add_cluster(struct plan *plan, const struct g_parts *parts)
{
    uint32_t cluster = (uint32_t)plan->cluster_count++;
    for (size_t i = 0; i < parts->items.count; i++)
        if (!add_g_part(plan, cluster, g_part_at(parts, i).items, g_part_at(parts, i).machines))
            return false;
    struct list items = {parts->items.ids, parts->items.total};
    for (size_t i = 0; i < items.count; i++)
        if (!list_cluster(plan, items.ids[i], cluster))
            return false;
    return !plan->with_clustering ||
           clustering_add(&plan->clustering, cluster, parts->queries, items, parts->depths);
}

bool plan_learn(struct plan *plan, uint32_t cluster, struct list items, struct list machines)
{
    size_t before = plan->covers.count;
    if (plan->learned + items.count > MAX_LEARNED)
        return true;
    bool added = add_g_part(plan, cluster, items, machines);
    plan->learned += plan->covers.count - before;
    return added;
}

void plan_free(struct plan *plan)
{
    pairs_free(&plan->covers);
    sets_free(&plan->sets);
    free(plan->stretches);
    free(plan->pool);
    clustering_free(&plan->clustering);
    *plan = (struct plan){0};
}
