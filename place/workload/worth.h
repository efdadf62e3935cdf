/* What a replica is worth on a machine: the span that it would save future queries. */
#pragma once

#include "place/workload/evidence.h"
#include "place/workload/traffic.h"

/* From 0 to 1: how far an item's own past outweighs the traffic at large. */
static inline float trust_in(const struct demand *demand, uint32_t item, float prior_weight)
{
    float seen = (float)times_seen(demand, item);
    return seen > 0 ? seen / (seen + prior_weight) : 0;
}

/* The saving alone would fit the history and little else: it sees no use in a replica once the past
 * queries are served. Future queries differ, and are likelier to find a replica on a machine that
 * was often free, or that holds many of the item's companions. These two terms do not shrink as
 * spare replicas are added, so `smoothing` scales them. */
static inline float own_saving(const struct candidate *candidate, float smoothing)
{
    return 0.8F * candidate->saving +
           smoothing * (0.2F * candidate->free + 0.4F * candidate->company);
}

/* The chance that, in a query at large, `machine` is free and the item's `others` are not. */
static inline float general_saving(const struct traffic *traffic, uint32_t item, struct list others,
                                   uint32_t machine)
{
    enum item_kind kind = times_seen(traffic->demand, item) ? SEEN_ITEMS : UNSEEN_ITEMS;
    float free = *both_free(traffic, kind, machine, machine), saving = free;
    for (size_t k = 0; saving > 0 && k < others.count; k++)
        saving *= 1 - *both_free(traffic, kind, others.ids[k], machine) / free;
    return MAX(saving, 0);
}
