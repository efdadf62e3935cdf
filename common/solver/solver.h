/* Finds a smallest cover, and proves it so, within a budget. */
#pragma once

#include "common/cover/workspace.h"
#include "common/solver/masks.h"

/* Scratch space for one thread. NULL if memory ran out. */
struct solver *solver_new(size_t machines);
void solver_free(struct solver *solver);

/* Settles a problem without quorums that is small or nearly trivial, and returns whether it did.
 * The workspace must have room for the problem. */
bool solve_quickly(const struct problem *problem, struct workspace *workspace,
                   struct kernel_at_hand kernel, struct work *work, struct cover *cover);

#define NO_CAP SIZE_MAX

/* A span that no cover is below, in linear time and with no allocation. It counts quorums, and that
 * no machine may be read for more than `cap` items. */
size_t linear_bound(struct solver *solver, const struct problem *problem, size_t cap);

/* Takes any problem without quorums, with a cover that has no spare machine. Leaves one that is no
 * larger and has none either, and sets its bound. With no work left, it only sets the bound. The
 * workspace must have room for the problem. False if memory ran out. */
MUST_CHECK bool solve(struct solver *solver, const struct problem *problem,
                      struct workspace *workspace, struct work *work, struct cover *cover);

/* Takes any problem, with or without quorums, and gives a cover with no spare machine, in which no
 * machine need serve more than `cap` items; `split_evenly` finds how. Where the replicas do not
 * allow that, `cap` is raised to the least that they do. With no work, the cover is a greedy one,
 * and with some it is never larger. `cover` needs room for a machine for each read, or for all the
 * machines. False if memory ran out. */
MUST_CHECK bool solve_multicover(struct solver *solver, const struct problem *problem, size_t *cap,
                                 struct work *work, struct cover *cover);

/* Says which machines of `cover` each item is read from, so that the busiest has the fewest items
 * that it can. The cover must hold 1 + extra replicas of each item. `places` gets so many indexes
 * into the cover for each item, in the order of the items. Which machines those are depends on the
 * order of neither. False if memory ran out. */
MUST_CHECK bool split_evenly(struct solver *solver, const struct problem *problem,
                             struct list cover, uint32_t *places);
