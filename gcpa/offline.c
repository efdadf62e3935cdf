/* The routes are those of the real-time algorithm, told each query's cluster. They are found
 * cluster by cluster, and kept as text until all are there. */
#include "gcpa/offline.h"

#include "common/cli/cli.h"
#include "common/cli/timing.h"
#include "common/gcpa/plan.h"
#include "common/route/format.h"

#include <stdlib.h>

/* Where a query's route lies in the text. */
struct extent {
    size_t start, size;
};

/* From `start` on, the text has a line for each member. */
static void find_lines(const struct buffer *text, size_t start, struct list members,
                       struct extent *lines)
{
    for (size_t i = 0; i < members.count; i++) {
        const char *end = memchr(text->bytes + start, '\n', text->size - start);
        size_t size = (size_t)(end + 1 - text->bytes) - start;
        lines[members.ids[i]] = (struct extent){start, size};
        start += size;
    }
}

/* Returns the time that the paper counts: that of covering the data parts, and uniting covers. */
static uint64_t route_clusters(const struct history *history, const struct placement *placement,
                               struct gcpa *gcpa, struct offline offline, struct buffer *text,
                               struct extent *lines)
{
    struct plan plan;
    uint32_t cluster;
    cli_check_memory(plan_start(&plan, placement, false));
    struct routing routing = {algorithm_named("gcpa"),
                              best_kernel(),
                              offline.seed,
                              .gcpa.plan = &plan,
                              .gcpa.assign = ASSIGN_GIVEN,
                              .gcpa.given_cluster = &cluster,
                              .gcpa.prune = offline.prune};
    struct router *router = router_new(placement, routing);
    struct formatter formatter;
    cli_check_memory(router && formatter_start(&formatter, placement, router, false));

    /* Borrows the names, and holds one cluster at a time. */
    struct queries batch = {.known = history->queries.known, .others = history->queries.others};
    const struct lists *queries = &history->queries.lists;
    struct g_parts parts = {0};
    struct routes routes = {0};
    uint64_t route_ns = 0;
    for (cluster = 0; cluster < history->members.count; cluster++) {
        struct list members = list_at(&history->members, cluster);
        lists_clear(&batch.lists);
        for (size_t i = 0; i < members.count; i++)
            cli_check_memory(lists_add(&batch.lists, list_at(queries, members.ids[i])));
        cli_check_memory(gcpa_split(gcpa, queries, members));

        uint64_t began = thread_ns();
        cli_check_memory(gcpa_cover_parts(gcpa, &parts) && plan_add_cluster(&plan, &parts) &&
                         router_route(router, &batch.lists, &routes));
        route_ns += thread_ns() - began;

        size_t start = text->size;
        format_routes(&formatter, &batch, &routes, text);
        cli_check_memory(!text->failed);
        find_lines(text, start, members, lines);
        cli_progress("clusters", cluster + 1, history->members.count);
    }
    lists_free(&batch.lists);
    g_parts_free(&parts);
    routes_free(&routes);
    formatter_free(&formatter);
    router_free(router);
    plan_free(&plan);
    return route_ns;
}

void emit_routes(const struct history *history, const struct placement *placement,
                 struct gcpa *gcpa, struct offline offline)
{
    size_t count = history->queries.lists.count;
    struct extent *lines = cli_allocate(count + 1, sizeof *lines);
    struct buffer text = {0}, out = {0};
    uint64_t route_ns = route_clusters(history, placement, gcpa, offline, &text, lines);
    for (size_t q = 0; q < count; q++)
        cli_write(&(struct buffer){.bytes = text.bytes + lines[q].start, .size = lines[q].size});
    if (offline.timing) {
        format_timing(&out, "gcpa", count, route_ns);
        cli_write(&out);
    }
    buffer_free(&text);
    buffer_free(&out);
    free(lines);
}
