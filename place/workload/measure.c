#include "place/workload/measure.h"

#include "common/cli/cli.h"
#include "common/route/balancer.h"
#include "place/workload/demand.h"

#include <stdlib.h>

/* A smallest cover of a long query can take milliseconds, and the history is routed many times. */
enum { MAX_LONG_MENTIONS = 50000 };

enum { BATCH = 256 };

static uint64_t search_budget(const struct lists *history)
{
    size_t mentions = 0;
    for (size_t q = 0; q < history->count; q++)
        mentions += list_at(history, q).count > MAX_PIECE ? list_at(history, q).count : 0;
    return mentions > MAX_LONG_MENTIONS ? 0 : DEFAULT_BUDGET;
}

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

/* The machines of the cover that hold an item share its read evenly. `in_cover` has an entry for
 * each machine, and is all false before and after. */
static void count_route(const struct placement *placement, struct list query, struct list cover,
                        bool *in_cover, struct shares *counts)
{
    for (size_t i = 0; i < cover.count; i++) {
        counts[cover.ids[i]].of[REQUESTS]++;
        in_cover[cover.ids[i]] = true;
    }
    for (size_t i = 0; i < query.count; i++) {
        struct list replicas = replicas_of(placement, query.ids[i]);
        unsigned servers = 0;
        for (size_t k = 0; k < replicas.count; k++)
            servers += in_cover[replicas.ids[k]];
        for (size_t k = 0; k < replicas.count; k++)
            if (in_cover[replicas.ids[k]])
                counts[replicas.ids[k]].of[READS] += 1.0 / servers;
    }
    for (size_t i = 0; i < cover.count; i++)
        in_cover[cover.ids[i]] = false;
}

/* Counts the requests and reads of each of the placement's machines. */
static void route_all(const struct placement *placement, const struct lists *queries,
                      enum routes_by routes_by, struct shares *counts)
{
    struct routing routing = {
        algorithm_named(routes_by == ANY_REPLICA ? "any-replica" : "optimal"), best_kernel(),
        .seed = 1, .budget = routes_by == FOR_SEARCH ? search_budget(queries) : DEFAULT_BUDGET};
    struct router *router = router_new(placement, routing);
    struct balancer *balancer = balancer_new(placement, (struct balancing){.evens = true});
    struct routes routes = {0};
    bool *in_cover = cli_allocate(placement->machines.count, sizeof *in_cover);
    struct lists batch = {0};
    cli_check_memory(router && balancer);
    for (size_t done = 0; done < queries->count; done += batch.count) {
        lists_clear(&batch);
        while (batch.count < MIN(BATCH, queries->count - done))
            cli_check_memory(lists_add(&batch, list_at(queries, done + batch.count)));
        cli_check_memory(router_route(router, &batch, &routes) &&
                         (routes_by == ANY_REPLICA || balance(balancer, router, &batch, &routes)));
        for (size_t q = 0; q < batch.count; q++)
            count_route(placement, list_at(&batch, q), cover_of(&routes, q), in_cover, counts);
        if (routes_by != FOR_SEARCH)
            cli_progress("queries routed", done, queries->count);
    }
    lists_free(&batch);
    free(in_cover);
    routes_free(&routes);
    balancer_free(balancer);
    router_free(router);
}

struct measure measure(const struct request *request, const struct lists *replicas,
                       enum routes_by routes_by, struct shares *each)
{
    const struct lists *queries = request->history;
    struct measure result = {0};
    if (!queries->total)
        return result;
    struct placement placement = {0};
    build_placement(&placement, request, replicas);
    struct shares *counts = cli_allocate(placement.machines.count, sizeof *counts);
    route_all(&placement, queries, routes_by, counts);

    for (uint32_t machine = 0; machine < request->machines->count; machine++) {
        uint32_t id = names_find(&placement.machines, name_at(request->machines, machine));
        struct shares shares = id == NO_ID ? (struct shares){0} : counts[id];
        result.span += shares.of[REQUESTS];
        for (enum load load = 0; load < LOADS; load++) {
            shares.of[load] /= (double)(load == READS ? queries->total : queries->count);
            if (shares.of[load] > result.peak.of[load]) {
                result.peak.of[load] = shares.of[load];
                result.busiest[load] = machine;
            }
        }
        if (each)
            each[machine] = shares;
    }
    result.span /= (double)queries->count;
    free(counts);
    placement_free(&placement);
    return result;
}

struct measure measure_draft(const struct request *request, const struct draft *draft,
                             struct shares *each)
{
    struct lists replicas = {0};
    draft_save(draft, &replicas);
    struct measure measured = measure(request, &replicas, FOR_SEARCH, each);
    lists_free(&replicas);
    return measured;
}

static double excess_over(const double limits[LOADS], struct measure measured)
{
    double excess = 1;
    for (enum load load = 0; load < LOADS; load++)
        if (limits[load] > 0)
            excess = MAX(excess, measured.peak.of[load] / limits[load]);
    return excess;
}

double overload_of(const struct rules *rules, struct measure measured)
{
    return excess_over(rules->max_load, measured);
}

/* How many times as hot as the start a draft is, if it passes a limit on load. At least 1. */
static double harm_of(const struct best *best, const struct rules *rules, struct measure measured)
{
    bool passes = overload_of(rules, measured) > 1;
    return best->start && passes ? excess_over(best->start->peak.of, measured) : 1;
}

static bool is_better(const struct best *best, const struct rules *rules, struct measure new)
{
    struct measure old = best->measured;
    if (harm_of(best, rules, new) != harm_of(best, rules, old))
        return harm_of(best, rules, new) < harm_of(best, rules, old);
    if (overload_of(rules, new) != overload_of(rules, old))
        return overload_of(rules, new) < overload_of(rules, old);
    return new.span < old.span;
}

void keep_better(struct best *best, const struct draft *draft, struct measure measured)
{
    if (!best->wins || is_better(best, draft->rules, measured)) {
        draft_save(draft, &best->replicas);
        best->measured = measured;
        best->wins++;
    }
}

void restore_best(struct best *best, struct draft *draft)
{
    draft_load(draft, &best->replicas);
    lists_free(&best->replicas);
}
