/* Moves a cover toward idle machines without changing its span. Each item falls to its lightest
 * machine in the cover. A machine with more than the `fair` load then gives way to the lightest one
 * that holds all its items. A machine that has no items stays. */
#pragma once

#include "common/cover/problem.h"

struct swapper {
    /* For each machine: 0 outside the cover; inside, the end of a chain, or its last item plus 2.
     */
    uint32_t *heads;
    uint32_t *next; /* for each item, the one before it in its chain */
    size_t next_capacity;
};

/* Takes a zeroed swapper. Free it even after a failure. */
MUST_CHECK bool swapper_start(struct swapper *swapper, size_t machines);
void swapper_free(struct swapper *swapper);

/* The problem has no quorums. The cover is in ascending order before and after. False if memory ran
 * out. */
MUST_CHECK bool swap_for_lighter(struct swapper *swapper, const uint64_t *loads, uint64_t fair,
                                 const struct problem *problem, struct cover cover);
