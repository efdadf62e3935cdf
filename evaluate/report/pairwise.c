/* --pairwise: each routing against the first, query by query. */
#include "common/base/array.h"
#include "evaluate/print/likeness.h"
#include "evaluate/report/reports.h"

#include <inttypes.h>
#include <stdlib.h>

enum { PROGRESS_STEP = 4096 };

struct routing {
    struct checker checker;
    struct checked_route route;
    struct name name;
    enum likeness likeness;

    /* For each span of the first routing, the spans of this one on those queries. */
    struct histogram *spans;
    size_t span_count, spans_capacity;
};

/* How many queries took each number of machines more than in the first routing. */
struct differences {
    struct histogram shifted; /* by `shift`, so that none is negative */
    size_t shift;
    uint64_t queries;
};

static bool advance(struct routing *routing)
{
    struct error error;
    enum read status = checker_next(&routing->checker, &routing->route, &error);
    cli_check(status != READ_FAILED, &error);
    return status == READ_OK;
}

static void count_pair(struct routing *first, struct routing *other)
{
    struct position at = first->route.at;
    if (other->route.digests.asked != first->route.digests.asked)
        cli_fail_at(other->route.at, "not the same query as at %s:%" PRIu64, at.file, at.line);
    if (other->route.digests.served != first->route.digests.served)
        other->likeness = OTHER_ITEMS_SERVED;

    size_t span = first->route.span;
    cli_check_memory(RESERVE(other->spans, other->spans_capacity, span + 1));
    while (other->span_count <= span)
        other->spans[other->span_count++] = (struct histogram){0};
    cli_check_memory(histogram_add(&other->spans[span], other->route.span, 1));
}

static void read_in_step(const struct job *job, struct routing *routings)
{
    for (bool more = true; more;) {
        more = advance(routings);
        for (size_t i = 1; i < job->input_count; i++) {
            if (advance(&routings[i]) != more)
                cli_fail_at(routings[more ? 0 : i].route.at,
                            "%.*s ends before this route: --pairwise needs the same queries",
                            SHOWN(job->inputs[more ? i : 0].name));
            if (more)
                count_pair(routings, &routings[i]);
        }
        if (routings->checker.number % PROGRESS_STEP == 0)
            cli_progress("queries compared", routings->checker.number, 0);
    }
}

static struct differences differences_of(const struct routing *routing)
{
    struct differences differences = {{0}, routing->span_count, routing->checker.number};
    for (size_t first = 0; first < routing->span_count; first++) {
        const struct histogram *spans = &routing->spans[first];
        for (size_t span = 0; span < spans->size; span++)
            cli_check_memory(histogram_add(&differences.shifted, differences.shift + span - first,
                                           spans->counts[span]));
    }
    return differences;
}

static double cumulative_share(const struct differences *differences, size_t shifted)
{
    return ratio(histogram_between(&differences->shifted, 0, shifted + 1), differences->queries);
}

static void add_rows(struct table *table, const struct routing *routing, struct name reference)
{
    struct differences differences = differences_of(routing);
    for (size_t first = 0; first < routing->span_count; first++) {
        const struct histogram *spans = &routing->spans[first];
        for (size_t span = 0; span < spans->size; span++) {
            if (!spans->counts[span])
                continue;
            table_name(table, routing->name);
            table_name(table, reference);
            table_count(table, first);
            table_count(table, span);
            table_real(table, (double)span - (double)first, 0);
            table_count(table, spans->counts[span]);
            table_real(table, ratio(spans->counts[span], differences.queries), 0);
            table_real(table, cumulative_share(&differences, differences.shift + span - first), 0);
            add_comparable(table, routing->likeness);
        }
    }
    histogram_free(&differences.shifted);
}

static void print_data(const struct job *job, const struct routing *routings)
{
    struct table table = {job->format,
                          {"name", "reference", "reference_span", "span", "difference", "queries",
                           "share", "cumulative_share", "comparable"}};
    for (size_t i = 1; i < job->input_count; i++)
        add_rows(&table, &routings[i], routings->name);
    table_print(&table);
}

static void print_differences(const struct routing *routing)
{
    struct differences differences = differences_of(routing);
    struct table table = {FORMAT_TABLE, {"difference", "queries", "share", "at most", ""}};
    for (size_t shifted = 0; shifted < differences.shifted.size; shifted++) {
        uint64_t count = differences.shifted.counts[shifted];
        double difference = (double)shifted - (double)differences.shift;
        if (!count)
            continue;
        table_text(&table, "%s%.0f", difference > 0 ? "+" : "", difference);
        table_count(&table, count);
        table_percent(&table, ratio(count, differences.queries));
        table_percent(&table, cumulative_share(&differences, shifted));
        table_bar(&table, ratio(count, differences.queries));
    }
    print_blank_line();
    print_caption(routing->name, ": its span less that of the reference");
    table_print(&table);
    histogram_free(&differences.shifted);
}

static void dismiss(struct job *job, struct routing *routing)
{
    close_routes(job, &routing->checker);
    for (size_t span = 0; span < routing->span_count; span++)
        histogram_free(&routing->spans[span]);
    free(routing->spans);
}

void report_pairwise(struct job *job)
{
    struct routing *routings = cli_allocate(job->input_count, sizeof *routings);
    for (size_t i = 0; i < job->input_count; i++)
        open_routes(job, &job->inputs[i], &routings[i].checker);
    read_in_step(job, routings);
    for (size_t i = 0; i < job->input_count; i++)
        routings[i].name = name_of_routes(&job->inputs[i], &routings[i].checker);

    if (job->format == FORMAT_TABLE) {
        print_caption(routings->name, " is the reference; queries: %" PRIu64,
                      routings->checker.number);
        for (size_t i = 1; i < job->input_count; i++)
            print_differences(&routings[i]);
    } else {
        print_data(job, routings);
    }
    for (size_t i = 1; i < job->input_count; i++)
        tell_unlike(routings[i].likeness, routings[i].name, input_file(&job->inputs[i]),
                    routings->name, job->format);
    for (size_t i = 0; i < job->input_count; i++)
        dismiss(job, &routings[i]);
    free(routings);
}
