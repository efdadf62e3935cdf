/* Checks a placement against its rules, the obvious way. It shares no code with the search. */
#pragma once

#include "place/rules/rules.h"

/* The first rule that is broken, in this order, and where. */
struct breach {
    enum {
        NO_BREACH,
        OF_PIN,
        OF_REPLICAS,
        OF_ZONES,
        OF_CAP,
        OF_IMBALANCE,
        OF_SPARE,
        OF_MOVES
    } rule;
    uint32_t item, machine;
    const struct limit *line; /* NULL if none is to blame */
};

struct breach find_breach(const struct rules *rules, const struct lists *replicas);

/* How many items have counts in two zones that differ by more than one. Sets the first of them. */
size_t count_uneven(const struct rules *rules, const struct lists *replicas, uint32_t *first);
