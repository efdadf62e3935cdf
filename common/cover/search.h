/* The search for one task's smallest cover, as its stages share it. Each stage improves the cover
 * or the bound, or leaves something for later ones to start from. smallest.c has their order. */
#pragma once

#include "common/cover/engine.h"

#include <assert.h>
#include <string.h>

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
static inline void offer_chosen(struct search *search, const bool *chosen, struct list machines)
{
    uint32_t *ids = ALLOCATE(&search->engine->arena, uint32_t, machines.count);
    size_t span = 0;
    if (search->engine->arena.failed)
        return;
    for (size_t i = 0; i < machines.count; i++) {
        ids[span] = machines.ids[i];
        span += chosen[i];
    }
    offer_cover(search, (struct list){ids, span}, NULL);
}

/* Starts from the task's route, which has a cover or else the forced machines. The cover grows as
 * the next one of `routes`. There is no budget yet. */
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
    search->forced = covered ? (struct list){0} : machines;
    search->core = (struct core){0};
    search->core_machines = NULL;
    search->instance = NULL;
    search->swept = (struct list){0};
    search->multicover = NULL;
    arena_clear(&engine->arena);
    if (covered || !task->count) {
        search->cover.span = machines.count;
        search->cover.bound = task->route->bound;
        memcpy(search->cover.machines, machines.ids, machines.count * sizeof *machines.ids);
    }
    if (engine->rules->quorum == 1)
        return true;
    search->task = NULL;
    search->plain = NULL;
    return build_problem(engine, task, &search->problem);
}

/* Lists the task's problem, unless that is done. */
static inline bool has_lists(struct search *search)
{
    struct engine *engine = search->engine;
    if (!search->problem.items && !build_problem(engine, search->task, &search->problem))
        engine->arena.failed = true;
    return !engine->arena.failed;
}

/* For assertions: whether each item has as many replicas in the cover as it must. */
static inline bool holds_every_item(struct search *search)
{
    struct list cover = {search->cover.machines, search->cover.span};
    for (size_t i = 0; has_lists(search) && i < search->problem.count; i++) {
        const struct item *item = &search->problem.items[i];
        size_t held = 0;
        for (size_t r = 0; r < item->replicas.count; r++)
            held += index_in(cover, item->replicas.ids[r]) != NO_ID;
        if (held <= item->extra)
            return false;
    }
    return true;
}

static inline void finish_search(struct search *search, struct route *route, struct routes *routes)
{
    assert(search->cover.span != NO_COVER && search->cap >= search->engine->rules->max_items);
    assert(holds_every_item(search));
    keep_cover(routes, route, search->cover.span, is_proven(search));
    route->bound = (uint32_t)search->cover.bound;
    route->overrun = (uint32_t)(search->cap - search->engine->rules->max_items);
}

static inline bool is_open(const struct search *search)
{
    return !is_proven(search) && !search->engine->arena.failed;
}

/* A stage that runs out of memory leaves the arena `failed`. */
typedef void stage_function(struct search *search);

static ALWAYS_INLINE void run_if(struct search *search, bool condition, stage_function *stage)
{
    if (is_open(search) && condition && has_lists(search))
        stage(search);
}

/* core.c */
stage_function core_from_masks, core_from_lists;
void run_on_core(struct search *search, core_function *technique, int64_t ticks);

static ALWAYS_INLINE void on_core_if(struct search *search, bool condition,
                                     core_function *technique, int64_t ticks)
{
    if (is_open(search) && search->core.items && condition)
        run_on_core(search, technique, ticks);
}

/* greedy/stages.c */
stage_function offer_greedy, drop_spare_machines;

/* exact/ */
stage_function bound_linearly, sweep_rings, search_components;

/* For each replica: to build an instance, sweep it and prune its cover. */
enum { SETUP_TICKS = 300 };

static inline bool can_set_up(const struct search *search)
{
    return search->work.left > (int64_t)(search->core.count * NEAR_REPLICAS * SETUP_TICKS);
}

/* capped/ */
stage_function expand_quorums, check_cap, open_greedily, improve_assignment;
