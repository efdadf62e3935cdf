/* --load: the queries that each machine receives, and how low the peak could be. */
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

struct machine {
    uint64_t load;
    size_t id;
};

static struct hottest find_hottest(const struct summary *summary)
{
    struct hottest hottest = {name_of(""), NAN, NAN, NAN};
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

static int busier_first(const void *left, const void *right)
{
    const struct machine *a = left, *b = right;
    if (a->load != b->load)
        return a->load > b->load ? -1 : 1;
    return (a->id > b->id) - (a->id < b->id);
}

static struct machine *rank_machines(const struct demands *machines)
{
    struct machine *ranked = cli_allocate(machines->names.count, sizeof *ranked);
    for (size_t id = 0; id < machines->names.count; id++)
        ranked[id] = (struct machine){machines->each[id].queries, id};
    qsort(ranked, machines->names.count, sizeof *ranked, busier_first);
    return ranked;
}

static void add_machine(struct table *table, const struct summary *summary, struct machine machine,
                        double mean)
{
    table_name(table, name_at(&summary->machines.names, machine.id));
    table_count(table, machine.load);
    table_real(table, (double)machine.load / mean, 2);
}

static void print_data(const struct summaries *summaries, enum format format)
{
    struct table table = {format,
                          {"name", "machine", "load", "load_to_mean", "hottest_item", "lowest_peak",
                           "lowest_peak_to_mean", "comparable"}};
    for (size_t i = 0; i < summaries->count; i++) {
        const struct summary *summary = &summaries->each[i];
        struct hottest hottest = find_hottest(summary);
        struct machine *ranked = rank_machines(&summary->machines);
        double mean = summary_mean_load(summary);
        for (size_t rank = 0; rank < summary->machines.names.count; rank++) {
            table_name(&table, summary_name(summary));
            add_machine(&table, summary, ranked[rank], mean);
            if (hottest.item.size)
                table_name(&table, hottest.item);
            else
                table_real(&table, NAN, 0);
            table_real(&table, hottest.lowest_peak, 0);
            table_real(&table, hottest.lowest_peak / mean, 2);
            add_comparable(&table, likeness_of(summary, summaries->each));
        }
        free(ranked);
    }
    table_print(&table);
}

static void print_overview(const struct summaries *summaries)
{
    struct table table = {FORMAT_TABLE,
                          {"routing", "mean load", "peak", "x mean", "lowest peak", "x mean",
                           "hottest item", "its queries", "replicas"}};
    for (size_t i = 0; i < summaries->count; i++) {
        const struct summary *summary = &summaries->each[i];
        struct hottest hottest = find_hottest(summary);
        double mean = summary_mean_load(summary);
        table_name(&table, summary_name(summary));
        table_real(&table, mean, 1);
        table_count(&table, summary_peak_load(summary));
        table_real(&table, (double)summary_peak_load(summary) / mean, 2);
        table_real(&table, hottest.lowest_peak, 0);
        table_real(&table, hottest.lowest_peak / mean, 2);
        table_name(&table, hottest.item.size ? hottest.item : name_of("-"));
        table_real(&table, hottest.queries, 0);
        table_real(&table, hottest.replicas, 0);
    }
    table_print(&table);
}

static void print_busiest(const struct summary *summary)
{
    size_t count = summary->machines.names.count, shown = MIN(count, BUSIEST_SHOWN);
    struct machine *ranked = rank_machines(&summary->machines);
    struct table table = {FORMAT_TABLE, {"machine", "load", "x mean", ""}};
    for (size_t rank = 0; rank < shown; rank++) {
        add_machine(&table, summary, ranked[rank], summary_mean_load(summary));
        table_bar(&table, ratio(ranked[rank].load, ranked->load));
    }
    print_blank_line();
    print_caption(summary_name(summary), ": the busiest %zu of %zu machines", shown, count);
    table_print(&table);
    free(ranked);
}

void report_load(const struct summaries *summaries, enum format format)
{
    if (format != FORMAT_TABLE) {
        print_data(summaries, format);
        return;
    }
    print_overview(summaries);
    for (size_t i = 0; i < summaries->count; i++)
        print_busiest(&summaries->each[i]);
}
