#include "place/workload/measure.h"

#include "common/cli/cli.h"
#include "common/route/balancer.h"

#include <stdlib.h>

static void build_placement(struct placement *placement, const struct request *request,
                            const struct lists *replicas)
{
    struct error error;
    struct name *machines = cli_allocate(request->machines->count, sizeof *machines);
    for (size_t item = 0; item < replicas->count; item++) {
        struct list ids = list_at(replicas, item);
        for (size_t k = 0; k < ids.count; k++)
            machines[k] = name_at(request->machines, ids.ids[k]);
        cli_check(placement_add(placement, name_at(request->items, item),
                                (struct field){machines, ids.count}, (struct position){0}, &error),
                  &error);
    }
    cli_check(placement_finish(placement, &error), &error);
    free(machines);
}

/* Counts the queries of each of the placement's machines. */
static void route_all(const struct placement *placement, const struct lists *queries,
                      uint64_t *loads)
{
    struct routing routing = {algorithm_named("optimal"), best_kernel(), .seed = 1,
                              .budget = DEFAULT_BUDGET};
    struct router *router = router_new(placement, routing);
    struct balancer *balancer = balancer_new(placement, (struct balancing){.evens = true});
    struct routes routes = {0};
    cli_check_memory(router && balancer && router_route(router, queries, &routes) &&
                     balance(balancer, router, queries, &routes));
    for (size_t q = 0; q < queries->count; q++) {
        struct list cover = cover_of(&routes, q);
        for (size_t i = 0; i < cover.count; i++)
            loads[cover.ids[i]]++;
    }
    routes_free(&routes);
    balancer_free(balancer);
    router_free(router);
}

struct measure measure(const struct request *request, const struct lists *replicas, double *shares)
{
    const struct lists *queries = request->history;
    struct measure result = {0};
    if (!queries->count)
        return result;
    struct placement placement = {0};
    build_placement(&placement, request, replicas);
    uint64_t *loads = cli_allocate(placement.machines.count, sizeof *loads);
    route_all(&placement, queries, loads);

    for (uint32_t machine = 0; machine < request->machines->count; machine++) {
        uint32_t id = names_find(&placement.machines, name_at(request->machines, machine));
        uint64_t load = id == NO_ID ? 0 : loads[id];
        double share = (double)load / (double)queries->count;
        if (shares)
            shares[machine] = share;
        if (share > result.busiest_share)
            result = (struct measure){result.spans, machine, share};
        result.spans += load;
    }
    free(loads);
    placement_free(&placement);
    return result;
}

/* By the busiest machine's share, as far as that is past its limit, and then by span. */
static bool is_better(const struct rules *rules, struct measure a, struct measure b)
{
    double limit = rules->max_share == NO_LIMIT ? 1 : rules->max_share;
    if (MAX(a.busiest_share, limit) != MAX(b.busiest_share, limit))
        return a.busiest_share < b.busiest_share;
    return a.spans < b.spans;
}

void keep_better(struct best *best, const struct request *request, const struct draft *draft)
{
    struct lists replicas = {0};
    draft_save(draft, &replicas);
    struct measure measured = measure(request, &replicas, NULL);
    if (!best->replicas.count || is_better(&request->rules, measured, best->measured)) {
        draft_save(draft, &best->replicas);
        best->measured = measured;
    }
    lists_free(&replicas);
}

void restore_best(struct best *best, struct draft *draft)
{
    draft_load(draft, &best->replicas);
    lists_free(&best->replicas);
}
