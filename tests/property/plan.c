/* Clustering, GCPA, the plan and the real-time algorithm, against the paper's definitions. */
#include "common/gcpa/plan.h"
#include "common/gcpa/data_parts.h"
#include "common/gcpa/gcpa.h"
#include "common/gcpa/simple_entropy.h"
#include "tests/support/check.h"
#include "tests/support/sample.h"

#include <math.h>

enum { ITEMS = 24, QUERIES = 120 };

struct obvious_cluster {
    double size, depths[ITEMS + 2];
};

/* |K| S(K), from the paper's equation. */
static double weighted_entropy(const struct obvious_cluster *cluster)
{
    double sum = 0;
    for (size_t item = 0; item < LENGTH(cluster->depths); item++) {
        double p = cluster->depths[item] / cluster->size;
        if (p > 0 && p < 1)
            sum -= p * log2(p) + (1 - p) * log2(1 - p);
    }
    return cluster->size * sum;
}

static struct obvious_cluster joined(struct obvious_cluster cluster, struct list query)
{
    cluster.size++;
    for (size_t i = 0; i < query.count; i++)
        cluster.depths[query.ids[i]]++;
    return cluster;
}

/* Infinite if the query is not eligible. */
static double obvious_growth(const struct clustering *rules, const struct obvious_cluster *cluster,
                             struct list query)
{
    double common = 0;
    for (size_t i = 0; i < query.count; i++)
        common += cluster->depths[query.ids[i]] / cluster->size >= rules->theta1;
    if (common / (double)query.count < rules->theta2 || cluster->size == (double)rules->max_size)
        return INFINITY;
    struct obvious_cluster after = joined(*cluster, query);
    return weighted_entropy(&after) - weighted_entropy(cluster);
}

static void clusters_as_the_paper(uint64_t seed)
{
    static const double thresholds[] = {0, 0.1, 0.3, 0.5, 0.75, 1};
    struct random random = random_start(seed, 0);
    struct sample sample =
        sample_new(&random, (struct shape){ITEMS, 3, 1, 1, QUERIES, 1 + seed % 12});
    struct clustering clustering = {thresholds[seed % 6], thresholds[seed / 6 % 6],
                                    seed % 5 ? 0 : 4};
    struct chooser chooser = {0};
    struct obvious_cluster clusters[QUERIES] = {0};
    for (size_t q = 0; q < QUERIES; q++) {
        struct list query = list_at(&sample.queries, q);
        size_t count = clustering.count;
        double least = INFINITY;
        for (uint32_t id = 0; id < count; id++) {
            double growth = obvious_growth(&clustering, &clusters[id], query);
            double ours = (double)entropy_growth(&clustering, id, query) / ENTROPY_ONE;
            CHECK(isinf(growth) || fabs(ours - growth) < 1e-5);
            least = fmin(least, growth);
        }
        uint32_t id;
        CHECK(simple_entropy(&clustering, &chooser, query, &id));
        CHECK(isinf(least)
                  ? id == count
                  : id < count && obvious_growth(&clustering, &clusters[id], query) < least + 1e-5);
        clusters[id] = joined(clusters[id], query);
    }
    chooser_free(&chooser);
    clustering_free(&clustering);
    sample_free(&sample);
}

static void steps_match_the_logarithm(uint64_t seed)
{
    uint32_t x = (uint32_t)(mix(seed) >> (32 + seed % 32)) | 1;
    double expected = log2(x + 1.0) + x * log1p(1.0 / x) / log(2);
    CHECK(fabs((double)entropy_step(x) / ENTROPY_ONE - expected) < 1e-7);
}

/* A = {0 1 2 3}, B = {0 1 2 4}, C = {0 3 5 6}. Item 0 is in ABC; 1 and 2 in AB; 3 in AC; 4 in
 * B; 5 and 6 in C. */
static void parts_of_a_small_cluster(uint64_t seed)
{
    (void)seed;
    struct lists queries = {(uint32_t[]){0, 1, 2, 3, 0, 1, 2, 4, 0, 3, 5, 6},
                            (size_t[]){0, 4, 8, 12}, 3, 12};
    static const struct {
        uint64_t items, queries;
    } expected[] = {{0x01, 7}, {0x06, 3}, {0x08, 5}, {0x10, 2}, {0x60, 4}};
    struct data_parts parts = {0};
    CHECK(data_parts_find(&parts, &queries, 7) && parts.items.count == LENGTH(expected));
    for (size_t i = 0; i < LENGTH(expected); i++) {
        struct data_part part = data_part_at(&parts, i);
        CHECK(bits_of(part.items.ids, part.items.count) == expected[i].items);
        CHECK(bits_of(part.queries.ids, part.queries.count) == expected[i].queries);
    }
    data_parts_free(&parts);
}

static void check_g_parts(const struct sample *sample, struct list members,
                          const struct g_parts *parts)
{
    for (uint32_t item = 0; item < sample->placement.items.count; item++) {
        uint32_t depth = 0, found = 0;
        for (size_t i = 0; i < members.count; i++)
            depth += list_has(list_at(&sample->queries, members.ids[i]), item);
        for (size_t index = 0; index < parts->items.count; index++) {
            struct g_part part = g_part_at(parts, index);
            bool covers = serves(&sample->placement, (struct list){&item, 1}, part.machines,
                                 (struct list){0});
            for (size_t i = 0; i < part.items.count; i++) {
                found += part.items.ids[i] == item;
                CHECK(part.items.ids[i] != item || (covers && part.depths[i] == depth));
            }
            /* An item belongs to the first G-part that covers it. */
            CHECK(found || !covers || !depth || !replicas_of(&sample->placement, item).count);
        }
        CHECK(found == (depth && replicas_of(&sample->placement, item).count));
    }
}

/* The first half of the queries are the history, three to a cluster. */
static void make_plan(const struct sample *sample, uint64_t seed, struct plan *plan)
{
    struct gcpa *gcpa = gcpa_new(&sample->placement, seed % 2 ? GCPA_BG : GCPA_G, seed);
    struct g_parts parts = {0};
    CHECK(gcpa && plan_start(plan, &sample->placement, true));
    for (uint32_t q = 0; q + 2 < sample->queries.count / 2; q += 3) {
        struct list members = {(uint32_t[]){q, q + 1, q + 2}, 3};
        CHECK(gcpa_split(gcpa, &sample->queries, members) && gcpa_cover_parts(gcpa, &parts));
        check_g_parts(sample, members, &parts);
        CHECK(plan_add_cluster(plan, &parts));
    }
    g_parts_free(&parts);
    gcpa_free(gcpa);
}

static struct router *router_with_plan(const struct sample *sample, uint64_t seed,
                                       struct plan *plan, struct list down)
{
    make_plan(sample, seed, plan);
    struct routing routing = {algorithm_named("gcpa"),
                              best_kernel(),
                              seed,
                              .gcpa.plan = plan,
                              .gcpa.assign = seed % 3 ? ASSIGN_FAST : ASSIGN_FULL,
                              .gcpa.prune = seed % 5 > 0,
                              .gcpa.learn = seed % 7 > 0};
    struct router *router = router_new(&sample->placement, routing);
    CHECK(router);
    if (down.count)
        rules_set_down(router_rules(router), down.ids[0], true);
    return router;
}

static void real_time_routes_cover(uint64_t seed)
{
    struct random random = random_start(seed, 0);
    struct shape shape = random_shape(&random, 150, 80);
    shape.queries = 60;
    struct sample sample = sample_new(&random, shape);
    const struct placement *placement = &sample.placement;
    struct list down = {(uint32_t[]){0}, placement->machines.count && seed % 4 == 0};
    struct plan plan, twin_plan;
    struct router *router = router_with_plan(&sample, seed, &plan, down);
    struct router *twin = router_with_plan(&sample, seed, &twin_plan, down);

    struct routes routes = {0}, single = {0};
    struct lists one = {0};
    CHECK(router_route(router, &sample.queries, &routes));
    for (size_t q = 0; q < sample.queries.count; q++) {
        struct list query = list_at(&sample.queries, q), cover = cover_of(&routes, q);
        CHECK(serves(placement, query, cover, down));
        CHECK(seed % 5 == 0 || !has_spare(placement, query, cover));

        lists_clear(&one);
        CHECK(lists_add(&one, query) && router_route(twin, &one, &single));
        struct list alone = cover_of(&single, 0);
        CHECK(alone.count == cover.count &&
              !memcmp(alone.ids, cover.ids, cover.count * sizeof *cover.ids));
    }
    lists_free(&one);
    routes_free(&routes);
    routes_free(&single);
    router_free(router);
    router_free(twin);
    plan_free(&plan);
    plan_free(&twin_plan);
    sample_free(&sample);
}

static void learning_is_bounded(uint64_t seed)
{
    struct random random = random_start(seed, 0);
    struct sample sample = sample_new(&random, (struct shape){4, 2, 1, 1, 0, 1});
    struct plan plan;
    struct list items = {(uint32_t[]){0, 1, 2, 3}, 4}, machines = {(uint32_t[]){0}, 1};
    CHECK(plan_start(&plan, &sample.placement, false));
    for (uint32_t cluster = 0; cluster < MAX_LEARNED / 2; cluster++)
        CHECK(plan_learn(&plan, cluster, items, machines));
    CHECK(plan.covers.count == MAX_LEARNED && clusters_of(&plan, 0).count == 0);
    plan_free(&plan);
    sample_free(&sample);
}

int main(void)
{
    check("the entropy's steps are those of the C library's logarithm", steps_match_the_logarithm,
          2000);
    check("a query joins the eligible cluster whose entropy grows least", clusters_as_the_paper,
          72);
    check("a small cluster has the data parts worked out apart from the code",
          parts_of_a_small_cluster, 1);
    check("G-parts partition a cluster, and routes by plan cover, in a batch as one by one",
          real_time_routes_cover, 200);
    check("a plan stops learning at its limit", learning_is_bounded, 1);
    return check_finish();
}
