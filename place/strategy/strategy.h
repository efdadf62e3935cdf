/* The ways to choose each item's machines. */
#pragma once

#include "place/strategy/request.h"

/* Adds a list of distinct machines for each item to `replicas`, which has room for all that are
 * due. They follow from the item's name, never from its id. */
typedef void strategy_function(const struct request *request, struct lists *replicas);

/* To add a strategy, write its file, and name its function here and in strategies.c. */
strategy_function place_random, place_groups, place_ring, place_workload;

struct strategy {
    const char *name;
    strategy_function *place;
    bool keeps_zones;
    bool searches; /* it takes a history, a start, sizes and limits */
};

/* Ends with a row that has no name. */
extern const struct strategy strategies[];

/* The source of an item's random choices. */
uint64_t item_key(const struct request *request, size_t item);
