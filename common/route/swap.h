/* Moves a cover toward idle machines without changing its span. Each item falls to its lightest
 * machine in the cover. A machine with more than the `fair` load then gives way to the lightest one
 * that holds all its items. A machine that has no items stays. */
#pragma once

#include "common/cover/engine.h"

struct swapper {
    uint64_t *lightness; /* for each machine; 0 outside the cover */
    uint32_t *heads;     /* for each machine of the cover, the last item of its chain, or NO_ID */
    uint32_t *next;      /* for each item, the one before it in its chain */
    size_t next_capacity;
};

/* Takes a zeroed swapper. Free it even after a failure. */
MUST_CHECK bool swapper_start(struct swapper *swapper, size_t machines);
void swapper_free(struct swapper *swapper);

/* It ignores quorums and caps. The cover is in ascending order before and after. False if memory
 * ran out. */
MUST_CHECK bool swap_for_lighter(struct swapper *swapper, const uint64_t *loads, uint64_t fair,
                                 const struct task *task, struct cover cover);

/* The same where the machines and the items number up to MASK_BITS and no rule but `live` removes
 * replicas, so that the query need not be looked up again. */
void swap_on_masks(const uint64_t *loads, uint64_t fair, const struct placement *placement,
                   struct list query, uint64_t live, struct cover cover);
