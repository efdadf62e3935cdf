/* evaluate: checks routes, and measures routings, clusters and workloads. */
#include "evaluate/print/likeness.h"
#include "evaluate/report/reports.h"
#include "evaluate/routes/counts.h"

#include <stdlib.h>

enum { BUSY = 20 }; /* requests to a machine, at which none would be idle by chance */

static struct job job;
static size_t format;
static bool pairwise, clusters, queries, merge;

/* In the order of `enum format`. */
static const char *const formats[] = {"table", "tsv", "json", "counts", NULL};

static const struct option_row options[] = {
    {"placement", "FILE",
     "which machines hold each item; repeat it, each time before the files that it is for, to "
     "compare placements",
     .letter = 'p', .repeats = &job.placement_paths},
    {"format", "FORMAT", "the form of the report", "table", .choice = &format, CHOICES(formats)},
    {"quorum", "K", "each item needs K machines of its route", "1", .count = &job.quorum, .min = 1,
     .given = &job.quorum_given},
    {"down", "LIST", "these machines are down, and count in no mean; as in m3,m9",
     .text = &job.down},
    HEADING("Other reports on routes"),
    {"load", NULL, "show each machine's requests and reads, and how low the peak could be",
     .flag = &job.load},
    {"pairwise", NULL, "compare each routing with the first, query by query", .flag = &pairwise},
    {"merge", NULL, "read summaries made by --format counts, and add them up", .flag = &merge},
    HEADING("Reports on other files"),
    {"clusters", NULL, "read clusters, and show their quality", .flag = &clusters},
    {"queries", NULL, "read queries, and show their lengths and intersections", .flag = &queries},
    {"all-pairs", NULL, "with --queries, take no sample, however long it takes",
     .flag = &job.all_pairs},
    {0},
};

static const struct tool tool = {
    .name = "evaluate",
    .operands = "-p PLACEMENT [[LABEL=]FILE]... [-p PLACEMENT ...]...",
    .summary = "Check routes, and show how many machines they send each query to.",
    .example = "  rtroute -p placement.txt -a any-replica queries.txt > today.gz\n"
               "  rtroute -p placement.txt queries.txt |\n"
               "    evaluate -p placement.txt today=today.gz optimal=-\n",
    .options = options,
    .traits = READS_QUERIES,
};

static void check_options(void)
{
    if (pairwise + job.load + clusters + queries > 1)
        cli_usage_error("give only one of --pairwise, --load, --clusters and --queries");
    if ((merge || job.format == FORMAT_COUNTS) && (pairwise || clusters || queries))
        cli_usage_error("--format counts and --merge go with no other report than --load");
    if (!job.placement_paths.count && !merge && !clusters && !queries)
        cli_usage_error("a placement is needed: give -p FILE");
    if (job.quorum_given && (clusters || queries))
        cli_usage_error("--quorum applies only to routes");
    if (job.down && (clusters || queries || !job.placement_paths.count))
        cli_usage_error("--down applies only to routes, or to counts with -p");
    if (job.all_pairs && !queries)
        cli_usage_error("--all-pairs needs --queries");
    if (pairwise && job.input_count < 2)
        cli_usage_error("--pairwise needs two or more files of routes");
}

/* Routes do not say which machines were down, but a machine that idles while others work may be. */
static void tell_idle(const struct summary *summary)
{
    struct peak requests = summary_peak(summary, REQUESTS);
    if (requests.idle && requests.mean >= BUSY)
        cli_note("%.*s: %zu of %zu machines got no request; they count in the mean loads, "
                 "unless --down names them",
                 SHOWN(summary_name(summary)), requests.idle, summary->machines.names.count);
}

static void print_counts(const struct summaries *summaries)
{
    struct buffer out = {0};
    for (size_t i = 0; i < summaries->count; i++)
        counts_write(&out, &summaries->each[i]);
    cli_write(&out);
    buffer_free(&out);
}

static void report_summaries(void)
{
    struct summaries summaries = {0};
    (merge ? merge_summaries : summarize_routes)(&job, &summaries);
    if (job.format == FORMAT_COUNTS) {
        print_counts(&summaries);
    } else {
        (job.load ? report_load : report_spans)(&summaries, job.format);
        tell_all_unlike(&summaries, job.format);
        for (size_t i = 0; i < summaries.count; i++)
            tell_idle(&summaries.each[i]);
    }
    for (size_t i = 0; i < summaries.count; i++)
        summary_free(&summaries.each[i]);
    free(summaries.each);
}

int main(int argc, char **argv)
{
    struct arguments arguments = cli_parse(&tool, argc, argv);
    job_set_inputs(&job, arguments);
    job.format = (enum format)format;
    check_options();

    cli_open_output();
    if (!clusters)
        job_load_placements(&job);
    if (clusters || queries)
        print_measures(&job, clusters ? describe_clusters : describe_queries);
    else if (pairwise)
        report_pairwise(&job);
    else
        report_summaries();

    /* The report on invalid routes is whole, and worth keeping. */
    int status = cli_finish(STATUS_DONE);
    cli_check(!*job.fault.text, &job.fault);
    return status;
}
