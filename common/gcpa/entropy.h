/* The paper's entropy of a cluster, times its size, in fixed point: every platform then puts a
 * query in the same cluster, whatever its logarithm rounds to.
 *
 * An item that is in c of a cluster's n queries adds n S(c/n) = f(n) - f(c) - f(n - c), where
 * f(x) = x log2 x. One more query raises n, and either c or n - c. So all that is needed is the
 * step of f, and the item's share grows by step(n) - step(c) if the query has it, and by step(n) -
 * step(n - c) if not. */
#pragma once

#include "common/base/array.h"

/* One bit of entropy. */
#define ENTROPY_ONE (INT64_C(1) << 26)

/* f(x + 1) - f(x) */
int64_t entropy_step(uint32_t x);

/* The first values of entropy_step. Zeroed, it is ready. */
struct entropy_steps {
    int64_t *at;
    size_t count, capacity;
};

/* Makes step_of fast up to `x`, or as far as is worth it. False if memory ran out. */
MUST_CHECK bool entropy_steps_reach(struct entropy_steps *steps, uint32_t x);

static inline int64_t step_of(const struct entropy_steps *steps, uint32_t x)
{
    return x < steps->count ? steps->at[x] : entropy_step(x);
}

/* What an item adds to size × entropy when a query that has it joins the cluster. */
static inline int64_t growth_with(const struct entropy_steps *steps, uint32_t size, uint32_t depth)
{
    return step_of(steps, size) - step_of(steps, depth);
}

/* The same for a query that lacks it. */
static inline int64_t growth_without(const struct entropy_steps *steps, uint32_t size,
                                     uint32_t depth)
{
    return growth_with(steps, size, size - depth);
}

/* The first less the second. It falls as the depth rises. */
static inline int64_t hit_cost(const struct entropy_steps *steps, uint32_t size, uint32_t depth)
{
    return step_of(steps, size - depth) - step_of(steps, depth);
}
