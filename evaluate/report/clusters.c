/* --clusters: item probabilities, quality by cluster size, and clusters formed as queries come. */
#include "evaluate/measure/quality.h"
#include "evaluate/report/reports.h"

/* The paper's table of clusters formed is in tenths of a percent. */
enum { DATA_STEPS = 1000, SHOWN_STEPS = 10 };

static uint64_t item_total(const struct quality *quality)
{
    uint64_t total = 0;
    for (size_t bin = 0; bin < PROBABILITY_BINS; bin++)
        total += quality->probabilities[bin];
    return total;
}

static void add_rows(struct table *table, struct name name, const struct quality *quality)
{
    for (size_t bin = 0; bin < PROBABILITY_BINS; bin++)
        add_measure(table, name, "item_probability", ratio(bin + 1, PROBABILITY_BINS),
                    quality->probabilities[bin],
                    ratio(quality->probabilities[bin], item_total(quality)));

    const struct size_class *classes = quality->by_size;
    for (size_t size = 1; size <= quality->largest; size++)
        if (classes[size].clusters)
            add_measure(table, name, "cluster_size", (double)size, classes[size].clusters,
                        classes[size].sum / (double)classes[size].clusters);

    size_t steps = MIN(quality->queries, DATA_STEPS);
    for (size_t step = 1; step <= steps; step++) {
        size_t seen = quality->queries * step / steps, formed = quality->formed[seen];
        add_measure(table, name, "clusters_formed", (double)seen, formed,
                    ratio(formed, quality->count));
    }
}

static void print_probabilities(const struct quality *quality)
{
    struct table table = {FORMAT_TABLE, {"item probability", "items", "share", ""}};
    for (size_t bin = 0; bin < PROBABILITY_BINS; bin++) {
        double share = ratio(quality->probabilities[bin], item_total(quality));
        table_text(&table, "%.1f-%.1f", ratio(bin, PROBABILITY_BINS),
                   ratio(bin + 1, PROBABILITY_BINS));
        table_count(&table, quality->probabilities[bin]);
        table_percent(&table, share);
        table_bar(&table, share);
    }
    print_blank_line();
    table_print(&table);
}

/* Each line holds twice the sizes of the one before. */
static void print_sizes(const struct quality *quality)
{
    const struct size_class *classes = quality->by_size;
    struct table table = {FORMAT_TABLE, {"cluster size", "clusters", "mean probability", ""}};
    for (size_t first = 1; first <= quality->largest; first *= 2) {
        struct size_class range = {0};
        size_t last = MIN(2 * first - 1, quality->largest);
        for (size_t size = first; size <= last; size++) {
            range.clusters += classes[size].clusters;
            range.sum += classes[size].sum;
        }
        if (!range.clusters)
            continue;
        if (first == last)
            table_count(&table, first);
        else
            table_text(&table, "%zu-%zu", first, last);
        table_count(&table, range.clusters);
        table_real(&table, range.sum / (double)range.clusters, 2);
        table_bar(&table, range.sum / (double)range.clusters);
    }
    print_blank_line();
    table_print(&table);
}

static void print_growth(const struct quality *quality)
{
    struct table table = {FORMAT_TABLE, {"queries seen", "share", "clusters formed", "share", ""}};
    size_t steps = MIN(quality->queries, SHOWN_STEPS);
    for (size_t step = 1; step <= steps; step++) {
        size_t seen = quality->queries * step / steps, formed = quality->formed[seen];
        table_count(&table, seen);
        table_percent(&table, ratio(seen, quality->queries));
        table_count(&table, formed);
        table_percent(&table, ratio(formed, quality->count));
        table_bar(&table, ratio(formed, quality->count));
    }
    print_blank_line();
    table_print(&table);
}

static void print_quality(struct name name, const struct quality *quality)
{
    print_caption(name, ": queries %zu, clusters %zu", quality->queries, quality->count);
    if (!quality->count)
        return;
    print_probabilities(quality);
    print_sizes(quality);
    print_growth(quality);
}

void describe_clusters(const struct job *job, const struct input *input, struct table *measures)
{
    (void)job;
    struct quality quality = {0};
    struct error error;
    struct reader *reader = cli_open(input->paths, KIND_CLUSTERS);
    cli_check(quality_read(&quality, reader, &error), &error);
    reader_close(reader);
    if (measures)
        add_rows(measures, input->name, &quality);
    else
        print_quality(input->name, &quality);
    quality_free(&quality);
}
