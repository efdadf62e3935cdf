/* The clusters that gcpa reads, and the plans that rtroute reads. A plan that loads can route. */
#include "common/gcpa/plan_file.h"
#include "common/route/router.h"
#include "gcpa/history.h"
#include "tests/fuzz/fuzz.h"

static void read_history(const char *const *paths)
{
    struct error error;
    struct history history = {.queries.known = &seed_placement()->items};
    struct reader *reader = open_as(paths, KIND_CLUSTERS);
    if (history_read(&history, reader, &error))
        assert(history.members.total == history.queries.lists.count);
    history_free(&history);
    reader_close(reader);
}

static void route_by(struct plan *plan, enum assign assign)
{
    static const uint32_t items[] = {0, 1, 2, 3, 4, 5, 6};
    struct routing routing = {algorithm_named("gcpa"), best_kernel(), .gcpa.plan = plan,
                              .gcpa.assign = assign};
    struct router *router = router_new(plan->placement, routing);
    struct lists queries = {0};
    struct routes routes = {0};
    assert(lists_add(&queries, (struct list){items, LENGTH(items)}));
    assert(router_route(router, &queries, &routes) && !routes.each[0].unserved);
    routes_free(&routes);
    lists_free(&queries);
    router_free(router);
}

static void read_plan(const char *const *paths)
{
    struct error error;
    struct plan plan;
    struct reader *reader = open_as(paths, KIND_PLAN);
    assert(plan_start(&plan, seed_placement(), true));
    if (plan_read(&plan, reader_records(reader), "plan", &error)) {
        route_by(&plan, ASSIGN_FAST);
        route_by(&plan, ASSIGN_FULL);
    }
    plan_free(&plan);
    reader_close(reader);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    const char *const *paths = feed_file(bytes, size);
    read_history(paths);
    read_plan(paths);
    return 0;
}
