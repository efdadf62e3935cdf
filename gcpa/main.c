/* gcpa: covers clusters of queries part by part, and writes the plan that rtroute follows. */
#include "common/cli/unserved.h"
#include "common/gcpa/gcpa.h"
#include "common/gcpa/plan_file.h"
#include "gcpa/history.h"
#include "gcpa/offline.h"

enum emit { EMIT_PLAN, EMIT_ROUTES };

static const char *placement_path;
static size_t cover, emit;
static bool no_prune, allow_unserved, timing;

/* In the order of their enums. */
static const char *const covers[] = {"better", "greedy", NULL};
static const char *const outputs[] = {"plan", "routes", NULL};

static const struct option_row options[] = {
    {"placement", "FILE", "which machines hold each item", .letter = 'p', .text = &placement_path},
    {"emit", "WHAT", "what to write", "plan", .choice = &emit, CHOICES(outputs)},
    {"allow-unserved", NULL, "exit with 0 even if some item has no replica",
     .flag = &allow_unserved},
    {"timing", NULL, "end the routes with the time spent covering", .flag = &timing},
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

static void emit_plan(const struct history *history, const struct placement *placement,
                      struct gcpa *gcpa)
{
    struct plan_writer writer = {placement};
    struct g_parts parts = {0};
    struct buffer out = {0};
    write_plan_start(&writer, &out);
    for (size_t cluster = 0; cluster < history->members.count; cluster++) {
        struct list members = list_at(&history->members, cluster);
        cli_check_memory(gcpa_split(gcpa, &history->queries.lists, members) &&
                         gcpa_cover_parts(gcpa, &parts));
        write_plan_cluster(&writer, &parts, &out);
        cli_write(&out);
        cli_progress("clusters", cluster + 1, history->members.count);
    }
    write_plan_end(&writer, &out);
    cli_write(&out);
    g_parts_free(&parts);
    buffer_free(&out);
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
    if (timing && emit == EMIT_PLAN)
        cli_usage_error("--timing needs --emit routes; rtroute --timing times a plan");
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

    struct gcpa *gcpa = gcpa_new(&placement, (enum gcpa_cover)cover, arguments.seed);
    cli_check_memory(gcpa);
    if (emit == EMIT_PLAN)
        emit_plan(&history, &placement, gcpa);
    else
        emit_routes(&history, &placement, gcpa,
                    (struct offline){arguments.seed, .prune = !no_prune, .timing = timing});
    gcpa_free(gcpa);

    struct unserved unserved = find_unserved(&history, &placement);
    enum status status = report_unserved(&unserved, history.queries.lists.count, allow_unserved);
    history_free(&history);
    placement_free(&placement);
    return cli_finish(status);
}
