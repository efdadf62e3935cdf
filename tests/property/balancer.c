/* Balancing keeps routes valid, whatever the algorithm and the width of the placement. */
#include "common/route/balancer.h"

#include "tests/support/check.h"
#include "tests/support/sample.h"

enum { QUERIES = 200 };

static void check_balancing(uint64_t seed, double max_load)
{
    static const char *const names[] = {"optimal", "greedy", "ngreedy", "baseline"};
    struct random random = random_start(seed, 0);
    struct shape shape = random_shape(&random, 150, 30);
    shape.queries = QUERIES;
    struct sample sample = sample_new(&random, shape);
    const struct placement *placement = &sample.placement;
    struct list down = {(uint32_t[]){0}, placement->machines.count && seed % 3 == 0};

    struct routing routing = {algorithm_named(names[seed % LENGTH(names)]), best_kernel(), seed,
                              100};
    struct router *router = router_new(placement, routing);
    struct balancer *balancer =
        balancer_new(placement, (struct balancing){max_load == 0 || seed % 7 < 3, max_load});
    struct routes before = {0}, after = {0};
    CHECK(router && balancer);
    if (down.count)
        rules_set_down(router_rules(router), down.ids[0], true);
    CHECK(router_route(router, &sample.queries, &before));
    CHECK(router_route(router, &sample.queries, &after));
    CHECK(balance(balancer, router, &sample.queries, &after));

    for (size_t q = 0; q < QUERIES; q++) {
        size_t span = cover_of(&before, q).count;
        struct list cover = cover_of(&after, q);
        CHECK(serves(placement, list_at(&sample.queries, q), cover, down));
        CHECK(max_load > 0 || cover.count == span);
        CHECK(after.each[q].proven == (before.each[q].proven && cover.count == span));
        for (size_t i = 1; i < cover.count; i++)
            CHECK(cover.ids[i - 1] < cover.ids[i]);
    }
    routes_free(&before);
    routes_free(&after);
    balancer_free(balancer);
    router_free(router);
    sample_free(&sample);
}

static void keeps_spans(uint64_t seed)
{
    check_balancing(seed, 0);
}

static void keeps_covers(uint64_t seed)
{
    check_balancing(seed, 1 + (double)(seed % 5) / 10);
}

/* The machines are all alike, so the cap should cost nothing while a third of them are down, nor
 * once they are back. */
static void outages_skew_no_mean(uint64_t seed)
{
    struct random random = random_start(seed, 0);
    struct sample sample = sample_new(&random, (struct shape){2000, 12, 3, 3, 2000, 8});
    struct router *router =
        router_new(&sample.placement, (struct routing){algorithms, best_kernel(), seed, 100});
    struct balancer *balancer = balancer_new(&sample.placement, (struct balancing){false, 1.3});
    struct routes routes = {0};
    CHECK(router && balancer);
    for (size_t phase = 0; phase < 3; phase++) {
        for (uint32_t machine = 0; machine < 4; machine++)
            rules_set_down(router_rules(router), machine, phase == 1);
        size_t plain = 0, capped = 0;
        CHECK(router_route(router, &sample.queries, &routes));
        for (size_t q = 0; q < sample.queries.count; q++)
            plain += routes.each[q].span;
        CHECK(balance(balancer, router, &sample.queries, &routes));
        for (size_t q = 0; q < sample.queries.count; q++)
            capped += routes.each[q].span;
        CHECK(capped <= plain + plain / 500);
        CHECK(!balancer_overload(balancer, router_rules(router)).machines);
    }
    routes_free(&routes);
    balancer_free(balancer);
    router_free(router);
    sample_free(&sample);
}

int main(void)
{
    check("balanced routes cover their queries with the same spans", keeps_spans, 150);
    check("routes under a cap cover their queries, and lose their proof if they grow", keeps_covers,
          150);
    check("machines that go down and come back make no other look busy", outages_skew_no_mean, 4);
    return check_finish();
}
