/* The search on lists, for any number of machines: reduce the problem, split it, and in each
 * component let local search and branch and bound take turns. The one finds small covers, and the
 * other proves them. */
#include "common/cover/search.h"
#include "common/cover/exact/branch.h"
#include "common/cover/exact/components.h"
#include "common/cover/exact/local.h"
#include "common/cover/exact/reduce.h"
#include "common/cover/exact/relax.h"

/* For each replica: for the first local search, and set aside for the bound. */
enum { FIRST_TURN_TICKS = 1000, BOUND_TICKS = 500 };

enum { TURN_GROWTH = 16 };

/* Each turn is much longer than the last, so an easy instance is done soon and little is lost by
 * starting a proof over. Once a proof has had a quarter of what was left, the relaxation gives a
 * bound and local search has the rest. Returns the bound. */
static size_t take_turns(struct engine *engine, struct instance *instance, uint64_t key,
                         struct work *work, struct best_cover *best)
{
    struct arena *arena = &engine->arena;
    struct local_search *search = local_search_new(instance, key, arena, work, best);
    if (!search)
        return 0;
    int64_t replicas = (int64_t)replica_count(instance);
    struct work for_bound = lend(work, MIN(BOUND_TICKS * replicas, work->left / 4));
    bool proven = false;
    for (int64_t turn = FIRST_TURN_TICKS * replicas; !arena->failed;) {
        local_search_run(search, MIN(turn, work->left / 2), best);
        bool last = turn > work->left / 4 / TURN_GROWTH;
        turn = last ? work->left / 4 : turn * TURN_GROWTH;
        proven = branch_and_bound(engine, instance, attempt_start(work, turn), best);
        if (proven || last)
            break;
    }
    size_t bound = proven ? best->span : relaxed_bound(instance, best->span, arena, &for_bound);
    take_back(work, for_bound);
    if (bound < best->span)
        local_search_run(search, work->left, best);
    return MAX(bound, 1);
}

/* Starts from the component's machines in `start`, and puts its cover in `chosen`. Both go by name.
 * Returns a bound. */
static size_t cover_component(struct engine *engine, struct instance component, uint64_t key,
                              struct work *work, const bool *start, bool *chosen)
{
    struct arena *arena = &engine->arena;
    const uint32_t *names = rename_machines(&component, arena);
    struct best_cover best = {ALLOCATE(arena, bool, component.machines.count)};
    if (arena->failed)
        return 0;
    for (uint32_t machine = 0; machine < component.machines.count; machine++)
        best.chosen[machine] = start[names[machine]];
    size_t bound = take_turns(engine, &component, key, work, &best);
    for (uint32_t machine = 0; machine < component.machines.count; machine++)
        chosen[names[machine]] = best.chosen[machine];
    return bound;
}

/* Each component may use a share of the work by its size, and passes on what it does not need.
 * Returns a bound. */
static size_t cover_remainder(struct engine *engine, struct remainder remainder, uint64_t key,
                              struct work *work, const bool *start, bool *chosen)
{
    struct arena *arena = &engine->arena;
    struct components components;
    struct work half = lend(work, work->left / 2);
    bool reduced = reduce(&remainder, arena, &half);
    take_back(work, half);
    if (!reduced || !find_components(&remainder.instance, arena, work, &components))
        return 0;
    size_t bound = remainder.steps;
    struct level level = arena->level;
    int64_t replicas = (int64_t)replica_count(&remainder.instance);
    for (size_t i = 0; i < components.count; i++) {
        int64_t own = (int64_t)replica_count(&components.each[i]);
        struct work share = lend(work, work->left / replicas * own);
        bound += cover_component(engine, components.each[i], key, &share, start, chosen);
        take_back(work, share);
        replicas -= own;
        arena->level = level;
    }
    retrace(&remainder, chosen);
    return bound;
}

static bool take_machines(struct remainder *remainder, struct list machines, struct arena *arena)
{
    struct reduction reduction;
    struct work none = {0};
    if (!reduction_start(&reduction, remainder, arena, &none))
        return false;
    for (size_t i = 0; i < machines.count; i++)
        take_machine(&reduction, machines.ids[i]);
    return reduction_finish(&reduction);
}

/* Starts from the best cover. The budget pays only for what the sweep has not settled. */
void search_components(struct search *search)
{
    struct arena *arena = &search->engine->arena;
    struct remainder remainder = {*search->instance};
    struct list cover = {search->cover.machines, search->cover.span};
    uint32_t machines = remainder.instance.machines.count;
    const uint32_t *ids = rename_machines(&remainder.instance, arena);
    bool *start = ALLOCATE(arena, bool, machines), *chosen = ZEROED(arena, bool, machines);
    if (arena->failed || (search->swept.count && !take_machines(&remainder, search->swept, arena)))
        return;
    size_t replicas = replica_count(&remainder.instance);
    charge(&search->work, SETUP_TICKS * replicas);
    slow_down_for_size(&search->work, replicas,
                       cover.count - MIN(search->swept.count, cover.count));
    if (exhausted(&search->work))
        return;

    for (uint32_t machine = 0; machine < machines; machine++)
        start[machine] = index_in(cover, ids[machine]) != NO_ID;
    size_t bound = cover_remainder(search->engine, remainder, search->plain->key, &search->work,
                                   start, chosen);
    offer_chosen(search, chosen, (struct list){ids, machines});
    offer_bound(search, bound);
}
