#include "evaluate/print/bins.h"

#include "evaluate/print/table.h"

#include <stdio.h>

enum { MOST_BARS = 24 };

struct bins bins_for(size_t least, size_t bulk, size_t most, size_t limit)
{
    size_t width = (bulk - least) / limit + 1;
    return (struct bins){least, most, width, MIN(limit, (most - least) / width + 1)};
}

struct bin bin_at(struct bins bins, size_t index)
{
    struct bin bin = {.first = bins.least + index * bins.width};
    bin.end = index + 1 < bins.count ? bin.first + bins.width : bins.most + 1;
    if (bin.end == bin.first + 1)
        snprintf(bin.label, sizeof bin.label, "%zu", bin.first);
    else
        snprintf(bin.label, sizeof bin.label, "%zu-%zu", bin.first, bin.end - 1);
    return bin;
}

void print_bars(const struct histogram *histogram, const char *value_heading,
                const char *count_heading)
{
    uint64_t total = histogram_total(histogram), tallest = 0, counts[MOST_BARS];
    if (!total)
        return;
    struct bins bins =
        bins_for(histogram_percentile(histogram, 0), histogram_percentile(histogram, BULK_PERCENT),
                 histogram_percentile(histogram, 100), MOST_BARS);
    for (size_t b = 0; b < bins.count; b++) {
        struct bin bin = bin_at(bins, b);
        counts[b] = histogram_between(histogram, bin.first, bin.end);
        tallest = MAX(tallest, counts[b]);
    }

    struct table table = {FORMAT_TABLE, {value_heading, count_heading, "share", ""}};
    for (size_t b = 0; b < bins.count; b++) {
        struct bin bin = bin_at(bins, b);
        table_text(&table, "%s", bin.label);
        table_count(&table, counts[b]);
        table_percent(&table, ratio(counts[b], total));
        table_bar(&table, ratio(counts[b], tallest));
    }
    print_blank_line();
    table_print(&table);
}
