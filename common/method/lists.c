/* The methods that take a task of any shape, as a problem of lists. */
#include "common/method/state.h"

bool build_problem(struct methods *methods, const struct task *task, struct problem *problem)
{
    if (!RESERVE(methods->items, methods->items_capacity, (size_t)2 * task->count))
        return false;
    struct item *items = methods->items;
    size_t count = task->count, replicas = 0;
    const uint32_t *ids = task->ids;
    const struct digest *digests = task->items;
    for (size_t i = 0; i < count; i++) {
        items[i] = (struct item){{digests[i].near, digests[i].count}, digests[i].salt, ids[i]};
        replicas += digests[i].count;
    }
    for (size_t i = 0; task->width > NEAR_REPLICAS && i < count; i++)
        items[i].replicas = digest_replicas(&digests[i]);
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
    size_t most = MIN((size_t)task->count * task->width, methods->rules->machines);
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
