/* --queries: how long the queries of a workload are, and how much they overlap. */
#include "evaluate/measure/intersections.h"
#include "evaluate/print/bins.h"
#include "evaluate/report/reports.h"

static void add_histogram(struct table *measures, struct name name, const char *measure,
                          const struct histogram *histogram)
{
    uint64_t total = histogram_total(histogram);
    for (size_t value = 0; value < histogram->size; value++)
        if (histogram->counts[value])
            add_measure(measures, name, measure, (double)value, histogram->counts[value],
                        ratio(histogram->counts[value], total));
}

static void print_workload(struct name name, const struct queries *queries,
                           const struct histogram *lengths, const struct histogram *intersections)
{
    uint64_t pairs = histogram_total(intersections);
    struct table table = {
        FORMAT_TABLE,
        {"workload", "queries", "items", "mentions", "mean length", "longest", "pairs that meet"}};
    table_name(&table, name);
    table_count(&table, queries->lists.count);
    table_count(&table, queries_item_count(queries));
    table_count(&table, queries->lists.total);
    table_real(&table, histogram_mean(lengths), 2);
    table_count(&table, histogram_percentile(lengths, 100));
    table_text(&table, "%.3g%%", pairs ? 100 * ratio(pairs - intersections->counts[0], pairs) : 0);
    table_print(&table);
    print_bars(lengths, "length", "queries");
    print_bars(intersections, "items in common", "pairs");
}

#define SAMPLED ": the pairs are estimated from a sample of %zu of the %zu queries"

static void tell_of_sample(struct name name, size_t compared, size_t queries,
                           struct table *measures)
{
    if (measures) {
        add_measure(measures, name, "sample", (double)compared, pairs_among(compared),
                    ratio(pairs_among(compared), pairs_among(queries)));
        cli_note("%.*s" SAMPLED " (--all-pairs counts them all)", SHOWN(name), compared, queries);
    } else {
        print_blank_line();
        print_caption(name, SAMPLED, compared, queries);
    }
}

void describe_queries(const struct job *job, const struct input *input, struct table *measures)
{
    struct queries queries = {0};
    struct histogram lengths = {0}, intersections = {0};
    cli_load_queries(&queries, input->paths);
    for (size_t q = 0; q < queries.lists.count; q++)
        cli_check_memory(histogram_add(&lengths, list_at(&queries.lists, q).count, 1));
    size_t compared = count_intersections(&queries.lists, queries_item_count(&queries),
                                          job->all_pairs, &intersections);

    if (measures) {
        add_histogram(measures, input->name, "length", &lengths);
        add_histogram(measures, input->name, "intersection", &intersections);
    } else {
        print_workload(input->name, &queries, &lengths, &intersections);
    }
    if (compared < queries.lists.count)
        tell_of_sample(input->name, compared, queries.lists.count, measures);
    histogram_free(&lengths);
    histogram_free(&intersections);
    queries_free(&queries);
}
