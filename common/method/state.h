/* The inside of the methods, and those of them that work on lists. */
#pragma once

#include "common/method/methods.h"

struct methods {
    const struct route_rules *rules;
    const struct kernel *kernel;
    uint64_t budget;

    struct kernel_space *space;
    struct workspace workspace;
    struct solver *solver;
    struct memo *memo;
    size_t memo_cap; /* the rules' max_items when its covers were made */

    uint64_t *marks; /* one per machine; all zero between tasks */

    /* The last problem. */
    struct item *items;
    uint32_t *replicas;
    uint32_t *places; /* its split, and then a count for each machine of its cover */
    size_t items_capacity, replicas_capacity, places_capacity;
};

/* build_problem, and room for its cover as the next one of `routes`. */
MUST_CHECK bool start_on_lists(struct methods *methods, const struct task *task,
                               struct routes *routes, struct problem *problem, struct cover *cover);

MUST_CHECK bool prune_on_lists(struct methods *methods, struct tasks tasks);

/* Gives one task a smallest cover, or the best that the budget finds. It ignores a cap. Where it
 * has to search, it starts from the route that `greedy` gives, and so never ends larger. */
MUST_CHECK bool search_smallest(struct methods *methods, struct tasks one,
                                bool (*greedy)(struct methods *, struct tasks));

/* Gives each task a route that meets the quorum and the cap. Under a cap alone the tasks have
 * routes already, and keep those that do. A budget of 0 gives a greedy cover. */
MUST_CHECK bool meet_limits(struct methods *methods, struct tasks tasks, uint64_t budget);
