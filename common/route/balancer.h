/* Spreads the load: reworks finished routes, in the order of the stream, by how many queries each
 * machine has had of late. */
#pragma once

#include "common/route/router.h"

struct balancer;

struct balancing {
    bool evens; /* choose among equally small covers by load */

    /* Spans grow to keep each machine within this many times the mean load of the live machines;
     * where some are preferred, of the busiest distance. 0 sets no cap. */
    double max_load;
};

/* NULL if memory ran out. */
struct balancer *balancer_new(const struct placement *placement, struct balancing balancing);
void balancer_free(struct balancer *balancer);

/* Takes the batch that `router` routed last. False if memory ran out. */
MUST_CHECK bool balance(struct balancer *balancer, struct router *router,
                        const struct lists *queries, struct routes *routes);

enum { MAX_CAUSES = 5 };

/* How the whole stream kept to `max_load`. */
struct overload {
    size_t machines; /* over the cap */
    double peak_to_mean;

    /* The items that most often had no replica under the cap, on those machines. */
    struct cause {
        uint32_t item;
        uint64_t queries;
    } causes[MAX_CAUSES];
    size_t cause_count;
};

struct overload balancer_overload(const struct balancer *balancer, const struct route_rules *rules);
