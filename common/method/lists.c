/* The methods that take a task of any shape, as a problem of lists. */
#include "common/method/state.h"
#include "common/solver/solver.h"

bool build_problem(struct methods *methods, const struct task *task, struct problem *problem)
{
    if (!RESERVE(methods->items, methods->items_capacity, (size_t)2 * task->count))
        return false;
    struct item *items = methods->items;
    size_t count = task->count, replicas = 0;
    for (size_t i = 0; i < count; i++) {
        const struct digest *digest = &task->items[i];
        items[i] = (struct item){digest_replicas(digest), digest->salt, task->ids[i]};
        replicas += digest->count;
    }
    if (methods->rules->quorum > 1) {
        if (!RESERVE(methods->replicas, methods->replicas_capacity, replicas))
            return false;
        count = ask_for_quorums(methods->rules, items, count, methods->replicas);
    }
    *problem = (struct problem){items, count, task->key};
    return workspace_reserve(&methods->workspace, count, replicas);
}

bool start_on_lists(struct methods *methods, const struct task *task, struct routes *routes,
                    struct problem *problem, struct cover *cover)
{
    size_t most = MIN((size_t)task->count * methods->rules->quorum, methods->rules->machines);
    if (!build_problem(methods, task, problem) || !reserve_covers(routes, most))
        return false;
    *cover = (struct cover){.machines = next_cover(routes)};
    return true;
}

bool cover_plainly(struct methods *methods, struct tasks tasks, cover_function *plain)
{
    for (const struct task *task = tasks.each; task < tasks.each + tasks.count; task++) {
        struct problem problem;
        struct cover cover;
        if (!start_on_lists(methods, task, tasks.routes, &problem, &cover))
            return false;
        plain(&problem, &methods->workspace, &cover);
        keep_unsorted_cover(tasks.routes, task->route, cover.span, false);
    }
    return true;
}

bool prune_on_lists(struct methods *methods, struct tasks tasks)
{
    for (const struct task *task = tasks.each; task < tasks.each + tasks.count; task++) {
        struct problem problem;
        struct cover cover = {tasks.routes->machines + task->route->first, task->route->span};
        if (!build_problem(methods, task, &problem))
            return false;
        prune(&problem, &methods->workspace, &cover);
        sort_ids(cover.machines, cover.span);
        task->route->span = (uint32_t)cover.span;
    }
    return true;
}

bool split_items(struct methods *methods, const struct task *task, struct list cover,
                 uint32_t *places)
{
    struct problem problem;
    return build_problem(methods, task, &problem) &&
           split_evenly(methods->solver, &problem, cover, places);
}

void place_by_rank(const struct task *task, struct list cover, uint32_t *places)
{
    for (size_t i = 0; i < task->count; i++) {
        struct list replicas = digest_replicas(&task->items[i]);
        uint64_t best = 0;
        for (size_t r = 0; r < replicas.count; r++) {
            uint32_t place = index_in(cover, replicas.ids[r]);
            uint64_t rank = replica_rank(task->key, task->items[i].salt, replicas.ids[r]);
            if (place != NO_ID && rank >= best) {
                places[i] = place;
                best = rank;
            }
        }
    }
}
