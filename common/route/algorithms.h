/* The routing algorithms, and what a router is told of them. */
#pragma once

#include "common/gcpa/realtime.h"

/* A number, since --help prints it. */
#define DEFAULT_BUDGET 10000

struct routing {
    const struct algorithm *algorithm;
    const struct kernel *kernel;
    uint64_t seed;
    uint64_t budget; /* of `optimal`, for one query */
    struct plan_use gcpa;
};

/* To add an algorithm, write its function and give it a row in algorithms.c. */
struct algorithm {
    const char *name;

    /* One of these three. */
    cover_function *plain;
    bool (*cover)(struct engine *engine, struct tasks tasks);
    bool needs_plan; /* it is GCPA's, which knows nothing of preferred machines */

    bool limits_covers;  /* it honours a quorum and a cap on items */
    bool proves;         /* it looks for a smallest cover, so an unproven one is worth a word */
    bool ranks_replicas; /* each item picks a replica on its own, and is not moved to even work */
};

/* Ends with a row that has no name. */
extern const struct algorithm algorithms[];

const struct algorithm *algorithm_named(const char *name);
