/* How many items each pair of queries has in common. */
#pragma once

#include "common/base/lists.h"
#include "evaluate/measure/histogram.h"

/* Counts every pair, exactly, in an empty histogram. */
void count_intersections(const struct lists *queries, size_t item_count, struct histogram *sizes);
