/* The paper's real-time algorithm. A query is assigned to a cluster, and takes the machines of the
 * G-parts that its items have there. Greedy covers what they leave, and that becomes a new
 * G-part. */
#pragma once

#include "common/cover/engine.h"

/* How a query finds its cluster: by the paper's two methods, or from `given_cluster`. */
enum assign { ASSIGN_FAST, ASSIGN_FULL, ASSIGN_GIVEN };

/* A plan that learns must be given its tasks one batch at a time, and in order. */
struct plan_use {
    struct plan *plan;
    enum assign assign;
    const uint32_t *given_cluster;
    bool prune, learn;
};

/* One thread's state. NULL or false if memory ran out. */
struct realtime *realtime_new(struct plan_use use, struct engine *engine);
void realtime_free(struct realtime *state);
MUST_CHECK bool realtime_cover(struct realtime *state, struct tasks tasks);
