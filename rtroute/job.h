/* A run of rtroute: what its threads share. */
#pragma once

#include "common/cli/unserved.h"
#include "common/gcpa/plan.h"
#include "common/route/balancer.h"

/* The routes that the search left unproven, and the one that is farthest from its bound. */
struct gaps {
    uint64_t count;
    uint32_t span, bound;
};

struct job {
    struct placement placement;
    struct routing routing;
    struct route_rules rules;
    struct balancer *balancer; /* or NULL */
    bool json;
    size_t threads;
    struct reader *reader;

    /* Sums over the stream. */
    uint64_t queries, route_ns;
    struct unserved unserved;
    struct gaps gaps;
    uint64_t overruns; /* routes that could not keep to --max-items */
    struct position first_overrun;
    uint32_t largest_overrun;
};

/* Reads, routes and writes the whole stream. */
void run_job(struct job *job);

/* These exit if what the user gave is wrong. */
const struct kernel *kernel_named(const char *name);
void apply_lists(const struct placement *placement, const char *down, struct repeats preferred,
                 struct route_rules *rules);
void load_plan(struct plan *plan, const char *path);

size_t available_cpus(void);
