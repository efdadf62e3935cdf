/* Local search with item weights, after Gao, Yao, Weise and Li's row weighting. */
#pragma once

#include "common/cover/exact/instance.h"

struct local_search;

/* Starts from the machines of `best`, which need not cover the instance, and makes `best` a cover.
 * NULL if memory ran out. */
struct local_search *local_search_new(const struct instance *instance, uint64_t key,
                                      struct arena *arena, struct work *work,
                                      struct best_cover *best);

/* Goes on for about `ticks`, and puts in `best` each cover that is smaller than the one there. */
void local_search_run(struct local_search *search, int64_t ticks, struct best_cover *best);
