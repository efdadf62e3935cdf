/* How many items each pair of queries has in common. */
#pragma once

#include "common/base/lists.h"
#include "evaluate/measure/histogram.h"

static inline uint64_t pairs_among(uint64_t count)
{
    return count * (count - 1) / 2;
}

/* Counts every pair in an empty histogram. If that is costly and `all_pairs` is not set, the counts
 * are estimates from a sample of the queries. Returns how many queries were compared. */
size_t count_intersections(const struct lists *queries, size_t item_count, bool all_pairs,
                           struct histogram *sizes);
