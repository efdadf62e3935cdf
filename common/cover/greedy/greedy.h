/* The plain cover algorithms: one query at a time, for any number of machines. Each needs a
 * workspace with room for the problem. */
#pragma once

#include "common/cover/greedy/workspace.h"

typedef void cover_function(const struct problem *, struct workspace *, struct cover *);

/* The paper's N_Greedy: takes the machine with the most uncovered items, until none is left. */
cover_function ngreedy;

/* The paper's BetterGreedy, of Q1 with respect to Q2: a tie goes to the machine that holds more of
 * `others`, which are the items of Q2 that are not in Q1. They need no room in the workspace. */
void better_greedy(const struct problem *problem, const struct item *others, size_t other_count,
                   struct workspace *workspace, struct cover *cover);

/* The paper's baseline: holders answer in random order, and each that adds an item is kept. */
cover_function baseline;

/* The same answers, but each holder is kept, useful or not, until the query is covered. */
cover_function baseline_all;

/* A random replica of a random uncovered item, until none is left. */
cover_function better_baseline;

/* A random replica for each item on its own. */
cover_function any_replica;

/* Drops machines from a cover until each of the rest is the only one for some item. The cover may
 * have more machines than the problem has items. */
cover_function prune;

/* ngreedy, and then prune. */
cover_function pruned_greedy;
