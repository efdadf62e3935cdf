/* A lower bound from the Lagrangian relaxation.
 *
 * Give each item any price of 0 or more, and call 1 less the prices of a machine's items its
 * reduced cost. A cover holds each item at least once, so its span is at least the sum of all
 * prices plus the reduced costs of its machines; and so at least that sum plus all the negative
 * reduced costs.
 *
 * This holds for any prices, and the sums are in integers: how they were found cannot make it
 * wrong. */
#pragma once

#include "common/cover/exact/instance.h"

/* The cost of one machine. */
#define ONE (INT64_C(1) << 24)

/* The best bound of some dozens of passes, in machines and at most `span`. */
size_t relaxed_bound(struct instance *instance, size_t span, struct arena *arena,
                     struct work *work);

/* Improves the instance's prices and fractions in up to `passes`, and returns their bound. It stops
 * once that is above `goal`, or is clearly not going to be. 0 if memory ran out. */
int64_t relax(struct instance *instance, int64_t goal, size_t passes, struct arena *arena,
              struct work *work);
