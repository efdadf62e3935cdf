/* The stages that a query passes through, in order, each with its condition. Nothing else decides
 * how a query is covered. To add a technique, write its file and give it a line here.
 *
 * A number in a condition is where two techniques were measured to take the same time. */
#include "common/cover/smallest.h"

#include "common/cover/greedy/layouts.h"
#include "common/cover/memo.h"

/* They take up to about a microsecond, so any budget pays for them. */
static inline bool subsets_pay(const struct engine *engine, size_t machines, size_t items)
{
    return machines <= MIN(12 + items / 6, MAX_SUBSET_MACHINES) && engine->budget;
}

enum shape { TINY_CLUSTER, SMALL_CLUSTER, MANY_REPLICAS, LARGE_CLUSTER, OTHER_SHAPE };

/* Machines are seldom forced where each item has many replicas, or each machine many items. */
static inline unsigned shape_of(const struct engine *engine, const struct task *task)
{
    const size_t machines = engine->rules->machines, count = task->count;
    if (engine->rules->quorum > 1)
        return OTHER_SHAPE;
    if (subsets_pay(engine, machines, count))
        return TINY_CLUSTER;
    if (machines > MASK_BITS)
        return layout_of(engine, task) == ITEM_MASKS ? LARGE_CLUSTER : OTHER_SHAPE;
    if (count > MASK_BITS)
        return OTHER_SHAPE;
    return task->least >= 5 && 5 * count * task->least >= 4 * machines ? MANY_REPLICAS
                                                                       : SMALL_CLUSTER;
}

/* First, many queries of one shape at once. Most are then proven. The others have their forced
 * machines, or with many replicas a cover to beat. */
static void run_batch_stages(struct engine *engine, struct tasks tasks, enum shape shape)
{
    const struct kernel *kernel = engine->kernel, *in_lanes = kernel_for_lanes(engine, tasks);
    if (shape == TINY_CLUSTER)
        kernel->subsets_of_cluster(engine->space, tasks);
    if (shape == SMALL_CLUSTER)
        in_lanes->forced_machines(engine->space, tasks);
    if (shape == SMALL_CLUSTER && engine->budget)
        kernel->subsets_of_shared(engine->space, tasks);
    if (shape == MANY_REPLICAS)
        in_lanes->greedy_on_machine_masks(engine->space, tasks, STEP_TAKE);
    if (shape == LARGE_CLUSTER)
        kernel->dominant_machines(engine->space, tasks);
}

/* Then one query at a time. A stage runs if its condition holds and the cover is not yet proven.
 * Those for a core also say how much of the work they may have. These all ignore a cap. */
static void run_stages(struct search *s)
{
    const struct kernel *kernel = s->engine->kernel;
    const struct core *core = &s->core;
    const bool quorum = !s->plain, masks = s->task && s->engine->rules->machines <= MASK_BITS;

    run_if(s, quorum && s->budget, bound_linearly);
    run_if(s, quorum && s->budget, sweep_rings);
    run_if(s, quorum && s->budget, expand_quorums);

    if (masks && is_open(s))
        core_from_masks(s);
    run_if(s, s->plain && !masks, core_from_lists);

    on_core_if(s, subsets_pay(s->engine, core->size, core->count), kernel->subsets, 0);
    on_core_if(s, is_crowded(core) && !exhausted(&s->work), kernel->walk,
               first_walk(core, s->work.left));
    const int64_t for_proof = s->work.left / 4 * 3;
    on_core_if(s, is_dense(core) && may_prove(core, for_proof), kernel->leave_out, for_proof);
    on_core_if(s, !is_dense(core) && may_prove(core, for_proof), kernel->take_or_ban, for_proof);
    on_core_if(s, is_crowded(core) && can_set_up(s), kernel->walk, s->work.left / 2);

    run_if(s, s->plain, offer_greedy);
    run_if(s, s->plain, bound_linearly);
    run_if(s, s->plain && s->budget && (!is_crowded(core) || can_set_up(s)), sweep_rings);
    run_if(s, s->plain && s->instance, search_components);
    run_if(s, s->plain, drop_spare_machines);
}

/* Last, if the cover breaks the cap, or a quorum has left it unproven. */
static void run_capped_stages(struct search *s)
{
    if (s->cap != NO_CAP)
        check_cap(s);
    run_if(s, s->plain != &s->problem || s->cover.span == NO_COVER, open_greedily);
    run_if(s, s->multicover && !exhausted(&s->work), improve_assignment);
}

bool search_smallest(struct search *search)
{
    run_stages(search);
    run_capped_stages(search);
    return !search->engine->arena.failed;
}

/* A cover is remembered if it took this long: far longer than recalling it does. */
enum { COSTLY_TICKS = 20 * TICKS_PER_UNIT, COSTLY_TICKS_PER_ITEM = 400 };

static bool recall_or_search(struct engine *engine, const struct task *task, struct routes *routes,
                             bool covered)
{
    struct search search;
    if (!start_search(&search, engine, task, routes, covered || task->route->proven))
        return false;
    if (!memo_has_key(engine->memo, task->key) || !has_lists(&search) ||
        !memo_recall(engine->memo, &search.problem, &search.cover, &search.cap)) {
        struct work whole = search.work = work_of(search.budget = engine->budget);
        if (!search_smallest(&search))
            return false;
        int64_t costly = COSTLY_TICKS + COSTLY_TICKS_PER_ITEM * (int64_t)task->count;
        if (whole.left - search.work.left > costly && has_lists(&search))
            memo_remember(engine->memo, &search.problem, &search.cover, search.cap);
    }
    finish_search(&search, task->route, routes);
    return true;
}

bool cover_optimally(struct engine *engine, struct tasks tasks)
{
    const bool capped = engine->rules->max_items != NO_CAP;
    if (engine->memo_cap != engine->rules->max_items)
        memo_clear(engine->memo);
    engine->memo_cap = engine->rules->max_items;

    while (tasks.count) {
        unsigned shape;
        struct tasks alike = take_alike(engine, &tasks, shape_of, &shape);
        if (!reserve_covers(alike.routes, 2 * alike.items)) /* a route may be written twice */
            return false;
        run_batch_stages(engine, alike, shape);
        for (const struct task *task = alike.each; task < alike.each + alike.count; task++)
            if ((!task->route->proven || capped) &&
                !recall_or_search(engine, task, alike.routes, shape == MANY_REPLICAS))
                return false;
    }
    return true;
}

/* For a quorum, a plain cover is of no use. */
bool cover_greedily(struct engine *engine, struct tasks tasks)
{
    const bool plain = engine->rules->quorum == 1;
    if (plain && !take_and_prune(engine, tasks, STEP_TAKE | STEP_PRUNE))
        return false;
    for (size_t t = 0; rules_limit_covers(engine->rules) && t < tasks.count; t++) {
        struct search search;
        if (!start_search(&search, engine, &tasks.each[t], tasks.routes, plain))
            return false;
        run_capped_stages(&search);
        if (engine->arena.failed)
            return false;
        finish_search(&search, tasks.each[t].route, tasks.routes);
    }
    return true;
}
