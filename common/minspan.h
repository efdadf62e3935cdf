/* libminspan: sends a query to the fewest machines that hold its items.
 *
 * A placement says which machines hold each item. It never changes, and threads may share it. A
 * router finds covers in one placement, and belongs to one thread at a time.
 *
 * Nothing here prints or exits. Names are UTF-8 text, given with their size in bytes. */
#ifndef MINSPAN_H
#define MINSPAN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define MINSPAN_VERSION "1.2.0"

/* In place of an id: an unknown item or machine, or the machine of an item that none can serve. */
#define MINSPAN_NONE UINT32_MAX

typedef struct minspan_builder minspan_builder;
typedef struct minspan_placement minspan_placement;
typedef struct minspan_router minspan_router;

/* A function that takes one fills it in when it fails. It may be NULL. */
typedef struct minspan_error {
    char message[1024];
} minspan_error;

/* The version of the library that is running. */
const char *minspan_version(void);

/* Reads a placement file in any form that rtroute reads; "-" is standard input. NULL on failure. */
minspan_placement *minspan_placement_load(const char *path, minspan_error *error);

/* NULL if memory ran out, which the next two take as a builder that has failed. */
minspan_builder *minspan_builder_new(void);

/* Says that `machine` holds `item` or, if `machine` is NULL, just that the item exists. A failure
 * is remembered, so it is enough to check minspan_builder_finish. */
bool minspan_builder_add(minspan_builder *builder, const char *item, size_t item_size,
                         const char *machine, size_t machine_size);

/* Frees the builder, whatever the outcome. NULL on failure. */
minspan_placement *minspan_builder_finish(minspan_builder *builder, minspan_error *error);

/* Free its routers first. */
void minspan_placement_free(minspan_placement *placement);

/* Ids run from 0 to the count less one. Finding an unknown name gives MINSPAN_NONE. A name lives as
 * long as its placement and ends with a NUL; that of an unknown id is NULL. */
size_t minspan_item_count(const minspan_placement *placement);
uint32_t minspan_item_find(const minspan_placement *placement, const char *name, size_t size);
const char *minspan_item_name(const minspan_placement *placement, uint32_t item);
size_t minspan_machine_count(const minspan_placement *placement);
uint32_t minspan_machine_find(const minspan_placement *placement, const char *name, size_t size);
const char *minspan_machine_name(const minspan_placement *placement, uint32_t machine);

/* The machines that hold an item, up or down: where a write has to go. */
const uint32_t *minspan_item_replicas(const minspan_placement *placement, uint32_t item,
                                      size_t *count);

/* `algorithm` is a name that `rtroute -a` takes, except "gcpa"; NULL means "optimal". The same seed
 * gives the same routes as in rtroute, whose default is 1. So routers on many coordinators need
 * different seeds, or all will pick the same machines for a query. NULL on failure. */
minspan_router *minspan_router_new(const minspan_placement *placement, const char *algorithm,
                                   uint64_t seed, minspan_error *error);
void minspan_router_free(minspan_router *router);

/* Caps the search for one query, in units of about a microsecond. */
void minspan_router_set_budget(minspan_router *router, uint64_t budget);

/* Routes around a machine, or through it again. False if there is no such machine. */
bool minspan_router_set_down(minspan_router *router, uint32_t machine, bool down);

/* An item is read from its live replicas at the least distance, as under `rtroute --prefer`, whose
 * first list is at 0. Every machine starts at MINSPAN_NONE, the farthest. False if there is no such
 * machine, or the distance is neither that nor below 2^31 - 1. */
bool minspan_router_set_distance(minspan_router *router, uint32_t machine, uint32_t distance);

/* As `rtroute --quorum` and `--max-items`; 1 and SIZE_MAX lift the rule. False for 0, and if the
 * algorithm is not "optimal" or "greedy" and so cannot honour it. */
bool minspan_router_set_quorum(minspan_router *router, uint32_t quorum);
bool minspan_router_set_max_items(minspan_router *router, size_t max_items);

/* As `rtroute --balance` and `--max-load`; a `max_load` of 0 sets no cap. Routes then depend on
 * those that this router has made since the call. False if `max_load` is otherwise below 1, or
 * memory ran out, and then nothing changes. */
bool minspan_router_set_balance(minspan_router *router, bool balance, double max_load);

/* How many machines have had more than `max_load` allows, because the replicas left no choice. The
 * mean is that of the live machines, at the busiest distance. */
size_t minspan_router_overloaded(const minspan_router *router);

/* Routes one query, whose results are then those of query 0. Items may repeat or be unknown.
 *
 * A router keeps its memory, so it allocates only for a query or a batch that is larger or harder
 * than those before. False if that memory ran out, and then there are no results. */
bool minspan_route(minspan_router *router, const uint32_t *items, size_t count);

/* Routes many queries, faster than one by one and with the same results. `items` holds one query
 * after the other, and query q has sizes[q] of them. */
bool minspan_route_batch(minspan_router *router, const uint32_t *items, const size_t *sizes,
                         size_t query_count);

/* The results for a query of the last call, valid until the router is next used to route. */

/* The machines to send it to, in ascending order. Their number goes to `span`. */
const uint32_t *minspan_cover(const minspan_router *router, size_t query, size_t *span);

/* For each of its items in the order given, the machine of the cover to ask, or MINSPAN_NONE.
 * The busiest machine gets the fewest that it can. Under "ngreedy" and the two baselines, a machine
 * of the cover may get none. Under a quorum this is just one of an item's machines. */
const uint32_t *minspan_assignment(const minspan_router *router, size_t query);

/* The request for the machine at `index` of the cover: its items, each once and in no set order.
 * Under a quorum of K, an item is in K requests. Their number goes to `count`. */
const uint32_t *minspan_request(minspan_router *router, size_t query, size_t index, size_t *count);

/* Whether it is proven that no smaller cover exists. */
bool minspan_proven(const minspan_router *router, size_t query);

/* No cover under the rules is smaller than this. Only "optimal" works to raise it above 1. */
size_t minspan_bound(const minspan_router *router, size_t query);

#ifdef __cplusplus
}
#endif

#endif
