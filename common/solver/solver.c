/* The way through a hard problem: try a sweep; or else reduce it, split it, and in each component
 * let local search and branch and bound take turns. The one finds small covers, and the other
 * proves them. */
#include "common/cover/cover.h"
#include "common/solver/branch.h"
#include "common/solver/components.h"
#include "common/solver/local.h"
#include "common/solver/reduce.h"
#include "common/solver/relax.h"
#include "common/solver/state.h"
#include "common/solver/sweep.h"

#include <assert.h>
#include <stdlib.h>

/* Room for a query of some hundreds of items. Pages that no query needs are never touched. */
enum { USUAL_BYTES = 1 << 20 };

/* For each replica: to build the instance, sweep it and prune its cover, which takes half as long
 * once the arena's pages are in; for the first local search; and set aside for the bound. */
enum { SETUP_TICKS = 300, FIRST_TURN_TICKS = 1000, BOUND_TICKS = 500 };

enum { TURN_GROWTH = 16 };

struct solver *solver_new(size_t machines)
{
    struct solver *solver = calloc(1, sizeof *solver);
    if (solver && (solver->marks = calloc(machines + 1, sizeof *solver->marks)) &&
        arena_start(&solver->arena, USUAL_BYTES))
        return solver;
    solver_free(solver);
    return NULL;
}

void solver_free(struct solver *solver)
{
    if (!solver)
        return;
    arena_free(&solver->arena);
    free(solver->marks);
    free(solver);
}

/* Let each read pay 1/d, where d is the most reads that any machine of its item can serve. No
 * machine then collects more than 1, and a cover collects everything. */
size_t linear_bound(struct solver *solver, const struct problem *problem, size_t cap)
{
    const uint64_t whole = UINT64_C(1) << 32;
    const struct item *end = problem->items + problem->count;
    uint32_t *sizes = solver->marks;
    uint64_t paid = 0, quorum = 0;
    assert(cap && are_clear(problem, sizes));
    for (const struct item *item = problem->items; item < end; item++)
        for (size_t i = 0; i < item->replicas.count; i++)
            sizes[item->replicas.ids[i]]++;
    for (const struct item *item = problem->items; item < end; item++) {
        uint32_t most = 1;
        for (size_t i = 0; i < item->replicas.count; i++)
            most = MAX(most, sizes[item->replicas.ids[i]]);
        paid += (1 + item->extra) * (whole / MIN(most, cap));
        quorum = MAX(quorum, 1 + item->extra);
    }
    for (const struct item *item = problem->items; item < end; item++)
        for (size_t i = 0; i < item->replicas.count; i++)
            sizes[item->replicas.ids[i]] = 0;
    return MAX((paid + whole - 1) / whole, quorum);
}

/* Each turn is much longer than the last, so an easy instance is done soon and little is lost by
 * starting a proof over. Once a proof has had a quarter of what was left, the relaxation gives a
 * bound and local search has the rest. Returns the bound. */
static size_t take_turns(struct instance *instance, uint64_t key, struct arena *arena,
                         struct work *work, struct best_cover *best)
{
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
        proven = branch_and_bound(instance, arena, attempt_start(work, turn), best);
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
static size_t cover_component(struct instance component, uint64_t key, struct arena *arena,
                              struct work *work, const bool *start, bool *chosen)
{
    const uint32_t *names = rename_machines(&component, arena);
    struct best_cover best = {ALLOCATE(arena, bool, component.machines.count)};
    if (arena->failed)
        return 0;
    for (uint32_t machine = 0; machine < component.machines.count; machine++)
        best.chosen[machine] = start[names[machine]];
    size_t bound = take_turns(&component, key, arena, work, &best);
    for (uint32_t machine = 0; machine < component.machines.count; machine++)
        chosen[names[machine]] = best.chosen[machine];
    return bound;
}

/* Each component may use a share of the work by its size, and passes on what it does not need.
 * Returns a bound. */
static size_t cover_remainder(struct remainder remainder, uint64_t key, struct arena *arena,
                              struct work *work, const bool *start, bool *chosen)
{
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
        bound += cover_component(components.each[i], key, arena, &share, start, chosen);
        take_back(work, share);
        replicas -= own;
        arena->level = level;
    }
    retrace(&remainder, chosen);
    return bound;
}

static void mark_cover(uint32_t *marks, const struct cover *cover, bool mark)
{
    for (size_t i = 0; i < cover->span; i++)
        marks[cover->machines[i]] = mark;
}

static bool take_machines(struct remainder *remainder, const struct cover *cover,
                          struct arena *arena)
{
    struct reduction reduction;
    struct work none = {0};
    if (!reduction_start(&reduction, remainder, arena, &none))
        return false;
    for (size_t i = 0; i < cover->span; i++)
        take_machine(&reduction, cover->machines[i]);
    return reduction_finish(&reduction);
}

/* Starts from `cover`, and completes what the sweep has left in `found`. The budget pays only for
 * what the sweep has not settled. False if it does not reach, or memory ran out. */
static bool search_from(const struct cover *cover, struct solver *solver, struct instance instance,
                        uint64_t key, struct work *work, struct cover *found)
{
    struct arena *arena = &solver->arena;
    uint32_t machines = instance.machines.count;
    const uint32_t *ids = rename_machines(&instance, arena);
    bool *start = ALLOCATE(arena, bool, machines), *chosen = ZEROED(arena, bool, machines);
    uint32_t *numbers = ALLOCATE(arena, uint32_t, machines);
    struct remainder remainder = {instance};
    if (arena->failed || (found->span && !take_machines(&remainder, found, arena)))
        return false;
    size_t replicas = replica_count(&remainder.instance);
    charge(work, SETUP_TICKS * replicas);
    slow_down_for_size(work, replicas, cover->span - MIN(found->span, cover->span));
    if (exhausted(work))
        return false;

    mark_cover(solver->marks, cover, true);
    for (uint32_t machine = 0; machine < machines; machine++)
        start[machine] = solver->marks[ids[machine]];
    mark_cover(solver->marks, cover, false);
    found->bound = cover_remainder(remainder, key, arena, work, start, chosen);
    found->span = 0;
    found->machines = numbers;
    for (uint32_t machine = 0; machine < machines; machine++)
        if (chosen[machine])
            found->machines[found->span++] = machine;
    return !arena->failed;
}

bool search_cover(struct solver *solver, const struct problem *problem, const struct cover *start,
                  struct work *work, struct cover *found)
{
    struct instance instance;
    if (!instance_of(problem, MERGE_TWINS, solver->marks, &solver->arena, &instance) ||
        !(sweep(&instance, start->bound, &solver->arena, found) ||
          search_from(start, solver, instance, problem->key, work, found)))
        return false;
    for (size_t i = 0; i < found->span; i++)
        found->machines[i] = instance.names[found->machines[i]];
    return true;
}

bool solve(struct solver *solver, const struct problem *problem, struct workspace *workspace,
           struct work *work, struct cover *cover)
{
    struct cover found;
    arena_clear(&solver->arena);
    cover->bound = linear_bound(solver, problem, NO_CAP);
    if (cover->bound < cover->span && !exhausted(work) &&
        search_cover(solver, problem, cover, work, &found)) {
        if (found.bound < found.span)
            prune(problem, workspace, &found);
        cover->bound = MAX(cover->bound, found.bound);
        if (found.span < cover->span)
            for (cover->span = 0; cover->span < found.span; cover->span++)
                cover->machines[cover->span] = found.machines[cover->span];
    }
    assert(cover->bound <= cover->span);
    return !solver->arena.failed;
}
