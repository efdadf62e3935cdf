/* Deals one item's replicas evenly among the zones, for strategies that offer machines in turn. */
#pragma once

#include "place/rules/rules.h"

struct quota {
    const struct rules *rules;

    /* Each zone gets `level` replicas, or one on each machine if it has fewer. Then `extra` zones
     * get one more. */
    size_t level, extra;

    /* Of the item at hand. */
    uint32_t *machines;
    size_t count, extra_used;
    size_t *in_zone;
};

struct quota quota_new(const struct rules *rules);
void quota_free(struct quota *quota);

/* Turns to a new item, whose replicas go into `machines`. */
void quota_start(struct quota *quota, uint32_t *machines);

/* Gives the item a replica on the machine, if it may have one there. The first go to distinct
 * zones. */
void quota_offer(struct quota *quota, uint32_t machine);
