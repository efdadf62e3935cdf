/* gcpa: covers clusters of queries part by part, and writes the plan that rtroute follows. */
#include "common/cli/unserved.h"
#include "common/gcpa/gcpa.h"
#include "common/gcpa/plan_file.h"
#include "common/route/format.h"
#include "gcpa/history.h"

enum emit { EMIT_PLAN, EMIT_ROUTES };

static const char *placement_path;
static size_t cover, emit;
static bool no_prune, allow_unserved;

/* In the order of their enums. */
static const char *const covers[] = {"better", "greedy", NULL};
static const char *const outputs[] = {"plan", "routes", NULL};

static const struct option_row options[] = {
    {"placement", "FILE", "which machines hold each item", .letter = 'p', .text = &placement_path},
    {"emit", "WHAT", "what to write", "plan", .choice = &emit, CHOICES(outputs)},
    {"allow-unserved", NULL, "exit with 0 even if some item has no replica",
     .flag = &allow_unserved},
    HEADING("The paper's variants"),
    {"cover", "NAME", "how to cover a data part, for GCPA_BG or for GCPA_G", "better",
     .choice = &cover, CHOICES(covers)},
    {"no-prune", NULL, "keep the machines that a route does not need, as the paper does",
     .flag = &no_prune},
    {0},
};

static const struct tool tool = {
    .name = "gcpa",
    .operands = "-p PLACEMENT [FILE]...",
    .summary = "Cover clusters of queries, and write a plan for rtroute or their own routes.",
    .example = "  genqueries -n 20000 | cluster | gcpa -p placement.gz > plan.gz\n",
    .options = options,
    .traits = WRITES_RECORDS | USES_SEED,
};

/* Writes each processed cluster or, if there is a plan, adds it to that. */
static void process_clusters(const struct history *history, const struct placement *placement,
                             uint64_t seed, struct plan_writer *writer, struct plan *plan)
{
    struct gcpa *gcpa = gcpa_new(placement, (enum gcpa_cover)cover, seed);
    struct g_parts parts = {0};
    struct buffer out = {0};
    cli_check_memory(gcpa);
    for (size_t cluster = 0; cluster < history->members.count; cluster++) {
        cli_check_memory(gcpa_process(gcpa, &history->queries.lists,
                                      list_at(&history->members, cluster), &parts));
        if (plan)
            cli_check_memory(plan_add_cluster(plan, &parts));
        else
            write_plan_cluster(writer, &parts, &out);
        cli_write(&out);
        cli_progress("clusters", cluster + 1, history->members.count);
    }
    gcpa_free(gcpa);
    g_parts_free(&parts);
    buffer_free(&out);
}

static void emit_plan(const struct history *history, const struct placement *placement,
                      uint64_t seed)
{
    struct plan_writer writer = {placement};
    struct buffer out = {0};
    write_plan_start(&writer, &out);
    cli_write(&out);
    process_clusters(history, placement, seed, &writer, NULL);
    write_plan_end(&writer, &out);
    cli_write(&out);
    buffer_free(&out);
}

/* The history's own routes are those of the real-time algorithm, told each query's cluster. */
static void emit_routes(const struct history *history, const struct placement *placement,
                        uint64_t seed)
{
    struct plan plan;
    cli_check_memory(plan_start(&plan, placement, false));
    process_clusters(history, placement, seed, NULL, &plan);
    uint32_t cluster;
    struct routing routing = {
        algorithm_named("gcpa"),   best_kernel(),     seed, .plan = &plan, .assign = ASSIGN_GIVEN,
        .given_cluster = &cluster, .prune = !no_prune};
    struct router *router = router_new(placement, routing);
    struct formatter formatter;
    cli_check_memory(router && formatter_start(&formatter, placement, router, false));

    /* Borrows the names, and holds one query at a time. */
    struct queries one = {.known = history->queries.known, .others = history->queries.others};
    struct routes routes = {0};
    struct buffer out = {0};
    for (size_t q = 0; q < history->queries.lists.count; q++) {
        lists_clear(&one.lists);
        cluster = list_at(&history->clusters, q).ids[0];
        cli_check_memory(lists_add(&one.lists, list_at(&history->queries.lists, q)) &&
                         router_route(router, &one.lists, &routes));
        format_routes(&formatter, &one, &routes, &out);
        cli_write(&out);
        cli_progress("queries routed", q + 1, history->queries.lists.count);
    }
    lists_free(&one.lists);
    routes_free(&routes);
    buffer_free(&out);
    formatter_free(&formatter);
    router_free(router);
    plan_free(&plan);
}

static struct unserved find_unserved(const struct history *history,
                                     const struct placement *placement)
{
    struct unserved unserved = {0};
    for (size_t q = 0; q < history->queries.lists.count; q++) {
        struct list query = list_at(&history->queries.lists, q);
        size_t i = 0;
        while (i < query.count && replicas_of(placement, query.ids[i]).count)
            i++;
        if (i < query.count && !unserved.queries++)
            describe_unserved(&unserved, history->positions[q], &history->queries, query.ids[i]);
    }
    return unserved;
}

int main(int argc, char **argv)
{
    struct arguments arguments = cli_parse(&tool, argc, argv);
    cli_check_inputs(placement_path, NULL, arguments.files);
    if (no_prune && emit == EMIT_PLAN)
        cli_note("a plan is the same with --no-prune; give that to rtroute");
    cli_open_output();

    struct placement placement = {0};
    struct history history = {.queries.known = &placement.items};
    struct error error;
    cli_load_placement(&placement, placement_path);
    struct reader *reader = cli_open(arguments.files, KIND_CLUSTERS);
    cli_check(history_read(&history, reader, &error), &error);
    reader_close(reader);

    (emit == EMIT_PLAN ? emit_plan : emit_routes)(&history, &placement, arguments.seed);

    struct unserved unserved = find_unserved(&history, &placement);
    enum status status = report_unserved(&unserved, history.queries.lists.count, allow_unserved);
    history_free(&history);
    placement_free(&placement);
    return cli_finish(status);
}
