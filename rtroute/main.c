/* rtroute: gives each query of a stream the machines to send it to. */
#include "common/base/limits.h"
#include "common/cli/timing.h"
#include "rtroute/job.h"

#include <inttypes.h>
#include <stdlib.h>

enum { MAX_THREADS = 1024 };

static const char *placement_path, *plan_path, *down_list, *isa;
static size_t algorithm, assign, format;
static uint64_t budget, threads, quorum, max_items;
static struct repeats preferred;
static struct balancing balancing;
static bool algorithm_given, assign_given, no_prune, no_learn, allow_unserved, timing;

static const char *const assignments[] = {"fast", "full", NULL}; /* as in `enum assign` */
static const char *const formats[] = {"text", "json", NULL};

static const struct option_row options[] = {
    {"placement", "FILE", "which machines hold each item", .letter = 'p', .text = &placement_path},
    {"algorithm", "NAME", "how to route (default optimal; with a plan, gcpa)", .letter = 'a',
     .choice = &algorithm, CHOICES(algorithms), .given = &algorithm_given},
    {"format", "FORMAT", "the form of the routes", "text", .choice = &format, CHOICES(formats)},
    {"allow-unserved", NULL, "exit with 0 even if some item has no live replica",
     .flag = &allow_unserved},

    HEADING("Rules"),
    {"down", "LIST", "route around these machines, as in m3,m9", .text = &down_list},
    {"prefer", "LIST", "read an item from these machines if they have it; repeat it, nearest first",
     .repeats = &preferred},
    {"quorum", "K", "read each item from K machines", "1", .count = &quorum, .min = 1,
     .max = MAX_MACHINES, .yields = true},
    {"max-items", "N", "give no machine more than N items of one query", .count = &max_items,
     .min = 1, .yields = true},

    HEADING("Load"),
    {"balance", NULL, "choose among equally small covers by the load sent so far",
     .flag = &balancing.evens},
    {"max-load", "F", "let spans grow to keep each machine within F times the mean load",
     .real = &balancing.max_load, .min = 1, .max = MAX_MACHINES},

    HEADING("With a plan"),
    {"plan", "FILE", "the plan that gcpa wrote for this placement", .text = &plan_path},
    {"assign", "METHOD", "how a query finds its cluster in the plan", "fast", .choice = &assign,
     CHOICES(assignments), .given = &assign_given},
    {"no-prune", NULL, "keep the plan's machines that a query does not need, as the paper does",
     .flag = &no_prune},
    {"no-learn", NULL, "add no G-parts to the plan", .flag = &no_learn},

    HEADING("Speed"),
    {"budget", "N", "the search that optimal may spend on one query, in about microseconds",
     TEXT_OF(DEFAULT_BUDGET), .count = &budget},
    {"timing", NULL, "end with the time spent routing", .flag = &timing},
    {"threads", "N", "how many threads to use (default: one for each available CPU)",
     .count = &threads, .min = 1, .max = MAX_THREADS},
    {"isa", "NAME", "the kernel: scalar, avx2, avx512, neon, or auto for the fastest", "auto",
     .text = &isa},
    {0},
};

static const struct tool tool = {
    .name = "rtroute",
    .operands = "-p PLACEMENT [FILE]...",
    .summary = "Send each query to the fewest machines that hold its items.",
    .example = "  rtroute -p placement.txt queries.txt | evaluate -p placement.txt\n",
    .options = options,
    .traits = READS_QUERIES | WRITES_RECORDS | USES_SEED | ANSWERS_EACH_LINE,
};

/* Another algorithm ignores the plan, so that one command line can try them all. */
static struct routing choose_routing(uint64_t seed)
{
    struct routing routing = {
        .algorithm = algorithm_given ? &algorithms[algorithm]
                                     : algorithm_named(plan_path ? "gcpa" : "optimal"),
        .kernel = kernel_named(isa),
        .seed = seed,
        .budget = budget,
        .gcpa.assign = (enum assign)assign,
        .gcpa.prune = !no_prune,
    };
    routing.gcpa.learn = routing.algorithm->needs_plan && !no_learn;
    if (routing.algorithm->needs_plan && !plan_path)
        cli_usage_error("-a %s needs --plan FILE", routing.algorithm->name);
    if (!routing.algorithm->needs_plan && (plan_path || assign_given || no_prune || no_learn))
        cli_note("-a %s ignores --plan, --assign, --no-prune and --no-learn",
                 routing.algorithm->name);
    if (routing.algorithm->needs_plan && preferred.count)
        cli_usage_error("-a %s cannot honour --prefer; optimal and greedy can",
                        routing.algorithm->name);
    if (!routing.algorithm->limits_covers && (quorum > 1 || max_items))
        cli_usage_error("-a %s cannot honour %s; optimal and greedy can", routing.algorithm->name,
                        max_items ? "--max-items" : "--quorum");
    return routing;
}

/* JSON Lines has no comments, so there the line goes to standard error. */
static void report_timing(const struct job *job)
{
    struct buffer line = {0};
    format_timing(&line, job->routing.algorithm->name, job->queries, job->route_ns);
    cli_check_memory(!line.failed);
    if (job->json)
        cli_note("%.*s", (int)line.size - 1, line.bytes);
    else
        cli_write(&line);
    buffer_free(&line);
}

static void report_overload(const struct job *job)
{
    struct overload overload = balancer_overload(job->balancer, &job->rules);
    if (!overload.machines)
        return;
    cli_note("--max-load %g could not be held: the busiest of %zu machines over it has %.3f times "
             "the mean load",
             balancing.max_load, overload.machines, overload.peak_to_mean);
    for (size_t i = 0; i < overload.cause_count; i++)
        cli_note("item '%.*s' had no replica under the cap in %" PRIu64 " queries",
                 SHOWN(name_at(&job->placement.items, overload.causes[i].item)),
                 overload.causes[i].queries);
}

static enum status report(const struct job *job)
{
    if (timing)
        report_timing(job);
    if (job->gaps.count)
        cli_note("%" PRIu64 " of %" PRIu64 " routes are not proven smallest; the largest gap is "
                 "%" PRIu32 " (span %" PRIu32 ", bound %" PRIu32 "); a larger --budget searches "
                 "longer",
                 job->gaps.count, job->queries, job->gaps.span - job->gaps.bound, job->gaps.span,
                 job->gaps.bound);
    if (job->overruns)
        cli_note("%s:%" PRIu64 ": the replicas do not allow --max-items %" PRIu64 " in %" PRIu64
                 " of %" PRIu64 " queries, first in this one; a machine gets up to %" PRIu64
                 " items",
                 job->first_overrun.file, job->first_overrun.line, max_items, job->overruns,
                 job->queries, max_items + job->largest_overrun);
    if (job->balancer)
        report_overload(job);
    return report_unserved(&job->unserved, job->queries, allow_unserved);
}

int main(int argc, char **argv)
{
    struct arguments arguments = cli_parse(&tool, argc, argv);
    cli_check_inputs(placement_path, plan_path, arguments.files);
    struct job job = {
        .routing = choose_routing(arguments.seed),
        .json = !strcmp(formats[format], "json"),
        .threads = threads ? threads : MIN(available_cpus(), MAX_THREADS),
    };
    cli_open_output();

    cli_load_placement(&job.placement, placement_path);
    cli_check_memory(rules_start(&job.rules, job.placement.machines.count));
    apply_lists(&job.placement, down_list, preferred, &job.rules);
    rules_set_quorum(&job.rules, quorum);
    job.rules.max_items = max_items ? max_items : SIZE_MAX;
    struct plan plan = {0};
    if (job.routing.algorithm->needs_plan) {
        cli_check_memory(plan_start(&plan, &job.placement, assign == ASSIGN_FULL));
        load_plan(&plan, plan_path);
        job.routing.gcpa.plan = &plan;
    }
    if (balancing.evens || balancing.max_load > 0) {
        job.balancer = balancer_new(&job.placement, balancing);
        cli_check_memory(job.balancer);
    }

    job.reader = cli_open(arguments.files, KIND_QUERIES);
    run_job(&job);
    enum status status = report(&job);

    reader_close(job.reader);
    balancer_free(job.balancer);
    plan_free(&plan);
    rules_free(&job.rules);
    placement_free(&job.placement);
    return cli_finish(status);
}
