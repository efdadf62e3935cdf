/* evaluate: checks routes, and measures routings, clusters and workloads. */
#include "evaluate/report/reports.h"
#include "evaluate/routes/counts.h"

#include <stdlib.h>
#include <unistd.h>

static struct job job;
static const char *placement_path;
static size_t format;
static bool pairwise, clusters, queries, merge;

/* In the order of `enum format`. */
static const char *const formats[] = {"table", "tsv", "json", "counts", NULL};

static const struct option_row options[] = {
    {"placement", "FILE", "which machines hold each item", .letter = 'p', .text = &placement_path},
    {"format", "FORMAT", "the form of the report", "table", .choice = &format, CHOICES(formats)},
    {"pairwise", NULL, "compare each routing with the first, query by query", .flag = &pairwise},
    {"load", NULL, "show the load on the machines, and how low its peak could be",
     .flag = &job.load},
    {"clusters", NULL, "read clusters, and show their quality", .flag = &clusters},
    {"queries", NULL, "read queries, and show their lengths and intersections", .flag = &queries},
    {"merge", NULL, "read summaries made by --format counts, and add them up", .flag = &merge},
    {0},
};

static const struct tool tool = {
    .name = "evaluate",
    .operands = "-p PLACEMENT [[LABEL=]FILE]...",
    .summary = "Check routes, and show how many machines they send each query to.",
    .example = "  rtroute -p placement.txt -a any-replica queries.txt > today.gz\n"
               "  rtroute -p placement.txt queries.txt |\n"
               "    evaluate -p placement.txt today=today.gz optimal=-\n",
    .options = options,
    .traits = READS_QUERIES,
};

/* The name of a file that exists is taken whole, even if it holds a '='. */
static struct input parse_operand(const char *operand)
{
    const char *equals = strchr(operand, '=');
    if (strpbrk(operand, "\r\n"))
        cli_usage_error("a label or file name holds a line break: '%s'", operand);
    if (equals && equals > operand && equals[1] && access(operand, F_OK) != 0)
        return (struct input){{operand, (size_t)(equals - operand)}, true, {equals + 1}};
    return (struct input){name_of(strcmp(operand, "-") ? operand : "stdin"), false, {operand}};
}

static void parse_operands(struct arguments arguments)
{
    job.input_count = MAX(arguments.file_count, 1);
    job.inputs = cli_allocate(job.input_count, sizeof *job.inputs);
    size_t from_stdin = placement_path && !strcmp(placement_path, "-");
    for (size_t i = 0; i < job.input_count; i++) {
        job.inputs[i] = parse_operand(arguments.files[i]);
        from_stdin += !strcmp(job.inputs[i].paths[0], "-");
    }
    if (from_stdin > 1)
        cli_usage_error("standard input can be read only once");
}

static void check_options(void)
{
    if (pairwise + job.load + clusters + queries > 1)
        cli_usage_error("give only one of --pairwise, --load, --clusters and --queries");
    if ((merge || job.format == FORMAT_COUNTS) && (pairwise || clusters || queries))
        cli_usage_error("--format counts and --merge go with no other report than --load");
    if (!placement_path && !merge && !clusters && !queries)
        cli_usage_error("a placement is needed: give -p FILE");
    if (pairwise && job.input_count < 2)
        cli_usage_error("--pairwise needs two or more files of routes");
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
    if (job.format == FORMAT_COUNTS)
        print_counts(&summaries);
    else
        (job.load ? report_load : report_spans)(&summaries, job.format);
    for (size_t i = 0; i < summaries.count; i++)
        summary_free(&summaries.each[i]);
    free(summaries.each);
}

int main(int argc, char **argv)
{
    static struct placement placement;
    parse_operands(cli_parse(&tool, argc, argv));
    job.format = (enum format)format;
    check_options();

    cli_open_output();
    if (placement_path && !clusters && !queries) {
        cli_load_placement(&placement, placement_path);
        job.placement = &placement;
    }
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
