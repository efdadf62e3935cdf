/* What a search owes to greedy: its cover is never larger, and has no spare machine either. */
#include "common/cover/greedy/layouts.h"
#include "common/cover/search.h"

/* Takes the steps on the task, or else on the plain lists, and offers the result. */
static bool offer_steps(struct search *search, unsigned steps)
{
    struct engine *engine = search->engine;
    struct routes *routes = &engine->spare;
    struct route route = {0};
    routes->used = 0;
    if (!reserve_covers(routes, MIN(replicas_in(search->plain), engine->rules->machines)))
        return false;
    if (steps == STEP_PRUNE) {
        memcpy(routes->machines, search->cover.machines, search->cover.span * sizeof(uint32_t));
        keep_cover(routes, &route, search->cover.span, false);
    }
    if (search->task) {
        struct task task = *search->task;
        task.route = &route;
        if (!take_and_prune(engine, (struct tasks){&task, 1, task.count, routes}, steps))
            return false;
    } else {
        struct cover cover = {routes->machines, route.span};
        (steps == STEP_PRUNE ? prune : pruned_greedy)(search->plain, &engine->workspace, &cover);
        route.span = (uint32_t)cover.span;
    }
    offer_cover(search, (struct list){routes->machines + route.first, route.span}, NULL);
    return true;
}

void offer_greedy(struct search *search)
{
    search->engine->arena.failed |= !offer_steps(search, STEP_TAKE | STEP_PRUNE);
}

void drop_spare_machines(struct search *search)
{
    search->engine->arena.failed |= !offer_steps(search, STEP_PRUNE);
}
