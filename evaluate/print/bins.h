/* Fits a histogram of any range into a few lines or columns. */
#pragma once

#include "evaluate/measure/histogram.h"

/* The values past this percentile may share the last bin. */
enum { BULK_PERCENT = 99 };

struct bins {
    size_t least, most, width, count;
};

struct bin {
    size_t first, end;
    char label[48];
};

/* At most `limit` bins for the values from `least` to `most`, as narrow as they can be to
 * `bulk`. */
struct bins bins_for(size_t least, size_t bulk, size_t most, size_t limit);
struct bin bin_at(struct bins bins, size_t index);

/* A blank line and a bar chart, unless the histogram is empty. */
void print_bars(const struct histogram *histogram, const char *value_heading,
                const char *count_heading);
