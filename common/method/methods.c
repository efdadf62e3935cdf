#include "common/method/memo.h"
#include "common/method/state.h"
#include "common/solver/solver.h"

#include <stdlib.h>

/* Greedy in lanes passes over the items once for each machine that it takes. Past this many items
 * times machines, lists are faster for a query on its own. */
enum { MAX_LANE_WORK = 256 * MASK_BITS };

/* On a cluster this small, trying every subset is faster than looking for forced machines. */
enum { TINY_CLUSTER = 12 };

struct methods *methods_new(const struct route_rules *rules, const struct kernel *kernel)
{
    struct methods *methods = malloc(sizeof *methods);
    if (!methods)
        return NULL;
    *methods = (struct methods){rules, kernel, .space = kernel_space_new(rules->machines),
                                .solver = solver_new(rules->machines), .memo = memo_new()};
    methods->marks = calloc(rules->machines + 1, sizeof *methods->marks);
    if (methods->marks && methods->space && methods->solver && methods->memo &&
        workspace_start(&methods->workspace, rules->machines) &&
        workspace_reserve(&methods->workspace, (size_t)2 * USUAL_ITEMS, USUAL_REPLICAS) &&
        RESERVE(methods->items, methods->items_capacity, (size_t)2 * USUAL_ITEMS) &&
        RESERVE(methods->replicas, methods->replicas_capacity, USUAL_REPLICAS))
        return methods;
    methods_free(methods);
    return NULL;
}

void methods_free(struct methods *methods)
{
    if (!methods)
        return;
    kernel_space_free(methods->space);
    workspace_free(&methods->workspace);
    solver_free(methods->solver);
    memo_free(methods->memo);
    free(methods->marks);
    free(methods->items);
    free(methods->replicas);
    free(methods->places);
    free(methods);
}

void methods_set_budget(struct methods *methods, uint64_t budget)
{
    if (budget != methods->budget)
        memo_clear(methods->memo);
    methods->budget = budget;
    kernel_space_set_budget(methods->space, budget);
}

/* The choice among the kernel's methods. NULL for a query that is too long for them. */
static const struct method *method_for(const struct methods *methods, const struct task *task)
{
    if (methods->rules->machines <= MASK_BITS)
        return task->count <= MAX_LANE_ITEMS &&
                       task->count * methods->rules->machines <= MAX_LANE_WORK
                   ? &methods->kernel->machine_masks
                   : NULL;
    return task->count <= MASK_BITS && task->width <= MAX_WIDTH ? &methods->kernel->item_masks
                                                                : NULL;
}

typedef bool run_function(struct methods *methods, struct tasks run, const struct method *method);

/* Cuts the tasks into runs that have one method, and makes room for the covers of each. */
static ALWAYS_INLINE bool in_runs(struct methods *methods, struct tasks tasks, run_function *cover)
{
    const struct task *end = tasks.each + tasks.count;
    for (struct tasks run = tasks; run.each < end; run.each += run.count) {
        const struct method *method = method_for(methods, run.each);
        run.count = 1;
        while (run.each + run.count < end && method_for(methods, run.each + run.count) == method)
            run.count++;
        if (!reserve_covers(run.routes, run.items) || !cover(methods, run, method))
            return false;
    }
    return true;
}

static bool run_greedy(struct methods *methods, struct tasks run, const struct method *method)
{
    if (!method)
        return cover_plainly(methods, run, ngreedy);
    method->greedy(methods->space, run);
    return true;
}

static bool run_prune(struct methods *methods, struct tasks run, const struct method *method)
{
    if (!method)
        return prune_on_lists(methods, run);
    method->prune(methods->space, run);
    return true;
}

static bool run_pruned_greedy(struct methods *methods, struct tasks run,
                              const struct method *method)
{
    if (!method)
        return cover_plainly(methods, run, pruned_greedy);
    method->pruned_greedy(methods->space, run);
    return true;
}

static bool greedy_without_limits(struct methods *methods, struct tasks tasks)
{
    return in_runs(methods, tasks, run_pruned_greedy);
}

/* Nothing is forced in a query that is too long for the lanes, but it may have few machines. */
static bool run_optimal(struct methods *methods, struct tasks run, const struct method *method)
{
    if (methods->rules->machines <= (method ? TINY_CLUSTER : MASK_BITS) && methods->budget)
        methods->kernel->subsets(methods->space, run);
    else if (method)
        method->smallest(methods->space, run);
    for (const struct task *task = run.each; task < run.each + run.count; task++)
        if (!task->route->proven &&
            !search_smallest(methods, (struct tasks){task, 1, task->count, run.routes},
                             greedy_without_limits))
            return false;
    return true;
}

/* A cover that keeps to the cap by itself is as good under it; for a quorum it is of no use. */
static ALWAYS_INLINE bool within_limits(struct methods *methods, struct tasks tasks,
                                        run_function *cover, uint64_t budget)
{
    return (methods->rules->quorum > 1 || in_runs(methods, tasks, cover)) &&
           (!rules_limit_covers(methods->rules) || meet_limits(methods, tasks, budget));
}

bool cover_optimally(struct methods *methods, struct tasks tasks)
{
    return within_limits(methods, tasks, run_optimal, methods->budget);
}

bool cover_by_pruned_greedy(struct methods *methods, struct tasks tasks)
{
    return within_limits(methods, tasks, run_pruned_greedy, 0);
}

bool cover_by_greedy(struct methods *methods, struct tasks tasks)
{
    return in_runs(methods, tasks, run_greedy);
}

bool prune_routes(struct methods *methods, struct tasks tasks)
{
    return in_runs(methods, tasks, run_prune);
}
