/* The routing algorithms, and what a router is told of them. */
#pragma once

#include "common/method/methods.h"

/* A number, since --help prints it. */
#define DEFAULT_BUDGET 10000

/* How `gcpa` finds a query's cluster: by the paper's two methods, or from `given_cluster`. */
enum assign { ASSIGN_FAST, ASSIGN_FULL, ASSIGN_GIVEN };

struct routing {
    const struct algorithm *algorithm;
    const struct kernel *kernel;
    uint64_t seed;
    uint64_t budget; /* of `optimal`, for one query */

    /* Of `gcpa`. A plan that learns must be given its batches one at a time, and in order. */
    struct plan *plan;
    enum assign assign;
    const uint32_t *given_cluster;
    bool prune, learn;
};

/* An algorithm that has a state of its own, one for each router. */
struct stateful {
    void *(*start)(const struct routing *, struct methods *);
    bool (*cover)(void *state, struct tasks tasks);
    void (*free)(void *state); /* takes NULL */
};

/* To add an algorithm, write its function and give it a row in algorithms.c. */
struct algorithm {
    const char *name;

    /* One of these three. */
    cover_function *plain;
    bool (*cover)(struct methods *methods, struct tasks tasks);
    const struct stateful *stateful;

    bool needs_plan;     /* which knows nothing of preferred machines */
    bool limits_covers;  /* it honours a quorum and a cap on items */
    bool proves;         /* it looks for a smallest cover, so an unproven one is worth a word */
    bool ranks_replicas; /* each item picks a replica on its own, and is not moved to even work */
};

/* Ends with a row that has no name. */
extern const struct algorithm algorithms[];

const struct algorithm *algorithm_named(const char *name);

/* The paper's real-time algorithm. */
extern const struct stateful realtime;
