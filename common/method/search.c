/* The methods that call on the solver, and remember what was costly. */
#include "common/method/memo.h"
#include "common/method/state.h"
#include "common/solver/solver.h"

#include <string.h>

/* A cover is remembered if it took this long: far longer than recalling it does. */
enum { COSTLY_TICKS = 20 * TICKS_PER_UNIT, COSTLY_TICKS_PER_ITEM = 400 };

struct search {
    struct methods *methods;
    struct route *route;
    struct problem problem;
    struct cover cover;
};

static bool recall(struct search *search)
{
    return memo_recall(search->methods->memo, &search->problem, &search->cover,
                       &search->route->overrun);
}

static void remember(struct search *search, uint64_t budget, struct work left)
{
    sort_ids(search->cover.machines, search->cover.span);
    int64_t spent = work_of(budget).left - left.left;
    if (spent > COSTLY_TICKS + COSTLY_TICKS_PER_ITEM * (int64_t)search->problem.count)
        memo_remember(search->methods->memo, &search->problem, &search->cover,
                      search->route->overrun);
}

static void keep(const struct search *search, struct routes *routes)
{
    keep_cover(routes, search->route, search->cover.span,
               search->cover.bound == search->cover.span);
    search->route->bound = (uint32_t)search->cover.bound;
}

bool search_smallest(struct methods *methods, struct tasks one,
                     bool (*greedy)(struct methods *, struct tasks))
{
    struct search search = {methods, one.each->route};
    if (!start_on_lists(methods, one.each, one.routes, &search.problem, &search.cover))
        return false;
    if (!recall(&search)) {
        struct work work = work_of(methods->budget);
        if (!solve_quickly(&search.problem, &methods->workspace,
                           (struct kernel_at_hand){methods->kernel, methods->space}, &work,
                           &search.cover)) {
            if (!greedy(methods, one))
                return false;
            one.routes->used = search.route->first;
            search.cover = (struct cover){next_cover(one.routes), search.route->span};
            if (!solve(methods->solver, &search.problem, &methods->workspace, &work, &search.cover))
                return false;
        }
        remember(&search, methods->budget, work);
    }
    keep(&search, one.routes);
    return true;
}

/* The key changes, so that the memo tells this problem from the same without its cap. */
static bool search_within_limits(struct methods *methods, const struct task *task, uint64_t budget,
                                 struct routes *routes)
{
    struct search search = {methods, task->route};
    size_t cap = methods->rules->max_items;
    if (!start_on_lists(methods, task, routes, &search.problem, &search.cover))
        return false;
    search.problem.key = mix(search.problem.key + 1);
    if (!recall(&search)) {
        struct work work = work_of(budget);
        if (!solve_multicover(methods->solver, &search.problem, &cap, &work, &search.cover))
            return false;
        task->route->overrun = (uint32_t)(cap - methods->rules->max_items);
        remember(&search, budget, work);
    }
    keep(&search, routes);
    return true;
}

/* The most items that a machine of the task's cover must get. */
static bool find_busiest(struct methods *methods, const struct task *task,
                         const struct routes *routes, size_t *busiest)
{
    struct list cover = {routes->machines + task->route->first, task->route->span};
    if (!RESERVE(methods->places, methods->places_capacity, task->count + cover.count) ||
        !split_items(methods, task, cover, methods->places))
        return false;
    uint32_t *counts = memset(methods->places + task->count, 0, cover.count * sizeof *counts);
    *busiest = 0;
    for (size_t i = 0; i < task->count; i++) {
        size_t count = ++counts[methods->places[i]];
        *busiest = MAX(*busiest, count);
    }
    return true;
}

bool meet_limits(struct methods *methods, struct tasks tasks, uint64_t budget)
{
    const struct route_rules *rules = methods->rules;
    if (methods->memo_cap != rules->max_items)
        memo_clear(methods->memo);
    methods->memo_cap = rules->max_items;
    for (const struct task *task = tasks.each; task < tasks.each + tasks.count; task++) {
        size_t busiest = task->count;
        if (rules->quorum == 1 && busiest > rules->max_items &&
            !find_busiest(methods, task, tasks.routes, &busiest))
            return false;
        if ((rules->quorum > 1 || busiest > rules->max_items) &&
            !search_within_limits(methods, task, budget, tasks.routes))
            return false;
    }
    return true;
}
