/* The stages that a query passes through, in order, each with its condition. To add a technique,
 * write its file and give it a row here. The conditions are in conditions.h. */
#include "common/cover/smallest.h"

#include "common/cover/conditions.h"
#include "common/cover/greedy/layouts.h"
#include "common/cover/memo.h"

/* First, many queries at once. Most are then proven, and the others have their forced machines. */
static const struct batch_stage {
    bool (*applies)(const struct engine *engine, const struct task *task);
    batch_stage_function *run;
} batch_stages[] = {
    {has_tiny_cluster, try_subsets_of_cluster},
    {has_machine_masks, take_forced_machines},
    {has_machine_masks_and_budget, try_subsets_of_shared},
    {has_item_masks, take_dominant_machines},
};

struct stage {
    bool (*applies)(const struct search *search);
    stage_function *run;
    enum { ON_MASKS, ON_LISTS } layout;
};

/* Then one query at a time, until its cover meets its bound. These ignore a cap. */
static const struct stage stages[] = {
    {has_quorum_and_budget, bound_linearly, ON_LISTS},
    {has_quorum_and_budget, sweep_rings, ON_LISTS},
    {has_quorum_and_budget, expand_quorums, ON_LISTS},

    {fits_masks, core_from_masks, ON_MASKS},
    {needs_lists, core_from_lists, ON_LISTS},
    {has_tiny_core, try_subsets_of_core, ON_MASKS},
    {has_crowded_core, walk_among_covers, ON_MASKS},
    {has_dense_core, leave_machines_out, ON_MASKS},
    {has_sparse_core, take_or_ban_machines, ON_MASKS},

    {is_plain, offer_greedy, ON_LISTS},
    {is_plain, bound_linearly, ON_LISTS},
    {is_worth_a_sweep, sweep_rings, ON_LISTS},
    {is_swept, search_components, ON_LISTS},
    {is_plain, drop_spare_machines, ON_LISTS},
};

/* Last, if the cover breaks the cap, or a quorum has left it unproven. */
static const struct stage capped_stages[] = {
    {needs_assignment, open_greedily, ON_LISTS},
    {can_repair, repair_uncapped, ON_LISTS},
    {can_reassign, improve_assignment, ON_LISTS},
};

/* Unrolled, a loop over a table becomes a chain of conditions and direct calls. */
#define EACH_STAGE _Pragma("GCC unroll 32")

static bool list_problem(struct search *search)
{
    return search->problem.items || build_problem(search->engine, search->task, &search->problem);
}

static ALWAYS_INLINE bool run_stages(struct search *search, const struct stage *table, size_t count)
{
    EACH_STAGE
    for (size_t i = 0; i < count; i++) {
        if (is_proven(search))
            break;
        if (table[i].applies(search) &&
            ((table[i].layout == ON_LISTS && !list_problem(search)) || !table[i].run(search)))
            return false;
    }
    return true;
}

static bool meet_limits(struct search *search)
{
    return (search->cap == NO_CAP || check_cap(search)) &&
           run_stages(search, capped_stages, LENGTH(capped_stages));
}

bool search_smallest(struct search *search)
{
    return run_stages(search, stages, LENGTH(stages)) &&
           ((is_proven(search) && search->cap == NO_CAP) || meet_limits(search));
}

/* A cover is remembered if it took this long: far longer than recalling it does. */
enum { COSTLY_TICKS = 20 * TICKS_PER_UNIT, COSTLY_TICKS_PER_ITEM = 400 };

static bool recall_or_search(struct engine *engine, const struct task *task, struct routes *routes)
{
    struct search search;
    if (!start_search(&search, engine, task, routes, task->route->proven))
        return false;
    bool known = memo_has_key(engine->memo, task->key);
    if (known && !list_problem(&search))
        return false;
    if (!known || !memo_recall(engine->memo, &search.problem, &search.cover, &search.cap)) {
        struct work whole = search.work = work_of(search.budget = engine->budget);
        if (!search_smallest(&search))
            return false;
        if (whole.left - search.work.left >
            COSTLY_TICKS + COSTLY_TICKS_PER_ITEM * (int64_t)task->count) {
            if (!list_problem(&search))
                return false;
            memo_remember(engine->memo, &search.problem, &search.cover, search.cap);
        }
    }
    finish_search(&search, task->route, routes);
    return true;
}

/* A bit for each. */
static ALWAYS_INLINE unsigned batch_stages_of(const struct engine *engine, const struct task *task)
{
    unsigned applying = 0;
    EACH_STAGE
    for (size_t i = 0; i < LENGTH(batch_stages); i++)
        applying |= (unsigned)batch_stages[i].applies(engine, task) << i;
    return engine->rules->quorum == 1 ? applying : 0;
}

bool cover_optimally(struct engine *engine, struct tasks tasks)
{
    const bool capped = engine->rules->max_items != NO_CAP;
    if (engine->memo_cap != engine->rules->max_items)
        memo_clear(engine->memo);
    engine->memo_cap = engine->rules->max_items;

    while (tasks.count) {
        unsigned applying;
        struct tasks alike = take_alike(engine, &tasks, batch_stages_of, &applying);
        EACH_STAGE
        for (size_t i = 0; i < LENGTH(batch_stages); i++) {
            if (applying >> i & 1) {
                if (!reserve_covers(alike.routes, alike.items))
                    return false;
                batch_stages[i].run(engine, alike);
            }
        }
        for (const struct task *task = alike.each; task < alike.each + alike.count; task++)
            if ((!task->route->proven || capped) && !recall_or_search(engine, task, alike.routes))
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
        if (!start_search(&search, engine, &tasks.each[t], tasks.routes, plain) ||
            !meet_limits(&search))
            return false;
        finish_search(&search, tasks.each[t].route, tasks.routes);
    }
    return true;
}
