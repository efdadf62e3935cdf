/* --clusters: item probabilities, quality by cluster size, and clusters formed as queries come. */
#include "evaluate/measure/quality.h"
#include "evaluate/report/reports.h"

#include <stdlib.h>

/* The paper's table of clusters formed is in tenths of a percent. */
enum { DATA_STEPS = 1000, SHOWN_STEPS = 10 };

/* The clusters of one size, or of a range of sizes. */
struct size_class {
    uint64_t clusters;
    double sum; /* of their average probabilities */
};

/* A class for each size below `*end`. */
static struct size_class *classify(const struct quality *quality, size_t *end)
{
    *end = 1;
    for (size_t c = 0; c < quality->count; c++)
        *end = MAX(*end, quality->clusters[c].size + 1);
    struct size_class *classes = cli_allocate(*end, sizeof *classes);
    for (size_t c = 0; c < quality->count; c++) {
        classes[quality->clusters[c].size].clusters++;
        classes[quality->clusters[c].size].sum += quality->clusters[c].average_probability;
    }
    return classes;
}

static size_t clusters_formed(const struct quality *quality, size_t queries_seen)
{
    size_t low = 0, high = quality->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (quality->clusters[middle].first_query < queries_seen)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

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

    size_t end;
    struct size_class *classes = classify(quality, &end);
    for (size_t size = 1; size < end; size++)
        if (classes[size].clusters)
            add_measure(table, name, "cluster_size", (double)size, classes[size].clusters,
                        classes[size].sum / (double)classes[size].clusters);
    free(classes);

    size_t steps = MIN(quality->queries, DATA_STEPS);
    for (size_t step = 1; step <= steps; step++) {
        size_t seen = quality->queries * step / steps, formed = clusters_formed(quality, seen);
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
    size_t end;
    struct size_class *classes = classify(quality, &end);
    struct table table = {FORMAT_TABLE, {"cluster size", "clusters", "mean probability", ""}};
    for (size_t first = 1; first < end; first *= 2) {
        struct size_class range = {0};
        size_t last = MIN(2 * first, end) - 1;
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
    free(classes);
}

static void print_growth(const struct quality *quality)
{
    struct table table = {FORMAT_TABLE, {"queries seen", "share", "clusters formed", "share", ""}};
    size_t steps = MIN(quality->queries, SHOWN_STEPS);
    for (size_t step = 1; step <= steps; step++) {
        size_t seen = quality->queries * step / steps, formed = clusters_formed(quality, seen);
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
