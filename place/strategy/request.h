/* What a placement is asked to hold. */
#pragma once

#include "place/rules/rules.h"

struct request {
    const struct names *items, *machines;
    const struct lists *history; /* may hold no queries */
    struct rules rules;
    uint64_t seed;
};
