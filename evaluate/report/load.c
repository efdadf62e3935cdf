/* --load: the requests and reads that each machine gets, and how low the peak could be. */
#include "evaluate/print/likeness.h"
#include "evaluate/report/reports.h"

#include <math.h>
#include <stdlib.h>

enum { BUSIEST_SHOWN = 10 };

/* The queries that ask for an item each go to a quorum of its replicas, so one of those gets at
 * least an even share of them, whatever the router does. The hottest item is the one with the
 * largest such share. */
struct hottest {
    struct name item;
    double queries, replicas, lowest_peak; /* NaN if no item was counted */
};

static struct hottest find_hottest(const struct summary *summary)
{
    struct hottest hottest = {{0}, NAN, NAN, NAN};
    for (size_t id = 0; summary->has_items && id < summary->items.names.count; id++) {
        struct demand demand = summary->items.each[id];
        struct name item = name_at(&summary->items.names, id);
        double share =
            ceil((double)summary->quorum * (double)demand.queries / (double)demand.replicas);
        if (!id || share > hottest.lowest_peak ||
            (share == hottest.lowest_peak && name_compare(item, hottest.item) < 0))
            hottest =
                (struct hottest){item, (double)demand.queries, (double)demand.replicas, share};
    }
    return hottest;
}

static int busier_first(uint32_t left, uint32_t right, const void *context)
{
    const struct demand *machines = context;
    return (machines[left].queries < machines[right].queries) -
           (machines[left].queries > machines[right].queries);
}

static uint32_t *rank_machines(const struct demands *machines)
{
    uint32_t *ranked = cli_allocate(machines->names.count, sizeof *ranked);
    for (uint32_t id = 0; id < machines->names.count; id++)
        ranked[id] = id;
    sort_ids_by(ranked, machines->names.count, busier_first, machines->each);
    return ranked;
}

/* A load, and that over the mean. */
static void add_load(struct table *table, double load, struct peak peak)
{
    table_real(table, load, 0);
    table_real(table, load / peak.mean, 2);
}

static void print_data(const struct summaries *summaries, enum format format)
{
    struct table table = {format,
                          {"name", "machine", "load", "load_to_mean", "hottest_item", "lowest_peak",
                           "lowest_peak_to_mean", "comparable", "reads", "reads_to_mean"}};
    for (size_t i = 0; i < summaries->count; i++) {
        const struct summary *summary = &summaries->each[i];
        struct hottest hottest = find_hottest(summary);
        struct peak requests = summary_peak(summary, REQUESTS),
                    reads = summary_peak(summary, READS);
        uint32_t *ranked = rank_machines(&summary->machines);
        for (size_t rank = 0; rank < summary->machines.names.count; rank++) {
            table_name(&table, summary_name(summary));
            table_name(&table, name_at(&summary->machines.names, ranked[rank]));
            add_load(&table, summary_load(summary, ranked[rank], REQUESTS), requests);
            table_name(&table, hottest.item);
            add_load(&table, hottest.lowest_peak, requests);
            add_comparable(&table, likeness_of(summary, summaries->each));
            add_load(&table, summary_load(summary, ranked[rank], READS), reads);
        }
        free(ranked);
    }
    table_print(&table);
}

static void print_requests(const struct summaries *summaries)
{
    struct table table = {FORMAT_TABLE,
                          {"routing", "mean load", "peak", "x mean", "lowest peak", "x mean",
                           "hottest item", "its queries", "replicas"}};
    for (size_t i = 0; i < summaries->count; i++) {
        const struct summary *summary = &summaries->each[i];
        struct hottest hottest = find_hottest(summary);
        struct peak requests = summary_peak(summary, REQUESTS);
        table_name(&table, summary_name(summary));
        table_real(&table, requests.mean, 1);
        add_load(&table, requests.most, requests);
        add_load(&table, hottest.lowest_peak, requests);
        table_name(&table, hottest.item);
        table_real(&table, hottest.queries, 0);
        table_real(&table, hottest.replicas, 0);
    }
    table_print(&table);
}

static void print_reads(const struct summaries *summaries)
{
    struct table table = {FORMAT_TABLE,
                          {"routing", "mean reads", "peak", "x mean", "of all", "on machine"}};
    for (size_t i = 0; i < summaries->count; i++) {
        const struct summary *summary = &summaries->each[i];
        const struct names *machines = &summary->machines.names;
        struct peak reads = summary_peak(summary, READS);
        table_name(&table, summary_name(summary));
        table_real(&table, reads.mean, 1);
        add_load(&table, reads.most, reads);
        table_percent(&table, reads.most / reads.mean / (double)machines->count);
        table_name(&table, reads.most > 0 ? name_at(machines, reads.machine) : (struct name){0});
    }
    print_blank_line();
    table_print(&table);
}

static void print_busiest(const struct summary *summary)
{
    size_t count = summary->machines.names.count, shown = MIN(count, BUSIEST_SHOWN);
    struct peak requests = summary_peak(summary, REQUESTS), reads = summary_peak(summary, READS);
    uint32_t *ranked = rank_machines(&summary->machines);
    struct table table = {FORMAT_TABLE, {"machine", "load", "x mean", "reads", "x mean", ""}};
    for (size_t rank = 0; rank < shown; rank++) {
        double load = summary_load(summary, ranked[rank], REQUESTS);
        table_name(&table, name_at(&summary->machines.names, ranked[rank]));
        add_load(&table, load, requests);
        add_load(&table, summary_load(summary, ranked[rank], READS), reads);
        table_bar(&table, load / requests.most);
    }
    print_blank_line();
    print_caption(summary_name(summary), ": the busiest %zu of %zu machines, by load", shown,
                  count);
    table_print(&table);
    free(ranked);
}

void report_load(const struct summaries *summaries, enum format format)
{
    if (format != FORMAT_TABLE) {
        print_data(summaries, format);
        return;
    }
    print_requests(summaries);
    print_reads(summaries);
    for (size_t i = 0; i < summaries->count; i++)
        print_busiest(&summaries->each[i]);
}
