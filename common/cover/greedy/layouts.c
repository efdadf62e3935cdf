#include "common/cover/greedy/layouts.h"

static bool on_lists(struct engine *engine, struct tasks tasks, unsigned steps)
{
    if (steps & STEP_TAKE)
        return cover_plainly(engine, tasks, steps & STEP_PRUNE ? pruned_greedy : ngreedy);
    for (const struct task *task = tasks.each; task < tasks.each + tasks.count; task++) {
        struct problem problem;
        struct cover cover = {tasks.routes->machines + task->route->first, task->route->span};
        if (!build_problem(engine, task, &problem))
            return false;
        prune(&problem, &engine->workspace, &cover);
        sort_ids(cover.machines, cover.span);
        task->route->span = (uint32_t)cover.span;
    }
    return true;
}

bool take_and_prune(struct engine *engine, struct tasks tasks, unsigned steps)
{
    while (tasks.count) {
        unsigned layout;
        struct tasks alike = take_alike(engine, &tasks, layout_of, &layout);
        if (!reserve_covers(alike.routes, alike.items))
            return false;
        if (layout == MACHINE_MASKS)
            kernel_for_lanes(engine, alike)->greedy_on_machine_masks(engine->space, alike, steps);
        else if (layout == LONG_MASKS)
            engine->kernel->greedy_on_long_masks(engine->space, alike, steps);
        else if (layout == ITEM_MASKS)
            engine->kernel->greedy_on_item_masks(engine->space, alike, steps);
        else if (!on_lists(engine, alike, steps))
            return false;
    }
    return true;
}
