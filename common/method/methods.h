/* The ways to cover tasks that the algorithms are made of. Which method does the work is chosen
 * here, by the shape of the cluster and of the query, and nowhere else. */
#pragma once

#include "common/cover/cover.h"
#include "common/kernel/kernel.h"
#include "common/method/rules.h"

/* A router starts with room for such a query, so that a usual one allocates nothing. */
enum { USUAL_ITEMS = 64, USUAL_REPLICAS = 8 * USUAL_ITEMS };

/* One thread's methods and their scratch space. The rules must outlive them. NULL if memory ran
 * out; the functions below then return false. */
struct methods *methods_new(const struct route_rules *rules, const struct kernel *kernel);
void methods_free(struct methods *methods);

/* The search that cover_optimally may spend on one task. */
void methods_set_budget(struct methods *methods, uint64_t budget);

/* Each gives every task a route. Only the first two honour quorums and caps. */
MUST_CHECK bool cover_optimally(struct methods *methods, struct tasks tasks);
MUST_CHECK bool cover_by_pruned_greedy(struct methods *methods, struct tasks tasks);
MUST_CHECK bool cover_by_greedy(struct methods *methods, struct tasks tasks);
MUST_CHECK bool cover_plainly(struct methods *methods, struct tasks tasks, cover_function *plain);

/* Drops the spare machines of the routes that the tasks have. */
MUST_CHECK bool prune_routes(struct methods *methods, struct tasks tasks);

/* A task as lists, with its quorums. It is valid until the methods are next used. */
MUST_CHECK bool build_problem(struct methods *methods, const struct task *task,
                              struct problem *problem);

/* Gives each read of the task an index into the cover, so that the busiest machine has the fewest
 * that it can. An item's reads come together. */
MUST_CHECK bool split_items(struct methods *methods, const struct task *task, struct list cover,
                            uint32_t *places);

/* The same, with each item on the replica that it ranks highest in the cover. */
void place_by_rank(const struct task *task, struct list cover, uint32_t *places);
