#include "place/workload/coarsen.h"

#include "common/cli/cli.h"
#include "place/workload/clustering.h"
#include "place/workload/measure.h"
#include "place/workload/search.h"

#include <stdlib.h>

enum {
    LEAST_SHRINKING = 20, /* a level must take one part in this many off the queries */
    MAX_CYCLES = 3,
};

/* Another cycle starts only if it should end within this much work. */
static const double MAX_WORK = 4.5;

static const struct effort ON_ITEMS = {0.3, 0.8F}, ON_CLUSTERS = {0.15, 1.2F};

/* A problem whose items are clusters of those of a finer one. */
struct level {
    uint32_t *cluster_of; /* for each finer item */
    uint64_t *sizes;
    struct lists queries, replicas;
    struct rules rules;
};

static void level_free(struct level *level)
{
    free(level->cluster_of);
    free(level->sizes);
    lists_free(&level->queries);
    lists_free(&level->replicas);
}

static struct level coarsen(const struct demand *demand, const struct draft *draft,
                            struct random *random)
{
    struct item_clustering clustering = item_clustering_new(demand, draft, random);
    struct item_cluster *clusters = clustering.clusters;
    merge_round(&clustering, &demand->queries, 1);
    struct level level = {
        .cluster_of = cli_allocate(demand->items, sizeof(uint32_t)),
        .sizes = cli_allocate(demand->items, sizeof(uint64_t)),
        .queries = contract(clusters, &demand->queries),
        .rules = *draft->rules,
    };
    for (uint32_t item = 0; item < demand->items; item++) {
        if (clusters[item].head == item) {
            level.cluster_of[item] = (uint32_t)level.replicas.count;
            level.sizes[level.replicas.count] = clusters[item].data;
            cli_check_memory(lists_add(&level.replicas, draft_replicas(draft, item)));
        }
    }
    for (uint32_t item = 0; item < demand->items; item++)
        level.cluster_of[item] = level.cluster_of[clusters[item].head];
    for (size_t i = 0; i < level.queries.total; i++)
        level.queries.ids[i] = level.cluster_of[level.queries.ids[i]];
    level.rules.items = level.replicas.count;
    level.rules.sizes = level.sizes;
    level.rules.max_load[REQUESTS] = level.rules.max_load[READS] = NO_LIMIT;
    item_clustering_free(&clustering);
    return level;
}

/* The machines that queries would need beyond one each, if no two items shared a machine. */
static size_t spread_of(const struct lists *queries)
{
    return queries->total - queries->count;
}

/* Returns the work that it took. */
static double run_cycle(const struct request *request, const struct demand *demand,
                        struct draft *draft, struct random *random, struct effort effort)
{
    struct level level = coarsen(demand, draft, random);
    size_t before = spread_of(&demand->queries), after = spread_of(&level.queries);
    double spent = 0;
    if (after && before - after > before / LEAST_SHRINKING) {
        struct demand coarse_demand = demand_new(&level.queries, level.rules.items, random);
        struct draft coarse = draft_new(&level.rules, &level.replicas);
        for (size_t machine = 0; machine < level.rules.machines; machine++)
            coarse.rooms[machine].floor = draft->rooms[machine].floor;
        spent = run_cycle(request, &coarse_demand, &coarse, random, ON_CLUSTERS);

        lists_clear(&level.replicas);
        for (size_t item = 0; item < demand->items; item++)
            cli_check_memory(
                lists_add(&level.replicas, draft_replicas(&coarse, level.cluster_of[item])));
        draft_load(draft, &level.replicas);
        draft_free(&coarse);
        demand_free(&coarse_demand);
    }
    level_free(&level);
    return spent + improve_draft(request, demand, draft, random, effort);
}

double improve_by_levels(const struct request *request, const struct demand *demand,
                         struct draft *draft, struct random *random)
{
    struct best best = {0};
    double spent = 0;
    for (unsigned cycle = 0; cycle < MAX_CYCLES && spent * (cycle + 1) <= MAX_WORK * cycle;
         cycle++) {
        spent += run_cycle(request, demand, draft, random, ON_ITEMS);
        keep_better(&best, draft, measure_draft(request, draft, NULL));
        draft_load(draft, &best.replicas);
        if (best.measured.span <= 1)
            break;
    }
    restore_best(&best, draft);
    return spent;
}
