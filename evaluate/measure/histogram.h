/* How often each small number occurred. A zeroed histogram is empty. */
#pragma once

#include "common/base/compiler.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct histogram {
    uint64_t *counts;
    size_t size; /* one more than the largest value */
    size_t capacity;
};

MUST_CHECK bool histogram_extend(struct histogram *histogram, size_t size);

MUST_CHECK static inline bool histogram_add(struct histogram *histogram, size_t value,
                                            uint64_t count)
{
    if (value >= histogram->size && !histogram_extend(histogram, value + 1))
        return false;
    histogram->counts[value] += count;
    return true;
}

/* How many values lie from `first` to just before `end`. */
uint64_t histogram_between(const struct histogram *histogram, size_t first, size_t end);

static inline uint64_t histogram_total(const struct histogram *histogram)
{
    return histogram_between(histogram, 0, histogram->size);
}

/* The smallest value that at least `percent` of all do not exceed; 0 if there are none. */
size_t histogram_percentile(const struct histogram *histogram, unsigned percent);

/* These three give NaN where there is nothing to divide by. */
double histogram_mean(const struct histogram *histogram);
double histogram_deviation(const struct histogram *histogram);
double ratio(uint64_t part, uint64_t whole);

void histogram_free(struct histogram *histogram);
