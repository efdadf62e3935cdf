/* The `optimal` router and its solver, against brute force and GLPK. */
#include "common/cover/exact/branch.h"
#include "common/cover/exact/reduce.h"
#include "common/route/router.h"
#include "tests/support/check.h"
#include "tests/support/sample.h"

#ifdef HAVE_GLPK
#include "tests/support/glpk_span.h"
#endif

#include <stdio.h>
#include <stdlib.h>

enum { MAX_TEST_MACHINES = 1000, AMPLE_BUDGET = 1000000 };

typedef size_t judge(const struct problem *problem, size_t machines);

/* Whether `most` more machines can cover the items from `item` on. Some replica of each must. */
static bool can_cover(const struct problem *problem, size_t item, size_t most, bool *chosen)
{
    if (item == problem->count)
        return true;
    struct list replicas = problem->items[item].replicas;
    for (size_t i = 0; i < replicas.count; i++)
        if (chosen[replicas.ids[i]])
            return can_cover(problem, item + 1, most, chosen);
    bool found = false;
    for (size_t i = 0; most && !found && i < replicas.count; i++) {
        chosen[replicas.ids[i]] = true;
        found = can_cover(problem, item + 1, most - 1, chosen);
        chosen[replicas.ids[i]] = false;
    }
    return found;
}

static size_t brute_force(const struct problem *problem, size_t machines)
{
    bool chosen[MAX_TEST_MACHINES] = {0};
    size_t span = 0;
    while (span < machines && !can_cover(problem, 0, span, chosen))
        span++;
    return span;
}

/* The samples take turns on the kernels. */
static struct router *start(const struct sample *sample, const char *algorithm, uint64_t budget,
                            struct list down)
{
    const struct kernel *kernel = usable_kernel(sample->queries.total % 3);
    struct routing routing = {algorithm_named(algorithm), kernel ? kernel : best_kernel(), 1,
                              budget};
    struct router *router = router_new(&sample->placement, routing);
    CHECK(router);
    for (size_t i = 0; i < down.count; i++)
        rules_set_down(router_rules(router), down.ids[i], true);
    return router;
}

/* Frees the router. */
static struct routes finish(struct router *router, const struct lists *queries)
{
    struct routes routes = {0};
    CHECK(router_route(router, queries, &routes));
    router_free(router);
    return routes;
}

/* Local search finds most smallest covers by itself, and would hide a bound that cuts too much. So
 * here the search goes alone, with no cover to beat. It must not count on the rules having run. */
static size_t span_by_search_alone(const struct problem *problem, bool reduced)
{
    struct route_rules rules;
    CHECK(rules_start(&rules, MAX_TEST_MACHINES));
    struct engine *engine = engine_new(&rules, best_kernel());
    bool chosen[MAX_TEST_MACHINES] = {0}, by_id[MAX_TEST_MACHINES] = {0};
    struct remainder remainder = {0};
    struct work work = work_of(UINT64_MAX);
    CHECK(engine &&
          instance_of(problem, MERGE_TWINS, engine->marks, &engine->arena, &remainder.instance));
    CHECK(!reduced || reduce(&remainder, &engine->arena, &work));
    const uint32_t *ids = rename_machines(&remainder.instance, &engine->arena);
    struct best_cover best = {chosen, remainder.instance.machines.count + 1};
    CHECK(ids &&
          branch_and_bound(engine, &remainder.instance, attempt_start(&work, work.left), &best));
    for (uint32_t machine = 0; machine < remainder.instance.machines.count; machine++)
        by_id[ids[machine]] = chosen[machine];
    retrace(&remainder, by_id);
    engine_free(engine);
    rules_free(&rules);

    size_t span = 0;
    for (size_t machine = 0; machine < MAX_TEST_MACHINES; machine++)
        span += by_id[machine];
    CHECK(span == best.span + remainder.steps && can_cover(problem, 0, 0, by_id));
    return span;
}

/* What holds at any budget. `smallest` has the span of each query. */
static void check_routes(const struct sample *sample, struct list down, uint64_t budget,
                         const size_t *smallest)
{
    const struct placement *placement = &sample->placement;
    struct routes routes = finish(start(sample, "optimal", budget, down), &sample->queries);
    struct routes greedy = finish(start(sample, "greedy", 0, down), &sample->queries);
    for (size_t q = 0; q < sample->queries.count; q++) {
        size_t greedy_span = cover_of(&greedy, q).count;
        struct list query = list_at(&sample->queries, q), cover = cover_of(&routes, q);
        CHECK(serves(placement, query, cover, down) && !has_spare(placement, query, cover));
        CHECK(cover.count <= greedy_span);
        CHECK(routes.each[q].bound <= smallest[q]);
        CHECK(routes.each[q].proven == (routes.each[q].bound == cover.count));
        CHECK(routes.each[q].proven ? cover.count == smallest[q] : budget < AMPLE_BUDGET);
    }
    routes_free(&routes);
    routes_free(&greedy);
}

static void agree_with(judge *smallest_span, struct random *random, struct shape shape)
{
    struct sample sample = sample_new(random, shape);
    size_t machines = sample.placement.machines.count, smallest[40];
    uint32_t down_ids[] = {random_below(random, machines), random_below(random, machines)};
    struct list down = {down_ids, 0};
    while (machines && down.count < LENGTH(down_ids) && random_below(random, 2))
        down.count++;
    CHECK(sample.queries.count <= LENGTH(smallest));

    struct router *router = start(&sample, "optimal", AMPLE_BUDGET, down);
    for (size_t q = 0; q < sample.queries.count; q++) {
        struct problem problem;
        CHECK(router_problem(router, list_at(&sample.queries, q), &problem));
        smallest[q] = problem.count ? smallest_span(&problem, machines) : 0;
        CHECK(span_by_search_alone(&problem, true) == smallest[q]);
        CHECK(span_by_search_alone(&problem, false) == smallest[q]);
    }
    router_free(router);
    for (uint64_t budget = 0; budget < 1000; budget = 3 * budget + 1 + random_below(random, 2))
        check_routes(&sample, down, budget, smallest);
    check_routes(&sample, down, AMPLE_BUDGET, smallest);
    sample_free(&sample);
}

static void few_items(uint64_t seed)
{
    struct random random = random_start(seed, 0);
    agree_with(brute_force, &random, random_shape(&random, 100, 10));
}

static void few_machines(uint64_t seed)
{
    struct random random = random_start(seed, 0);
    struct shape shape = {.items = 200, .machines = 4 + random_below(&random, 16), .queries = 4};
    shape.min_replicas = 2 + random_below(&random, 4);
    shape.max_replicas = shape.min_replicas + random_below(&random, 3);
    shape.max_length = seed % 2 ? 30 : 200;
    agree_with(brute_force, &random, shape);
}

/* Shapes that the rules leave much of, and that GLPK can still solve. */
static struct shape hard_shape(uint64_t seed)
{
    static const struct shape shapes[] = {
        {60, 40, 3, 3},   {40, 60, 5, 8},   {170, 100, 2, 2}, {110, 130, 3, 3},
        {45, 150, 8, 12}, {130, 120, 2, 6}, {400, 900, 2, 4}, {24, 300, 30, 50},
    };
    struct shape shape = shapes[seed % LENGTH(shapes)];
    shape.max_length = shape.items;
    shape.queries = 3;
    return shape;
}

#ifdef HAVE_GLPK
static void many_of_both(uint64_t seed)
{
    struct random random = random_start(seed, 0);
    agree_with(glpk_span, &random, hard_shape(seed));
}
#endif

/* Budgets that run out somewhere along the way, since any difference in the work done shows
 * there. */
static void only_the_set_matters(uint64_t seed)
{
    struct random random = random_start(seed, 0);
    struct shape shape = hard_shape(seed);
    shape.max_length = shape.items *= 1 + random_below(&random, 3);
    shape.queries = 6;
    struct sample sample = sample_new(&random, shape);
    uint64_t budget = random_below(&random, (size_t)2 << seed % 11);
    struct routes whole =
        finish(start(&sample, "optimal", budget, (struct list){0}), &sample.queries);
    for (size_t q = 0; q < sample.queries.count; q++) {
        struct lists one = {0};
        CHECK(lists_add(&one, list_at(&sample.queries, q)));
        random_shuffle(&random, one.ids, one.total);
        struct routes alone = finish(start(&sample, "optimal", budget, (struct list){0}), &one);
        struct list a = cover_of(&whole, q);
        struct list b = cover_of(&alone, 0);
        CHECK(a.count == b.count && whole.each[q].proven == alone.each[0].proven);
        for (size_t i = 0; i < a.count; i++)
            CHECK(a.ids[i] == b.ids[i]);
        routes_free(&alone);
        lists_free(&one);
    }
    routes_free(&whole);
    sample_free(&sample);
}

/* Item i is on the groups at these offsets from group i, round a ring, and each group is some
 * machines that mirror each other. So all machines are alike, and each is as likely to be
 * chosen. */
struct ring {
    uint32_t groups, mirrors, offsets[4];
    uint64_t budget;
};

static struct sample ring_sample(struct ring ring, size_t queries)
{
    struct sample sample = {0};
    struct error error;
    uint32_t ids[MAX_TEST_MACHINES];
    for (uint32_t id = 0; id < queries * ring.groups; id++) {
        char item[16], texts[16][16];
        struct name names[16];
        size_t count = 0;
        for (size_t i = 0; i < LENGTH(ring.offsets) && (!i || ring.offsets[i]); i++) {
            for (uint32_t mirror = 0; mirror < ring.mirrors; mirror++, count++) {
                uint32_t group = (id + ring.offsets[i]) % ring.groups;
                snprintf(texts[count], sizeof *texts, "m%u", group * ring.mirrors + mirror);
                names[count] = name_of(texts[count]);
            }
        }
        snprintf(item, sizeof item, "%u", id);
        CHECK(placement_add(&sample.placement, name_of(item), (struct field){names, count},
                            (struct position){0}, &error));
        ids[id % ring.groups] = id;
        if (id % ring.groups == ring.groups - 1)
            CHECK(lists_add(&sample.queries, (struct list){ids, ring.groups}));
    }
    CHECK(placement_finish(&sample.placement, &error));
    return sample;
}

static void no_machine_is_favoured(uint64_t seed)
{
    static const struct ring rings[] = {
        {3, 1, {0, 1}, 100},      {5, 3, {0, 1}, 100},        {30, 3, {0}, 100},
        {7, 1, {0, 1, 3}, 100},   {13, 2, {0, 1, 3, 9}, 500}, {25, 3, {0, 1, 2}, 500},
        {41, 1, {0, 3, 10}, 500}, {67, 1, {0, 1}, 500},       {70, 1, {0, 5, 16}, 60},
    };
    struct ring ring = rings[seed % LENGTH(rings)];
    size_t queries = ring.groups < 20 ? 4000 : 600, machines = (size_t)ring.groups * ring.mirrors;
    struct sample sample = ring_sample(ring, queries);
    struct routes routes =
        finish(start(&sample, "optimal", ring.budget, (struct list){0}), &sample.queries);
    double loads[MAX_TEST_MACHINES] = {0}, mean = 0;
    for (size_t q = 0; q < queries; q++) {
        struct list cover = cover_of(&routes, q);
        for (size_t i = 0; i < cover.count; i++)
            loads[cover.ids[i]]++;
        mean += (double)cover.count / (double)machines;
    }
    /* Each load is binomial. Chance puts one 4.5 deviations out in 1 of 150,000 tries. */
    double variance = mean * (1 - mean / (double)queries);
    for (size_t machine = 0; machine < machines; machine++)
        CHECK((loads[machine] - mean) * (loads[machine] - mean) < 4.5 * 4.5 * variance);
    routes_free(&routes);
    sample_free(&sample);
}

int main(void)
{
    const char *against_glpk = "a proven span is GLPK's, and no span is above greedy's";
    check("with few items, a proven span is that of brute force", few_items, 150);
    check("with few machines, a proven span is that of brute force", few_machines, 150);
#ifdef HAVE_GLPK
    check(against_glpk, many_of_both, 96);
    glp_free_env();
#else
    check_skip(against_glpk, "built without GLPK");
#endif
    check("where the budget runs out, item order and earlier queries still change nothing",
          only_the_set_matters, 88);
    check("machines that are all alike get equal loads", no_machine_is_favoured, 9);
    return check_finish();
}
