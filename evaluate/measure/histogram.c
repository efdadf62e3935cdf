#include "evaluate/measure/histogram.h"

#include "common/base/array.h"

#include <math.h>
#include <stdlib.h>

bool histogram_extend(struct histogram *histogram, size_t size)
{
    if (!RESERVE(histogram->counts, histogram->capacity, size))
        return false;
    while (histogram->size < size)
        histogram->counts[histogram->size++] = 0;
    return true;
}

uint64_t histogram_between(const struct histogram *histogram, size_t first, size_t end)
{
    uint64_t count = 0;
    for (size_t value = first; value < MIN(end, histogram->size); value++)
        count += histogram->counts[value];
    return count;
}

size_t histogram_percentile(const struct histogram *histogram, unsigned percent)
{
    __uint128_t wanted = (__uint128_t)histogram_total(histogram) * percent, seen = 0;
    for (size_t value = 0; value < histogram->size; value++) {
        seen += histogram->counts[value];
        if (seen && seen * 100 >= wanted)
            return value;
    }
    return 0;
}

double histogram_mean(const struct histogram *histogram)
{
    double sum = 0;
    for (size_t value = 0; value < histogram->size; value++)
        sum += (double)value * (double)histogram->counts[value];
    uint64_t total = histogram_total(histogram);
    return total ? sum / (double)total : NAN;
}

double histogram_deviation(const struct histogram *histogram)
{
    double mean = histogram_mean(histogram), sum = 0;
    for (size_t value = 0; value < histogram->size; value++)
        sum += ((double)value - mean) * ((double)value - mean) * (double)histogram->counts[value];
    return isnan(mean) ? NAN : sqrt(sum / (double)histogram_total(histogram));
}

double ratio(uint64_t part, uint64_t whole)
{
    return whole ? (double)part / (double)whole : NAN;
}

void histogram_free(struct histogram *histogram)
{
    free(histogram->counts);
    *histogram = (struct histogram){0};
}
