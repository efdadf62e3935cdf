/* The search for one task's smallest cover, as its stages share it. Each stage improves the cover
 * or the bound, or leaves something for later ones to start from. smallest.c has their order. */
#pragma once

#include "common/cover/engine.h"

#include <assert.h>

#define NO_COVER SIZE_MAX
#define NO_CAP SIZE_MAX

struct search {
    struct engine *engine;
    uint64_t budget;
    struct work work; /* what is left of it */

    const struct task *task; /* NULL under a quorum, of which masks know nothing */
    struct problem problem;  /* the same as lists; it has no items until a stage needs them */
    size_t cap;              /* raised to the least that the replicas allow */

    /* The problem without quorums, or NULL while there is none. Both have the same covers. */
    const struct problem *plain;

    /* The best so far, in ascending order, or a span of NO_COVER. */
    struct cover cover;

    /* What stages leave for later ones, in the engine's arena. */
    struct list forced;            /* machines that some smallest cover has */
    struct core core;              /* the items that those leave, if it has any */
    const uint32_t *core_machines; /* the id behind each bit of a core that came from lists */
    struct instance *instance;     /* of the problem that was last swept */
    struct list swept;             /* its machines that some smallest cover has */
    struct list uncapped;          /* the best cover, if that broke the cap */
    struct multicover *multicover;
};

static inline bool is_proven(const struct search *search)
{
    assert(search->cover.bound <= search->cover.span);
    return search->cover.bound == search->cover.span;
}

static inline void offer_bound(struct search *search, size_t bound)
{
    search->cover.bound = MAX(search->cover.bound, bound);
}

/* Keeps the cover unless the best is smaller. `names` has its machines' ids, or is NULL. */
static inline void offer_cover(struct search *search, struct list cover, const uint32_t *names)
{
    if (cover.count > search->cover.span)
        return;
    for (size_t i = 0; i < cover.count; i++)
        search->cover.machines[i] = names ? names[cover.ids[i]] : cover.ids[i];
    sort_ids(search->cover.machines, search->cover.span = cover.count);
}

/* The same for those of `machines` that are `chosen`. */
MUST_CHECK static inline bool offer_chosen(struct search *search, const bool *chosen,
                                           struct list machines)
{
    uint32_t *ids = ALLOCATE(&search->engine->arena, uint32_t, machines.count);
    size_t span = 0;
    if (search->engine->arena.failed)
        return false;
    for (size_t i = 0; i < machines.count; i++) {
        ids[span] = machines.ids[i];
        span += chosen[i];
    }
    offer_cover(search, (struct list){ids, span}, NULL);
    return true;
}

/* Starts from the task's route, which is a cover if `covered`, or else has the forced machines. The
 * cover grows as the next one of `routes`. There is no budget yet. */
MUST_CHECK static inline bool start_search(struct search *search, struct engine *engine,
                                           const struct task *task, struct routes *routes,
                                           bool covered)
{
    if (!reserve_any_cover(engine, task, routes))
        return false;
    struct list machines = {routes->machines + task->route->first, task->route->span};
    /* Member by member, since a compiler clears the whole with a slow `rep stos`. */
    search->engine = engine;
    search->budget = 0;
    search->work = (struct work){0};
    search->task = task;
    search->problem = (struct problem){0};
    search->cap = engine->rules->max_items;
    search->plain = &search->problem;
    search->cover = (struct cover){next_cover(routes), NO_COVER};
    search->forced = machines;
    search->core = (struct core){0};
    search->core_machines = NULL;
    search->instance = NULL;
    search->swept = search->uncapped = (struct list){0};
    search->multicover = NULL;
    arena_clear(&engine->arena);
    if (covered || !task->count) {
        offer_cover(search, machines, NULL);
        offer_bound(search, task->route->bound);
    }
    if (engine->rules->quorum == 1)
        return true;
    search->task = NULL;
    search->plain = NULL;
    return build_problem(engine, task, &search->problem);
}

static inline void finish_search(const struct search *search, struct route *route,
                                 struct routes *routes)
{
    assert(search->cover.span != NO_COVER && search->cap >= search->engine->rules->max_items);
    keep_cover(routes, route, search->cover.span, is_proven(search));
    route->bound = (uint32_t)search->cover.bound;
    route->overrun = (uint32_t)(search->cap - search->engine->rules->max_items);
}

/* The stages, by their files. One for a batch has room in the routes for a machine an item. */
typedef void batch_stage_function(struct engine *engine, struct tasks tasks);
typedef bool stage_function(struct search *search);

/* kernel_stages.c */
batch_stage_function try_subsets_of_cluster, take_forced_machines, try_subsets_of_shared,
    take_dominant_machines;
stage_function try_subsets_of_core, walk_among_covers, leave_machines_out, take_or_ban_machines;

/* core.c */
stage_function core_from_masks, core_from_lists;
void offer_core(struct search *search, bool proven);

/* greedy/stages.c */
stage_function offer_greedy, drop_spare_machines;

/* exact/ */
stage_function bound_linearly, sweep_rings, search_components;
bool can_set_up(const struct search *search);

/* No cover is smaller, if no machine is read for more than `cap` items. `sizes` are the marks. */
size_t linear_bound(const struct problem *problem, size_t cap, uint32_t *sizes);

/* capped/ */
stage_function expand_quorums, check_cap, open_greedily, repair_uncapped, improve_assignment;
