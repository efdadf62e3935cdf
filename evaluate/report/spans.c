/* The main report: a row of figures for each routing, and how the spans are spread. */
#include "evaluate/print/bins.h"
#include "evaluate/print/likeness.h"
#include "evaluate/report/reports.h"

#include <inttypes.h>
#include <math.h>

enum { MOST_BINS = 15 };

static double percentile(const struct summary *summary, unsigned percent)
{
    return summary->totals[QUERIES] ? (double)histogram_percentile(&summary->spans, percent) : NAN;
}

static double mean_holders(const struct summary *summary)
{
    return ratio(summary->totals[HOLDERS], summary->totals[QUERIES]);
}

static void add_peak(struct table *table, const struct summary *summary, enum load load)
{
    struct peak peak = summary_peak(summary, load);
    table_real(table, peak.most / peak.mean, 2);
}

/* The figures that a person and a program both get. */
static void add_figures(struct table *table, const struct summary *summary)
{
    table_real(table, percentile(summary, 50), 0);
    table_real(table, percentile(summary, 99), 0);
    table_real(table, percentile(summary, 100), 0);
    add_peak(table, summary, REQUESTS);
    table_real(table, ratio(summary->totals[ROUTE_NS], summary->totals[TIMED_QUERIES]), 0);
}

static void start_row(struct table *table, const struct summary *summary)
{
    table_name(table, summary_name(summary));
    table_count(table, summary->totals[QUERIES]);
    table_real(table, histogram_mean(&summary->spans), 2);
}

static void add_items(struct table *table, const struct summary *summary, enum total total)
{
    if (summary->version == FIRST_VERSION && summary->totals[UNSERVED])
        table_real(table, NAN, 0);
    else
        table_count(table, summary->totals[total]);
}

static void print_data(const struct summaries *summaries, enum format format)
{
    bool json = format == FORMAT_JSON;
    struct table table = {format,
                          {"name", "queries", "mean_span", "sd_span", "p50_span", "p99_span",
                           "max_span", "peak_to_mean_load", "ns_per_query", "mean_holders",
                           "invalid", "unserved", "unserved_with_replicas",
                           "unserved_without_replicas", "comparable",
                           json ? "span_counts" : "peak_reads", json ? "peak_reads" : NULL}};
    for (size_t i = 0; i < summaries->count; i++) {
        const struct summary *summary = &summaries->each[i];
        start_row(&table, summary);
        table_real(&table, histogram_deviation(&summary->spans), 2);
        add_figures(&table, summary);
        table_real(&table, mean_holders(summary), 1);
        table_count(&table, summary->totals[INVALID]);
        table_count(&table, summary->totals[UNSERVED]);
        add_items(&table, summary, UNSERVED_WITH_REPLICAS);
        add_items(&table, summary, UNSERVED_WITHOUT_REPLICAS);
        add_comparable(&table, likeness_of(summary, summaries->each));
        if (json)
            table_counts(&table, &summary->spans);
        add_peak(&table, summary, READS);
    }
    table_print(&table);
}

/* A span that leaves items out is too small, so its own row must say so. */
static void add_unserved(struct table *table, const struct summary *summary)
{
    uint64_t with = summary->totals[UNSERVED_WITH_REPLICAS],
             without = summary->totals[UNSERVED_WITHOUT_REPLICAS];
    if (!summary->totals[UNSERVED])
        table_remark(table, "%s", "");
    else if (summary->version == FIRST_VERSION)
        table_remark(table, "unserved items");
    else if (summary->quorum == 1)
        table_remark(table, "unserved items: %" PRIu64 " with a replica, %" PRIu64 " with none",
                     with, without);
    else
        table_remark(table,
                     "unserved items: %" PRIu64 " with enough replicas, %" PRIu64 " with too few",
                     with, without);
}

/* NaN unless both routings are valid and did the same work. */
static double change_of(const struct summary *summary, const struct summary *first)
{
    enum likeness likeness = likeness_of(summary, first);
    if (summary == first || summary->totals[INVALID] || first->totals[INVALID] ||
        (likeness != ALIKE && likeness != UNTOLD))
        return NAN;
    return histogram_mean(&summary->spans) / histogram_mean(&first->spans) - 1;
}

/* To fit 80 columns, a comparison shows the change from its first row in place of the deviation. */
static void print_figures(const struct summaries *summaries)
{
    bool several = summaries->count > 1;
    struct table table = {FORMAT_TABLE,
                          {"routing", "queries", "mean span", several ? "change" : "sd", "p50",
                           "p99", "max", "load", "ns/query", "reads", ""}};
    for (size_t i = 0; i < summaries->count; i++) {
        const struct summary *summary = &summaries->each[i];
        double change = change_of(summary, summaries->each);
        start_row(&table, summary);
        if (isfinite(change))
            table_text(&table, "%+.1f%%", 100 * change);
        else
            table_real(&table, several ? NAN : histogram_deviation(&summary->spans), 2);
        add_figures(&table, summary);
        add_peak(&table, summary, READS);
        add_unserved(&table, summary);
    }
    table_print(&table);
}

static void print_holders(const struct summaries *summaries)
{
    double least = NAN, most = NAN;
    for (size_t i = 0; i < summaries->count; i++) {
        least = fmin(least, mean_holders(&summaries->each[i]));
        most = fmax(most, mean_holders(&summaries->each[i]));
    }
    if (least == most)
        print_caption(name_of(""), "A broadcast would reach %.1f machines a query.", most);
    else if (least < most)
        print_caption(name_of(""), "A broadcast would reach %.1f to %.1f machines a query.", least,
                      most);
}

static void print_verdict(const struct summaries *summaries)
{
    bool sound = true;
    for (size_t i = 0; i < summaries->count; i++) {
        const struct summary *summary = &summaries->each[i];
        const uint64_t *totals = summary->totals;
        if (totals[INVALID])
            print_caption(summary_name(summary), ": INVALID routes: %" PRIu64 " (%.3g%%)",
                          totals[INVALID], 100 * ratio(totals[INVALID], totals[QUERIES]));
        if (totals[UNSERVED])
            print_caption(summary_name(summary),
                          ": queries with an unserved item: %" PRIu64 " (%.3g%%)", totals[UNSERVED],
                          100 * ratio(totals[UNSERVED], totals[QUERIES]));
        sound &= !totals[INVALID] && !totals[UNSERVED] &&
                 likeness_of(summary, summaries->each) != OTHER_QUERIES;
    }
    if (sound)
        print_caption(name_of(""), "Every route is valid, and every item is served.");
}

/* Bins that fit the bulk of every routing. */
static struct bins choose_bins(const struct summaries *summaries)
{
    size_t least = SIZE_MAX, bulk = 0, most = 0;
    for (size_t i = 0; i < summaries->count; i++) {
        const struct histogram *spans = &summaries->each[i].spans;
        if (!spans->size)
            continue;
        least = MIN(least, histogram_percentile(spans, 0));
        bulk = MAX(bulk, histogram_percentile(spans, BULK_PERCENT));
        most = MAX(most, spans->size - 1);
    }
    return least == SIZE_MAX ? (struct bins){0} : bins_for(least, bulk, most, MOST_BINS);
}

static void print_grid(const struct summaries *summaries)
{
    struct bins bins = choose_bins(summaries);
    if (!bins.count)
        return;
    struct bin columns[MOST_BINS];
    struct table table = {FORMAT_TABLE, {"% with span"}};
    for (size_t b = 0; b < bins.count; b++) {
        columns[b] = bin_at(bins, b);
        table.headings[1 + b] = columns[b].label;
    }
    for (size_t i = 0; i < summaries->count; i++) {
        const struct summary *summary = &summaries->each[i];
        table_name(&table, summary_name(summary));
        for (size_t b = 0; b < bins.count; b++) {
            uint64_t count = histogram_between(&summary->spans, columns[b].first, columns[b].end);
            double percent = 100 * ratio(count, summary->totals[QUERIES]);
            if (count && percent >= 0.5)
                table_real(&table, percent, 0);
            else
                table_text(&table, "%s", count ? "<1" : ".");
        }
    }
    print_blank_line();
    table_print(&table);
}

void report_spans(const struct summaries *summaries, enum format format)
{
    if (format != FORMAT_TABLE) {
        print_data(summaries, format);
        return;
    }
    print_figures(summaries);
    if (summaries->count > 1)
        print_grid(summaries);
    else
        print_bars(&summaries->each->spans, "span", "queries");
    print_blank_line();
    print_caption(name_of(""),
                  "Load (requests) and reads are the busiest machine's, over the mean.");
    print_holders(summaries);
    print_verdict(summaries);
}
