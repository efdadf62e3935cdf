/* A lower bound from the Lagrangian relaxation.
 *
 * Give each item any price of 0 or more, and call 1 less the prices of a machine's items its
 * reduced cost. A cover holds each item at least once, so its span is at least the sum of all
 * prices plus the reduced costs of its machines; and so at least that sum plus all the negative
 * reduced costs. Taking a machine of positive cost, or leaving one of negative cost, adds that much
 * to the bound.
 *
 * This holds for any prices, and the sums are in integers: how they were found cannot make it
 * wrong. */
#pragma once

#include "common/cover/exact/instance.h"

/* The cost of one machine. */
#define ONE (INT64_C(1) << 24)

struct relaxation {
    int64_t bound;
    int64_t *costs; /* the reduced cost of each machine */
};

/* The best bound of some dozens of passes, in machines and at most `span`. */
size_t relaxed_bound(struct instance *instance, size_t span, struct arena *arena,
                     struct work *work);

/* Improves the instance's prices and fractions in up to `passes`. It stops once the bound is
 * above `goal`, or is clearly not going to be. False if memory ran out. */
MUST_CHECK bool relax(struct instance *instance, int64_t goal, size_t passes, struct arena *arena,
                      struct work *work, struct relaxation *relaxation);
