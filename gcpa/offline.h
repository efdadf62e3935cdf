/* Offline GCPA: the routes of the clustered queries themselves. */
#pragma once

#include "common/gcpa/gcpa.h"
#include "gcpa/history.h"

struct offline {
    uint64_t seed;
    bool prune, timing;
};

/* Writes them in the order of the input. */
void emit_routes(const struct history *history, const struct placement *placement,
                 struct gcpa *gcpa, struct offline offline);
